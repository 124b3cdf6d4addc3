"""Checks what an export is asked for, and writes it."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from pgedb.catalogue.descriptions import Sensitivity, is_described, sensitivity_of
from pgedb.db.choices import Choice, values_of_choice
from pgedb.db.database import Database
from pgedb.export.contents import ABOUT, DICTIONARY, chosen_tables, described_tables
from pgedb.export.folder import FORMATS, earlier_files, write_folder
from pgedb.export.printed_tables import PRINTED_FROM, printed_tables
from pgedb.export.snapshot import is_snapshot, snapshot_additions, write_snapshot
from pgedb.export.workbook import is_exported_workbook, workbook_additions, write_workbook
from pgedb.services.publication.files import ExportError, refuse_url
from pgedb.services.publication.results import copied_results

_ENDINGS = "End the name in .duckdb or .xlsx, or name a folder for Parquet or CSV files."
_ANOTHER_NAME = "Choose another name, or delete it."
# A name with one of these endings is meant as a file. Any other, such as `results.2024`, can be a folder.
_OTHER_FILE_ENDINGS = {
    ".db",
    ".sqlite",
    ".xls",
    ".ods",
    ".json",
    ".html",
    ".pdf",
    ".zip",
    ".tsv",
    ".txt",
    ".dta",
}


@dataclass(frozen=True)
class Export:
    """What was written. `file_format` is duckdb, xlsx, parquet or csv."""

    path: Path
    file_format: str
    tables: list[str]
    suppressed_figures: int
    simulated_years: list[int]

    @property
    def holds_names(self) -> bool:
        return any(is_described(name) and sensitivity_of(name) is Sensitivity.NAMES for name in self.tables)


def export(
    warehouse: Database,
    path: str | os.PathLike[str],
    *,
    file_format: str | None = None,
    cards: bool = False,
    names: bool = False,
    include: Choice = (),
    suppress_below: int | None = None,
) -> Export:
    """Writes the results for other programs. Only an earlier export is ever replaced.

    Args:
        path: A .duckdb snapshot, an .xlsx workbook, or a folder.
        file_format: For a folder, "parquet" (the default) or "csv".
        cards: Add the cards and population counts, without names.
        names: Add the cards with their names and addresses.
        include: Other tables or views to add.
        suppress_below: Blank figures that rest on fewer events than this, and those that would reveal them.

    Returns:
        The path, the tables written and the number of figures suppressed.

    Example:
        >>> warehouse.export("results.xlsx", suppress_below=5)
    """
    target = Path(path).expanduser()
    kind = _format_of(target, file_format)
    include = values_of_choice(include)
    _check_choices(cards or names, include, suppress_below)
    tables = chosen_tables(bi_layer=kind != "xlsx", cards=cards, names=names, suppressed=bool(suppress_below))
    tables = list(dict.fromkeys([*tables, *include]))
    try:
        _refuse_to_overwrite(warehouse, target, kind, tables)
        needed = [*tables, *(PRINTED_FROM if kind == "xlsx" else ())]
        with copied_results(warehouse, needed, as_stored=include, suppress_below=suppress_below) as results:
            printed = printed_tables(results.copy) if kind == "xlsx" else {}
            titles = {sheet: f"For publication: {own[0].title}." for sheet, own in printed.items()}
            written = described_tables(results, tables, titles, suppress_below)
            if kind == "duckdb":
                write_snapshot(results, written, target)
            elif kind == "xlsx":
                write_workbook(results, written, printed, target)
            else:
                write_folder(results, written, target, kind)
            listed = [*(table.name for table in written), *printed]
            return Export(target, kind, listed, results.suppressed_figures, results.copy.simulated_years())
    except (OSError, duckdb.IOException, duckdb.TransactionException) as error:
        raise ExportError(f"Cannot write {target}: {getattr(error, 'strerror', None) or error}") from error


def _format_of(target: Path, asked: str | None) -> str:
    ending = target.suffix.lower()
    refuse_url(target)
    if ending in _OTHER_FILE_ENDINGS and not target.is_dir():
        raise ExportError(f"pgedb does not export to {ending}. {_ENDINGS}")
    if asked not in (None, *FORMATS):
        raise ExportError(f"A folder's format is parquet or csv, not '{asked}'.")
    by_ending = ending[1:] if ending[1:] in ("duckdb", "xlsx", *FORMATS) else None
    if asked and by_ending and asked != by_ending:
        raise ExportError(f"{target} ends in {ending}, but the format asked for is {asked}.")
    return by_ending or asked or "parquet"


def _check_choices(cards: bool, include: Sequence[str], suppress_below: int | None) -> None:
    if suppress_below and (cards or include):
        raise ExportError("Cards and other tables would reveal what is suppressed. Export them on their own.")
    for table in include:
        if not re.fullmatch(r"\w+", table) or table in (ABOUT, DICTIONARY, "warehouse_settings"):
            raise ExportError(f"'{table}' cannot be exported under that name.")


def _refuse_to_overwrite(warehouse: Database, target: Path, kind: str, tables: Sequence[str]) -> None:
    """Only an earlier export is replaced, so that a mistyped name cannot destroy a warehouse or its input."""
    if not target.exists():
        return
    if target.is_dir() != (kind in FORMATS):
        found, wanted = ("folder", "file") if target.is_dir() else ("file", "folder")
        raise ExportError(f"{target} is a {found}, and this export is a {wanted}. Choose another name.")
    source = warehouse.location.path
    if source is not None and source.exists() and target.samefile(source):
        raise ExportError(f"{target} is the warehouse itself. Choose another name.")
    if target.is_dir():
        files = {target / f"{table}.{kind}" for table in (ABOUT, *tables, DICTIONARY)}
        if foreign := sorted(file for file in files - earlier_files(target) if file.exists()):
            raise ExportError(f"{foreign[0]} exists and is not an earlier export. {_ANOTHER_NAME}")
    elif target.stat().st_size:
        if not (is_snapshot if kind == "duckdb" else is_exported_workbook)(target):
            raise ExportError(f"{target} exists and is not an earlier export. {_ANOTHER_NAME}")
        if added := (snapshot_additions if kind == "duckdb" else workbook_additions)(target):
            raise ExportError(f"{target} {added}. Exporting over it would lose that. {_ANOTHER_NAME}")

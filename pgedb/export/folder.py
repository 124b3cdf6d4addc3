"""A folder with a Parquet or CSV file for each table."""

import glob
import tempfile
from collections.abc import Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb

from pgedb.db.quoting import literal
from pgedb.db.relations import Relation
from pgedb.export.contents import DICTIONARY, ordered_rows
from pgedb.services.publication.results import Results
from pgedb.spreadsheet_text import write_csv

FORMATS = ("parquet", "csv")
_ROWS_AT_ONCE = 50_000


def write_folder(results: Results, tables: Sequence[Relation], folder: Path, file_format: str) -> None:
    """Writes a file for each table. An earlier export is deleted, as it may hold what this one leaves out."""
    folder.mkdir(parents=True, exist_ok=True)
    earlier = earlier_files(folder)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".draft_") as draft:
        for table in tables:
            file = Path(draft, f"{table.name}.{file_format}").absolute()
            if file_format == "csv":
                _write_csv(results.copy.connection.execute(ordered_rows(table)), file)
            else:
                results.copy.connection.execute(f"copy ({ordered_rows(table)}) to {literal(str(file))}")
        # The dictionary lists the files, so it is written after old ones are deleted and before new ones.
        written = sorted(Path(draft).iterdir(), key=lambda file: file.stem != DICTIONARY)
        for file in earlier - {folder / file.name for file in written}:
            file.unlink(missing_ok=True)
        for file in written:
            file.replace(folder / file.name)


def earlier_files(folder: Path) -> set[Path]:
    """The files that an earlier export left here, by its own list of them."""
    listed: set[str] = set()
    for file_format in FORMATS:
        if (dictionary := folder / f"{DICTIONARY}.{file_format}").is_file():
            listed |= {f"{table}.{file_format}" for table in _listed_tables(dictionary)}
    return {file for file in folder.iterdir() if file.name in listed}


def _listed_tables(dictionary: Path) -> list[str]:
    try:
        with closing(duckdb.connect()) as connection:
            query = f"select distinct table_name from {literal(glob.escape(str(dictionary.absolute())))}"
            tables = [row[0] for row in connection.execute(query).fetchall()]
    except duckdb.Error:
        return []
    return tables if DICTIONARY in tables else []


def _write_csv(cursor: Any, path: Path) -> None:
    rows = chain.from_iterable(iter(lambda: cursor.fetchmany(_ROWS_AT_ONCE), []))
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, chain([[column[0] for column in cursor.description]], rows))

"""A load from end to end: find the tables, stage them, validate them, and write."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pgedb.db.choices import Years, year_set
from pgedb.db.location import Location
from pgedb.db.quoting import identifier
from pgedb.db.statements import Statements
from pgedb.loaders.birth_dates import derive_ages
from pgedb.loaders.discovery import discover
from pgedb.loaders.mapping import FILE_NAME, OfficeMapping, read_mapping
from pgedb.loaders.placing import Designs, place_areas
from pgedb.loaders.prefetch import is_large, prefetch_warehouse
from pgedb.loaders.problems import LoadError, Problem
from pgedb.loaders.rules import apply_rules
from pgedb.loaders.spans import flag_overlaps
from pgedb.loaders.staging.kept import follow_stored_spellings
from pgedb.loaders.staging.parts import stage_input
from pgedb.loaders.staging.stage import Progress, Stage, staging
from pgedb.loaders.stored import StoredRound, stored_in
from pgedb.loaders.years import guard_stored, settle_years

if TYPE_CHECKING:
    from pgedb.loaders.discovery import Source

_SQL = Statements(__file__)


@dataclass(frozen=True)
class LoadedRound:
    year: int
    replaced: bool
    lr_cards: int
    cs_cards: int
    matched_pairs: int
    people: float
    simulated: bool
    # The cards of each of the round's other lists.
    other_cards: dict[str, int] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class LoadReport:
    """What was loaded or, in a dry run, would be."""

    rounds: list[LoadedRound]
    warnings: list[Problem]
    dry_run: bool

    @property
    def years(self) -> list[int]:
        return [each.year for each in self.rounds]


def load(
    location: Location,
    source: Source,
    *,
    replace: bool = False,
    dry_run: bool = False,
    label: str | None = None,
    mapping: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    years: Years = None,
    date_order: str | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    """Loads rounds in one transaction, or raises LoadError and changes nothing.

    Args:
        location: The `location` of a `Warehouse`.
        source: A folder, a workbook, one file of events, or DataFrames by table name.
        replace: Whether to load in place of rounds that the warehouse holds.
        dry_run: Whether to check everything and change nothing.
        label: What to record as the source, in place of its path.
        mapping: The office's mapping, as a TOML file or a dict. By default, `mapping.toml` beside the tables.
        years: The rounds to load. By default, all that the input holds.
        date_order: `day-first`, `month-first` or `year-first`, in place of the mapping's.
        encoding: The code page of text that is not Unicode, in place of the mapping's.
        progress: A function that is called with the name of each step.

    Returns:
        The rounds that were loaded, and the warnings.

    Example:
        Warehouse("vital.duckdb").load("survey_2020", replace=True).warnings
    """
    if is_large(source):
        with stored_in(location):
            pass  # This refuses a warehouse that cannot be used, before the long read.
    chosen = year_set(years)
    mapping = _mapping_beside(source) if mapping is None else mapping
    office = read_mapping(mapping, date_order=date_order, encoding=encoding)
    mapping_file = Path(mapping) if isinstance(mapping, str | os.PathLike) else None
    with (
        nullcontext() if dry_run else prefetch_warehouse(location, source) as creating,
        _accepted(location, source, office, chosen, replace, progress) as (stage, designs, replacing),
    ):
        found = stage.run(_SQL["summary"])
        rounds = [LoadedRound(year, replacing[year] is not None, *sizes) for year, *sizes in found]
        for year, name, cards in stage.run(_SQL["cards_of_other_lists"]) if office.other_lists else ():
            next(each for each in rounds if each.year == year).other_cards[name] = cards
        if not dry_run:
            target = creating.result() if creating else location
            from pgedb.loaders.writer import write  # A dry run need not wait for SQLAlchemy.

            write(target, stage, designs, replacing, label or _label(source), mapping_file, office.breakdowns)
        elif replaced := [year for year, stored in replacing.items() if stored]:
            from pgedb.loaders.writer import rehearse_replacing

            rehearse_replacing(location, stage, replaced)
        return LoadReport(rounds, stage.problems, dry_run)


@contextmanager
def _accepted(
    location: Location,
    source: Source,
    office: OfficeMapping,
    chosen: set[int],
    replace: bool,
    progress: Progress | None,
) -> Iterator[tuple[Stage, Designs, dict[int, StoredRound | None]]]:
    """The input, staged and validated, or a LoadError."""
    for sums_people in (True, False):
        with staging(progress or (lambda _: None), sums_people=sums_people) as stage:
            stage.years_seen |= chosen
            stage.other_lists = office.other_lists
            stage_input(stage, discover(source, office))
            designs, replacing = _validate(location, stage, chosen, replace)
            # Summing people as they are read loses their rows' numbers, which a refusal must give.
            if stage.needs_row_numbers and sums_people:
                continue
            if stage.refused:
                break
            yield stage, designs, replacing
            return
    raise LoadError(stage.problems)


def _validate(
    location: Location, stage: Stage, chosen: Collection[int], replace: bool
) -> tuple[Designs, dict[int, StoredRound | None]]:
    stage.progress("Checking years, areas, cards and matches")
    sizes = settle_years(stage, chosen)
    years = [size.year for size in sizes]
    derive_ages(stage)
    with stored_in(location) as stored:
        guard_stored(stage, stored, sizes, chosen, replace)
        flag_overlaps(stage, stored, years)
        follow_stored_spellings(stage, stored.labels(stage.spellings, apart_from=years))
        designs = place_areas(stage, stored, years)
    _make_cards(stage)
    apply_rules(stage, "rows")
    people = "staged_population join area_places using (year, area)"
    for table, rows, others in (("events", "cards", people), ("population", people, "cards")):
        if stage.has(table, "sample_weight"):
            apply_rules(stage, "weights", rows=rows, others=others)
    return designs, {year: stored.rounds.get(year) for year in years}


def _make_cards(stage: Stage) -> None:
    used_up = ["system", "card", "match", "count", "date_year", "month", "day"]
    columns = zip(stage.run("describe staged_events"), *stage.run(_SQL["cells_filled"]), strict=True)
    empty = {name: kind for (name, kind, *_), cells in columns if not cells and name not in used_up}
    stage.run(
        _SQL["cards_and_pairs"].format(
            several_parts=sum(part.table.name == "events" for part in stage.parts) > 1,
            left_out=", ".join(map(identifier, [*used_up, *empty])),
            put_back="".join(f", null::{kind} as {identifier(name)}" for name, kind in empty.items()),
        )
    )


def _mapping_beside(source: Source) -> Path | None:
    if not isinstance(source, str | os.PathLike):
        return None
    path = Path(source).expanduser()
    beside = sorted((path if path.is_dir() else path.parent).glob("[mM]*"), reverse=True)
    return next((file for file in beside if file.name.lower() == FILE_NAME and file.is_file()), None)


def _label(source: Source) -> str:
    return "DataFrames" if isinstance(source, Mapping) else os.fspath(source)

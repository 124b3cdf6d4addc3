"""A load from end to end: find the tables, stage them, validate them, and write."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pgedb.db.location import Location
from pgedb.loaders.discovery import discover
from pgedb.loaders.head_start import head_start
from pgedb.loaders.mapping import FILE_NAME, OfficeMapping, read_mapping
from pgedb.loaders.placing import Designs, place_areas
from pgedb.loaders.problems import LoadError, Problem
from pgedb.loaders.rules import apply_rules, pair_cards
from pgedb.loaders.staging.parts import stage_input
from pgedb.loaders.staging.stage import Progress, Stage, staging, statements
from pgedb.loaders.stored import StoredRound, stored_in
from pgedb.loaders.years import guard_stored, settle_years, year_set

if TYPE_CHECKING:
    from pgedb.loaders.discovery import Source


@dataclass(frozen=True)
class LoadedRound:
    year: int
    replaced: bool
    lr_cards: int
    cs_cards: int
    matched_pairs: int
    people: float
    simulated: bool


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
    years: int | Iterable[int] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    """Loads a folder, a workbook or DataFrames by table name, or raises LoadError and changes nothing.

    `mapping` is a TOML file or its content; by default `mapping.toml` beside the tables. `years` confines
    the load to those rounds. `label` is recorded as the source. `progress` is told of each step.
    """
    with stored_in(location):
        pass  # A warehouse that cannot be used is better refused before a long read than after.
    chosen = set() if years is None else year_set(years)
    mapping = _mapping_beside(source) if mapping is None else mapping
    office = read_mapping(mapping, date_order=date_order, encoding=encoding)
    mapping_file = Path(mapping) if isinstance(mapping, str | os.PathLike) else None
    with (
        nullcontext() if dry_run else head_start(location, source) as begun,
        _accepted(location, source, office, chosen, replace, progress) as (stage, designs, replacing),
    ):
        found = stage.run(statements("years")["summary"])
        rounds = [LoadedRound(year, replacing[year] is not None, *sizes) for year, *sizes in found]
        if not dry_run:
            target = begun.result() if begun else location
            from pgedb.loaders.writer import write  # A dry run need not wait for SQLAlchemy.

            write(target, stage, designs, replacing, label or _label(source), mapping_file)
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
    with stored_in(location) as stored:
        guard_stored(stage, stored, sizes, chosen, replace)
        designs = place_areas(stage, stored, years)
    pair_cards(stage)
    apply_rules(stage, "rules")
    return designs, {year: stored.rounds.get(year) for year in years}


def _mapping_beside(source: Source) -> Path | None:
    if not isinstance(source, str | os.PathLike):
        return None
    path = Path(source).expanduser()
    beside = (path if path.is_dir() else path.parent) / FILE_NAME
    return beside if beside.is_file() else None


def _label(source: Source) -> str:
    return "DataFrames" if isinstance(source, Mapping) else os.fspath(source)

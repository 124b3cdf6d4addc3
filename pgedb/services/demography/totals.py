"""The warehouse's estimates as the demographic services read them: by period, province and series."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pgedb.db.choices import Choice, Years, periods_of
from pgedb.db.reading import Reader
from pgedb.errors import QueryError
from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.services.demography.analysis import Record
from pgedb.services.estimates import estimates_query

_SERIES = ("LR", "CS", "CD")


class Cell(NamedTuple):
    """A row of `estimates`."""

    series: str
    basis: str
    indicator: str
    sex: str
    age_group: str
    age_from: int
    age_to: int | None
    estimate: float
    sample_events: float
    note: str | None
    # Read for growth rates only, so that other analyses need not wait for variances.
    ci_low: float | None = None
    ci_high: float | None = None


class Selection(NamedTuple):
    """`years` is one round, a span to pool, or None for each round on its own."""

    years: Years = None
    province: Choice = None
    series: Choice = None
    basis: str = "de facto"


Cells = dict[tuple[str, str, str], list[Cell]]


@dataclass(frozen=True)
class Totals:
    """The estimates of one period, province and series. Populations come from the survey."""

    about: Record
    cells: Cells

    def find(self, indicator: str, sex: str = "both") -> list[Cell]:
        series = "CS" if indicator.startswith("population") else self.about["series"]
        return self.cells.get((series, indicator, sex), [])

    def get(self, indicator: str, sex: str = "both") -> list[Cell]:
        """By rising age. Refuses, with the warehouse's reason, if there is no estimate."""
        found = self.find(indicator, sex)
        if not found:
            whom = "both sexes" if sex == "both" else f"{sex}s"
            raise MethodError(f"The data give no {indicator.replace('_', ' ')} for {whom}.")
        for cell in found:
            if cell.estimate is None:
                raise MethodError(cell.note or f"There is no estimate of {indicator}.")
        return found

    def has(self, indicator: str, sex: str = "both") -> bool:
        return any(cell.estimate for cell in self.find(indicator, sex))


def read_totals(reader: Reader, selection: Selection, indicators: Iterable[str]) -> list[Totals]:
    """Every period, province and series selected, from one query."""
    names = {*indicators, "births", "deaths"}
    fields = Cell._fields if "population_growth_rate" in names else Cell._fields[:-2]
    chosen = [selection.series] if isinstance(selection.series, str) else list(selection.series or ())
    query, parameters = estimates_query(
        reader,
        selection.years,
        province=selection.province,
        series=[*chosen, "CS"] if chosen else None,
        basis=selection.basis,
        indicator=sorted(names),
    )
    period = "first_year, last_year" if _is_span(selection.years) else "year, year as last_year"
    rows = reader.rows(
        f"select {period}, province, simulated, {', '.join(fields)} from ({query}) as found", parameters
    ).rows
    places: defaultdict[tuple[int, int, str, bool], Cells] = defaultdict(dict)
    for row in rows:
        cell = Cell(*row[4:])
        places[row[:4]].setdefault((cell.series, cell.indicator, cell.sex), []).append(cell)
    wanted = [series for series in _SERIES if not chosen or series in map(str.upper, chosen)]
    totals = []
    for place in sorted(places, key=lambda place: (place[0], place[2] == "All", place[2])):
        cells, held = places[place], {series for series, _, _ in places[place]}
        for by_age in cells.values():
            by_age.sort(key=lambda cell: cell.age_from or 0)
        about = dict(zip(("first_year", "last_year", "province", "simulated"), place, strict=True))
        totals += [
            Totals(about | {"series": series, "basis": selection.basis.lower()}, cells)
            for series in wanted
            if series in held
        ]
    if not totals:
        raise QueryError("The warehouse has no estimates for those years, that series and that basis.")
    return totals


def span_of_rounds(reader: Reader, years: Years, purpose: str) -> tuple[int, int]:
    """The span given or, with none, that of all rounds."""
    periods = periods_of(years) or reader.rows("select min(year), max(year) from rounds").rows
    first, last = periods[0]
    if first == last:
        raise QueryError(f"{purpose} needs a span of two or more rounds, such as 1962-65.")
    return first, last


def values_of(cells: Sequence[Cell]) -> Floats:
    return floats([cell.estimate for cell in cells])


def summing(cells: Sequence[Cell], into: Sequence[Cell]) -> Floats:
    """The matrix that adds the age groups of `cells` into the wider or equal ones of `into`."""
    ages = floats([cell.age_from for cell in cells])[:, None]
    lasts = floats([np.inf if group.age_to is None else group.age_to for group in into])
    return floats((ages >= floats([group.age_from for group in into])) & (ages <= lasts))


def _is_span(years: Years) -> bool:
    return any(first < last for first, last in periods_of(years))

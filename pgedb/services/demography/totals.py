"""The warehouse's estimates as the demographic services read them: by period, province and series."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pgedb.db.choices import Choice, Years, periods_of, resolve_choice
from pgedb.db.reading import Reader
from pgedb.errors import QueryError
from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.services.demography.analysis import Record
from pgedb.services.estimates import estimates_query

_SERIES = ("LR", "CS", "CD")


class Estimate(NamedTuple):
    """A row of the view `estimates`."""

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
    basis: Choice = "de facto"


@dataclass(frozen=True)
class Totals:
    """The estimates of one period, province, series and basis, which `about` names.

    `estimates` holds them by series, indicator and sex, in order of age.
    """

    about: Record
    estimates: dict[tuple[str, str, str], list[Estimate]]

    @property
    def subject(self) -> tuple[str, ...]:
        """What the totals are about, whatever their years."""
        return self.about["province"], self.about["series"], self.about["basis"]

    def find(self, indicator: str, sex: str = "both") -> list[Estimate]:
        """The indicator's rows, if any. Only the survey counts people, so all series share its population."""
        series = "CS" if indicator.startswith("population") else self.about["series"]
        return self.estimates.get((series, indicator, sex), [])

    def get(self, indicator: str, sex: str = "both") -> list[Estimate]:
        """As `find`, but a missing estimate is refused, with the warehouse's reason."""
        found = self.find(indicator, sex)
        if not found:
            whom = "both sexes" if sex == "both" else f"{sex}s"
            raise MethodError(f"The data give no {indicator.replace('_', ' ')} for {whom}.")
        for row in found:
            if row.estimate is None:
                raise MethodError(row.note or f"There is no estimate of {indicator}.")
        return found

    def has(self, indicator: str, sex: str = "both") -> bool:
        return any(row.estimate for row in self.find(indicator, sex))


def read_totals(reader: Reader, selection: Selection, indicators: Iterable[str]) -> list[Totals]:
    """The totals of every period, province, series and basis selected, from one query."""
    names = {*indicators, "births", "deaths"}
    fields = Estimate._fields if "population_growth_rate" in names else Estimate._fields[:-2]
    wanted = resolve_choice("series", selection.series, _SERIES) or _SERIES
    filters = selection._asdict() | {"series": [*wanted, "CS"], "indicator": sorted(names)}
    query, parameters = estimates_query(reader, **filters)
    period = "first_year, last_year" if is_pooled(selection.years) else "year, year as last_year"
    query = f"select {period}, province, simulated, {', '.join(fields)} from ({query}) as found"
    groups: defaultdict[tuple[Any, ...], dict[tuple[str, str, str], list[Estimate]]] = defaultdict(dict)
    for row in reader.rows(query, parameters).rows:
        found = Estimate(*row[4:])
        groups[*row[:4], found.basis].setdefault((found.series, found.indicator, found.sex), []).append(found)
    totals = []
    for group in sorted(groups, key=lambda group: (group[0], group[2] == "All", group[2], group[4])):
        for by_age in groups[group].values():
            by_age.sort(key=lambda row: row.age_from or 0)
        about = dict(zip(("first_year", "last_year", "province", "simulated"), group, strict=False))
        totals += [
            Totals(about | {"series": series, "basis": group[4]}, groups[group])
            for series in _SERIES
            if series in wanted and any(key[0] == series for key in groups[group])
        ]
    if not totals:
        raise QueryError("The warehouse has no estimates for those years, that series and that basis.")
    return totals


def is_pooled(years: Years) -> bool:
    return any(first < last for first, last in periods_of(years))


def span_of_rounds(reader: Reader, years: Years, purpose: str) -> tuple[int, int]:
    """The span given or, with none, that of all rounds. `purpose` is the subject of the refusal."""
    first, last = (periods_of(years) or reader.rows("select min(year), max(year) from rounds").rows)[0]
    if first == last:
        raise QueryError(f"{purpose} needs a span of two or more rounds, such as 1962-65.")
    return first, last


def values_of(rows: Sequence[Estimate]) -> Floats:
    return floats([row.estimate for row in rows])


def regrouping(rows: Sequence[Estimate], into: Sequence[Estimate]) -> Floats:
    """The matrix that adds the age groups of `rows` into the wider or equal ones of `into`."""
    ages = floats([row.age_from for row in rows])[:, None]
    lasts = floats([np.inf if group.age_to is None else group.age_to for group in into])
    return floats((ages >= floats([group.age_from for group in into])) & (ages <= lasts))

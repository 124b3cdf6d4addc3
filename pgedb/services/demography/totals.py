"""The warehouse's estimates as the demographic services read them: by period, province and series."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pgedb.db.choices import Ages, Choice, Years, age_cuts, breakdown_of, periods_of, resolve_choice
from pgedb.db.quoting import identifier
from pgedb.db.reading import Reader
from pgedb.db.views import compose
from pgedb.errors import QueryError
from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.services.demography.analysis import Record
from pgedb.services.estimates import estimates_query

_SERIES = ("LR", "CS", "CD")
_OUTPUT_COLUMNS = ("detail", "width", "mx", "qx", "ax", "lx", "dx", "ex", "ex_se", "derivative")
# Stands for an indicator in `Totals`: the rows of `deaths_by_age` of the causes that are left out.
DEATHS_LEFT_OUT = "deaths_left_out"


class Estimate(NamedTuple):
    """A row of `estimates`. In a breakdown, `category` pairs each column with its value."""

    first_year: int
    last_year: int
    province: str
    series: str
    basis: str
    indicator: str
    sex: str
    age_group: str
    category: tuple[tuple[str, Any], ...]
    age_from: int
    age_to: int | None
    estimate: float
    sample_events: float
    note: str | None
    # Read for growth rates, or `with_errors`, so that other analyses need not wait for variances.
    ci_low: float | None = None
    ci_high: float | None = None


class Selection(NamedTuple):
    """`years` is one round, a span to pool, or None for each round on its own."""

    years: Years = None
    province: Choice = None
    series: Choice = None
    basis: Choice = "de facto"
    by: Choice = None
    ages: Ages = None

    @property
    def columns(self) -> list[str]:
        return list(breakdown_of(self.by))

    @property
    def breakdown(self) -> dict[str, Any]:
        """`by` and `ages`, as a saved result records them."""
        return {"by": self.columns or None, "ages": age_cuts(self.ages) or None}


@dataclass(frozen=True)
class Totals:
    """The estimates of one period, province, series, basis and category, which `about` names.

    `estimates` holds them by series, indicator and sex, in order of age.
    """

    about: Record
    estimates: dict[tuple[str, str, str], list[Estimate]]
    by: Sequence[str] = ()
    # Why the category has no life table of its own, if it has not.
    no_life_table: str | None = None
    # Says which deaths are left out, if any are.
    cause_note: str | None = None
    # If given, deaths are taken in the wider groups that start at these ages.
    wider_groups: tuple[int, ...] = ()

    @property
    def subject(self) -> tuple[str, ...]:
        """What the totals are about, whatever their years."""
        return self.about["province"], self.about["series"], self.about["basis"]

    def key(self, columns: Sequence[str]) -> tuple[object, ...]:
        """Equal for the totals of two breakdowns that are about the same people, as far as `columns` tell."""
        return self.about["first_year"], *self.subject, *(self.about[column] for column in columns)

    def with_rows(self, name: str, others: Sequence["Totals"], indicator: str) -> "Totals":
        """These totals with all the others' rows of an indicator, which are then found under `name`."""
        added: dict[tuple[str, str, str], list[Estimate]] = defaultdict(list)
        for other in others:
            for (series, own_indicator, sex), rows in other.estimates.items():
                if own_indicator == indicator:
                    added[series, name, sex] += rows
        return replace(self, estimates=self.estimates | added)

    def find(self, indicator: str, sex: str = "both") -> list[Estimate]:
        """The indicator's rows, if any. Only the survey counts people, so all series share its population."""
        series = "CS" if indicator.startswith("population") else self.about["series"]
        return self.estimates.get((series, indicator, sex), [])

    def get(self, indicator: str, sex: str = "both") -> list[Estimate]:
        """As `find`, but a missing estimate is refused, with the warehouse's reason."""
        found = self.find(indicator, sex)
        if not found:
            whom = "both sexes" if sex == "both" else f"{sex}s"
            by = f" by {' and '.join(self.by)}" if self.by else ""
            raise MethodError(f"The data give no {indicator.replace('_', ' ')} for {whom}{by}.")
        for row in found:
            if row.estimate is None:
                raise MethodError(row.note or f"There is no estimate of {indicator}.")
        return found

    def has(self, indicator: str, sex: str = "both") -> bool:
        return any(row.estimate for row in self.find(indicator, sex))


def read_totals(
    reader: Reader, selection: Selection, indicators: Iterable[str], *, with_errors: bool = False
) -> list[Totals]:
    """The totals of every period, province, series, basis and category selected, from one query."""
    wanted, by = resolve_choice("series", selection.series, _SERIES) or _SERIES, selection.columns
    groups: defaultdict[tuple[Any, ...], dict[tuple[str, str, str], list[Estimate]]] = defaultdict(dict)
    for row, simulated in _read_rows(
        reader, selection._replace(series=[*wanted, "CS"]), indicators, with_errors
    ):
        group = (row.first_year, row.last_year, row.province, row.basis, row.category, simulated)
        groups[group].setdefault((row.series, row.indicator, row.sex), []).append(row)
    totals = []
    for group in sorted(groups, key=lambda group: (group[0], group[2] == "All", *group[2:4])):
        (first, last, province, basis, category, simulated), estimates = group, groups[group]
        for by_age in estimates.values():
            by_age.sort(key=lambda row: row.age_from or 0)
        about = {"first_year": first, "last_year": last, "province": province, "simulated": simulated}
        totals += [
            Totals(about | {"series": series, "basis": basis, **dict(category)}, estimates, by)
            for series in _SERIES
            if series in wanted and any(key[0] == series for key in estimates)
        ]
    if not totals:
        asked = "those years, that category" if by else "those years"
        raise QueryError(f"The warehouse has no estimates for {asked}, that series and that basis.")
    return totals


def _read_rows(
    reader: Reader, selection: Selection, indicators: Iterable[str], with_errors: bool
) -> list[tuple[Estimate, bool]]:
    """Each row, and whether it is simulated."""
    names, by = {*indicators, "births", "deaths"}, selection.columns
    with_errors = with_errors or "population_growth_rate" in names
    if clashes := [column for column in by if column in _OUTPUT_COLUMNS]:
        raise QueryError(f"The result has its own column '{clashes[0]}'. Keep yours under another name.")
    source, query, parameters = estimates_query(
        reader, indicator=sorted(names), with_errors=with_errors, **selection._asdict()
    )
    period = ["first_year", "last_year"] if is_pooled(selection.years) else ["year", "year as last_year"]
    labels = [*period, "province", "series", "basis", "indicator", "sex", "age_group"]
    values = ["age_from", "age_to", "estimate", "sample_events", "note"]
    values += ["ci_low", "ci_high"] if with_errors else []
    columns = ", ".join([*labels, *map(identifier, by), *values, "simulated"])
    first, last = len(labels), len(labels) + len(by)
    found = []
    for row in source.fetch(f"select {columns} from ({query}) as found", parameters):
        fields: list[Any] = [*row[:first], tuple(zip(by, row[first:last], strict=True)), *row[last:-1]]
        found.append((Estimate(*fields), row[-1]))
    return found


def is_pooled(years: Years) -> bool:
    return any(first < last for first, last in periods_of(years))


def span_of_rounds(reader: Reader, years: Years, purpose: str) -> tuple[int, int]:
    """The span given or, with none, that of all rounds. `purpose` is the subject of the refusal."""
    first, last = (periods_of(years) or reader.fetch("select min(year), max(year) from rounds"))[0]
    if first == last:
        raise QueryError(f"{purpose} needs a span of two or more rounds, such as 1962-65.")
    return first, last


def round_times(reader: Reader) -> dict[int, float]:
    """When each round starts, in years: 2020.5 for a round of 2020 that starts on 1 July."""
    return dict(reader.fetch(f"select year, start_time from ({compose('periods')}) as periods"))


def values_of(rows: Sequence[Estimate]) -> Floats:
    return floats([row.estimate for row in rows])


def regrouping(rows: Sequence[Estimate], into: Sequence[Estimate]) -> Floats:
    """The matrix that adds the age groups of `rows` into the wider or equal ones of `into`."""
    ages = floats([row.age_from for row in rows])[:, None]
    lasts = floats([np.inf if group.age_to is None else group.age_to for group in into])
    return floats((ages >= floats([group.age_from for group in into])) & (ages <= lasts))

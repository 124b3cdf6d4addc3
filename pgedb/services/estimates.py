"""Looks up figures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pgedb.catalogue.indicators import indicators
from pgedb.db.choices import Choice, Period, Years, periods_of, resolve_choice, values_of_choice
from pgedb.db.reading import Reader, Rows
from pgedb.db.variants import FIGURE_FILTERS, for_periods
from pgedb.db.views import compose
from pgedb.errors import QueryError

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.db.database import Database

FIGURE_ORDER = (
    "province = 'All', province, series = 'CD', series desc, basis, indicator, sex = 'female', sex, age_from"
)


def estimates(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    basis: Choice = None,
    indicator: Choice = None,
    sex: Choice = None,
    age_group: Choice = None,
) -> pd.DataFrame:
    """Looks up figures, with their standard errors and 95% intervals.

    Args:
        years: A round, a span to pool such as "1962-65", or a set of rounds to take one by one.
            A tuple or list of two years is a span. By default, each round.
        province: A province, or "All" for their total.
        series: "LR" for the register, "CS" for the survey or "CD" for both together.
        basis: "de facto" or "de jure".
        indicator: A name from the view `indicators`.
        sex: "male", "female" or "both".
        age_group: "all", "0", "1-4", "5-9" and so on.

    Returns:
        Rows of the view `estimates`, or of `pooled_estimates` for a span.

    Example:
        >>> warehouse.estimates("1962-63", series="CD", indicator="crude_birth_rate")
    """
    filters = {"province": province, "series": series, "basis": basis, "indicator": indicator}
    with warehouse.reader() as reader:
        return reader.frame(*estimates_query(reader, years, sex=sex, age_group=age_group, **filters))


def estimate_rows(warehouse: Database, years: Years = None, **filters: Choice) -> Rows:
    """The same without pandas, which is slow to import."""
    with warehouse.reader() as reader:
        return reader.rows(*estimates_query(reader, years, **filters))


def estimates_query(reader: Reader, years: Years = None, **filters: Choice) -> tuple[str, list[str]]:
    """The query and its parameters, for callers that hold a reader."""
    chosen = FigureChoice.of(reader, periods_of(years), filters)
    view = "pooled_estimates" if chosen.is_pooled else "estimates"
    # With arguments, the SQL computes no other rounds or figures than those asked for.
    source = (
        f"({compose(view, **chosen.arguments)}) as chosen"
        if chosen.arguments and not reader.views_only
        else view
    )
    conditions, parameters = chosen.conditions()
    if chosen.is_pooled:
        conditions += " and first_year = {} and last_year = {}".format(*chosen.periods[0])
    elif chosen.periods:
        conditions += f" and year in ({', '.join(str(year) for year, _ in chosen.periods)})"
    return f"select * from {source} where {conditions} order by 1, {FIGURE_ORDER}", parameters


@dataclass(frozen=True)
class FigureChoice:
    """The figures asked for, checked against the warehouse. `arguments` confine the SQL to them."""

    periods: list[Period]
    filters: dict[str, list[str]]
    arguments: dict[str, Any]

    @classmethod
    def of(cls, reader: Reader, periods: list[Period], filters: dict[str, Choice]) -> FigureChoice:
        resolved = {
            column: values
            if column == "age_group"
            else resolve_choice(column, values, _known(reader, column))
            for column, choice in filters.items()
            if (values := values_of_choice(choice))
        }
        arguments: dict[str, Any] = {
            column: resolved[column] for column in FIGURE_FILTERS if column in resolved
        }
        return cls(
            periods, resolved, arguments | (for_periods(periods, reader.stored_years()) if periods else {})
        )

    @property
    def is_pooled(self) -> bool:
        return any(first < last for first, last in self.periods)

    def conditions(self) -> tuple[str, list[str]]:
        """The filters as a condition, and its parameters."""
        each = [f"{column} in ({', '.join('?' * len(values))})" for column, values in self.filters.items()]
        return " and ".join(each or ["true"]), [value for values in self.filters.values() for value in values]


def _known(reader: Reader, column: str) -> list[str]:
    if column == "province":
        return sorted({"All", *(row[0] for row in reader.rows("select province from provinces").rows)})
    known = {
        "series": ["LR", "CS", "CD"],
        "basis": ["de facto", "de jure"],
        "sex": ["male", "female", "both"],
        "indicator": sorted(indicators()),
    }
    if column not in known:
        raise QueryError(f"Estimates cannot be filtered by '{column}'.")
    return known[column]

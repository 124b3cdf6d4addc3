"""Looks up rounds and estimates."""

from __future__ import annotations

from operator import itemgetter
from typing import TYPE_CHECKING, Any

from pgedb.db.choices import Choice, Years, periods_of, resolve_choice, values_of_choice
from pgedb.db.reading import Reader, Rows
from pgedb.db.variants import FIGURE_FILTERS, for_periods
from pgedb.db.views import compose
from pgedb.errors import QueryError

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.db.database import Database

ROUNDS_QUERY = "select * from round_summary order by year"
_ORDER = (
    "province = 'All', province, series = 'CD', series desc, basis, indicator, sex = 'female', sex, age_from"
)
_FIXED_CHOICES = {
    "series": ["LR", "CS", "CD"],
    "basis": ["de facto", "de jure"],
    "sex": ["male", "female", "both"],
}


def estimates(warehouse: Database, years: Years = None, **filters: Choice) -> pd.DataFrame:
    """As `Warehouse.estimates`."""
    with warehouse.reader() as reader:
        return reader.frame(*estimates_query(reader, years, **filters))


def estimate_rows(warehouse: Database, years: Years = None, **filters: Choice) -> Rows:
    """The same without pandas, which is slow to import."""
    with warehouse.reader() as reader:
        return reader.rows(*estimates_query(reader, years, **filters))


def estimates_query(reader: Reader, years: Years = None, **filters: Choice) -> tuple[str, list[str]]:
    """The query and its parameters, for callers that hold a reader."""
    choices = {
        column: _resolve(reader, column, values_of_choice(choice)) for column, choice in filters.items()
    }
    arguments: dict[str, Any] = {column: choices[column] for column in FIGURE_FILTERS if choices.get(column)}
    view, conditions, parameters = "estimates", ["true"], []
    if periods := periods_of(years):
        arguments |= for_periods(periods, reader.stored_years())
        first, last = periods[0]
        if first < last:
            view, conditions = "pooled_estimates", [f"first_year = {first} and last_year = {last}"]
        else:
            conditions = [f"year in ({', '.join(str(year) for year, _ in periods)})"]
    source = f"({compose(view, **arguments)}) as chosen" if arguments and not reader.views_only else view
    for column, values in choices.items():
        if values:
            conditions.append(f"{column} in ({', '.join('?' * len(values))})")
            parameters += values
    return f"select * from {source} where {' and '.join(conditions)} order by 1, {_ORDER}", parameters


def _resolve(reader: Reader, column: str, values: list[str]) -> list[str]:
    if column == "age_group" or not values:
        return values
    return resolve_choice(column, values, _choices(reader, column))


def _choices(reader: Reader, column: str) -> list[str]:
    if column in _FIXED_CHOICES:
        return _FIXED_CHOICES[column]
    queries = {
        "province": "select province from provinces union select 'All' order by 1",
        "indicator": "select indicator from indicators order by 1",
    }
    if column not in queries:
        raise QueryError(f"Estimates cannot be filtered by '{column}'.")
    return list(map(itemgetter(0), reader.rows(queries[column]).rows))

"""Looks up rounds and estimates."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from operator import itemgetter
from typing import TYPE_CHECKING, TypeAlias

from pgedb.db.figure_choice import figure_steps
from pgedb.db.periods import period_steps
from pgedb.db.reading import Reader, Rows
from pgedb.db.views import compose
from pgedb.errors import QueryError

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.warehouse import Warehouse

Years: TypeAlias = int | tuple[int, int] | None
Choice: TypeAlias = str | Iterable[str] | None

ROUNDS_QUERY = "select * from round_summary order by year"
_ORDER = (
    "province = 'All', province, series = 'CD', series desc, basis, indicator, sex = 'female', sex, age_from"
)
_FIXED_CHOICES = {
    "series": ["LR", "CS", "CD"],
    "basis": ["de facto", "de jure"],
    "sex": ["male", "female", "both"],
}


def estimates(warehouse: Warehouse, years: Years = None, **filters: Choice) -> pd.DataFrame:
    """As `Warehouse.estimates`."""
    with warehouse.reader() as reader:
        return reader.frame(*estimates_query(reader, years, **filters))


def estimate_rows(warehouse: Warehouse, years: Years = None, **filters: Choice) -> Rows:
    """The same without pandas, which is slow to import."""
    with warehouse.reader() as reader:
        return reader.rows(*estimates_query(reader, years, **filters))


def estimates_query(reader: Reader, years: Years = None, **filters: Choice) -> tuple[str, list[str]]:
    """The query and its parameters, for callers that hold a reader."""
    choices = {
        column: _resolve(reader, column, [choice] if isinstance(choice, str) else list(choice or ()))
        for column, choice in filters.items()
    }
    view, steps, conditions, parameters = "estimates", figure_steps(choices), ["true"], []
    if years is not None:
        first, last = map(int, years if isinstance(years, tuple | list) else (years, years))
        if last < first:
            raise QueryError(f"The span {first}-{last} ends before it begins.")
        steps |= period_steps(reader, [(first, last)])
        view = "pooled_estimates" if first < last else view
        conditions = [f"first_year = {first} and last_year = {last}" if first < last else f"year = {last}"]
    source = f"({compose(view, steps)}) as chosen" if steps and not reader.views_only else view
    for column, values in choices.items():
        if values:
            conditions.append(f"{column} in ({', '.join('?' * len(values))})")
            parameters += values
    return f"select * from {source} where {' and '.join(conditions)} order by 1, {_ORDER}", parameters


def _resolve(reader: Reader, column: str, values: list[str]) -> list[str]:
    """The values as the warehouse spells them. A misspelt filter is refused, not answered with no rows."""
    if column == "age_group" or not values:
        return [str(value) for value in values]
    known = _choices(reader, column)
    folded = {choice.casefold(): choice for choice in known}
    for value in values:
        if value.casefold() not in folded:
            close = difflib.get_close_matches(value, known, n=1)
            hint = f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(known)}."
            raise QueryError(f"There is no {column} '{value}'. {hint}")
    return [value if value in known else folded[value.casefold()] for value in values]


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

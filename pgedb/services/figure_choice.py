"""The figures that a user asks for, checked against the warehouse, and the SQL that picks them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pgedb.catalogue.indicators import indicators
from pgedb.db.choices import (
    Ages,
    Choice,
    Period,
    age_cuts,
    breakdown_of,
    closest,
    resolve_choice,
    values_of_choice,
)
from pgedb.db.quoting import identifier
from pgedb.db.reading import Reader
from pgedb.db.variants import FIGURE_FILTERS, MOST_CATEGORIES, MOST_VALUES, for_periods
from pgedb.db.views import compose
from pgedb.errors import QueryError

# Joins a category's values in the SQL; see sql/macros/breakdowns.sql.
SEPARATOR = "\x1f"


@dataclass(frozen=True)
class FigureChoice:
    """`by` has the columns of a breakdown, each with the one value asked for or None.

    `arguments` confine the SQL to these figures, so that it computes no others.
    """

    periods: list[Period]
    filters: dict[str, list[str]]
    by: dict[str, str | None]
    arguments: dict[str, Any]

    @classmethod
    def of(
        cls,
        reader: Reader,
        periods: list[Period],
        filters: Mapping[str, Choice],
        by: Choice = None,
        ages: Ages = None,
    ) -> FigureChoice:
        resolved = {
            column: [value.casefold() for value in values]
            if column == "age_group"
            else resolve_choice(column, values, _known(reader, column))
            for column, choice in filters.items()
            if (values := values_of_choice(choice))
        }
        arguments: dict[str, Any] = {
            column: resolved[column] for column in FIGURE_FILTERS if column in resolved
        }
        if periods:
            arguments |= for_periods(periods, reader.stored_years())
        if cuts := age_cuts(ages):
            arguments["ages"] = cuts
        if columns := breakdown_of(by):
            _require_columns(reader, list(columns), arguments.get("years", []))
            _require_values(reader, columns)
            arguments["by"] = [list(columns)]
        return cls(periods, resolved, columns, arguments)

    @property
    def is_pooled(self) -> bool:
        return any(first < last for first, last in self.periods)

    def figures(self, composer: Callable[..., str], step: str = "figure_intervals") -> str:
        """A SELECT of the step, with `year` and the `category_columns`."""
        columns = ", ".join(["*", "last_year as year", *self.category_columns()])
        return f"select {columns} from ({composer(step, **self.arguments)}) as figures"

    def category_columns(self, separator: str = "chr(31)") -> list[str]:
        """Expressions that split `category` into a column for each name of the breakdown."""
        if len(self.by) == 1:
            return [f"category as {identifier(name)}" for name in self.by]
        return [
            f"split_part(category, {separator}, {place}) as {identifier(name)}"
            for place, name in enumerate(self.by, start=1)
        ]

    def conditions(self) -> tuple[str, list[str]]:
        """The filters as a condition, and its parameters. It expects the `category_columns`."""
        each = [f"{column} in ({', '.join('?' * len(values))})" for column, values in self.filters.items()]
        parameters = [value for values in self.filters.values() for value in values]
        for name, value in self.by.items():
            if value is not None:
                each.append(f"lower({identifier(name)}) = lower(?)")
                parameters.append(value)
        return " and ".join(each or ["true"]), parameters

    def category_order(self) -> list[str]:
        """Numbers in their own order, and `unknown` last."""
        return [
            f"{name} = 'unknown', case when {name} ~ '^[0-9]+$' then length({name}) end, {name}"
            for name in map(identifier, self.by)
        ]


def _require_columns(reader: Reader, columns: list[str], years: list[int]) -> None:
    """Every round that was named must have the columns. If none was named, some round must."""
    source = (
        f"({compose('breakdown_columns', years=years)})"
        if years and not reader.views_only
        else "breakdown_columns"
    )
    by_year: dict[int, dict[str, int]] = {year: {} for year in years or reader.stored_years()}
    for year, column, values in reader.rows(
        f"select year, column_name, value_count from {source} as offered"
    ).rows:
        by_year.get(year, {})[column] = values
    refusals = [_refusal(year, columns, offered) for year, offered in by_year.items()]
    if (any if years else all)(refusals):
        raise QueryError(next(filter(None, reversed(refusals)), "The warehouse has no rounds."))


def _require_values(reader: Reader, columns: dict[str, str | None]) -> None:
    """Refuses a misspelt category, as in `type=urbn`."""
    for column, value in columns.items():
        if value is not None and not reader.views_only:
            recorded = reader.rows(compose("recorded_values", by=[[column]])).rows
            resolve_choice(column, value, sorted({"unknown", *(row[1] for row in recorded)}))


def _refusal(year: int, columns: list[str], offered: dict[str, int]) -> str | None:
    for column in columns:
        if column in ("province", "sex", "age", "age_group", "series", "year"):
            return f"Every figure is given by {column} already, so leave it out of --by."
        if column not in offered:
            close = closest(column, offered)
            hint = f"Did you mean '{close}'?" if close else "The mapping's `keep` stores a further column."
            choices = ", ".join(sorted(offered))
            return f"Round {year} records no '{column}'. It can be broken down by: {choices}. {hint}"
    counts = [offered[column] for column in columns]
    if max(counts) > MOST_VALUES or math.prod(counts) > MOST_CATEGORIES:
        return (
            f"Round {year} has too many categories of {' by '.join(columns)}: {math.prod(counts):,}. "
            f"A column may have {MOST_VALUES} values, and crossed columns {MOST_CATEGORIES:,}. "
            "Group the values with `compute` in the mapping."
        )
    return None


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

"""Reads how lists overlap from a table with a 0/1 column for each list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd

from pgedb.loaders.numbers import readings
from pgedb.loaders.readers.found_table import Source, column_name
from pgedb.loaders.readers.table import TextTable
from pgedb.loaders.text import fold
from pgedb.methods.multiple_lists import FEWEST_LISTS

_COUNT_COLUMNS = ("count", "counts", "n", "freq", "frequency", "events", "deaths", "births", "cases")
# These describe the event, though they are often coded 0 and 1.
_NEVER_LISTS = ("sex", "gender", "male", "female", "urban", "rural", "year", "age", "area", "id")
_WORDS = dict.fromkeys(("yes", "y", "true", "t", "x"), True)
_WORDS |= dict.fromkeys(("no", "n", "false", "f"), False)


class TableOverlaps(NamedTuple):
    table: TextTable
    lists: list[str]
    overlaps: Counter[frozenset[str]]
    notes: list[str]


def read_table_overlaps(source: Source, named: Sequence[str], **reading: Any) -> TableOverlaps:
    """The lists are the columns `named` or, by default, those that mostly hold 0 and 1."""
    named = list(dict.fromkeys(map(column_name, named)))
    table = TextTable.from_source(source, [*named, *_COUNT_COLUMNS], **reading)
    counts = [name for name in _COUNT_COLUMNS if name in table.cells and name not in named]
    count = "count" if "count" in counts else next((c for c in counts if not _is_list(table.cells[c])), None)
    for name in named:
        table.require(name, "for that list")
    lists = named or [
        name
        for name in table.cells.columns
        if name not in (count, *_NEVER_LISTS) and _is_list(table.cells[name])
    ]
    if len(lists) < FEWEST_LISTS:
        raise table.lacks(f"a column of 0 and 1 for each of {FEWEST_LISTS} or more lists")

    on_list = pd.DataFrame({name: _marks(table, name) for name in lists})
    unused = [name for name in table.cells.columns if name not in (count, *lists)]
    if count is None and not on_list.duplicated().any():
        raise table.lacks("a column 'count', since no two rows have the same lists")
    events = pd.Series(1.0, on_list.index) if count is None else _counts(table, count, on_list.any(axis=1))
    if (on_none := ~on_list.any(axis=1) & (events > 0)).any():
        raise table.error(
            "the row is on no list. Leave out the number that is to be estimated.", on_none.idxmax()
        )
    overlaps = Counter[frozenset[str]]()
    for flags, number in zip(on_list.itertuples(index=False), events, strict=True):
        overlaps[frozenset(name for name, flag in zip(lists, flags, strict=True) if flag)] += int(number)
    notes = [f"These columns were not used: {', '.join(unused)}. --list names the lists."] if unused else []
    return TableOverlaps(table, lists, +overlaps, notes)


def _is_list(column: pd.Series[str]) -> bool:
    """Half is enough, so that a mistyped cell is refused and does not hide a whole list."""
    return bool(column.dropna().map(_mark).notna().mean() >= 0.5)


@lru_cache
def _mark(text: str) -> bool | None:
    number = next(iter(readings(text).values()), None)
    return number == 1 if number in (0, 1) else _WORDS.get(fold(text))


def _marks(table: TextTable, name: str) -> pd.Series[bool]:
    """A blank means `not on the list` only in a column that has no other way of saying so."""
    marks = table.cells[name].map(_mark, na_action="ignore")
    is_blank = table.cells[name].isna()
    table.refuse_any(
        marks.isna() & ~is_blank, name, "is neither 0 nor 1. If it is no list, name them with --list"
    )
    if marks.eq(False).any():
        table.refuse_any(is_blank, name, "is empty, and must be 0 or 1")
    return marks.eq(True)


def _counts(table: TextTable, column: str, on_a_list: pd.Series[bool]) -> pd.Series[float]:
    # A full table has a row for the events on no list, with a blank, NA or ? for their number.
    unknown = ~on_a_list & ~table.cells[column].str.contains(r"\d", na=False)
    table.cells.loc[unknown, column] = "0"
    counts = table.parse_numbers(column)
    table.refuse_any(counts % 1 != 0, column, "is not a whole number of events")
    return counts

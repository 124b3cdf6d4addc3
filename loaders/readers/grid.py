"""A workbook's sheet in memory."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pgedb.loaders import limits
from pgedb.loaders.problems import ValueProblem


class Merge(NamedTuple):
    """A cell that is merged down a column. Rows count from 1, columns from 0."""

    column: int
    first_row: int
    last_row: int


@dataclass
class Grid:
    """`rows` are all as wide, and are keyed by their numbers from 1. Blank rows may be left out."""

    rows: dict[int, list[object]]
    merges: list[Merge]

    @classmethod
    def of_filled(cls, filled: Mapping[int, Mapping[int, object]], merges: Iterable[Merge]) -> "Grid":
        """Leaves out the empty columns too, so that a stray far cell adds only one row and one column."""
        columns = sorted({column for cells in filled.values() for column in cells})
        if len(filled) * len(columns) > limits.SHEET_CELLS:
            raise ValueProblem(too_large(len(filled), len(columns)))
        places = {column: place for place, column in enumerate(columns)}
        return cls(
            {number: [filled[number].get(column) for column in columns] for number in sorted(filled)},
            [merge._replace(column=places[merge.column]) for merge in merges if merge.column in places],
        )


def is_filled(cell: object) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def too_large(rows: int, columns: int) -> str:
    return (
        f"The sheet uses {rows:,} rows and {columns:,} columns, past the limit of "
        f"{limits.SHEET_CELLS:,} cells. Delete any stray cell far from the table, or save it as CSV."
    )

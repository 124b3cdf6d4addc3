"""Sets recomputed values against printed ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, SupportsFloat

import pandas as pd

PAKISTAN, EAST, WEST = "Pakistan", "East Pakistan", "West Pakistan"
# Each status, and the heading of its count.
STATUSES = {
    "agrees": "agree",
    "erratum": "errata",
    "differs": "differ",
    "rough": "rough",
    "not recomputable": "not_recomputable",
}
# Keeps a value that lies exactly half a digit from print from failing in binary arithmetic.
_FLOAT_SLACK = 1 + 1e-9


class Comparison(NamedTuple):
    """One printed cell or, where none can be recomputed, a block of `cells`."""

    cell: str
    status: str
    printed: float = math.nan
    computed: float = math.nan
    tolerance: float = math.nan
    reason: str | None = None
    cells: int = 1


class Erratum(NamedTuple):
    """A known difference. It excuses a cell only while its printed and recomputed values are these."""

    printed: float
    correct: float
    reason: str


@dataclass
class Table:
    title: str
    errata: Mapping[str, Erratum] = field(default_factory=dict)
    cells: list[Comparison] = field(default_factory=list)

    def compare(
        self,
        cell: str,
        printed: SupportsFloat,
        computed: SupportsFloat,
        tolerance: float,
        erratum: Erratum | None = None,
    ) -> None:
        status, reason, erratum = "differs", None, self.errata.get(cell, erratum)
        if _within(printed, computed, tolerance):
            status = "agrees"
        elif (
            erratum
            and _within(printed, erratum.printed, tolerance)
            and _within(computed, erratum.correct, tolerance)
        ):
            status, reason = "erratum", erratum.reason
        self.cells.append(Comparison(cell, status, float(printed), float(computed), tolerance, reason))

    def compare_roughly(
        self, cell: str, printed: float, computed: SupportsFloat, bound: float, reason: str
    ) -> None:
        """For a cell that print does not settle. It never counts as agreeing, but fails beyond `bound`."""
        status = "rough" if _within(printed, computed, bound) else "differs"
        self.cells.append(Comparison(cell, status, printed, float(computed), bound, reason))

    def show(self, cell: str, printed: float, computed: SupportsFloat, reason: str) -> None:
        """For a cell that cannot be recomputed, beside the nearest thing that can."""
        self.cells.append(Comparison(cell, "not recomputable", printed, float(computed), reason=reason))

    def leave_out(self, what: str, cells: int, reason: str) -> "Table":
        self.cells.append(Comparison(what, "not recomputable", reason=reason, cells=cells))
        return self


def row_of(frame: pd.DataFrame, **labels: object) -> "pd.Series[Any]":
    """The one row with these labels."""
    ((_, row),) = frame[(frame[list(labels)] == pd.Series(labels)).all(axis="columns")].iterrows()
    return row


def estimate_of(figures: pd.DataFrame, indicator: str, **labels: object) -> float:
    return float(row_of(figures, indicator=indicator, **labels)["estimate"])


def records_of(frame: pd.DataFrame) -> list[Any]:
    return list(frame.itertuples(index=False))


def _within(first: SupportsFloat, second: SupportsFloat, tolerance: float) -> bool:
    return abs(float(first) - float(second)) <= tolerance * _FLOAT_SLACK

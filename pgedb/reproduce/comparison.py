"""Sets recomputed values against printed ones."""

import math
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, SupportsFloat, get_args

import pandas as pd

PAKISTAN, EAST, WEST = "Pakistan", "East Pakistan", "West Pakistan"
# Each status, and the heading of its count.
STATUSES = {
    "agrees": "agree",
    "erratum": "errata",
    "misses": "miss",
    "differs": "differ",
    "rough": "rough",
    "not recomputable": "not_recomputable",
}
# What a comparison rests on, and so what its agreement shows:
# - method: a pgedb method, run on printed inputs. These show that pgedb computes as the paper did.
# - fitted: the same, but with a constant that the paper does not give and that was chosen to fit its answer.
# - arithmetic: sums, shares or products of printed figures. These check the print, and not pgedb.
# - identity: an input that comes back unchanged, or a value that holds by definition.
Kind = Literal["method", "fitted", "arithmetic", "identity"]
KINDS: tuple[Kind, ...] = get_args(Kind)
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
    kind: Kind | None = None


class Erratum(NamedTuple):
    """A known misprint or, with the status "misses", a known difference that no misprint explains.

    It excuses a cell only while its printed and recomputed values are these.
    """

    printed: float
    correct: float
    reason: str
    status: str = "erratum"


@cache
def _errata() -> dict[Any, Erratum]:
    """The rows of errata.csv, by table and cell."""
    rows = records_of(pd.read_csv(Path(__file__).with_name("errata.csv")))
    return {(row.table, row.cell): Erratum(row.printed, row.correct, row.reason, row.status) for row in rows}


@dataclass
class Table:
    """errata.csv lists its errata and misses by `title`. `kind` is that of any cell that names no other."""

    title: str
    kind: Kind = "method"
    cells: list[Comparison] = field(default_factory=list)

    def compare(
        self,
        cell: str,
        printed: SupportsFloat,
        computed: SupportsFloat,
        tolerance: float,
        erratum: Erratum | None = None,
        *,
        kind: Kind | None = None,
        rough: tuple[float, str] | None = None,
    ) -> None:
        """`rough` is a wider bound, and the reason why a cell may be only that near."""
        status, reason, known = "differs", None, _errata().get((self.title, cell), erratum)
        if _within(printed, computed, tolerance):
            status = "agrees"
        elif (
            known
            and _within(printed, known.printed, tolerance)
            and _within(computed, known.correct, tolerance)
        ):
            status, reason = known.status, known.reason
        elif rough and _within(printed, computed, rough[0]):
            status, (tolerance, reason) = "rough", rough
        self.cells.append(
            Comparison(
                cell, status, float(printed), float(computed), tolerance, reason, kind=kind or self.kind
            )
        )

    def compare_roughly(
        self, cell: str, printed: float, computed: SupportsFloat, bound: float, reason: str
    ) -> None:
        """For a cell that print does not settle. It never counts as agreeing, but fails beyond `bound`."""
        status = "rough" if _within(printed, computed, bound) else "differs"
        self.cells.append(Comparison(cell, status, printed, float(computed), bound, reason, kind=self.kind))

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

"""How many digits of a number a reader is shown."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pgedb.cli.terminal import printable

_USUAL_DIGITS = 5
_FEWEST_DIGITS_IN_A_COLUMN = 3
_DIGITS_OF_AN_SE = 2
# An SE below this share of its estimate is the arithmetic's rounding error.
_NEGLIGIBLE = 1e-9


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def readable(cell: Any) -> str:
    """Any cell as text. A fraction has five significant digits."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float) and math.isfinite(cell):
        if cell.is_integer():
            return f"{cell:,.0f}" if abs(cell) >= 10_000 else f"{cell:.0f}"
        decimals = _decimals(cell, _USUAL_DIGITS)
        return f"{cell:,.{max(decimals, 2) if decimals > 0 else 0}f}"
    return printable(str(cell))


def readable_alike(cells: Sequence[Any]) -> list[str]:
    """A column with one number of decimals, if its numbers are near enough in size to share one."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell) and cell]
    if all(size.is_integer() for size in sizes) or max(sizes) > 10_000 * min(sizes):
        return [readable(cell) for cell in cells]
    decimals = max(_decimals(max(sizes), _USUAL_DIGITS), _decimals(min(sizes), _FEWEST_DIGITS_IN_A_COLUMN), 0)
    return [f"{cell:,.{decimals}f}" if isinstance(cell, float) else readable(cell) for cell in cells]


def supported_decimals(estimate: Any, se: Any) -> int | None:
    """The place of the SE's second digit: 1 for an SE of 2.3, and -2 for 2,300. None without an SE."""
    if se is None or not math.isfinite(se) or float(se) <= _NEGLIGIBLE * abs(float(estimate or 0)):
        return None
    return _decimals(float(f"{se:.{_DIGITS_OF_AN_SE}g}"), _DIGITS_OF_AN_SE)


def rounded(value: Any, decimals: int | None) -> str:
    """A value much smaller than its SE keeps a digit or two, so that a bound near 0 shows its sign."""
    if decimals is None or value is None or not math.isfinite(value):
        return readable(value)
    if value and (needed := _decimals(value, 2 if decimals < 0 else 1)) <= max(decimals, 0) + 3:
        decimals = max(decimals, needed)
    return f"{round(float(value), decimals):z,.{max(decimals, 0)}f}"


def _decimals(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value)))

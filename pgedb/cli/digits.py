"""How many digits of a number a reader is shown."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from pgedb.cli.terminal import printable

_USUAL_DIGITS = 5
_FEWEST_DIGITS_IN_A_COLUMN = 3
# An SE below this share of its estimate is the arithmetic's rounding error.
_NEGLIGIBLE = 1e-9


def kinds_of(cells: Sequence[Any]) -> set[type]:
    """The types of the cells that are not empty."""
    return set(map(type, cells)) - {type(None)}


def is_number(kind: type) -> bool:
    return issubclass(kind, int | float | Decimal) and kind is not bool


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


def all_readable(cells: Sequence[Any]) -> list[str]:
    """Labels repeat, so each is turned into text once."""
    if kinds_of(cells) not in ({str}, {int}):
        return list(map(readable, cells))
    texts = {cell: readable(cell) for cell in set(cells)}
    return [texts[cell] for cell in cells]


def readable_alike(cells: Sequence[Any]) -> list[str]:
    """A column with one number of decimals, if its numbers are near enough in size to share one."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell) and cell]
    if all(size.is_integer() for size in sizes) or max(sizes) > 10_000 * min(sizes):
        return all_readable(cells)
    decimals = max(_decimals(max(sizes), _USUAL_DIGITS), _decimals(min(sizes), _FEWEST_DIGITS_IN_A_COLUMN), 0)
    return [f"{cell:,.{decimals}f}" if isinstance(cell, float) else readable(cell) for cell in cells]


def supported_decimals(estimate: Any, se: Any) -> int | None:
    """The place of the SE's second digit: 1 for an SE of 2.3, and -2 for 2,300. None without an SE."""
    if se is None or not math.isfinite(se) or float(se) <= _NEGLIGIBLE * abs(float(estimate or 0)):
        return None
    _, _, exponent = f"{se:.1e}".partition("e")
    return 1 - int(exponent)


def rounded(value: Any, decimals: int | None) -> str:
    """A value much smaller than its SE keeps a digit or two, so that a bound near 0 shows its sign."""
    if decimals is None or value is None or not math.isfinite(value):
        return readable(value)
    if 0 < abs(value) < _least_with_two_digits(decimals):
        needed = _decimals(value, 2 if decimals < 0 else 1)
        decimals = needed if decimals < needed <= max(decimals, 0) + 3 else decimals
    return format(float(value) if decimals >= 0 else round(float(value), decimals), _format_of(decimals))


# These two are kept, as a breakdown can have a million figures to round.
@cache
def _least_with_two_digits(decimals: int) -> float:
    return 10.0 ** (1 - decimals)


@cache
def _format_of(decimals: int) -> str:
    return f"z,.{max(decimals, 0)}f"


def _decimals(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value)))

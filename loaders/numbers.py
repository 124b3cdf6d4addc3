"""Reads numbers with either decimal mark, thousands separators, and the digits of any script."""

import math
import re
from collections.abc import Iterable

from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.text import fold

MARKS = (".", ",")
AMBIGUOUS = (
    "The mark could separate thousands or decimals. In the mapping, set "
    'decimal_mark = "." or decimal_mark = ",".'
)
_LONGEST = 64


def _pattern(mark: str) -> re.Pattern[str]:
    thousands = "," if mark == "." else r"\."
    # Groups of two are lakhs and crores: 1,23,45,678.
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{thousands} '])(?:\d{{2,3}}(?P=by))*\d{{3}}"
    return re.compile(rf"[+-]?(?=\W?\d)(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:e[+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in MARKS}


def readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that the text allows."""
    if text.isascii() and text.isdigit() and len(text) <= _LONGEST:
        return dict.fromkeys(MARKS, float(text))
    folded = fold(text)
    digits, scale = (folded[:-1].strip(), 100) if folded.endswith("%") else (folded, 1)
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(digits) <= _LONGEST and (number := pattern.fullmatch(digits)):
            value = float(digits.replace(number["by"] or " ", "").replace(",", ".")) / scale
            if math.isfinite(value):
                found[mark] = value
    return found


def is_ambiguous(found: dict[str, float]) -> bool:
    return len(set(found.values())) > 1


def shown_marks(found: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks that some value must have."""
    return {next(iter(reading)) for reading in found if len(reading) == 1}


def choose(found: dict[str, float], mark: str | None) -> float:
    if not found:
        raise ValueProblem("This is not a number.")
    if mark in found:
        return found[mark]
    if is_ambiguous(found):
        raise ValueProblem(AMBIGUOUS)
    return next(iter(found.values()))

"""Chooses which sums of a table to hide, so that the others give none of them away.

A reader can work a hidden sum out exactly if it is a linear combination of those shown. So sums are offered
in order of importance, and one is shown unless it would put a hidden sum in their span. This is Langsrud's
suppression by Gaussian elimination. The arithmetic is modulo a prime, which leaves no rounding to judge.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

_PRIME = 2**61 - 1

Sum = TypeVar("Sum", bound=Hashable)
# The coefficient of each of the table's finest cells, by the cell's number.
Terms = Mapping[int, int | Fraction]


def must_hide(sums: Mapping[Sum, Terms], secret: Iterable[Sum]) -> set[Sum]:
    """The secret sums, and the others that would reveal one. `sums` is in falling order of importance."""
    names, hidden = list(sums), set(secret)
    system = _Unknowns([sums[name] for name in names])
    secret_rows = {row for row, name in enumerate(names) if name in hidden}
    for row, name in enumerate(names):
        if row not in secret_rows and not system.show(row, unless_it_fixes=secret_rows):
            hidden.add(name)
    return hidden


class _Unknowns:
    """What remains unknown of each sum, given those shown so far."""

    def __init__(self, sums: list[Terms]) -> None:
        self.rows = [{cell: _residue(factor) for cell, factor in terms.items()} for terms in sums]
        self.rows_with: defaultdict[int, set[int]] = defaultdict(set)
        for row, terms in enumerate(self.rows):
            for cell in terms:
                self.rows_with[cell].add(row)

    def show(self, row: int, *, unless_it_fixes: set[int]) -> bool:
        terms = self.rows[row]
        if not terms:
            return True
        for cell in terms:
            self.rows_with[cell].discard(row)
        pivot = min(terms, key=lambda cell: len(self.rows_with[cell]))
        if any(
            _in_proportion(terms, self.rows[other], pivot)
            for other in self.rows_with[pivot] & unless_it_fixes
        ):
            return False
        inverse = pow(terms[pivot], -1, _PRIME)
        for other in list(self.rows_with[pivot]):
            self._subtract(other, terms, self.rows[other][pivot] * inverse % _PRIME)
        return True

    def _subtract(self, row: int, terms: dict[int, int], times: int) -> None:
        remaining = self.rows[row]
        for cell, factor in terms.items():
            if left := (remaining.get(cell, 0) - times * factor) % _PRIME:
                remaining[cell] = left
                self.rows_with[cell].add(row)
            else:
                del remaining[cell]
                self.rows_with[cell].discard(row)


def _in_proportion(one: dict[int, int], other: dict[int, int], pivot: int) -> bool:
    return one.keys() == other.keys() and all(
        (factor * other[pivot] - other[cell] * one[pivot]) % _PRIME == 0 for cell, factor in one.items()
    )


def _residue(factor: int | Fraction) -> int:
    return factor.numerator * pow(factor.denominator, -1, _PRIME) % _PRIME

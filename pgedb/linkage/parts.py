"""What every kind of field has in common: it is compared in one or more parts, pair by pair."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pgedb.linkage.arrays import Flags, Floats, Integers
from pgedb.linkage.levels import ONE_SLIP, WORD, WORD_COUNT, WORD_ORDER, Scale


class Pairs(NamedTuple):
    """The positions of each pair's cards, the lower first, and whether they are from different areas."""

    left: Integers
    right: Integers
    other_area: Flags

    def take(self, rows: Integers | Flags | slice) -> "Pairs":
        return Pairs(self.left[rows], self.right[rows], self.other_area[rows])


class Shared(NamedTuple):
    """The chance that two events have a part in common, for each way in which events can be akin.

    A chance of 0 or 1 is fixed. Any other is only where the fit starts.
    """

    housemates: float = 0
    on_one_day: float = 0
    namesakes: float = 0


OF_THE_HOUSEHOLD, OF_THE_DAY, PERHAPS_SHARED = Shared(1, 1), Shared(0, 1), Shared(0.5, 0.5)


@dataclass(frozen=True)
class Part:
    """One piece of evidence, such as the last word of a name.

    Its chances depend on whether the first of the parts in `follows` that is not blank agrees.
    With `follows_any`, they depend on whether any of those parts agrees.
    With `fails_with_them`, an error there makes one here likely, as when the wrong person is named.
    It is left out of a pair that can be compared on the part `unless`, which says the same more exactly.
    """

    name: str
    scale: Scale
    shared: Shared
    follows: tuple[str, ...] = ()
    fails_with_them: bool = False
    unless: str | None = None
    follows_any: bool = False

    @property
    def column(self) -> str:
        """A part's name is its column's or, where a column has several, `column: part`."""
        return self.name.rsplit(": ", 1)[0]

    @property
    def may_be_given_name(self) -> bool:
        """Whether it is a word of the person's own name. A name of one word may be only the family's."""
        return self.scale is WORD and self.column == "name" and self.name != "name: only"

    @property
    def first_error(self) -> int:
        """The first level that takes a mistake to explain. How a name is spelled or set out is none."""
        if self.scale is WORD:
            return ONE_SLIP
        if self.scale in (WORD_COUNT, WORD_ORDER):
            return len(self.scale)
        return sum(level.label == "same" for level in self.scale)


class Grades(NamedTuple):
    """Each pair's level on a part, and the share of cards that have the commoner of its two values."""

    level: Integers
    frequency: Floats


class Field(Protocol):
    def parts(self) -> list[Part]: ...

    def compare(self, pairs: Pairs) -> list[Grades]:
        """One item for each of `parts`."""

    def blocking_keys(self) -> list[Integers]:
        """Codes, one for each card, that two cards of one event are likely to have in common."""


def first_met(conditions: list[Flags]) -> Integers:
    """The position of the first condition that holds, or the number of conditions if none does."""
    level = np.full(len(conditions[0]), len(conditions), np.int8)
    for position, condition in reversed(list(enumerate(conditions))):
        level[condition] = position
    return level

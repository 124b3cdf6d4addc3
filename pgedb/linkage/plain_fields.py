"""Compares the fields that hold one value: codes, categories, dates and ages."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pgedb.linkage.arrays import BLANK, Flags, Integers
from pgedb.linkage.frequencies import Layout, frequencies
from pgedb.linkage.parts import Grades, Pairs, Part, first_met
from pgedb.linkage.words import slips

_LETTERS_FOR_A_SLIP = 5
# A telephone number may be written with or without its country's code.
_DIGITS_OF_A_LOCAL_NUMBER = 8
_OLDEST, _OLDEST_SMALL_CHILD, _YOUNGEST_ROUNDED = 130, 4, 10


class _OneValue:
    """`value` codes each card's value. `near` codes a wider class, whose frequency weighs a near miss."""

    # So many of the first levels are weighed by the frequency of the value itself.
    _exact_levels = 1

    def __init__(
        self, part: Part, layout: Layout, value: Any, typical: float, near: tuple[Any, float] | None = None
    ) -> None:
        self._part = part
        self._value, self._distinct = pd.factorize(value)
        self._exact = self._wider = frequencies(self._value, layout, typical)
        self._keys = [self._value]
        if near:
            self._keys.append(np.where(self._value < 0, BLANK, pd.factorize(near[0])[0]))
            self._wider = frequencies(self._keys[1], layout, near[1])

    def parts(self) -> list[Part]:
        return [self._part]

    def blocking_keys(self) -> list[Integers]:
        return self._keys

    def compare(self, pairs: Pairs) -> list[Grades]:
        one, other = self._value[pairs.left], self._value[pairs.right]
        level = first_met(self._conditions(pairs.left, pairs.right, one == other))
        level[(one < 0) | (other < 0)] = BLANK
        exact, wider = (
            np.maximum(*(shares.of(cards, pairs.other_area) for cards in pairs[:2]))
            for shares in (self._exact, self._wider)
        )
        return [Grades(level, np.where(level < self._exact_levels, exact, wider))]

    def _conditions(self, left: Integers, right: Integers, same: Flags) -> list[Flags]:
        """The conditions of all levels but the last."""
        return [same, *self._near_misses(left, right)]

    def _near_misses(self, left: Integers, right: Integers) -> list[Flags]:
        """The conditions of the levels between the first and the last."""
        return []


def read_each(texts: "pd.Series[Any]", read: Callable[[str], str | None]) -> Any:
    """Applies `read` once to each distinct text."""
    codes, distinct = pd.factorize(texts)
    return np.array([*(read(str(text)) for text in distinct), None], object)[codes]


class Category(_OneValue):
    def __init__(self, part: Part, layout: Layout, values: Any) -> None:
        super().__init__(part, layout, values, typical=0.4)


class Code(_OneValue):
    def __init__(self, part: Part, layout: Layout, values: Any, typical: float) -> None:
        super().__init__(part, layout, values, typical)
        self._texts = np.array([*self._distinct, ""], object)
        self._long = np.array([len(text) >= _LETTERS_FOR_A_SLIP for text in self._texts])[self._value]
        endings = np.array([text[-_DIGITS_OF_A_LOCAL_NUMBER:] for text in self._texts], object)
        self._ending = pd.factorize(endings)[0][self._value]

    def _near_misses(self, left: Integers, right: Integers) -> list[Flags]:
        rows = np.flatnonzero(self._long[left] & self._long[right])
        left, right, alike = left[rows], right[rows], np.zeros(len(left), bool)
        alike[rows] = slips(self._texts[self._value[left]], self._texts[self._value[right]]) <= 1
        alike[rows] |= self._ending[left] == self._ending[right]
        return [alike]


class Parity(_OneValue):
    """A parity's frequency is counted within the mother's age group, since it rises with her age."""

    def __init__(self, part: Part, layout: Layout, values: "pd.Series[Any]", ages: "pd.Series[Any]") -> None:
        self._number = values.to_numpy(np.float32, na_value=np.nan)
        age_group = pd.factorize(ages // 5, use_na_sentinel=False)[0]
        super().__init__(part, Layout(age_group, layout.is_left), self._number, typical=0.15)

    def _near_misses(self, left: Integers, right: Integers) -> list[Flags]:
        return [np.abs(self._number[left] - self._number[right]) <= 1]


class Age(_OneValue):
    """An age is a range of years, and two ages are as far apart as the gap between their ranges."""

    _exact_levels = 4

    def __init__(self, part: Part, layout: Layout, start: "pd.Series[Any]", end: "pd.Series[Any]") -> None:
        self._start = start.to_numpy(np.float32, na_value=np.nan)
        self._end = end.to_numpy(np.float32, na_value=_OLDEST)
        ranges = self._start * (_OLDEST + 1) + self._end
        super().__init__(part, layout, ranges, typical=0.04, near=(self._start // 5, 0.15))

        self._is_small_child = self._end <= _OLDEST_SMALL_CHILD
        self._is_round = (
            (self._start == self._end) & (self._start % 5 == 0) & (self._start >= _YOUNGEST_ROUNDED)
        )

    def _conditions(self, left: Integers, right: Integers, same: Flags) -> list[Flags]:
        gap = np.maximum(self._start[left] - self._end[right], self._start[right] - self._end[left])
        child, rounded = (flags[left] | flags[right] for flags in (self._is_small_child, self._is_round))
        close = gap <= 2
        return [same & child, same, close & rounded, close & child, gap <= 1, close, gap <= 5, gap <= 10]


class _Date(_OneValue):
    def _read(self, dates: "pd.Series[Any]") -> None:
        def numbers(values: "pd.Series[Any]") -> Any:
            return values.to_numpy(np.float32, na_value=np.nan)

        self._days = numbers((dates - pd.Timestamp("1970-01-01")).dt.days)
        self._year, self._month, self._day = map(numbers, (dates.dt.year, dates.dt.month, dates.dt.day))
        self._months = self._year * 12 + self._month

    def _exchanged(self, left: Integers, right: Integers) -> Flags:
        flags: Flags = (self._day[left] == self._month[right]) & (self._month[left] == self._day[right])
        return flags


class EventDate(_Date):
    def __init__(self, part: Part, layout: Layout, dates: "pd.Series[Any]") -> None:
        self._read(dates)
        super().__init__(part, layout, self._days, typical=1 / 365, near=(self._months, 1 / 12))

    def blocking_keys(self) -> list[Integers]:
        # The month is a key of `EventMonth`.
        return [self._value]

    def _near_misses(self, left: Integers, right: Integers) -> list[Flags]:
        gap = np.abs(self._days[left] - self._days[right])
        miswritten = (self._day[left] == self._day[right]) | self._exchanged(left, right)
        same_month = self._months[left] == self._months[right]
        near = [gap <= 3, miswritten, same_month & (gap <= 14), gap <= 14, same_month]
        return [*near, *(gap <= days for days in (31, 62, 122))]


class EventMonth(_Date):
    def __init__(self, part: Part, layout: Layout, dates: "pd.Series[Any]") -> None:
        self._read(dates)
        super().__init__(part, layout, self._months, typical=1 / 12)

    def _near_misses(self, left: Integers, right: Integers) -> list[Flags]:
        gap = np.abs(self._months[left] - self._months[right])
        return [gap <= months for months in (1, 2, 4)]


class OtherDate(_Date):
    """A date that may lie in any year, such as a date of birth."""

    def __init__(self, part: Part, layout: Layout, dates: "pd.Series[Any]") -> None:
        self._read(dates)
        super().__init__(part, layout, self._days, typical=1 / 5000, near=(self._year, 1 / 30))

    def _near_misses(self, left: Integers, right: Integers) -> list[Flags]:
        year, month, day = (each[left] == each[right] for each in (self._year, self._month, self._day))
        gap = np.abs(self._days[left] - self._days[right])
        return [year & (month | day | self._exchanged(left, right)), month & day, gap <= 366, gap <= 1827]

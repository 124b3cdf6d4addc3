"""Preference for final digits in ages reported by single year. `counts[a]` is the number at age a."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import Floats, MethodError, not_negative

MYERS_AGES = (10, 89)
WHIPPLE_AGES = (23, 62)
# Single years are too incomplete to use where an age group that spans them holds over this share of them.
_TOLERATED_GROUPED_SHARE = 0.05

AgeCount = tuple[int, int | None, float]


def myers_index(counts: ArrayLike, first_age: int = MYERS_AGES[0], last_age: int = MYERS_AGES[1]) -> float:
    """Half the sum of the blended digits' deviations from 10%: 0 to 90. The PGE papers print twice this."""
    check_myers_ages(first_age, last_age)
    people = _at_ages(counts, first_age, last_age)
    place = np.arange(people.size)
    # Ten runs of equal length, each starting a year later, give every digit the same chance.
    runs = np.minimum(np.minimum(place + 1, 10), people.size - 1 - place)
    blended = np.bincount(place % 10, weights=people * runs)
    if blended.sum() == 0:
        raise MethodError(f"Nobody is reported at ages {first_age}-{last_age - 1}.")
    return float(np.abs(100 * blended / blended.sum() - 10).sum() / 2)


def myers_by_chance(sample_size: float) -> float:
    """About the index that a random sample of this size has when no digit is preferred."""
    return float(10 * 100 * np.sqrt(2 / np.pi * 0.1 * 0.9 / sample_size) / 2)


def whipple_index(
    counts: ArrayLike, first_age: int = WHIPPLE_AGES[0], last_age: int = WHIPPLE_AGES[1]
) -> float:
    """Five times the share at ages ending in 0 or 5: 1 with no preference, 5 with no other age."""
    check_whipple_ages(first_age, last_age)
    people = _at_ages(counts, first_age, last_age)
    return float(5 * people[-first_age % 5 :: 5].sum() / people.sum())


def single_years(rows: Iterable[AgeCount], first_age: int, last_age: int) -> tuple[Floats, int, int]:
    """The counts by single year, and the whole decades of the range that they cover.

    A row is a first age, a last age (None if open) and a count. Groups never count as a digit.
    """
    reported = list(rows)
    singles = [(first, count) for first, last, count in reported if first == last]
    if not singles:
        raise MethodError("Ages are not reported by single year.")
    ages, weights = zip(*singles, strict=True)
    counts = np.bincount(ages, weights=weights).astype(np.float64)
    wanted = first_age, last_age + 1
    first_age += 5 * max(0, -((first_age - min(ages)) // 5))
    end = min(last_age, max(ages)) + 1
    for first, last, count in reported:
        beyond = counts.size if last is None else last + 1
        overlaps = first != last and (last is None or beyond > first_age)
        if overlaps and count > _TOLERATED_GROUPED_SHARE * counts[first:beyond].sum():
            end = min(end, first)
    if (first_age, end) != wanted:
        end -= (end - first_age) % 10
    if end <= first_age:
        raise MethodError("Too few of these ages are reported by single year.")
    return counts, first_age, end - 1


def check_myers_ages(first_age: int, last_age: int) -> None:
    _check_cycles("Myers'", first_age, last_age, cycle=10, least=20)


def check_whipple_ages(first_age: int, last_age: int) -> None:
    _check_cycles("Whipple's", first_age, last_age, cycle=5, least=10)


def _check_cycles(whose: str, first_age: int, last_age: int, *, cycle: int, least: int) -> None:
    span = last_age - first_age + 1
    if first_age < 0 or span < least or span % cycle:
        raise MethodError(
            f"Ages {first_age}-{last_age} will not do: {whose} index needs {least} or more single years, "
            f"in a multiple of {cycle}."
        )


def _at_ages(counts: ArrayLike, first_age: int, last_age: int) -> Floats:
    people = not_negative(counts, "Counts")[first_age : last_age + 1]
    if people.size <= last_age - first_age:
        raise MethodError(f"Single years of age do not reach {last_age}.")
    if people.sum() == 0:
        raise MethodError(f"Nobody is reported at ages {first_age}-{last_age}.")
    return people

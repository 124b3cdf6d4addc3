"""What the methods demand of their arguments."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgedb.errors import PgedbError

Floats = NDArray[np.float64]
METHODS = ("default", "paper")
SEXES = ("male", "female", "both")


class MethodError(PgedbError):
    """The figures given do not allow this estimate. The message says why."""


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def not_negative(values: ArrayLike, what: str) -> Floats:
    array = floats(values)
    if not (np.isfinite(array) & (array >= 0)).all():
        raise MethodError(f"{what} must be zero or more, with none missing.")
    return array


def rising_ages(ages: ArrayLike, *columns: Floats) -> Floats:
    """The first age of each group, checked against columns that hold one value a group."""
    array = not_negative(ages, "Ages")
    if array.ndim != 1 or array.size == 0 or (np.diff(array) <= 0).any():
        raise MethodError("Ages must rise from one group to the next.")
    if any(column.shape[-1:] != array.shape for column in columns):
        raise MethodError(f"There are {array.size} age groups, and each needs one value.")
    return array


def one_of(value: str, choices: tuple[str, ...], what: str) -> str:
    if value not in choices:
        raise MethodError(f"'{value}' is not a {what}. Choose from: {', '.join(choices)}.")
    return value

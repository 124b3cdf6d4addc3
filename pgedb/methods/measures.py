"""Names for the figures that a method gives."""

from typing import NamedTuple

from pgedb.methods.checks import Floats


class Measure(NamedTuple):
    """`detail` is the figure's age group, year or scenario."""

    indicator: str
    sex: str = "both"
    detail: str | None = None


Measures = dict[Measure, Floats]


def measure_at_age(indicator: str, sex: str, age: float) -> Measure:
    """A measure of the life that is left at this age, which goes unsaid at birth."""
    return Measure(indicator, sex, f"at {age:g}" if age else None)


def age_label(first: float, last: float | None) -> str:
    return f"{first:g}+" if last is None else f"{first:g}" if first == last else f"{first:g}-{last:g}"

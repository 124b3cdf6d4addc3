"""The generalized growth balance (Hill 1987): completeness of death records from two counts by age.

Above any age, the rate of entry less the rate of growth is the death rate. Set against the recorded death
rate, these implied rates fall on a line. Its slope measures the deaths that were missed, and its intercept
the change in the counts' coverage.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgedb.methods.checks import Floats, MethodError, floats, not_negative, rising_ages

DEFAULT_AGES = (5, 84)
_FEWEST_POINTS, _LONGEST_INTERVAL = 3, 30


@dataclass(frozen=True)
class GrowthBalance:
    """`recorded` and `implied` are death rates above each of `ages`. The line uses those marked `fitted`."""

    ages: Floats
    recorded: Floats
    implied: Floats
    fitted: NDArray[np.bool_]
    last_fitted_age: float
    years: float
    slope: float
    intercept: float
    r_squared: float

    @property
    def coverage_ratio(self) -> float:
        """The first count's coverage over the second's."""
        return float(np.exp(self.intercept * self.years))

    @property
    def relative_completeness(self) -> float:
        """Against the counts as they stand: what divides a death rate that is computed from them."""
        return 1 / self.slope

    @property
    def completeness(self) -> float:
        """Taking the fuller of the two counts as complete."""
        return float(np.sqrt(min(self.coverage_ratio, 1 / self.coverage_ratio)) / self.slope)


def generalized_growth_balance(
    ages: ArrayLike,
    first_count: ArrayLike,
    last_count: ArrayLike,
    deaths: ArrayLike,
    years: float,
    *,
    migrants: ArrayLike | None = None,
    fitted_ages: tuple[int, int] = DEFAULT_AGES,
) -> GrowthBalance:
    """`ages` begin each group, and the last is open. Deaths and net migrants are totals over the `years`.

    Groups finer than five years are joined. The line is fitted to the closed groups within `fitted_ages`,
    with the ratio of the standard deviations as its slope, since both rates have errors.
    """
    columns = [not_negative(values, "Counts and deaths") for values in (first_count, last_count, deaths)]
    columns.append(np.zeros_like(columns[0]) if migrants is None else floats(migrants))
    starts = rising_ages(ages, *columns)
    if not 0 < years <= _LONGEST_INTERVAL:
        raise MethodError(
            f"The counts are {years:g} years apart. That must be above 0 and at most {_LONGEST_INTERVAL}."
        )
    if not np.isfinite(columns[3]).all():
        raise MethodError("Each age group needs its number of migrants.")
    kept = np.flatnonzero((starts % 5 == 0) | (starts == starts[0]))
    starts, widths = starts[kept], np.diff(starts[kept])
    first, last, died, arrived = (np.add.reduceat(column, kept) for column in columns)

    def above(values: Floats) -> Floats:
        """From each closed group but the first, as the entrants need a group on either side."""
        return np.cumsum(values[::-1])[::-1][1:-1]

    person_years = years * np.sqrt(above(first) * above(last))
    entrants = years * np.sqrt(first[:-2] / widths[:-1] * last[1:-1] / widths[1:])
    peopled = person_years > 0
    implied = (entrants - above(last) + above(first) + above(arrived))[peopled] / person_years[peopled]
    recorded = above(died)[peopled] / person_years[peopled]
    begins, ends = starts[1:-1][peopled], starts[2:][peopled] - 1

    fitted = (begins >= fitted_ages[0]) & (ends <= fitted_ages[1])
    if fitted.sum() < _FEWEST_POINTS:
        raise MethodError(
            f"Ages {fitted_ages[0]}-{fitted_ages[1]} give {fitted.sum()} point(s),"
            f" and a line needs {_FEWEST_POINTS}."
        )
    (x_variance, covariance), (_, y_variance) = np.cov(recorded[fitted], implied[fitted])
    if not covariance > 0:
        raise MethodError("The recorded death rates do not rise with those that the counts imply.")
    slope = np.sqrt(y_variance / x_variance)
    return GrowthBalance(
        ages=begins,
        recorded=recorded,
        implied=implied,
        fitted=fitted,
        last_fitted_age=float(ends[fitted][-1]),
        years=years,
        slope=float(slope),
        intercept=float(implied[fitted].mean() - slope * recorded[fitted].mean()),
        r_squared=float(covariance**2 / (x_variance * y_variance)),
    )

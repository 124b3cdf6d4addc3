"""Vital rates of a population that was stable until its mortality began to fall, fertility staying fixed.

The population is projected year by year. Its first growth rate and its present level of mortality
are solved so that it ends with the growth rate and the age statistic observed.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pgedb.methods import coale_demeny
from pgedb.methods.checks import Floats, MethodError
from pgedb.methods.stable import (
    MEAN_AGE_OF_CHILDBEARING,
    ModelPopulation,
    Statistic,
    VitalRates,
    check_fit,
    fertility_pattern,
    fit_model,
    stable_estimate,
)
from pgedb.methods.survivorship import RADIX

_AGES = np.arange(100.0)
_MIDDLES = _AGES + 0.5
_LEVEL_STEP = 0.25
_LEVEL_GRID = np.arange(coale_demeny.LOWEST_LEVEL, coale_demeny.LEVELS[-1] + _LEVEL_STEP / 2, _LEVEL_STEP)


@dataclass(frozen=True)
class MortalityDecline:
    """Life expectancy has risen by `pace` years each year for the last `years` years.

    The growth rate observed is the mean of the last `growth_span` years, or with 0 the present one.
    """

    years: int
    pace: float = 1.0
    growth_span: int = 0
    mean_age_of_childbearing: float = MEAN_AGE_OF_CHILDBEARING

    def __post_init__(self) -> None:
        if not (0 <= self.years <= 150 and 0 <= self.growth_span <= 150 and 0 <= self.pace <= 5):
            raise MethodError("A decline lasts 0 to 150 years, and adds 0 to 5 years of life each year.")
        fertility_pattern(self.mean_age_of_childbearing)  # refuses an impossible age


def quasi_stable_estimate(
    statistic: Statistic, growth_rate: float, sex: str, decline: MortalityDecline, *, family: str = "West"
) -> VitalRates:
    """The present rates, per person-year."""
    from scipy.optimize import brentq

    gain = decline.years * decline.pace
    if gain == 0:
        return stable_estimate(
            statistic, growth_rate, sex, family=family, mean_age=decline.mean_age_of_childbearing
        )
    check_fit(statistic, growth_rate, sex)
    least, most = coale_demeny.life_expectancy_at(family, sex, _LEVEL_GRID[[0, -1]])
    if least + gain >= most:
        raise MethodError(f"A gain of {gain:g} years of life is more than the model life tables span.")

    @cache
    def model(level: float, growth: float) -> Floats:
        projection = _Projection(family, sex, level, decline)
        first_rate = brentq(lambda rate: projection.growth(rate, decline.growth_span) - growth, -0.3, 0.3)
        people, births = (by_year[-2] for by_year in projection.run(first_rate))
        reproduction = projection.gross_reproduction_rate(first_rate) if sex == "female" else np.nan
        fitted = statistic.in_model(ModelPopulation(family, level, _AGES, people, reproduction))
        birth_rate, e0 = births / people.sum(), coale_demeny.life_expectancy_at(family, sex, level)
        return np.array([fitted, birth_rate, birth_rate - projection.growth(first_rate, 0), reproduction, e0])

    return fit_model(model, statistic, growth_rate, float(coale_demeny.level_at(family, sex, least + gain)))


class _Projection:
    """Runs to one year past the present, so that the present growth rate is a central difference."""

    def __init__(self, family: str, sex: str, present_level: float, decline: MortalityDecline) -> None:
        self.steps = max(decline.years, decline.growth_span) + 1
        years_ago = self.steps - 1.5 - np.arange(self.steps)
        # First the stable past, then the middle of each year projected.
        lost = decline.pace * np.minimum(np.insert(years_ago, 0, decline.years), decline.years)
        present = coale_demeny.life_expectancy_at(family, sex, present_level)
        levels = coale_demeny.level_at(family, sex, present - lost)
        # Births come from women, whichever sex is being fitted.
        self.mothers, self.own = (_cohort_survival(family, each, levels) for each in ("female", sex))
        self.maternity = fertility_pattern(decline.mean_age_of_childbearing) * self.mothers

    def gross_reproduction_rate(self, first_rate: float) -> float:
        """That of the stable past, which has not changed since."""
        return float(1 / (self.maternity[0] @ np.exp(-first_rate * _MIDDLES)))

    def run(self, first_rate: float) -> tuple[Floats, Floats]:
        """The people by age, and the births a year, at each yearly moment."""
        born = np.append(np.exp(-first_rate * _MIDDLES[::-1]), np.zeros(self.steps))
        cohorts = np.lib.stride_tricks.sliding_window_view(born, _AGES.size)[:, ::-1]
        maternity = self.maternity * self.gross_reproduction_rate(first_rate)
        births = np.ones(self.steps + 1)
        for step in range(1, self.steps + 1):
            births[step] = maternity[step] @ cohorts[step]
            born[_AGES.size + step - 1] = np.sqrt(births[step - 1] * births[step])
        return cohorts * self.own, births

    def growth(self, first_rate: float, span: int) -> float:
        sizes = np.log(self.run(first_rate)[0].sum(axis=1))
        return float((sizes[-2] - sizes[-2 - span]) / span if span else (sizes[-1] - sizes[-3]) / 2)


def _cohort_survival(family: str, sex: str, levels: Floats) -> Floats:
    """The share of its births that is alive in each cohort, by moment and age."""
    grid = _single_year_survival(family, sex)
    places = (levels - _LEVEL_GRID[0]) / _LEVEL_STEP
    lower = np.minimum(places.astype(int), _LEVEL_GRID.size - 2)
    period = grid[lower] + (places - lower)[:, None] * (grid[lower + 1] - grid[lower])
    alive = period.copy()
    for step in range(1, levels.size):
        alive[step, 1:] = alive[step - 1, :-1] * period[step, 1:] / period[step, :-1]
    return np.asarray(alive)


@cache
def _single_year_survival(family: str, sex: str) -> Floats:
    """Each level's years lived at single ages: a smooth curve of survivors, scaled to the table's nLx."""
    from scipy.interpolate import PchipInterpolator

    tables = coale_demeny.model_life_table(family, sex, _LEVEL_GRID)
    curve = np.exp(PchipInterpolator(tables.age, np.log(tables.lx), axis=1)(_MIDDLES))
    starts = tables.age[:-1].astype(int)
    scale = tables.nLx[:, :-1] / RADIX / np.add.reduceat(curve, starts, axis=1)
    return np.asarray(curve * np.repeat(scale, np.diff(tables.age).astype(int), axis=1))

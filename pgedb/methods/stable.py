"""Stable populations, and the vital rates of the model one that fits a growth rate and an age statistic.

Rates are per person-year, and growth rates are continuous.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import METHODS, Floats, MethodError, floats, one_of
from pgedb.methods.coale_demeny import LEVELS, life_expectancy_at, model_life_table
from pgedb.methods.survivorship import RADIX, LifeTable

SEX_RATIO_AT_BIRTH = 1.05
FASTEST_GROWTH = 0.1
# The step between the growth rates of the printed stable populations.
_PRINTED_GROWTH_STEP = 0.005


@dataclass(frozen=True)
class StablePopulation:
    age: Floats
    shares: Floats
    birth_rate: Floats
    death_rate: Floats


@dataclass(frozen=True)
class AgeStatistic:
    """A population's share under the age `under` or, with none, its children under 5 to women 15-49.

    The children are girls alone, unless `boys_per_girl` gives the sex ratio at birth.
    """

    value: float
    under: int | None = None
    boys_per_girl: float = 0

    def __post_init__(self) -> None:
        if not (self.value > 0 and (self.under is None or self.value < 1)):
            raise MethodError(f"The {self.name} is {self.value:g}, which no stable population has.")

    @property
    def name(self) -> str:
        if self.under is not None:
            return f"share under {self.under}"
        return f"ratio of {'children' if self.boys_per_girl else 'girls'} under 5 to women 15-49"

    @classmethod
    def measured(cls, ages: Floats, people: Floats, under: int | None) -> "AgeStatistic":
        """In people by age group, the last one open."""
        if ages[0] != 0 or people.sum() == 0:
            raise MethodError("An age distribution must start at age 0, and have people in it.")
        if under is not None:
            return cls(float(_people_under([under], ages, people)[0] / people.sum()), under)
        under_5, under_15, under_50 = _people_under([5, 15, 50], ages, people)
        if under_50 == under_15:
            raise MethodError("There are no women aged 15-49.")
        return cls(float(under_5 / (under_50 - under_15)))

    def with_boys(self, boys_to_girls_under_5: float, sex_ratio_at_birth: float) -> "AgeStatistic":
        return AgeStatistic(self.value * (1 + boys_to_girls_under_5), None, sex_ratio_at_birth)

    def in_model(self, ages: Floats, people: Floats, family: str, level: float) -> float:
        """The same statistic in a model population of one sex. Boys get the girls' level of mortality."""
        value = self.measured(ages, people, self.under).value
        if not self.boys_per_girl:
            return value
        boys, girls = (model_life_table(family, sex, level).nLx[:2].sum() for sex in ("male", "female"))
        return float(value * (1 + self.boys_per_girl * boys / girls))


def _people_under(cuts: list[int], ages: Floats, people: Floats) -> Floats:
    if not 0 < cuts[0] <= cuts[-1] <= ages[-1]:
        raise MethodError(f"The ages, which end at {ages[-1]:g}+, do not tell how many are under {cuts[-1]}.")
    below = np.cumsum(people) - people
    if np.isin(cuts, ages).all():
        return floats(below[np.searchsorted(ages, cuts)])
    from scipy.interpolate import PchipInterpolator

    return floats(PchipInterpolator(ages, below)(cuts))


@dataclass(frozen=True)
class VitalRates:
    birth_rate: float
    death_rate: float
    life_expectancy: float
    level: float


def stable_population(table: LifeTable, growth_rate: ArrayLike) -> StablePopulation:
    if table.age[0] != 0:
        raise MethodError("A stable population needs a life table from birth.")
    rate = floats(growth_rate)
    middles = table.age + np.where(np.isnan(table.width), table.ex, table.width / 2)
    people = table.nLx / RADIX * np.exp(-rate[..., None] * middles)
    birth_rate = 1 / people.sum(axis=-1)
    return StablePopulation(table.age, people * birth_rate[..., None], birth_rate, birth_rate - rate)


def stable_estimate(
    statistic: AgeStatistic, growth_rate: float, sex: str, *, family: str = "West", method: str = "default"
) -> VitalRates:
    """`paper` interpolates between printed levels and growth rates, as Robinson's Table A-1 does."""
    one_of(method, METHODS, "method")
    check_fit(statistic, growth_rate, sex)

    def model(level: float, growth: float) -> Floats:
        population = stable_population(model_life_table(family, sex, level, method=method), growth)
        fitted = statistic.in_model(population.age, population.shares, family, level)
        return floats([growth, fitted, float(population.birth_rate), float(population.death_rate), level])

    def printed(level: float) -> Floats:
        slower = np.floor(growth_rate / _PRINTED_GROWTH_STEP) * _PRINTED_GROWTH_STEP
        return interpolate(model(level, slower), model(level, slower + _PRINTED_GROWTH_STEP), 0, growth_rate)

    if method == "paper":
        level = solve_level(lambda level: float(printed(level)[1]), statistic, LEVELS[0])
        lower = min(np.floor(level), LEVELS[-2])
        fit = interpolate(printed(lower), printed(lower + 1), 1, statistic.value)
    else:
        level = solve_level(lambda level: float(model(level, growth_rate)[1]), statistic, LEVELS[0])
        fit = model(level, growth_rate)
    birth_rate, death_rate, level = map(float, fit[2:])
    return VitalRates(birth_rate, death_rate, float(life_expectancy_at(family, sex, level)), level)


def interpolate(first: ArrayLike, second: ArrayLike, place: int, value: float) -> Floats:
    """The column between two columns of model values whose entry at `place` is `value`."""
    start, step = floats(first), floats(second) - floats(first)
    return floats(start + step * (value - start[place]) / step[place])


def check_growth(growth_rate: float) -> None:
    if not abs(growth_rate) <= FASTEST_GROWTH:
        raise MethodError(
            f"A growth rate of {growth_rate:.1%} a year is beyond any stable population. Write 2.1% as 0.021."
        )


def check_fit(statistic: AgeStatistic, growth_rate: float, sex: str) -> None:
    check_growth(growth_rate)
    if statistic.under is None and sex != "female":
        raise MethodError("The child-woman ratio gives the rates of females only.")


def solve_level(fitted: Callable[[float], float], statistic: AgeStatistic, lowest: float) -> float:
    """The level of mortality at which the model has the statistic observed."""
    from scipy.optimize import brentq

    least, most = sorted((fitted(lowest), fitted(LEVELS[-1])))
    if not least <= statistic.value <= most:
        raise MethodError(
            f"No model population fits: at this growth rate the {statistic.name} lies between "
            f"{least:.3f} and {most:.3f}, not at {statistic.value:.3f}."
        )
    return float(brentq(lambda level: fitted(level) - statistic.value, lowest, LEVELS[-1], xtol=1e-9))


def corrected_by_factors(rates: VitalRates, birth_factor: float, death_factor: float) -> VitalRates:
    """A factor is the stable estimate over the true rate, as in Demeny's tables."""
    if not (0.2 <= birth_factor <= 5 and 0.2 <= death_factor <= 5):
        raise MethodError("A correction factor is a ratio near 1, such as 0.924, and not a percentage.")
    return replace(
        rates, birth_rate=rates.birth_rate / birth_factor, death_rate=rates.death_rate / death_factor
    )


def birth_rate_of_both_sexes(male: ArrayLike, female: ArrayLike, sex_ratio_at_birth: ArrayLike) -> Floats:
    boys, male_rate, female_rate = floats(sex_ratio_at_birth), floats(male), floats(female)
    return (1 + boys) * male_rate * female_rate / (boys * female_rate + male_rate)


def combined_rate(rates: Sequence[float], populations: Sequence[float]) -> float:
    """The rate of several populations taken together."""
    return float(np.average(rates, weights=populations))

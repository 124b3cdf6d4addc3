"""Stable populations, and the vital rates of the model one that fits a growth rate and one statistic.

Rates are per person-year, and growth rates are continuous.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import METHODS, Floats, MethodError, floats, one_of
from pgedb.methods.coale_demeny import LEVELS, MODEL_SEXES, life_expectancy_at, model_life_table
from pgedb.methods.survivorship import RADIX, LifeTable

SEX_RATIO_AT_BIRTH = 1.05
FASTEST_GROWTH = 0.1
# The step between the growth rates of the printed stable populations.
_PRINTED_GROWTH_STEP = 0.005
MEAN_AGE_OF_CHILDBEARING = 29.0
# Brass's fertility polynomial spans 33 years from its first age, and has its mean 13.2 years in.
_FERTILE_YEARS, _YEARS_TO_MEAN = 33, 13.2
_LEVEL_NUDGE, _GROWTH_NUDGE = 1e-4, 1e-6


@dataclass(frozen=True)
class StablePopulation:
    age: Floats
    shares: Floats
    birth_rate: Floats
    death_rate: Floats


class ModelPopulation(NamedTuple):
    """One sex of a model population. Only females have a gross reproduction rate."""

    family: str
    level: float
    ages: Floats
    people: Floats
    gross_reproduction_rate: float


@dataclass(frozen=True)
class GivenReproduction:
    """A gross reproduction rate, to be fitted in place of an age statistic."""

    value: float
    under = None
    name = "gross reproduction rate"

    def in_model(self, model: ModelPopulation) -> float:
        return model.gross_reproduction_rate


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

    def in_model(self, model: ModelPopulation) -> float:
        """The same statistic in a model population. Boys get the girls' level of mortality."""
        value = self.measured(model.ages, model.people, self.under).value
        if not self.boys_per_girl:
            return value
        boys, girls = (model_life_table(model.family, sex, model.level).nLx[:2].sum() for sex in MODEL_SEXES)
        return float(value * (1 + self.boys_per_girl * boys / girls))


Statistic = AgeStatistic | GivenReproduction
# From a level of mortality and a growth rate, a model population's statistic and then its `FITTED_MEASURES`.
Model = Callable[[float, float], Floats]
FITTED_MEASURES = ("birth_rate", "death_rate", "gross_reproduction_rate", "life_expectancy")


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
    """`slopes` has a row for each of `FITTED_MEASURES`: its derivatives by the statistic and by growth."""

    birth_rate: float
    death_rate: float
    gross_reproduction_rate: float
    life_expectancy: float
    level: float
    slopes: Floats = field(default_factory=lambda: np.zeros((len(FITTED_MEASURES), 2)))


def stable_population(table: LifeTable, growth_rate: ArrayLike) -> StablePopulation:
    if table.age[0] != 0:
        raise MethodError("A stable population needs a life table from birth.")
    rate = floats(growth_rate)
    middles = table.age + np.where(np.isnan(table.width), table.ex, table.width / 2)
    people = table.nLx / RADIX * np.exp(-rate[..., None] * middles)
    birth_rate = 1 / people.sum(axis=-1)
    return StablePopulation(table.age, people * birth_rate[..., None], birth_rate, birth_rate - rate)


def fertility_pattern(mean_age: float) -> Floats:
    """The share of a woman's births at each single age from 0 to 99, by Brass's polynomial."""
    if not 23 <= mean_age <= 36:
        raise MethodError("The mean age of childbearing must lie between 23 and 36.")
    into_span = np.clip(np.arange(100) + 0.5 - mean_age + _YEARS_TO_MEAN, 0, _FERTILE_YEARS)
    pattern = into_span * (_FERTILE_YEARS - into_span) ** 2
    return floats(pattern / pattern.sum())


def gross_reproduction_rate(females: StablePopulation, mean_age: float) -> float:
    """The daughters per woman that give this population its birth rate, at this mean age of childbearing."""
    by_group = np.add.reduceat(fertility_pattern(mean_age), females.age[:-1].astype(int))
    return float(females.birth_rate / (females.shares[:-1] @ (by_group / np.diff(females.age))))


def growth_rate_of_reproduction(females: LifeTable, reproduction_rate: float, mean_age: float) -> float:
    """The growth rate of the stable population with this life table and gross reproduction rate."""

    def in_model(growth: float) -> float:
        return gross_reproduction_rate(stable_population(females, growth), mean_age)

    statistic = GivenReproduction(reproduction_rate)
    return _solve(in_model, statistic, -FASTEST_GROWTH, FASTEST_GROWTH, "at this level")


def stable_estimate(
    statistic: Statistic,
    growth_rate: float,
    sex: str,
    *,
    family: str = "West",
    method: str = "default",
    mean_age: float = MEAN_AGE_OF_CHILDBEARING,
) -> VitalRates:
    """`paper` interpolates between printed levels and growth rates, as Robinson's Table A-1 does."""
    one_of(method, METHODS, "method")
    check_fit(statistic, growth_rate, sex)

    @cache
    def exact(level: float, growth: float) -> Floats:
        stable = stable_population(model_life_table(family, sex, level, method=method), growth)
        reproduction = gross_reproduction_rate(stable, mean_age) if sex == "female" else np.nan
        fitted = statistic.in_model(ModelPopulation(family, level, stable.age, stable.shares, reproduction))
        e0 = life_expectancy_at(family, sex, level)
        return np.array([fitted, stable.birth_rate, stable.death_rate, reproduction, e0])

    def printed(level: float, growth: float) -> Floats:
        slower = np.floor(growth / _PRINTED_GROWTH_STEP) * _PRINTED_GROWTH_STEP
        lower, rates = min(np.floor(level), LEVELS[-2]), (slower, slower + _PRINTED_GROWTH_STEP)
        columns = [[[each, rate, *exact(each, rate)] for rate in rates] for each in (lower, lower + 1)]
        at_this_growth = [interpolate(first, second, 1, growth) for first, second in columns]
        return interpolate(at_this_growth[0], at_this_growth[1], 0, level)[2:]

    return fit_model(printed if method == "paper" else exact, statistic, growth_rate, LEVELS[0])


def fit_model(model: Model, statistic: Statistic, growth_rate: float, lowest_level: float) -> VitalRates:
    """The rates at the level of mortality where the model has the statistic observed."""
    level = _solve(
        lambda level: model(level, growth_rate)[0], statistic, lowest_level, LEVELS[-1], "at this growth rate"
    )
    fit, nudge = model(level, growth_rate), -_LEVEL_NUDGE if level > LEVELS[-2] else _LEVEL_NUDGE
    by_level = model(level + nudge, growth_rate) - fit
    by_statistic = by_level / by_level[0]
    # Faster growth moves the model's statistic too, and the level must move to bring that back.
    by_growth = (model(level, growth_rate + _GROWTH_NUDGE) - fit) / _GROWTH_NUDGE
    slopes = np.column_stack([by_statistic, by_growth - by_statistic * by_growth[0]])
    birth_rate, death_rate, reproduction, e0 = map(float, fit[1:])
    return VitalRates(birth_rate, death_rate, reproduction, e0, level, slopes[1:])


def interpolate(first: ArrayLike, second: ArrayLike, place: int, value: float) -> Floats:
    """The column between two columns of model values whose entry at `place` is `value`."""
    start, step = floats(first), floats(second) - floats(first)
    return floats(start + step * (value - start[place]) / step[place])


def check_growth(growth_rate: float) -> None:
    if not abs(growth_rate) <= FASTEST_GROWTH:
        raise MethodError(
            f"A growth rate of {growth_rate:.1%} a year is beyond any stable population. Write 2.1% as 0.021."
        )


def check_fit(statistic: Statistic, growth_rate: float, sex: str) -> None:
    check_growth(growth_rate)
    if statistic.under is None and sex != "female":
        raise MethodError(f"The {statistic.name} gives the rates of females only.")


def _solve(
    in_model: Callable[[float], float], statistic: Statistic, low: float, high: float, where: str
) -> float:
    """The value from `low` to `high` at which the model has the statistic observed."""
    from scipy.optimize import brentq

    least, most = sorted((in_model(low), in_model(high)))
    if not least <= statistic.value <= most:
        raise MethodError(
            f"No model population fits: {where} the {statistic.name} lies between "
            f"{least:.3f} and {most:.3f}, not at {statistic.value:.3f}."
        )
    return float(brentq(lambda value: in_model(value) - statistic.value, low, high, xtol=1e-11))


def corrected_by_factors(rates: VitalRates, birth_factor: float, death_factor: float) -> VitalRates:
    """A factor is the stable estimate over the true rate, as in Demeny's tables."""
    if not (0.2 <= birth_factor <= 5 and 0.2 <= death_factor <= 5):
        raise MethodError("A correction factor is a ratio near 1, such as 0.924, and not a percentage.")
    return replace(
        rates,
        birth_rate=rates.birth_rate / birth_factor,
        death_rate=rates.death_rate / death_factor,
        slopes=rates.slopes / floats([birth_factor, death_factor, 1, 1])[:, None],
    )


def birth_rate_of_both_sexes(male: ArrayLike, female: ArrayLike, sex_ratio_at_birth: ArrayLike) -> Floats:
    boys, male_rate, female_rate = floats(sex_ratio_at_birth), floats(male), floats(female)
    return (1 + boys) * male_rate * female_rate / (boys * female_rate + male_rate)


def combined_rate(rates: ArrayLike, populations: ArrayLike) -> Floats:
    """The rate of several populations taken together."""
    return floats((floats(rates) * floats(populations)).sum(axis=-1) / floats(populations).sum(axis=-1))

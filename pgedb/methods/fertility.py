"""Reproduction and intrinsic rates, after Khan and Bean. Rates are per woman-year or person-year."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import METHODS, Floats, MethodError, floats, not_negative, one_of, rising_ages
from pgedb.methods.stable import birth_rate_of_both_sexes, stable_population
from pgedb.methods.survivorship import LifeTable

NO_RISE_AGE = 30


@dataclass(frozen=True)
class Schedule:
    """Births of both sexes, and of daughters, to women in age groups that start at `age`."""

    age: Floats
    width: Floats
    asfr: Floats
    asfr_female: Floats

    @property
    def middles(self) -> Floats:
        return self.age + self.width / 2

    @property
    def total_fertility_rate(self) -> Floats:
        return floats(self.asfr @ self.width)

    @property
    def gross_reproduction_rate(self) -> Floats:
        return floats(self.asfr_female @ self.width)

    def net_maternity(self, females: LifeTable) -> Floats:
        """The daughters that a newborn girl will bear in each age group."""
        return self.asfr_female * females.years_lived(self.age, self.age + self.width)


@dataclass(frozen=True)
class IntrinsicRates:
    growth_rate: Floats
    birth_rates: dict[str, Floats]

    @property
    def death_rates(self) -> dict[str, Floats]:
        return {sex: rate - self.growth_rate for sex, rate in self.birth_rates.items()}


def schedule(ages: ArrayLike, asfr: ArrayLike, asfr_female: ArrayLike, width: ArrayLike = 5) -> Schedule:
    both, daughters = not_negative(asfr, "Fertility rates"), not_negative(asfr_female, "Fertility rates")
    starts = rising_ages(ages, both, daughters)
    if not (daughters.sum(axis=-1) > 0).all():
        raise MethodError("There are no births of daughters, so there is no reproduction to measure.")
    return Schedule(starts, np.broadcast_to(floats(width), starts.shape), both, daughters)


def mean_age(middles: Floats, births: Floats) -> Floats:
    return floats(births @ middles / births.sum(axis=-1))


def discounted_maternity(middles: Floats, net_maternity: Floats, growth_rate: Floats) -> Floats:
    """The terms of Lotka's equation, which sum to 1 at the intrinsic rate."""
    return net_maternity * np.exp(-np.asarray(growth_rate)[..., None] * middles)


def first_approximation(middles: Floats, net_maternity: Floats) -> Floats:
    return floats(np.log(net_maternity.sum(axis=-1)) / mean_age(middles, net_maternity))


def lotka_r(middles: ArrayLike, net_maternity: ArrayLike, *, method: str = "default") -> Floats:
    """The intrinsic growth rate. `paper` stops after Coale's one correction."""
    ages, daughters = floats(middles), not_negative(net_maternity, "Net maternity")
    if not (daughters.sum(axis=-1) > 0).all():
        raise MethodError("No daughters are born, so there is no intrinsic growth rate.")
    rate = first_approximation(ages, daughters)
    if one_of(method, METHODS, "method") == "paper":
        excess = discounted_maternity(ages, daughters, rate).sum(axis=-1) - 1
        # E / (T' + E / r'), in a form that holds where r' is 0.
        divisor = mean_age(ages, daughters) * rate + excess
        return floats(rate + excess * rate / np.where(divisor == 0, 1, divisor))
    # Newton's method on the logarithm of the sum, which is convex and so converges from any start.
    for _ in range(50):
        step = first_approximation(ages, discounted_maternity(ages, daughters, rate))
        rate = rate + step
        if (np.abs(step) < 1e-15).all():
            break
    return rate


def generation_length(middles: Floats, net_maternity: Floats, growth_rate: Floats) -> Floats:
    """The years in which the stable population grows by the NRR; at zero growth, the limit."""
    stationary = np.abs(growth_rate) < 1e-8
    length = np.log(net_maternity.sum(axis=-1)) / np.where(stationary, 1, growth_rate)
    return np.where(stationary, mean_age(middles, net_maternity), length)


def replacement_fertility(total_fertility_rate: ArrayLike, net_reproduction_rate: ArrayLike) -> Floats:
    return floats(total_fertility_rate) / floats(net_reproduction_rate)


def intrinsic_rates(
    growth_rate: Floats, females: LifeTable, males: LifeTable | None, sex_ratio_at_birth: ArrayLike
) -> IntrinsicRates:
    """Of females and, given their life table, of males and both sexes."""
    rates = {"female": stable_population(females, growth_rate).birth_rate}
    if males is not None:
        rates["male"] = stable_population(males, growth_rate).birth_rate
        rates["both"] = birth_rate_of_both_sexes(rates["male"], rates["female"], sex_ratio_at_birth)
    return IntrinsicRates(growth_rate, rates)


def with_missed_daughters(rates: Schedule, missed_share: ArrayLike) -> Schedule:
    """Adds the daughters missed, in proportion by age of mother."""
    added = rates.asfr_female * floats(missed_share)[..., None]
    return replace(rates, asfr=rates.asfr + added, asfr_female=rates.asfr_female + added)


def missed_daughters_share(observed_ratio: ArrayLike, standard_ratio: float) -> Floats:
    """Missed over recorded daughters. A ratio below the standard is no sign of any."""
    return np.maximum(floats(observed_ratio) / standard_ratio - 1, 0)


def delayed(rates: Schedule, years: int, *, rise_after_30: bool) -> Schedule:
    """The schedule of women who marry `years` later: moved up whole, or with no rate from 30 on rising."""
    width = rates.width[0]
    if (rates.width != width).any() or years <= 0 or years % width:
        raise MethodError("Marriage can be delayed only by a whole number of equal age groups.")
    groups = int(years // width)
    ages = rates.age[0] + width * np.arange(rates.age.size + groups)

    def moved(column: Floats) -> Floats:
        none = np.zeros((*column.shape[:-1], groups))
        before, after = np.concatenate([column, none], -1), np.concatenate([none, column], -1)
        return after if rise_after_30 else np.where(ages >= NO_RISE_AGE, np.minimum(after, before), after)

    return schedule(ages, moved(rates.asfr), moved(rates.asfr_female), width)


def births_in_stable_population(rates: Schedule, females: LifeTable, growth_rate: Floats) -> Floats:
    """Births for each girl born, were these rates to act on the stable population of this growth rate."""
    births = rates.asfr * females.years_lived(rates.age, rates.age + rates.width)
    return floats(discounted_maternity(rates.middles, births, growth_rate).sum(axis=-1))

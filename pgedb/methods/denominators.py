"""Afzal's adjustment: the population at which births less deaths equal the growth between counts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import METHODS, Floats, MethodError, floats, not_negative, one_of

# The adjustment divides by growth and by natural increase. Nearer zero, either is mostly error.
LEAST_GROWTH = 0.001


@dataclass(frozen=True)
class Adjustment:
    """Rates are per person-year. `population` is the years' mean, and `factor` its ratio to the count."""

    growth_rate: Floats
    population: Floats
    factor: Floats
    birth_rate: Floats
    death_rate: Floats

    def adjusted(self, rates: ArrayLike) -> Floats:
        """Rates by age that have the counted population as their denominator."""
        return floats(rates) / np.asarray(self.factor)[..., None]


def geometric_growth(first: ArrayLike, last: ArrayLike, years: ArrayLike) -> Floats:
    return floats((floats(last) / floats(first)) ** (1 / floats(years)) - 1)


def growth_between_counts(years: ArrayLike, population: ArrayLike, *, method: str = "default") -> Floats:
    """From the first count to the last."""
    dates, counted = floats(years), not_negative(population, "Populations")
    if dates.size < 2 or (np.diff(dates) <= 0).any():
        raise MethodError("A growth rate needs the population of two or more different years.")
    if (counted == 0).any():
        raise MethodError("A growth rate needs a population above zero in every year.")
    rate = geometric_growth(counted[..., 0], counted[..., -1], dates[-1] - dates[0])
    return as_printed(rate) if one_of(method, METHODS, "method") == "paper" else rate


def as_printed(growth_rate: ArrayLike) -> Floats:
    """The paper rounds the growth rate to 0.1 per 1,000 before using it."""
    return np.round(floats(growth_rate), 4)


def crude_rates(person_years: ArrayLike, births: ArrayLike, deaths: ArrayLike) -> tuple[Floats, Floats]:
    return floats(births) / floats(person_years), floats(deaths) / floats(person_years)


def adjust(growth_rate: ArrayLike, population: ArrayLike, births: ArrayLike, deaths: ArrayLike) -> Adjustment:
    """From the counted population, births and deaths of each year."""
    growth = floats(growth_rate)
    counted, born, died = (
        not_negative(each, "Births, deaths and populations").mean(axis=-1)
        for each in (population, births, deaths)
    )
    increase = (born - died) / counted
    found = (
        f"growth is {1000 * growth.flat[0]:.2f} and natural increase {1000 * increase.flat[0]:.2f} per 1,000"
    )
    if (np.minimum(np.abs(growth), np.abs(increase)) < LEAST_GROWTH).any():
        raise MethodError(
            f"No adjustment: {found}. The method divides one by the other, "
            f"so both must be at least {1000 * LEAST_GROWTH:g} per 1,000 from zero."
        )
    if (growth * increase < 0).any():
        raise MethodError(
            f"No adjustment: {found}, which have opposite signs. "
            "Migration or a change in coverage, not births and deaths, drives the counts."
        )
    adjusted = (born - died) / growth
    return Adjustment(growth, adjusted, adjusted / counted, *crude_rates(adjusted, born, died))


def events_since_first_count(yearly_events: ArrayLike, times: ArrayLike) -> Floats:
    """The events between the middle of the first round and that of each. Rounds are along the first axis.

    `times` are the rounds' dates, in years. Between two rounds, events occur at the mean of their rates.
    """
    events = floats(yearly_events)
    between = ((events[:-1] + events[1:]).T / 2 * np.diff(floats(times))).T
    return floats(np.cumsum(np.insert(between, 0, 0, axis=0), axis=0))


def expected_population(first_count: float, births: ArrayLike, deaths: ArrayLike, times: ArrayLike) -> Floats:
    """The population in the middle of each round: the first count plus the natural increase since."""
    return first_count + events_since_first_count(floats(births) - floats(deaths), times)

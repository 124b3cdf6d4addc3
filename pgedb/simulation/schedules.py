"""A stable population with given crude rates: the truth from which people and events are drawn."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pgedb.methods.checks import Floats, floats

SEXES = ("male", "female")
AGES = np.arange(100)
SEX_SHARES_AT_BIRTH = np.array([105, 100]) / 205

# Shapes near the PGE's own rates. Only their levels are fitted.
_EARLY_DEATH_RATES = 0.003 + np.concatenate([[0.160], 0.050 * 0.58 ** AGES[:-1]])
_LATE_DEATH_RATES = 0.00012 * np.exp(0.088 * AGES)
_DEATH_RATE_BY_SEX = np.array([[1.04], [0.96]])
_FERTILITY = np.interp(
    AGES + 0.5, [14, 17.5, 22.5, 27.5, 32.5, 37.5, 42.5, 50], [0, 21, 35, 37, 31, 20, 9, 0]
)
_YEAR_LIVED_BY_THE_DYING = np.where(AGES == 0, 0.3, 0.5)


@dataclass(frozen=True)
class Schedule:
    """Shares of the population and death rates by sex and age, and women's birth rates by age."""

    shares: Floats
    death_rates: Floats
    birth_rates: Floats

    @property
    def births_per_person(self) -> Floats:
        """By the mother's age."""
        return self.shares[1] * self.birth_rates  # type: ignore[no-any-return]

    @property
    def infant_deaths_per_birth(self) -> Floats:
        """By sex."""
        births = self.births_per_person.sum() * SEX_SHARES_AT_BIRTH
        return self.shares[:, 0] * self.death_rates[:, 0] / births  # type: ignore[no-any-return]


def survivors(death_rates: Floats) -> Floats:
    """The share of the newborn who reach each single age.

    The truth is kept apart from the abridged life tables of `pgedb.methods`, which it is there to test.
    """
    return floats(np.cumprod(np.insert(1 - _chances_of_dying(death_rates)[..., :-1], 0, 1, axis=-1), axis=-1))


def years_lived(death_rates: Floats) -> Floats:
    """Years that a newborn will live at each single age, the last being open."""
    return np.asarray(survivors(death_rates) * _chances_of_dying(death_rates) / death_rates)


def _chances_of_dying(death_rates: Floats) -> Floats:
    dying = death_rates / (1 + (1 - _YEAR_LIVED_BY_THE_DYING) * death_rates)
    return np.where(AGES[-1] == AGES, 1, dying)


@lru_cache(maxsize=256)
def stable_schedule(birth_rate: float, death_rate: float) -> Schedule:
    """The schedule whose crude rates per 1,000 are exactly those given."""
    births, deaths = birth_rate / 1000, death_rate / 1000
    discount = SEX_SHARES_AT_BIRTH[:, None] * np.exp((deaths - births) * (AGES + 0.5))
    low, high = 0.01, 4.0
    for _ in range(40):
        level = (low * high) ** 0.5
        # As mortality falls, it falls most among the young.
        rates = _DEATH_RATE_BY_SEX * (level * _EARLY_DEATH_RATES + level**0.35 * _LATE_DEATH_RATES)
        people_per_birth = discount * years_lived(rates)
        low, high = (level, high) if people_per_birth.sum() * births > 1 else (low, level)
    shares = people_per_birth / people_per_birth.sum()
    return Schedule(
        shares=shares,
        death_rates=rates * deaths / (shares * rates).sum(),
        birth_rates=_FERTILITY * births / (shares[1] * _FERTILITY).sum(),
    )

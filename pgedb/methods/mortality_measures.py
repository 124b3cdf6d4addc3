"""The chance of dying between two ages, and the age-standardised death rate."""

from dataclasses import dataclass

import numpy as np

from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.methods.life_table import life_table
from pgedb.methods.open_age import LOWEST_WIDENED_AGE
from pgedb.methods.survivorship import RADIX


@dataclass(frozen=True)
class StandardPopulation:
    """`people` in groups that start at `ages`. The last group stops before `end`, if there is one."""

    name: str
    ages: Floats
    people: Floats
    end: float = np.inf


# Ahmad, Boschi-Pinto, Lopez, Murray, Lozano and Inoue (2001), in per cent at 0-4 to 85+.
WHO_STANDARD = StandardPopulation(
    "the WHO World Standard",
    floats(range(0, 90, 5)),
    floats([8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59,
            6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.635]),
)  # fmt: skip


def chance_of_dying(
    ages: Floats, deaths: Floats, people: Floats, start: int, end: int, *, q0: Floats | None, sex: str
) -> Floats:
    """1 - l(end) / l(start) in the default life table, which needs only the age groups in between."""
    if start not in ages or end not in ages:
        raise MethodError(f"This needs deaths and people in age groups that start at {start} and at {end}.")
    between = (ages >= start) & (ages < end)
    if (people[..., between] == 0).any():
        raise MethodError(f"No population was counted in one of the age groups from {start} to {end - 1}.")
    # The table needs an open group, whose rate has no effect on the survivors that reach it.
    mx = np.insert(deaths[..., between] / people[..., between], between.sum(), 1, axis=-1)
    table = life_table(np.append(ages[between], end), mx, q0=q0 if start == 0 else None, sex=sex)
    return floats(1 - table.lx[..., -1] / RADIX)


def shared_age_groups(ages: Floats, people: Floats, standard: StandardPopulation) -> Floats:
    """The first age of each group in which the data can be set against the standard.

    These are the ages at which both start a group. An old group with no people joins the one before it.
    """
    if standard.ages[0] not in ages or standard.end not in (*ages, np.inf):
        raise MethodError(
            f"The age groups of the data do not begin and end where those of {standard.name} do."
        )
    starts = np.intersect1d(ages, standard.ages)
    empty = _summed(people, ages, starts, standard.end) == 0
    if (too_young := empty & ((starts < LOWEST_WIDENED_AGE) | (starts == starts[0]))).any():
        raise MethodError(
            f"No population was counted in the age group that starts at {starts[too_young][0]:g}."
        )
    return floats(starts[~empty])


def standardised_rate(
    ages: Floats, deaths: Floats, people: Floats, standard: StandardPopulation, starts: Floats
) -> Floats:
    """The death rates of the groups that begin at `starts`, weighted by the standard's shares in them."""
    died, counted = (_summed(counts, ages, starts, standard.end) for counts in (deaths, people))
    weights = _summed(standard.people, standard.ages, starts, standard.end)
    return floats((died / counted) @ weights / weights.sum())


def infant_mortality_without(q0: Floats, share_remaining: Floats) -> Floats:
    """Chiang's formula: the infants whom a cause no longer kills are still exposed to the other causes."""
    return floats(1 - (1 - q0) ** share_remaining)


def _summed(counts: Floats, ages: Floats, starts: Floats, end: float) -> Floats:
    return np.add.reduceat(counts[..., ages < end], np.searchsorted(ages, starts), axis=-1)

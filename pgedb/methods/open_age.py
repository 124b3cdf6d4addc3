"""Where a life table's open age group starts, and what its reader should know about that."""

import numpy as np

from pgedb.methods.checks import Floats, MethodError

# Below this age one death rate cannot stand for the rest of life, so widening stops here.
LOWEST_WIDENED_AGE = 50
_LOWEST_SOUND_AGE = 65
_HIGHEST_PLAUSIBLE_MEAN_AGE_AT_DEATH = 105
_YEARS_PLAUSIBLE_AT_ANY_AGE = 5


def place_of_open_age(ages: Floats, open_age: int | None) -> int:
    if open_age is None:
        return ages.size - 1
    if open_age not in ages[1:]:
        starts = ", ".join(f"{age:g}" for age in ages[1:])
        raise MethodError(f"No age group starts at {open_age}. The open age can be one of: {starts}.")
    return int(np.searchsorted(ages, open_age))


def choose_open_group(
    ages: Floats, deaths: Floats, population: Floats, open_age: int | None = None, least_deaths: float = 0
) -> tuple[int, str | None]:
    """The place of the group that opens the table, and a note if it had to be widened.

    Every group needs people, and the open one needs more than `least_deaths` deaths.
    """
    wanted = place_of_open_age(ages, open_age)
    lowest = min(int(np.searchsorted(ages, LOWEST_WIDENED_AGE)), wanted)
    empty = np.flatnonzero(population[:wanted] == 0)
    if empty.size and empty[0] < lowest:
        raise MethodError(f"No population was counted in the age group that starts at {ages[empty[0]]:g}.")
    highest = int(empty[0]) if empty.size else wanted
    candidates = [place for place in range(highest, lowest - 1, -1) if population[place:].sum() > 0]
    usable = [place for place in candidates if deaths[place:].sum() > least_deaths]
    if not usable:
        lacking = "population" if not candidates else "deaths"
        if candidates and deaths[lowest:].sum() > 0:
            return lowest, f"The open age group {ages[lowest]:g}+ rests on very few deaths."
        raise MethodError(
            f"There is no record of {lacking} at ages {ages[lowest]:g}+ to close the table with."
        )
    if usable[0] == wanted:
        return wanted, None
    cause = "no deaths" if deaths[wanted:].sum() == 0 else "too few deaths"
    if empty.size or population[wanted:].sum() == 0:
        cause = "an age group with no population"
    return usable[0], (
        f"The open age group was widened from {ages[wanted]:g}+ to {ages[usable[0]]:g}+: it had {cause}."
    )


def closed_at(counts: Floats, place: int) -> Floats:
    """The counts with every group from `place` on added into one."""
    return np.add.reduceat(counts, np.arange(place + 1), axis=-1)


def closing_caution(open_age: float, open_ex: float) -> str | None:
    """A note if 1 / mx is likely to overstate the years lived in the open group."""
    if open_ex > max(_HIGHEST_PLAUSIBLE_MEAN_AGE_AT_DEATH - open_age, _YEARS_PLAUSIBLE_AT_ANY_AGE):
        return (
            f"Life expectancy at {open_age:g} is {open_ex:.0f} years, which is too long: "
            "deaths are missed or ages overstated. A lower open age may help."
        )
    if open_age < _LOWEST_SOUND_AGE:
        return f"An open age as low as {open_age:g} overstates life expectancy in a growing population."
    return None

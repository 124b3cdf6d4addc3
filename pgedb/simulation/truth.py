"""The figures that a simulated round should estimate."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from pgedb.methods.checks import Floats
from pgedb.simulation.scenario import Scenario
from pgedb.simulation.schedules import SEX_SHARES_AT_BIRTH, SEXES, stable_schedule, years_lived

_AGE_GROUPS = {"0": slice(0, 1), "1-4": slice(1, 5)}
_AGE_GROUPS |= {f"{age}-{age + 4}": slice(age, age + 5) for age in range(5, 85, 5)} | {"85+": slice(85, None)}
_MOTHERS_AGE_GROUPS = [f"{age}-{age + 4}" for age in range(10, 55, 5)]


def true_figures(
    design_population: Mapping[str, float], scenarios: Mapping[int, Mapping[str, Scenario]]
) -> pd.DataFrame:
    """De facto figures by year and province, named and scaled as in the view `estimates`."""
    rows = []
    for year, by_province in scenarios.items():
        totals = {name: _expected(design_population[name], each) for name, each in by_province.items()}
        totals["All"] = np.sum(list(totals.values()), axis=0)
        rows += [(year, name, *figure) for name, total in totals.items() for figure in _figures(*total)]
    return pd.DataFrame(rows, columns=["year", "province", "indicator", "sex", "age_group", "truth"])


def _expected(design_population: float, scenario: Scenario) -> Floats:
    """People, births and deaths, each by sex and age. A birth has the child's sex and the mother's age."""
    schedule = stable_schedule(scenario.birth_rate, scenario.death_rate)
    births = SEX_SHARES_AT_BIRTH[:, None] * schedule.births_per_person
    per_person = np.array([schedule.shares, births, schedule.shares * schedule.death_rates])
    return per_person * design_population * scenario.population_scale


def _figures(people: Floats, births: Floats, deaths: Floats) -> Iterator[tuple[str, str, str, float]]:
    for sex, rows in (*zip(SEXES, ([0], [1]), strict=True), ("both", [0, 1])):
        alive, born, dead = (total[rows].sum(axis=0) for total in (people, births, deaths))
        yield "population", sex, "all", alive.sum()
        yield "births", sex, "all", born.sum()
        yield "deaths", sex, "all", dead.sum()
        yield "crude_death_rate", sex, "all", 1000 * dead.sum() / alive.sum()
        yield "infant_mortality_rate", sex, "all", 1000 * dead[0] / born.sum()
        yield "life_expectancy", sex, "0", years_lived(dead / alive).sum()
        for group, ages in _AGE_GROUPS.items():
            yield "age_specific_death_rate", sex, group, 1000 * dead[ages].sum() / alive[ages].sum()
    yield "crude_birth_rate", "both", "all", 1000 * births.sum() / people.sum()
    fertility = {
        group: births[:, _AGE_GROUPS[group]].sum() / people[1, _AGE_GROUPS[group]].sum()
        for group in _MOTHERS_AGE_GROUPS
    }
    for group, rate in fertility.items():
        yield "age_specific_fertility_rate", "both", group, 1000 * rate
    yield "total_fertility_rate", "both", "all", 5 * sum(fertility.values())

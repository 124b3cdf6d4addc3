"""The figures that a simulated round should estimate, named and scaled as in the view `estimates`."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from pgedb.methods.checks import Floats, floats
from pgedb.methods.mortality_measures import WHO_STANDARD
from pgedb.simulation import details
from pgedb.simulation.scenario import Scenario
from pgedb.simulation.schedules import SEX_SHARES_AT_BIRTH, SEXES, stable_schedule, survivors, years_lived

_AGE_GROUPS = {"0": slice(0, 1), "1-4": slice(1, 5)}
_AGE_GROUPS |= {f"{age}-{age + 4}": slice(age, age + 5) for age in range(5, 85, 5)} | {"85+": slice(85, None)}
_MOTHERS_AGE_GROUPS = [f"{age}-{age + 4}" for age in range(10, 55, 5)]
_ROWS_OF_SEX = {SEXES[0]: [0], SEXES[1]: [1], "both": [0, 1]}
_COLUMNS = ["year", "province", "indicator", "sex", "age_group", "truth"]
# An indicator, a sex, an age group and the true value.
Figure = tuple[str, str, str, float]
Scenarios = Mapping[int, Mapping[str, Scenario]]


class Expected(NamedTuple):
    """Totals by sex and age. A birth has the child's sex and the mother's age."""

    people: Floats
    births: Floats
    deaths: Floats
    stillbirths: Floats
    deaths_by_cause: Floats


def true_figures(people: "pd.Series[float]", scenarios: Scenarios, *, detailed: bool) -> pd.DataFrame:
    """De facto figures by year and province. `people` is the design's population by province."""
    rows = []
    for year, province, total in _expected_totals(people, scenarios):
        figures = [
            *_rates(*total[:3]),
            *_life_table_figures(total),
            *(_detailed_rates(total) if detailed else ()),
        ]
        rows += [(year, province, *figure) for figure in figures]
    return pd.DataFrame(rows, columns=_COLUMNS)


def true_figures_by(people: "pd.Series[float]", scenarios: Scenarios) -> pd.DataFrame:
    """The same by type, education and cause. `people` is the design's population by type and province."""
    rows: list[tuple[object, ...]] = []

    def add(breakdown: str, category: object, year: int, province: str, total: Expected) -> None:
        figures = (*_rates(*total[:3]), *_life_table_figures(total))
        rows.extend((breakdown, category, year, province, *figure) for figure in figures)

    for area_type, of_type in people.groupby(level=0):
        for found in _expected_totals(of_type.droplevel(0), scenarios):
            add("type", area_type, *found)
    shares = (
        details.EDUCATION_SHARES,
        details.EDUCATION_SHARES_OF_BIRTHS,
        details.EDUCATION_SHARES_OF_DEATHS,
    )
    for year, province, total in _expected_totals(people.groupby(level=1).sum(), scenarios):
        for place, education in enumerate(details.EDUCATION):
            alive, born, dead = (part * share[place] for part, share in zip(total, shares, strict=False))
            add(
                "education", education, year, province, total._replace(people=alive, births=born, deaths=dead)
            )
        for place, cause in enumerate(details.CAUSES):
            for sex, own in _ROWS_OF_SEX.items():
                deaths = total.deaths_by_cause[own, :, place].sum()
                figures = {"deaths": deaths, "share_of_deaths": deaths / total.deaths[own].sum()}
                rows += [
                    ("cause", cause, year, province, name, sex, "all", value)
                    for name, value in figures.items()
                ]
    return pd.DataFrame(rows, columns=["breakdown", "category", *_COLUMNS])


def figures_that_occurred(totals: Mapping[int, Mapping[str, Floats]]) -> pd.DataFrame:
    """From the people, births and deaths that each year and province really had, each by sex and age."""
    rows = []
    for year, by_province in totals.items():
        for province, total in (*by_province.items(), ("All", np.sum(list(by_province.values()), axis=0))):
            with np.errstate(divide="ignore", invalid="ignore"):
                rows += [(year, province, *figure) for figure in _rates(*total) if np.isfinite(figure[3])]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _expected_totals(people: "pd.Series[float]", scenarios: Scenarios) -> Iterator[tuple[int, str, Expected]]:
    for year, by_province in scenarios.items():
        totals = {name: _expected(people[name], each) for name, each in by_province.items() if name in people}
        totals["All"] = Expected(*(np.sum(parts, axis=0) for parts in zip(*totals.values(), strict=True)))
        for province, total in totals.items():
            yield year, province, total


def _expected(design_population: float, scenario: Scenario) -> Expected:
    schedule = stable_schedule(scenario.birth_rate, scenario.death_rate)
    size = design_population * scenario.population_scale
    births = size * SEX_SHARES_AT_BIRTH[:, None] * schedule.births_per_person
    deaths = size * schedule.shares * schedule.death_rates
    stillbirths = births * scenario.stillbirth_rate / (1000 - scenario.stillbirth_rate)
    by_cause = deaths[..., None] * details.cause_shares(scenario)
    return Expected(size * schedule.shares, births, deaths, stillbirths, by_cause)


def _rates(people: Floats, births: Floats, deaths: Floats) -> Iterator[Figure]:
    for sex, rows in _ROWS_OF_SEX.items():
        alive, born, dead = (total[rows].sum(axis=0) for total in (people, births, deaths))
        yield "population", sex, "all", alive.sum()
        yield "births", sex, "all", born.sum()
        yield "deaths", sex, "all", dead.sum()
        yield "crude_death_rate", sex, "all", 1000 * dead.sum() / alive.sum()
        yield "infant_mortality_rate", sex, "all", 1000 * dead[0] / born.sum()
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


def _life_table_figures(total: Expected) -> Iterator[Figure]:
    for sex, rows in _ROWS_OF_SEX.items():
        people, deaths = total.people[rows].sum(axis=0), total.deaths[rows].sum(axis=0)
        alive = survivors(deaths / people)
        yield "life_expectancy", sex, "0", years_lived(deaths / people).sum()
        yield "under_five_mortality_rate", sex, "all", 1000 * (1 - alive[5])
        yield "adult_mortality_rate", sex, "all", 1000 * (1 - alive[60] / alive[15])
        died, counted = (np.add.reduceat(each, WHO_STANDARD.ages.astype(int)) for each in (deaths, people))
        yield (
            "standardised_death_rate",
            sex,
            "all",
            1000 * np.average(died / counted, weights=WHO_STANDARD.people),
        )


def _detailed_rates(total: Expected) -> Iterator[Figure]:
    births, stillbirths = total.births.sum(), total.stillbirths.sum()
    early, late, later = floats(total.deaths[:, 0].sum() * details.INFANT_DAY_SHARES)
    maternal = total.deaths_by_cause[..., details.CAUSES.index("maternal")].sum()
    figures = {
        "stillbirths": stillbirths,
        "early_neonatal_mortality_rate": 1000 * early / births,
        "neonatal_mortality_rate": 1000 * (early + late) / births,
        "post_neonatal_mortality_rate": 1000 * later / births,
        "stillbirth_rate": 1000 * stillbirths / (births + stillbirths),
        "perinatal_mortality_rate": 1000 * (stillbirths + early) / (births + stillbirths),
        "maternal_mortality_ratio": 100_000 * maternal / births,
    }
    return ((indicator, "both", "all", value) for indicator, value in figures.items())

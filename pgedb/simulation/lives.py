"""What really happens in the sample areas in one year, before either system looks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pgedb.methods.checks import Floats
from pgedb.simulation.scenario import Scenario
from pgedb.simulation.schedules import SEX_SHARES_AT_BIRTH, Schedule, stable_schedule

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

EVENTS = ("birth", "death", "stillbirth")
BIRTH, DEATH, STILLBIRTH = range(len(EVENTS))
# An area's population varies around the design's figure, by this share of the variation in its rates.
_POPULATION_VARIATION_SHARE = 1 / 3
# Women who give birth have had more children than others of their age.
_FERTILITY_OF_MOTHERS = 1.25


@dataclass(frozen=True)
class AreaYear:
    """The design and scenarios of one year, as arrays with an element for each area."""

    year: int
    days: int
    scenarios: Sequence[Scenario]
    province: Integers
    population: Floats
    has_lr: Flags
    has_cs: Flags
    extension_day: Integers
    extension_share: Floats
    # Standard normal scores, in rows: population, fertility, mortality, LR misses, CS misses.
    traits: Floats

    def setting(self, read: Callable[[Scenario], float]) -> Floats:
        return np.array([read(scenario) for scenario in self.scenarios], dtype=float)[self.province]

    def schedule(self, read: Callable[[Schedule], Floats]) -> Floats:
        schedules = (stable_schedule(each.birth_rate, each.death_rate) for each in self.scenarios)
        return np.array([read(schedule) for schedule in schedules])[self.province]


@dataclass(frozen=True)
class Events:
    """An element for each event. `age` is the mother's or the deceased's. `event` and `sex` are codes."""

    area: Integers
    event: Integers
    sex: Integers
    age: Integers
    parity: Integers
    day: Integers
    elsewhere: Flags
    # Twins share a number.
    family: Integers


def area_effect(score: Floats, cv: Floats) -> Floats:
    """A lognormal multiplier with mean 1."""
    spread = np.sqrt(np.log1p(cv**2))
    return np.exp(spread * score - spread**2 / 2)  # type: ignore[no-any-return]


def draw_people(areas: AreaYear, rng: np.random.Generator) -> Integers:
    """People present, by area, sex and age."""
    variation = areas.setting(lambda scenario: scenario.area_variation) * _POPULATION_VARIATION_SHARE
    size = areas.population * areas.setting(lambda scenario: scenario.population_scale)
    size *= area_effect(areas.traits[0], variation)
    return rng.poisson(size[:, None, None] * areas.schedule(lambda schedule: schedule.shares))


def draw_events(areas: AreaYear, people: Integers, rng: np.random.Generator) -> Events:
    """Births and deaths in each area, and those of its residents elsewhere, in order of area and day."""
    variation = areas.setting(lambda scenario: scenario.area_variation)
    fertility, mortality = (area_effect(score, variation) for score in areas.traits[1:3])
    with_elsewhere = 1 + areas.setting(lambda scenario: scenario.absent_event_share)
    twin_share = areas.setting(lambda scenario: scenario.twin_share)
    birth_rates = areas.schedule(lambda schedule: schedule.birth_rates) * fertility[:, None]

    per_woman = birth_rates * (with_elsewhere / (1 + twin_share))[:, None]
    deliveries = rng.poisson((people[:, 1] * per_woman)[:, None, :] * SEX_SHARES_AT_BIRTH[:, None])
    deaths = people * with_elsewhere[:, None, None] * areas.schedule(lambda schedule: schedule.death_rates)
    # Infant deaths follow the area's births, as they do in life.
    births = deliveries.sum(axis=2) * (1 + twin_share)[:, None]
    deaths[..., 0] = births * areas.schedule(lambda schedule: schedule.infant_deaths_per_birth)
    counts = np.stack([deliveries, rng.poisson(deaths * mortality[:, None, None])], axis=1)

    filled = np.flatnonzero(counts)
    cells = np.repeat(filled, counts.ravel()[filled])
    day = rng.integers(areas.days, size=len(cells))
    order = np.lexsort((day, cells // counts[0].size))
    area, event, sex, age = (index.astype(np.int64) for index in np.unravel_index(cells[order], counts.shape))
    children = rng.poisson(_FERTILITY_OF_MOTHERS * (birth_rates.cumsum(axis=1) - birth_rates / 2)[area, age])
    parity = 1 + np.minimum(children, np.maximum(age - 14, 0) * 2 // 3)
    elsewhere = rng.random(len(area)) > 1 / with_elsewhere[area]

    has_twin = (event == BIRTH) & (rng.random(len(area)) < twin_share[area])
    family = np.repeat(np.arange(len(area)), 1 + has_twin)
    second_twin = np.diff(family, prepend=-1) == 0
    return Events(
        area=area[family],
        event=event[family],
        sex=np.where(second_twin, rng.random(len(family)) < SEX_SHARES_AT_BIRTH[1], sex[family]),
        age=age[family],
        parity=parity[family] + second_twin,
        day=day[order][family],
        elsewhere=elsewhere[family],
        family=family,
    )


def count_events(people: Integers, events: Events) -> Integers:
    """For each area its people, and the births and deaths that occurred in it, each by sex and age."""
    counts = np.zeros((len(people), 2, *people.shape[1:]), np.int64)
    np.add.at(counts, (events.area, events.event, events.sex, events.age), ~events.elsewhere)
    return np.concatenate([people[:, None], counts], axis=1)

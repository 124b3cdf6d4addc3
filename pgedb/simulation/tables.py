"""Lays one simulated year out as input tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pgedb.simulation.fieldwork import RESIDENCES, UNKNOWN_AGE, Capture, recall_days, report_ages
from pgedb.simulation.identities import reported_identities, true_identities
from pgedb.simulation.lives import BIRTH, DEATH, EVENTS, AreaYear, Events, Flags, Integers
from pgedb.simulation.schedules import SEXES

_BLANK = -1


def cards_table(
    areas: AreaYear,
    codes: pd.CategoricalDtype,
    events: Events,
    found: Capture,
    rng: np.random.Generator,
    series: str = "",
) -> pd.DataFrame:
    """The table `events`, with each card's place among the events in `true_event`.

    `series` goes before the numbers of cards and matches, to keep them apart from others of the same year.
    """
    # Each system's cards come together, so that neither their order nor their numbers betray the pairs.
    system, source = np.nonzero([found.by_lr, found.by_cs])
    area, has_mother, is_survey = events.area[source], events.event[source] != DEATH, system == 1
    day = np.where(is_survey, recall_days(areas, area, events.day[source], rng), events.day[source])
    age = report_ages(areas, area, events.age[source], rng)
    dates = np.datetime64(f"{areas.year:04}-01-01") + np.arange(areas.days)
    serial = 1 + np.arange(len(source)) - is_survey * found.by_lr.sum()
    match = np.full(len(events.area), None, dtype=object)
    match[found.matched] = [f"M{areas.year}-{series}{number + 1}" for number in range(found.matched.sum())]
    prefixes = (f"LR{areas.year}-{series}", f"CS{areas.year}-{series}")
    cards = pd.DataFrame(
        {
            "card": [f"{prefixes[s]}{n}" for s, n in zip(system.tolist(), serial.tolist(), strict=True)],
            "system": _labels(system, ("LR", "CS")),
            "event": _labels(events.event[source], EVENTS),
            "area": pd.Categorical.from_codes(area, dtype=codes),
            "date": _labels(day, dates.astype(str).tolist()),
            "sex": _labels(events.sex[source], SEXES),
            "age": _whole_numbers(age, has_mother | (age == UNKNOWN_AGE)),
            "mother_age": _whole_numbers(age, ~has_mother | (age == UNKNOWN_AGE)),
            "parity": _whole_numbers(events.parity[source], events.event[source] != BIRTH),
            "match": pd.array(match[source], dtype="str"),
            "true_event": source,
        }
    )
    if any(scenario.records_residence for scenario in areas.scenarios):
        visiting = rng.random(len(source)) < areas.setting(lambda scenario: scenario.visitor_share)[area]
        residence = np.where(events.elsewhere[source], RESIDENCES.index("absent"), visiting)
        cards["residence"] = _labels(np.where(is_survey, residence, _BLANK), RESIDENCES)
    return cards


def with_identities(
    cards: pd.DataFrame, areas: AreaYear, events: Events, rng: np.random.Generator
) -> pd.DataFrame:
    """The cards with names, households and addresses, as each system wrote them down."""
    real = true_identities(
        rng,
        area=events.area,
        area_population=areas.population[events.area],
        female=events.sex == SEXES.index("female"),
        newborn=(events.event != DEATH) | (events.age == 0),
        mother=events.family,
    )
    noise = areas.setting(lambda scenario: scenario.name_noise)[events.area[cards["true_event"]]]
    written = []
    for _, group in cards.assign(noise=noise).groupby(["system", "noise"]):
        of_group = real.iloc[group["true_event"].to_numpy()].reset_index(drop=True)
        written.append(
            reported_identities(rng, of_group, float(group["noise"].iloc[0])).set_axis(group.index)
        )
    return cards.join(pd.concat(written)) if written else cards


def population_table(year: int, codes: pd.CategoricalDtype, counts: Integers) -> pd.DataFrame:
    area, residence, sex, age = np.nonzero(counts)
    table = pd.DataFrame(
        {
            "year": year,
            "area": pd.Categorical.from_codes(area, dtype=codes),
            "sex": _labels(sex, SEXES),
            "age": _whole_numbers(age, age == UNKNOWN_AGE),
            "count": counts[area, residence, sex, age],
        }
    )
    if counts.shape[1] > 1:
        table["residence"] = _labels(residence, RESIDENCES)
    return table


def gaps_table(year: int, codes: pd.CategoricalDtype, events: Events, found: Capture) -> pd.DataFrame:
    cells, counts = np.unique((events.area * len(EVENTS) + events.event)[found.lost], return_counts=True)
    area, event = np.divmod(cells, len(EVENTS))
    return pd.DataFrame(
        {
            "year": year,
            "area": pd.Categorical.from_codes(area, dtype=codes),
            "event": _labels(event, EVENTS),
            "count": counts,
        }
    )


def _labels(indexes: Integers, names: Sequence[str]) -> "pd.Categorical[str]":
    return pd.Categorical.from_codes(indexes, categories=pd.Index(names))


def _whole_numbers(values: Integers, blank: Flags) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(values.astype(np.int16), blank)

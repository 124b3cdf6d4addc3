"""What a detailed round adds: stillbirths, infants' ages in days, causes of death, education and places.

Each assumption is stated here once, and serves both the draws and the truth.
"""

from typing import Any

import numpy as np
import pandas as pd

from pgedb.methods.checks import Floats, floats
from pgedb.simulation.lives import BIRTH, DEATH, STILLBIRTH, AreaYear, Events, Integers
from pgedb.simulation.scenario import Scenario
from pgedb.simulation.schedules import AGES, stable_schedule

# The education of the head of the household, so that people of every age have one.
EDUCATION = ("none", "primary", "secondary")
EDUCATION_SHARES = floats([0.5, 0.3, 0.2])
# The shares of births and of deaths. Stillbirths follow deaths.
EDUCATION_SHARES_OF_BIRTHS = floats([0.575, 0.285, 0.14])
EDUCATION_SHARES_OF_DEATHS = floats([0.65, 0.24, 0.11])

# Infant deaths at 0-6 days, 7-27 days and later.
INFANT_DAY_BOUNDS = np.array([0, 7, 28, 365])
INFANT_DAY_SHARES = floats([0.40, 0.15, 0.45])

CAUSES = ("maternal", "perinatal", "infection", "injury", "noncommunicable", "unknown")
_NEONATAL_CAUSES = floats([0, 0.70, 0.22, 0.01, 0.02, 0.05])
# After the neonatal period, and apart from maternal deaths: the causes from each age on.
_CAUSES_FROM_AGE = {
    0: [0, 0, 0.78, 0.07, 0.10, 0.05],
    5: [0, 0, 0.50, 0.27, 0.18, 0.05],
    15: [0, 0, 0.35, 0.25, 0.35, 0.05],
    50: [0, 0, 0.22, 0.06, 0.67, 0.05],
}
_LATER_CAUSES = floats(list(_CAUSES_FROM_AGE.values()))[
    np.searchsorted([*_CAUSES_FROM_AGE], AGES, "right") - 1
]
_MAY_BE_MATERNAL = np.array([AGES < 0, (AGES >= 15) & (AGES < 50)])
_AREAS_IN_A_DISTRICT, _AREAS_FOR_EACH_URBAN_ONE = 5, 4


def with_places(areas: pd.DataFrame) -> pd.DataFrame:
    """The areas with a `type` and a `district`, where the design gives none."""
    place = areas.groupby("province").cumcount()
    district = areas.groupby([areas["province"], place // _AREAS_IN_A_DISTRICT], sort=False).ngroup() + 1
    invented: dict[str, Any] = {
        "type": np.where(place % _AREAS_FOR_EACH_URBAN_ONE == 0, "urban", "rural"),
        "district": "District " + district.astype(str).str.zfill(len(str(district.max()))),
    }
    return areas.assign(**{name: values for name, values in invented.items() if name not in areas})


def cause_shares(scenario: Scenario) -> Floats:
    """The share of each cause among the deaths of each sex and age."""
    shares = _shares_after_neonatal(scenario)
    neonatal = INFANT_DAY_SHARES[:2].sum()
    shares[:, 0] = neonatal * _NEONATAL_CAUSES + (1 - neonatal) * shares[:, 0]
    return shares


def draw_stillbirths(areas: AreaYear, events: Events, rng: np.random.Generator) -> Events:
    """They follow the area's live births, and so do their mothers' ages."""
    rate = areas.setting(lambda scenario: scenario.stillbirth_rate)
    like = np.repeat(
        np.arange(len(events.area)),
        rng.poisson((events.event == BIRTH) * (rate / (1000 - rate))[events.area]),
    )
    return Events(
        area=events.area[like],
        event=np.full(len(like), STILLBIRTH),
        sex=events.sex[like],
        age=events.age[like],
        parity=events.parity[like],
        day=rng.integers(areas.days, size=len(like)),
        elsewhere=events.elsewhere[like],
        family=np.arange(len(like)),
    )


def draw_details(areas: AreaYear, events: Events, rng: np.random.Generator) -> pd.DataFrame:
    """The further columns of each event. Both systems report them alike, and leave an unknown cause blank."""
    died, count = events.event == DEATH, len(events.area)
    infant = died & (events.age == 0)
    period = _choose(np.broadcast_to(INFANT_DAY_SHARES, (count, 3)), rng)
    days = rng.integers(INFANT_DAY_BOUNDS[period], INFANT_DAY_BOUNDS[period + 1])
    shares = np.array([_shares_after_neonatal(scenario) for scenario in areas.scenarios])
    own_shares = shares[areas.province[events.area], events.sex, events.age]
    cause = _choose(np.where((infant & (period < 2))[:, None], _NEONATAL_CAUSES, own_shares), rng)
    asked = died & _MAY_BE_MATERNAL[events.sex, events.age]
    education = np.where(
        (events.event == BIRTH)[:, None], EDUCATION_SHARES_OF_BIRTHS, EDUCATION_SHARES_OF_DEATHS
    )
    label = pd.Categorical.from_codes
    return pd.DataFrame(
        {
            "age_days": pd.arrays.IntegerArray(days.astype(np.int16), ~infant),
            "cause": label(np.where(died & (cause < len(CAUSES) - 1), cause, -1), pd.Index(CAUSES[:-1])),
            "maternal": label(
                np.where(asked, cause == CAUSES.index("maternal"), -1), pd.Index(["no", "yes"])
            ),
            "education": label(_choose(education, rng), pd.Index(EDUCATION)),
        }
    )


def split_by_education(population: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    counts = rng.multinomial(population["count"].to_numpy(), EDUCATION_SHARES)
    row, education = np.nonzero(counts)
    labels = pd.Categorical.from_codes(education, pd.Index(EDUCATION))
    return population.iloc[row].assign(count=counts[row, education], education=labels)


def _shares_after_neonatal(scenario: Scenario) -> Floats:
    """Enough of the women's deaths at 15-49 are maternal to give the scenario's ratio, if that can be."""
    schedule = stable_schedule(scenario.birth_rate, scenario.death_rate)
    maternal_deaths = scenario.maternal_mortality_ratio / 100_000 * schedule.births_per_person.sum()
    share = min(maternal_deaths / (schedule.shares * schedule.death_rates)[_MAY_BE_MATERNAL].sum(), 1)
    maternal = share * _MAY_BE_MATERNAL[..., None]
    return floats(maternal * (np.array(CAUSES) == "maternal") + (1 - maternal) * _LATER_CAUSES)


def _choose(shares: Floats, rng: np.random.Generator) -> Integers:
    """For each row of shares, the place of one outcome."""
    return np.asarray((rng.random((len(shares), 1)) >= shares.cumsum(axis=1)[:, :-1]).sum(axis=1))

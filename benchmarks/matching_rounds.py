"""Simulated rounds to match, with their true links. The matcher's tests use them too."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pgedb import Warehouse
from pgedb.simulation import Design, Scenario, simulate

WORST_DATE_ERROR = 61


@dataclass(frozen=True)
class NoisyRounds:
    """`tables` have no links. `true_match` has a value for each card of `events` that has a partner."""

    tables: dict[str, pd.DataFrame]
    true_match: "pd.Series[str]"

    def with_true_links(self) -> dict[str, pd.DataFrame]:
        return self.tables | {"events": self.tables["events"].assign(match=self.true_match)}


def noisy_rounds(
    design: Design, years: Iterable[int], *, noise: float = 1, seed: int = 1, without: Iterable[str] = ()
) -> NoisyRounds:
    """Names that recur within an area, slips, twins, heaped ages, and survey dates wrong by up to two months.

    A date can slip into the next round or the last, but not out of the rounds simulated.
    """
    scenario = Scenario(
        birth_rate=45,
        death_rate=16,
        twin_share=0.015,
        age_heaping=0.5,
        unknown_age_share=0.03,
        name_noise=noise,
    )
    years = sorted(years)
    simulation = simulate(design, dict.fromkeys(years, scenario), seed=seed, identities=True)
    events = simulation.tables["events"]
    slips = np.random.default_rng(seed).integers(-WORST_DATE_ERROR, WORST_DATE_ERROR + 1, len(events))
    true_dates = pd.to_datetime(events["date"].astype(str))
    told = true_dates + pd.to_timedelta(slips * (events["system"] == "CS"), unit="D")
    dates = told.where(told.dt.year.isin(years), true_dates - (told - true_dates)).dt.strftime("%Y-%m-%d")
    unlinked = events.assign(date=dates).drop(columns=["match", *without])
    return NoisyRounds(simulation.tables | {"events": unlinked}, events["match"])


def pairs_of(warehouse: Warehouse, year: int) -> set[tuple[str, str]]:
    found = warehouse.query("select lr_card, cs_card from matches where ? in (year, cs_year)", [year])
    return set(zip(found["lr_card"], found["cs_card"], strict=True))


def f1(found: set[tuple[str, str]], true: set[tuple[str, str]]) -> float:
    return 2 * len(found & true) / (len(found) + len(true))


def cd_totals(warehouse: Warehouse, year: int) -> "pd.Series[float]":
    """Weighted births and deaths."""
    found = warehouse.estimates(year, province="All", series="CD", indicator=["births", "deaths"], sex="both")
    return found.set_index("indicator")["estimate"]

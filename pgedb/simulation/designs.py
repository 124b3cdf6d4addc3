"""Sample designs to simulate on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pgedb import published
from pgedb.simulation.scenario import SimulationError

_AREAS_IN_A_STRATUM = 20
_STRATA_IN_A_PROVINCE = 20
_TYPICAL_WEIGHT = 150


@dataclass(frozen=True)
class Design:
    """The input tables `strata` and `areas`. Every area needs a population."""

    strata: pd.DataFrame
    areas: pd.DataFrame

    def people_represented(self) -> "pd.Series[float]":
        """The population that each area stands for."""
        strata = ["province", "stratum"]
        areas = self.areas.reindex(columns=[*strata, "population", "weight"])
        of_strata = self.strata.reindex(columns=[*strata, "population"])
        stratum_population = areas[strata].merge(of_strata, how="left", on=strata)["population"].to_numpy()
        shared = stratum_population / areas.groupby(strata)["stratum"].transform("size")
        people: pd.Series[float] = (areas["weight"] * areas["population"]).fillna(shared).astype(float)
        lacking = self.areas["area"][~(people > 0) | ~(areas["population"] > 0)]
        if len(lacking):
            raise SimulationError(
                f"Area {lacking.iloc[0]} cannot be simulated: it needs a population, "
                "and either a weight or a population for its stratum."
            )
        return people


def pge_design() -> Design:
    """The PGE's 24 areas, from Yusuf's Tables 1A, 1B and 7."""
    return Design(published.table("strata"), published.table("areas"))


def regular_design(areas: int, people_per_area: float = 900, provinces: int | None = None) -> Design:
    """Areas with both systems, about 20 to a stratum and by default 400 to a province.

    Areas differ in size, and strata in their weights. The same arguments always give the same design.
    """
    if provinces is None:
        provinces = max(1, round(areas / (_AREAS_IN_A_STRATUM * _STRATA_IN_A_PROVINCE)))
    if provinces < 1 or areas < 2 * provinces:
        raise SimulationError(f"{areas} area(s) in {provinces} province(s): a province needs two or more.")
    if not people_per_area >= 10:
        raise SimulationError(f"An area needs at least 10 people, not {people_per_area:g}.")
    rng = np.random.default_rng(0)
    stratum_count = max(provinces, areas // _AREAS_IN_A_STRATUM)
    stratum_of_area = np.arange(areas) * stratum_count // areas
    province_of_stratum = np.arange(stratum_count) * provinces // stratum_count
    sizes = rng.uniform(0.7, 1.3, areas)
    sizes = np.round(sizes / sizes.mean() * people_per_area).astype(int)
    weights = _TYPICAL_WEIGHT * rng.uniform(0.5, 1.5, stratum_count)
    strata = pd.DataFrame(
        {
            "province": np.array(_codes("Province ", provinces))[province_of_stratum],
            "stratum": _codes("S", stratum_count),
            "population": np.round(np.bincount(stratum_of_area, sizes) * weights).astype(int),
        }
    )
    sampled = strata.loc[stratum_of_area, ["province", "stratum"]].reset_index(drop=True)
    sampled.insert(0, "area", _codes("A", areas))
    return Design(strata, sampled.assign(systems="LR+CS", population=sizes))


def _codes(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]

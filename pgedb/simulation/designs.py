"""Sample designs to simulate on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pgedb import published
from pgedb.simulation.scenario import SimulationError

_STRATUM = ["province", "stratum"]
_AREAS_IN_A_STRATUM = 20
_STRATA_IN_A_PROVINCE = 20
_TYPICAL_WEIGHT = 150


@dataclass(frozen=True)
class Design:
    """The input tables `strata` and `areas`. Every area needs a population."""

    strata: pd.DataFrame
    areas: pd.DataFrame

    def __post_init__(self) -> None:
        if self.areas.empty:
            raise SimulationError("The design has no areas.")
        if self.strata.duplicated(_STRATUM).any():
            raise SimulationError("The design lists a stratum twice.")
        areas = self.areas.reindex(columns=["area", "systems", "population", "population_before_extension"])
        strata, of_areas = (pd.MultiIndex.from_frame(table[_STRATUM]) for table in (self.strata, self.areas))
        faults = {
            "it is listed twice": areas["area"].duplicated(),
            "its systems are not LR+CS, LR or CS": ~areas["systems"].isin(["LR+CS", "LR", "CS"]),
            "its stratum is not in `strata`": pd.Series(~of_areas.isin(strata), index=areas.index),
            "its province cannot be called All": self.areas["province"] == "All",
            "it needs a population": ~(areas["population"] > 0),
            "it shrank when it was extended": areas["population_before_extension"] > areas["population"],
            "it needs a weight, or a population for its stratum": ~(self.people_represented() > 0),
        }
        for cause, faulty in faults.items():
            if faulty.any():
                raise SimulationError(f"Area {areas['area'][faulty].iloc[0]} cannot be simulated: {cause}.")

    def people_represented(self) -> "pd.Series[float]":
        """The population that each area stands for."""
        areas = self.areas.reindex(columns=[*_STRATUM, "population", "weight"])
        strata = self.strata.reindex(columns=[*_STRATUM, "population"])
        stratum_population = areas[_STRATUM].merge(strata, how="left", on=_STRATUM)["population"].to_numpy()
        shared = stratum_population / areas.groupby(_STRATUM)["stratum"].transform("size")
        return (areas["weight"] * areas["population"]).fillna(shared).astype(float)

    def takes_every_area(self) -> bool:
        """Whether each stratum has as many areas here as it has `clusters`."""
        clusters = self.strata.set_index(_STRATUM).reindex(columns=["clusters"])["clusters"]
        taken = self.areas.groupby(_STRATUM).size().reindex(clusters.index)
        return bool((pd.to_numeric(clusters, errors="coerce") == taken).all())


def pge_design() -> Design:
    """The PGE's 24 areas, from Yusuf's Tables 1A, 1B and 7.

    Returns: Its strata and areas.
    Example: simulate(pge_design(), {1962: Scenario()})
    """
    return Design(published.table("strata"), published.table("areas"))


def regular_design(
    areas: int,
    people_per_area: float = 900,
    provinces: int | None = None,
    *,
    dual_areas: int | None = None,
    every_area: bool = False,
) -> Design:
    """Makes a design whose areas differ in size, and whose strata of about 20 areas differ in weight.

    Args:
        areas, people_per_area: The number of areas, and their mean population.
        provinces: By default one for every 400 areas.
        dual_areas: Only so many areas, spread evenly, have both systems. The others have the survey alone.
        every_area: The areas are the whole population, and not a sample of it.
    Returns: A design, which is always the same for the same arguments.
    Example: regular_design(60, people_per_area=2000, provinces=2)
    """
    if provinces is None:
        provinces = max(1, round(areas / (_AREAS_IN_A_STRATUM * _STRATA_IN_A_PROVINCE)))
    if provinces < 1 or areas < 2 * provinces:
        raise SimulationError(f"{areas} area(s) in {provinces} province(s): a province needs two or more.")
    if not 10 <= people_per_area <= 1e7:
        raise SimulationError(f"An area needs from 10 to 10,000,000 people, not {people_per_area:g}.")
    dual_areas = areas if dual_areas is None else dual_areas
    if not provinces <= dual_areas <= areas:
        raise SimulationError(f"There can be from {provinces} to {areas} dual areas, not {dual_areas}.")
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
    if every_area:
        population = np.bincount(stratum_of_area, sizes).astype(int)
        strata = strata.assign(population=population, clusters=np.bincount(stratum_of_area))
    systems = np.full(areas, "CS", dtype=object)
    systems[(2 * np.arange(dual_areas) + 1) * areas // (2 * dual_areas)] = "LR+CS"
    sampled = strata.loc[stratum_of_area, _STRATUM].reset_index(drop=True)
    sampled.insert(0, "area", _codes("A", areas))
    return Design(strata, sampled.assign(systems=pd.array(systems, dtype="str"), population=sizes))


def _codes(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]

"""Coale-Demeny model life tables, and their stable populations."""

import pandas as pd

from pgedb.methods import coale_demeny
from pgedb.methods.checks import MethodError, one_of
from pgedb.methods.measures import Measure
from pgedb.methods.stable import check_growth, stable_population
from pgedb.services.demography.analysis import FIGURE_COLUMNS, Analysis, Record, figure, frame_of
from pgedb.services.demography.life_table_rows import LabelledTable, stacked

_SEXES = ("male", "female")


def model_life_tables(
    *,
    level: float | None = None,
    life_expectancy: float | None = None,
    family: str = "West",
    sex: str | None = None,
    growth_rate: float | None = None,
    method: str = "default",
) -> Analysis:
    """The tables of one level, or with one life expectancy at birth.

    A `growth_rate` adds each age group's `share` of the stable population, and its vital rates.
    """
    tables, shares, records = list[LabelledTable](), list[float](), list[Record]()
    for each in _SEXES if sex is None else (one_of(sex, _SEXES, "sex of the model life tables"),):
        about: Record = {"family": family, "level": _level(family, each, level, life_expectancy)}
        table = coale_demeny.model_life_table(family, each, about["level"], method=method)
        tables.append(LabelledTable(about | {"sex": each}, table, None))
        records.append(figure(about, Measure("life_expectancy", each), table.ex[0]))
        if growth_rate is not None:
            check_growth(growth_rate)
            population = stable_population(table, growth_rate)
            shares += list(population.shares)
            records.append(figure(about, Measure("intrinsic_birth_rate", each), population.birth_rate))
            records.append(figure(about, Measure("intrinsic_death_rate", each), population.death_rate))
    rows = stacked(tables).drop(columns="note")
    return Analysis(
        frame_of(records, FIGURE_COLUMNS), rows.assign(share=pd.Series(shares)) if shares else rows
    )


def _level(family: str, sex: str, level: float | None, life_expectancy: float | None) -> float:
    first, last = coale_demeny.LEVELS[[0, -1]]
    if life_expectancy is not None and level is None:
        least, most = coale_demeny.life_expectancy_at(family, sex, [first, last])
        if not least <= life_expectancy <= most:
            raise MethodError(
                f"The {family} tables for {sex}s have life expectancies from {least:.1f} to {most:.1f}."
            )
        return float(coale_demeny.level_at(family, sex, life_expectancy))
    if life_expectancy is not None or level is None:
        raise MethodError("A model life table needs a level or a life expectancy, and not both.")
    if not first <= level <= last:
        raise MethodError("The model life tables run from level 1 to level 25.")
    return level

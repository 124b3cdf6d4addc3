"""Coale-Demeny model life tables, and their stable populations."""

import pandas as pd

from pgedb.db.choices import Choice
from pgedb.methods import coale_demeny, stable
from pgedb.methods.checks import MethodError
from pgedb.methods.measures import Measure
from pgedb.services.demography.analysis import Analysis, Record, chosen_sexes, figure, frame_of
from pgedb.services.demography.life_table_rows import LabelledTable, stacked


def model_life_tables(
    *,
    level: float | None = None,
    life_expectancy: float | None = None,
    family: str = "West",
    sex: Choice = None,
    growth_rate: float | None = None,
    method: str = "default",
    gross_reproduction_rate: float | None = None,
    mean_age_of_childbearing: float = stable.MEAN_AGE_OF_CHILDBEARING,
) -> Analysis:
    """Generates Coale-Demeny model life tables.

    Args:
        level, life_expectancy: One of these chooses the table: a level from 1 to 25, or an e0.
        family, sex: West, North, East or South; male, female, or None for each.
        growth_rate: Adds each age group's `share` of the stable population, and that population's rates.
        method: "default", or "paper" to count years lived as Robinson, Seltzer and Hashmi do.
        gross_reproduction_rate: Does the same, at the growth rate that it gives the females.
        mean_age_of_childbearing: Relates the gross reproduction rate to the growth rate.
    Returns: `life_tables` and `figures`.
    Example: Warehouse.model_life_tables(level=4, sex="female", growth_rate=0.02).life_tables
    """
    if gross_reproduction_rate is not None:
        if growth_rate is not None:
            raise MethodError("Give a growth rate or a gross reproduction rate, and not both.")
        if life_expectancy is not None and chosen_sexes(sex, coale_demeny.MODEL_SEXES) == ["male"]:
            raise MethodError("A gross reproduction rate needs the females' mortality. Give a level.")
        mothers_level = _level(family, "female", level, life_expectancy)
        mothers = coale_demeny.model_life_table(family, "female", mothers_level, method=method)
        growth_rate = stable.growth_rate_of_reproduction(
            mothers, gross_reproduction_rate, mean_age_of_childbearing
        )
    tables, shares, records = list[LabelledTable](), list[float](), list[Record]()
    for each in chosen_sexes(sex, coale_demeny.MODEL_SEXES):
        about: Record = {"family": family, "level": _level(family, each, level, life_expectancy)}
        table = coale_demeny.model_life_table(family, each, about["level"], method=method)
        tables.append(LabelledTable(about | {"sex": each}, table, None))
        records.append(figure(about, Measure("life_expectancy", each), table.ex[0]))
        if growth_rate is not None:
            stable.check_growth(growth_rate)
            population = stable.stable_population(table, growth_rate)
            shares += list(population.shares)
            records.append(figure(about, Measure("intrinsic_birth_rate", each), population.birth_rate))
            records.append(figure(about, Measure("intrinsic_death_rate", each), population.death_rate))
            records.append(figure(about, Measure("growth_rate", each), growth_rate))
            if each == "female":
                daughters = stable.gross_reproduction_rate(population, mean_age_of_childbearing)
                records.append(figure(about, Measure("gross_reproduction_rate", each), daughters))
    rows = stacked(tables).drop(columns="note")
    return Analysis(frame_of(records), rows.assign(share=pd.Series(shares)) if shares else rows)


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

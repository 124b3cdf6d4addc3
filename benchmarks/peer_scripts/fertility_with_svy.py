"""Fertility by type of area, by svy: python fertility_with_svy.py ROUND_FOLDER

It handles a survey of women aged 15-49 with given weights, and prints CSV. Every variance is svy's own.
"""

import sys
from collections.abc import Iterator
from functools import reduce
from operator import add
from pathlib import Path

import polars as pl
import svy

AGES = range(15, 50, 5)


def read_records(folder: Path) -> pl.DataFrame:
    births = pl.read_csv(folder / "events.csv").select("area", age="mother_age", births=1.0)
    women = pl.read_csv(folder / "population.csv").select("area", "age", women="count")
    records = pl.concat([births, women], how="diagonal_relaxed").fill_null(0)
    areas = pl.read_csv(folder / "areas.csv")
    return records.with_columns(pl.col("age") // 5 * 5).join(areas, on="area")


def figures(records: pl.DataFrame) -> Iterator[tuple[str, str, str, float, float]]:
    estimation = svy.Sample(records, svy.Design(stratum="stratum", psu="area", wgt="weight")).estimation
    general = estimation.ratio("births", "women", by="type")
    for area_type, rate in zip(general.keys(), general.estimates, strict=True):
        yield area_type, "general_fertility_rate", "all", 1000 * rate.est, 1000 * rate.se
    by_age = estimation.ratio("births", "women", by=["type", "age"])
    for (area_type, age), rate in zip(by_age.keys(), by_age.estimates, strict=True):
        yield area_type, "age_specific_fertility_rate", f"{age}-{age + 4}", 1000 * rate.est, 1000 * rate.se
    for area_type in records["type"].unique():
        rates = reduce(add, (svy.estd(area_type, age) for age in AGES))
        moment = reduce(add, ((age + 2.5) * svy.estd(area_type, age) for age in AGES))
        formulas = {"total_fertility_rate": 5 * rates, "mean_age_of_childbearing": moment / rates}
        for indicator, found in zip(formulas, by_age.contrast(formulas).estimates, strict=True):
            yield area_type, indicator, "all", found.est, found.se


if __name__ == "__main__":
    rows = list(figures(read_records(Path(sys.argv[1]))))
    print(pl.DataFrame(rows, ["type", "indicator", "age_group", "estimate", "se"], orient="row").write_csv())

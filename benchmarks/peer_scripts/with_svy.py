"""The core estimates of one round by svy: python with_svy.py ROUND_FOLDER people|cells OUTPUT.csv

With `cells`, records are first summed by area, sex and age group. Prints the seconds of estimation alone.
It handles what the benchmark's round has: both systems everywhere, and every age and sex known.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import polars as pl
import svy

SERIES = ("LR", "CS", "CD")
PLACE = ["province", "stratum", "area", "weight"]
DESIGN = svy.Design(stratum="stratum", psu="area", wgt="weight")
FIGURE = {"above": str, "below": str, "sex": str, "age": int, "estimate": float, "se": float}

# Columns to group by, numerators, and their denominators if any.
Question = tuple[list[str], list[str], list[str] | None]


def each_series(measure: str) -> list[str]:
    return [f"{measure}_{series}" for series in SERIES]


def age_group(age: pl.Expr) -> pl.Expr:
    return pl.when(age < 5).then(age.clip(0, 1)).otherwise((age // 5 * 5).clip(5, 85))


def read_records(folder: Path, aggregate: bool) -> pl.DataFrame:
    """A row for each person and each distinct event, with a column for each numerator and denominator."""
    areas = (
        pl.read_csv(folder / "areas.csv")
        .join(pl.read_csv(folder / "strata.csv"), on=["province", "stratum"], suffix="_of_stratum")
        .with_columns(
            weight=pl.col("population_of_stratum") / pl.len().over("stratum") / pl.col("population")
        )
        .select(PLACE)
    )
    people = pl.scan_csv(folder / "population.csv").select("area", "sex", age=age_group(pl.col("age")))
    people = people.group_by(pl.all()).len("people") if aggregate else people.with_columns(people=1)
    women = pl.col("people") * (pl.col("sex") == "female")
    people = people.with_columns(women=women, women_15_49=women * pl.col("age").is_between(15, 45))
    records = pl.concat([people.collect(), read_events(folder)], how="diagonal_relaxed").fill_null(0)
    if aggregate:
        records = records.group_by("area", "sex", "age").sum()
    return records.join(areas, on="area").with_columns(
        (pl.col(f"births_{series}") - pl.col(f"deaths_{series}")).alias(f"increase_{series}")
        for series in SERIES
    )


def read_events(folder: Path) -> pl.DataFrame:
    is_lr, is_matched, is_birth = (
        pl.col("system") == "LR",
        pl.col("match").is_not_null(),
        pl.col("event") == "birth",
    )
    n1, n2, c = (
        cards.sum().over("area", "event").cast(pl.Float64) for cards in (is_lr, ~is_lr, is_lr & is_matched)
    )
    estimate = pl.when(c > 0).then(n1 * n2 / c).otherwise((n1 + 1) * (n2 + 1) - 1)
    counted = {"LR": is_lr, "CS": ~is_lr, "CD": (is_lr | ~is_matched) * estimate / (n1 + n2 - c)}
    kinds = {"births": is_birth, "deaths": ~is_birth, "infants": (pl.col("age") == 0).fill_null(False)}
    return pl.read_csv(folder / "events.csv", infer_schema_length=10_000).select(
        "area",
        "sex",
        age_group(pl.coalesce("age", pl.col("mother_age").clip(10, 54))).alias("age"),
        *(
            (counted[series].cast(pl.Float64) * is_kind).alias(f"{kind}_{series}")
            for kind, is_kind in kinds.items()
            for series in SERIES
        ),
    )


def estimate_all(records: pl.DataFrame, aggregated: bool) -> pl.DataFrame:
    """Strata lie within provinces, so each is a design of its own. That is far quicker than `by=province`."""
    records = records.with_columns(pl.col("stratum", "area").rank("dense"))
    parts = {("All",): records, **records.partition_by("province", as_dict=True)}
    return pl.concat(
        estimate_province(part, aggregated).with_columns(province=pl.lit(name))
        for (name,), part in parts.items()
    )


def estimate_province(records: pl.DataFrame, aggregated: bool) -> pl.DataFrame:
    records, total_fertility = with_fertility_scores(records)
    births, deaths, infants, tfr = map(each_series, ("births", "deaths", "infants", "tfr"))
    questions = [
        ([], births + each_series("increase") + births, ["people"] * 6 + ["women_15_49"] * 3),
        (["age"], births, ["women"] * 3),
        ([], tfr, None),
    ]
    for sex in (["sex"], []):
        questions += [
            (sex, [*births, *deaths, "people"], None),
            (sex, deaths + infants, ["people"] * 3 + births),
            ([*sex, "age"], deaths, ["people"] * 3),
        ]
    answers = (by_columns if aggregated else by_domains)(records, questions)
    figures = pl.DataFrame(list(answers), schema=FIGURE)
    return figures.with_columns(
        estimate=pl.col("above").replace_strict(total_fertility, default=pl.col("estimate"))
    )


def by_domains(records: pl.DataFrame, questions: list[Question]) -> Iterator[dict]:
    estimation = svy.Sample(records, DESIGN).estimation
    for by, above, below in questions:
        found = (
            estimation.ratio(above, below, by=by or None) if below else estimation.total(above, by=by or None)
        )
        for place, result in enumerate(found):
            for row in (
                result.to_polars()
                .rename({"est": "estimate"})
                .with_columns(pl.col("^age$").cast(int))
                .to_dicts()
            ):
                yield row | {"above": above[place], "below": below and below[place]}


def by_columns(cells: pl.DataFrame, questions: list[Question]) -> Iterator[dict]:
    """A row for each area and a column for each total, which is svy's quickest form for summed input."""
    areas = cells.select("stratum", "area", "weight").unique().sort("area")
    columns, totals, ratios = {}, [], []
    for by, above, below in questions:
        summed = cells.group_by("area", *by).agg(pl.col({*above, *(below or [])}).sum())
        for group, of_group in (summed.partition_by(by, as_dict=True) if by else {(): summed}).items():
            of_areas = areas.join(of_group, on="area", how="left", maintain_order="left").fill_null(0)
            for top, bottom in zip(above, below or [None] * len(above), strict=True):
                columns |= {f"{name}{group}": of_areas[name] for name in (top, bottom) if name}
                if bottom is None or of_areas[bottom].sum() > 0:
                    labels = dict(zip(by, group, strict=True)) | {"above": top, "below": bottom}
                    (ratios if bottom else totals).append((labels, f"{top}{group}", f"{bottom}{group}"))
    estimation = svy.Sample(areas.with_columns(**columns), DESIGN).estimation
    found = [
        *estimation.total([top for _, top, _ in totals]),
        *estimation.ratio([top for _, top, _ in ratios], [bottom for _, _, bottom in ratios]),
    ]
    for (labels, _, _), result in zip(totals + ratios, found, strict=True):
        yield labels | {"estimate": result.estimates[0].est, "se": result.estimates[0].se}


def with_fertility_scores(records: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, float]]:
    """Columns whose totals have the linearised variance of the total fertility rate, and that rate."""
    women = (pl.col("women") * pl.col("weight")).sum().over("age")
    scores, rates = {}, {}
    for series in SERIES:
        births = pl.col(f"births_{series}")
        rate = (births * pl.col("weight")).sum().over("age") / women
        scores[f"tfr_{series}"] = (5 * (births - rate * pl.col("women")) / women).fill_nan(0)
        rates[f"tfr_{series}"] = (5 * births * pl.col("weight") / women).fill_nan(0).sum()
    return records.with_columns(**scores), records.select(**rates).row(0, named=True)


if __name__ == "__main__":
    folder, form, output = sys.argv[1:]
    all_records = read_records(Path(folder), aggregate=form == "cells")
    started = time.perf_counter()
    all_figures = estimate_all(all_records, aggregated=form == "cells")
    print(time.perf_counter() - started)
    all_figures.write_csv(output)

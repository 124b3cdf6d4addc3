"""Robinson, Seltzer and Hashmi: stable and quasi-stable estimates."""

from typing import Any

import pandas as pd

from pgedb import published
from pgedb.methods import stable
from pgedb.methods.coale_demeny import model_life_table
from pgedb.reproduce.comparison import EAST, WEST, Table, row_of
from pgedb.services import demography

_GROUPS = [(EAST, "male"), (EAST, "female"), (WEST, "male"), (WEST, "female")]
_FINAL = "PGE 1962 final"
_PROVINCE_WEIGHTS = (54, 46)
_MALES_PER_100 = {EAST: 51.9, WEST: 53.7}
_FACTORS = (0.924, 0.936)

# Table II: per cent under 5, 10 ... 35, for each of the groups.
_CUMULATIVE = {
    _FINAL: (
        (15.0, 32.6, 45.4, 53.4, 59.3, 66.9, 73.6),
        (16.5, 34.6, 45.4, 53.5, 61.6, 70.0, 76.3),
        (14.6, 30.2, 41.6, 51.1, 58.3, 66.2, 72.5),
        (15.9, 32.2, 42.7, 51.5, 59.8, 68.9, 75.5),
    ),
    "Census 1961": (
        (17.4, 36.0, 45.9, 53.2, 60.1, 67.7, 74.1),
        (19.1, 38.1, 46.4, 54.5, 62.6, 70.8, 77.1),
        (15.6, 31.9, 41.8, 50.8, 58.6, 66.1, 72.4),
        (17.2, 33.7, 43.1, 52.0, 59.9, 67.8, 74.4),
    ),
    "PGE 1962 preliminary": (
        (14.9, 31.5, 44.3, 52.6, 59.1, 66.5, 73.2),
        (17.6, 34.9, 46.2, 53.7, 61.1, 69.4, 75.4),
        (15.6, 31.2, 43.0, 51.8, 58.8, 67.3, 73.9),
        (16.9, 32.2, 42.7, 50.8, 59.0, 68.3, 75.2),
    ),
}
# Tables III and VI: all Pakistan, then both sexes, males and females of the East and of the West.
_ESTIMATES = {
    "Table III, under 10": {
        "birth_rate": (57.6, 65.6, 63.1, 68.5, 48.2, 45.2, 51.7),
        "death_rate": (33.8, 44.2, 43.4, 45.2, 21.5, 19.0, 21.5),
    },
    "Table III, under 30": {
        "birth_rate": (56.7, 60.4, 55.5, 66.5, 52.5, 49.1, 56.5),
        "death_rate": (32.5, 40.1, 35.6, 45.6, 23.2, 19.8, 27.1),
    },
    "Table VI": {
        "birth_rate": (52.6, 53.1, 49.0, 58.2, 52.1, 49.1, 55.7),
        "death_rate": (20.9, 20.1, 16.4, 24.1, 21.8, 19.7, 24.3),
    },
}
_INTERCENSAL_YEARS = 10
_INTERCENSAL_GROWTH = (0.019, 0.021, 0.024, 0.025)
# Table A-1, by column, with the rows named here and their last digits.
_ROWS = {
    "growth rate": 0.01,
    "per cent under 10": 0.01,
    "birth rate": 0.01,
    "death rate": 0.01,
    "GRR": 0.001,
    "e0": 0.001,
}
_A1 = {
    2: (2.0, 33.51, 59.21, 39.31, 3.788, 27.5),
    3: (2.5, 36.28, 65.69, 40.69, 4.302, 27.5),
    4: (2.1, 34.06, 60.51, 39.59, 3.891, 27.5),
    5: (2.0, 34.52, 64.33, 44.33, 4.129, 25.0),
    6: (2.5, 37.28, 71.06, 46.06, 4.688, 25.0),
    7: (2.1, 35.07, 65.68, 44.68, 4.241, 25.0),
    8: (2.1, 34.60, 63.28, 42.29, 4.076, 26.175),
}
_A1_LEVELS = {2: 4, 3: 4, 5: 3, 6: 3}
_A1_CORRECTED = (68.48, 45.18)

_REGENERATED = (
    "The model tables are regenerated from their constants; their shares under 10 are about 0.07 lower."
)
# The paper does not give it. Of Coale and Demeny's four, 27 is the one that fits.
_MEAN_AGE_OF_CHILDBEARING = 27
_FERTILITY_PATTERN = "The paper gives no pattern of fertility. This is Brass's, with a mean age of 27."


def tables() -> list[Table]:
    ages = published.table("age_distribution")
    return [
        *_age_distributions(ages),
        _table_a1(),
        _model_columns(),
        _combinations(),
        *_table_iii(),
        Table("Table VI, each sex").leave_out(
            "all", 8, "Demeny's factors for the share under 30 are not printed."
        ),
        Table("Table VII").leave_out("all", 14, "The scan is mostly illegible."),
        Table("Myers' indexes").leave_out("all", 6, "Single years of age are not printed."),
    ]


def _age_distributions(ages: pd.DataFrame) -> list[Table]:
    sums, cumulative = (
        Table("Table I, sums", kind="arithmetic"),
        Table("Table II, cumulative shares", kind="arithmetic"),
    )
    for source, columns in _CUMULATIVE.items():
        for (province, sex), printed in zip(_GROUPS, columns, strict=True):
            where = f"{source}, {province}, {sex}"
            shares = ages.query("source == @source and province == @province and sex == @sex")["percent"]
            sums.compare(where, 100, shares.sum(), 0.25)
            for place, (value, computed) in enumerate(zip(printed, shares.cumsum(), strict=False), 1):
                cumulative.compare(f"{where}, under {5 * place}", value, computed, 0.1)
    return [sums, cumulative]


def _table_a1() -> Table:
    table = Table("Table A-1, interpolation")
    lower, upper = (stable.interpolate(_A1[first], _A1[first + 1], 0, _A1[8][0]) for first in (2, 5))
    fitted = stable.interpolate(lower, upper, 1, _A1[8][1])
    # The authors round the shares in columns 4 and 7 before using them: this is what half a digit does.
    rounding = abs(stable.interpolate(lower, upper, 1, _A1[8][1] + 0.005) - fitted)
    for column, computed in ((4, lower), (7, upper), (8, fitted)):
        for place, (row, digit) in list(enumerate(_ROWS.items()))[1:]:
            tolerance = digit / 2 + (rounding[place] if column == 8 else 0)
            # Columns 4 and 7 lie between two of the same e0, and column 8 is fitted to its share under 10.
            given = row == ("per cent under 10" if column == 8 else "e0")
            cell = f"column {column}, {row}"
            table.compare(
                cell, _A1[column][place], computed[place], tolerance, kind="identity" if given else None
            )
    corrected = stable.corrected_by_factors(
        stable.VitalRates(_A1[8][2], _A1[8][3], _A1[8][4], _A1[8][5], level=0), *_FACTORS
    )
    table.compare("column 10, birth rate", _A1_CORRECTED[0], corrected.birth_rate, 0.005)
    table.compare("column 10, death rate", _A1_CORRECTED[1], corrected.death_rate, 0.005)
    return table


def _model_columns() -> Table:
    """The `paper` method's years lived under 5, and the mean age of childbearing, were fitted to these."""
    table = Table("Table A-1, from regenerated West tables", kind="fitted")
    for column, level in _A1_LEVELS.items():
        growth, under_10, birth_rate, death_rate, reproduction, _ = _A1[column]
        population = stable.stable_population(
            model_life_table("West", "female", level, method="paper"), growth / 100
        )
        table.compare(f"column {column}, birth rate", birth_rate, 1000 * population.birth_rate, 0.01)
        table.compare(f"column {column}, death rate", death_rate, 1000 * population.death_rate, 0.01)
        share = 100 * population.shares[population.age < 10].sum()
        table.compare_roughly(f"column {column}, per cent under 10", under_10, share, 0.1, _REGENERATED)
        daughters = stable.gross_reproduction_rate(population, _MEAN_AGE_OF_CHILDBEARING)
        table.compare_roughly(
            f"column {column}, GRR", reproduction, daughters, 0.005 * reproduction, _FERTILITY_PATTERN
        )
    for method, bound in (("paper", 0.6), ("default", 2.2)):
        fit = _fit(_A1[8][1], "female", 10, _A1[8][0] / 100, method=method)
        reason = (
            _REGENERATED if method == "paper" else "The default method has other separation factors under 5."
        )
        table.compare_roughly(
            f"column 8, birth rate, {method} method", _A1[8][2], fit["birth_rate"], bound, reason
        )
    assumed: dict[str, Any] = {"method": "paper", "mean_age_of_childbearing": _MEAN_AGE_OF_CHILDBEARING}
    fit = _fit(_A1[8][1], "female", 10, _A1[8][0] / 100, **assumed)
    table.compare_roughly(
        "column 8, GRR", _A1[8][4], fit["gross_reproduction_rate"], 0.01 * _A1[8][4], _REGENERATED
    )
    (birth_rate,) = demography.stable_estimates_given(
        gross_reproduction_rate=_A1[8][4], growth_rates=[_A1[8][0] / 100], **assumed
    ).stable_estimates["birth_rate"]
    table.compare_roughly("column 8, birth rate from its GRR", _A1[8][2], birth_rate, 0.6, _FERTILITY_PATTERN)
    return table


def _combinations() -> Table:
    """Each rate combined and each result is rounded to 0.1."""
    table = Table("Tables III and VI, sexes and provinces combined")
    for name, rates in _ESTIMATES.items():
        for rate, (whole, *parts) in rates.items():
            for province, (both, male, female) in ((EAST, parts[:3]), (WEST, parts[3:])):
                males = _MALES_PER_100[province]
                combined = (
                    float(stable.birth_rate_of_both_sexes(male, female, stable.SEX_RATIO_AT_BIRTH))
                    if rate == "birth_rate"
                    else stable.combined_rate([male, female], [males, 100 - males])
                )
                table.compare(f"{name}, {rate}, {province}", both, combined, 0.1)
            table.compare(
                f"{name}, {rate}, Pakistan", whole, stable.combined_rate(parts[::3], _PROVINCE_WEIGHTS), 0.1
            )
    return table


def _table_iii() -> list[Table]:
    """The shares are Table II's, as the authors used them."""
    given, factors = (
        Table("Table III, each sex", kind="fitted"),
        Table("Demeny's factors for the birth rate"),
    )
    for place, ((province, sex), growth) in enumerate(zip(_GROUPS, _INTERCENSAL_GROWTH, strict=True)):
        where, column = f"{province}, {sex}", (2, 3, 5, 6)[place]
        for under in (10, 30):
            share = _CUMULATIVE[_FINAL][place][under // 5 - 1]
            printed = _ESTIMATES[f"Table III, under {under}"]["birth_rate"][column]
            plain = _fit(share, sex, under, growth, method="paper")["birth_rate"]
            if under == 10:
                corrected = _fit(share, sex, under, growth, method="paper", factors=_FACTORS)
                for rate, values in _ESTIMATES["Table III, under 10"].items():
                    cell = f"{rate.replace('_', ' ')}, under 10, {where}"
                    given.compare(cell, values[column], corrected[rate], 0.05, rough=(0.6, _REGENERATED))
            steady, projected = (
                _fit(share, sex, under, growth, decline_years=[years], growth_span=_INTERCENSAL_YEARS)
                for years in (0, 20)
            )
            reason = (
                "The factor that Table III implies, beside that of a projected 20-year decline."
                if pd.notna(projected["birth_rate"])
                else "The factor that Table III implies. No projected 20-year decline fits."
            )
            factors.show(
                f"under {under}, {where}",
                plain / printed,
                steady["birth_rate"] / projected["birth_rate"],
                reason,
            )
    given.leave_out("birth and death rates under 30", 8, "Demeny's factors for these are not printed.")
    return [given, factors]


def _fit(percent: float, sex: str, under: int, growth: float, **assumptions: Any) -> "pd.Series[Any]":
    analysis = demography.stable_estimates_given(
        percent / 100, sex=sex, under=[under], growth_rates=[growth], **assumptions
    )
    return row_of(analysis.stable_estimates, sex=sex)

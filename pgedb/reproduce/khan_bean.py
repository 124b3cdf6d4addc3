"""Khan and Bean: reproduction, Lotka's r, and later marriage."""

import pandas as pd

from pgedb import published
from pgedb.methods import fertility
from pgedb.methods.checks import floats
from pgedb.methods.stable import birth_rate_of_both_sexes
from pgedb.reproduce.comparison import EAST, PAKISTAN, WEST, Kind, Table, estimate_of
from pgedb.services import demography

_SEX_RATIO_AT_BIRTH, _RECORDED_IN_WEST = 1.057, 1.091
_OTHER_LIFE_TABLE = "The paper's life table for 1962-63 is not printed; this uses Aslam's for 1962."

# Table I: each measure, and the sum of its column.
_RATES = {
    "total_fertility_rate": {PAKISTAN: (7.92, 1.58370), EAST: (7.89, 1.57839), WEST: (7.99, 1.59819)},
    "gross_reproduction_rate": {PAKISTAN: (3.85, 0.76924), EAST: (3.87, 0.77337), WEST: (3.84, 0.76764)},
    "net_reproduction_rate": {PAKISTAN: (2.64, 2.64285), EAST: (2.70, 2.70402), WEST: (2.58, 2.58230)},
}
# Table II: thousands of births to mothers aged 10-14 to 50-54, and their shares per 100.
_BIRTHS = {
    EAST: ((15, 538, 798, 794, 529, 214, 73, 9, 15), (0.5, 18.0, 26.7, 26.6, 17.7, 7.2, 2.4, 0.3, 0.5)),
    WEST: ((0, 214, 511, 593, 430, 243, 119, 8, 32), (0, 10.0, 23.8, 27.6, 20.0, 11.3, 5.5, 0.4, 1.5)),
}
# Table A-1, for East Pakistan.
_MIDDLES = floats(range(10, 55, 5)) + 2.5
_AGE_TIMES_DAUGHTERS = (0.15675, 8.93515, 14.55368, 16.42218, 16.61302, 11.20350, 3.82882, 1.49958, 0.27878)
_DISCOUNTS = (0.63286, 0.52703, 0.43889, 0.36550, 0.30437, 0.25347, 0.21108, 0.17578, 0.14639)
_DISCOUNTED = (0.00794, 0.26909, 0.28389, 0.21827, 0.15558, 0.07573, 0.01902, 0.00555, 0.00078)
# Lotka's r, and the length of a generation.
_GROWTH = {EAST: (0.03787, 26.3), WEST: (0.03295, 28.8)}
# Footnote 8: both sexes, males, females.
_INTRINSIC_BIRTH_RATES = {
    PAKISTAN: (53.42, 52.92, 53.95),
    EAST: (55.68, 55.36, 56.03),
    WEST: (50.76, 50.09, 51.48),
}
_FALLS = {"shifted": {EAST: 11, WEST: 9}, "no rise after 30": {EAST: 18, WEST: 16}}


def tables() -> list[Table]:
    rates = published.table("fertility_1963")
    figures = demography.fertility_from(rates, method="paper").figures
    with_life_tables = {
        method: demography.fertility_from(
            rates,
            life_table=published.table("death_rates_1962"),
            series="CD",
            method=method,
            sex_ratio_at_birth=_SEX_RATIO_AT_BIRTH,
        ).figures
        for method in ("paper", "default")
    }
    return [
        _reproduction(figures),
        _births(),
        _table_a1(rates, figures),
        _intrinsic_birth_rates(with_life_tables["paper"]),
        _missed_daughters(rates),
        _later_marriage(with_life_tables),
    ]


def _reproduction(figures: pd.DataFrame) -> Table:
    table = Table("Table I, TFR, GRR and NRR")
    for indicator, provinces in _RATES.items():
        for province, (rate, column_sum) in provinces.items():
            computed = estimate_of(figures, indicator, province=province)
            table.compare(f"{indicator}, {province}", rate, computed, 0.005)
            years = 1 if indicator == "net_reproduction_rate" else 5
            table.compare(f"sum for {indicator}, {province}", column_sum, computed / years, 0.000005)
    table.compare(
        "replacement_fertility", 3.00, estimate_of(figures, "replacement_fertility", province=PAKISTAN), 0.005
    )
    return table


def _births() -> Table:
    table = Table("Table II, shares of births", kind="arithmetic")
    for province, (births, shares) in _BIRTHS.items():
        for middle, born, share in zip(_MIDDLES, births, shares, strict=True):
            table.compare(
                f"{province}, from {middle - 2.5:g}", share, 100 * born / sum(births), 0.05 + 50 / sum(births)
            )
    return table


def _table_a1(rates: pd.DataFrame, figures: pd.DataFrame) -> Table:
    """The authors round each step to five decimals, hence a tolerance of one digit."""
    table = Table("Table A-1, Lotka's r")
    daughters = floats(rates.loc[rates["province"] == EAST, "net_maternity"])
    first_rate = fertility.first_approximation(_MIDDLES, daughters)
    discounted = fertility.discounted_maternity(_MIDDLES, daughters, first_rate)
    columns = {
        "column 4": (_AGE_TIMES_DAUGHTERS, _MIDDLES * daughters),
        "column 5": (_DISCOUNTS, discounted / daughters),
        "column 6": (_DISCOUNTED, discounted),
    }
    for name, (printed, computed) in columns.items():
        for middle, *pair in zip(_MIDDLES, printed, computed, strict=True):
            kind: Kind = "arithmetic" if name == "column 4" else "method"
            table.compare(f"{name}, age {middle}", pair[0], pair[1], 1e-5, kind=kind)
    table.compare("sum of column 4", 73.49146, _MIDDLES @ daughters, 2e-5, kind="arithmetic")
    table.compare("sum of column 6", 1.03585, discounted.sum(), 2e-5)
    table.compare("T'", 27.17859, estimate_of(figures, "mean_age_of_net_maternity", province=EAST), 1e-5)
    table.compare("r'", 0.03660, first_rate, 5e-6)
    for province, (rate, generation) in _GROWTH.items():
        table.compare(f"r, {province}", rate, estimate_of(figures, "lotka_r", province=province), 5e-6)
        table.compare(
            f"T, {province}", generation, estimate_of(figures, "generation_length", province=province), 0.05
        )
    converged = demography.fertility_from(rates).figures
    for province, (rate, _) in _GROWTH.items():
        reason = "The default method solves Lotka's equation to convergence; the paper stops after one step."
        table.compare_roughly(
            f"r converged, {province}",
            rate,
            estimate_of(converged, "lotka_r", province=province),
            0.00015,
            reason,
        )
    return table


def _intrinsic_birth_rates(figures: pd.DataFrame) -> Table:
    table = Table("Footnote 8, intrinsic birth rates")
    for province, (both, male, female) in _INTRINSIC_BIRTH_RATES.items():
        table.compare(
            f"{province}, both", both, birth_rate_of_both_sexes(male, female, _SEX_RATIO_AT_BIRTH), 0.01
        )
        for sex, rate in (("male", male), ("female", female)):
            computed = estimate_of(figures, "intrinsic_birth_rate", province=province, sex=sex)
            table.compare_roughly(f"{province}, {sex}", rate, computed, 0.03 * rate, _OTHER_LIFE_TABLE)
    return table


def _missed_daughters(rates: pd.DataFrame) -> Table:
    """Table I is already corrected, so the correction is undone and then made again."""
    table, west = Table("Footnote 6, missed daughters"), rates[rates["province"] == WEST]
    daughters = west["asfr_female"] * _SEX_RATIO_AT_BIRTH / _RECORDED_IN_WEST
    recorded = west.assign(asfr=west["asfr"] - west["asfr_female"] + daughters, asfr_female=daughters)
    before, after = (
        demography.fertility_from(
            recorded, sex_ratio_at_birth=_RECORDED_IN_WEST, standard_sex_ratio=standard
        ).figures
        for standard in (None, _SEX_RATIO_AT_BIRTH)
    )
    for indicator in ("total_fertility_rate", "gross_reproduction_rate"):
        rise = estimate_of(after, indicator) - estimate_of(before, indicator)
        table.compare_roughly(
            f"rise in {indicator}", 0.1160, rise, 0.005, "The rates before correction are not printed."
        )
    return table


def _later_marriage(by_method: dict[str, pd.DataFrame]) -> Table:
    """The paper does not say whose birth rate falls, so this shows two readings."""
    table = Table("Later marriage, fall in the birth rate")
    for method, sex in (("paper", "both"), ("default", "female")):
        figures = by_method[method]
        for scenario, falls in _FALLS.items():
            for province, fall in falls.items():
                now, own = (
                    estimate_of(figures, "intrinsic_birth_rate", province=province, sex=each)
                    for each in ("both", sex)
                )
                later = estimate_of(
                    figures, "later_marriage_immediate_birth_rate", province=province, detail=scenario
                )
                cell = f"{province}, {scenario}, {sex}, {method} method"
                table.compare_roughly(cell, fall, own * (1 - later / now), 1, _OTHER_LIFE_TABLE)
    return table

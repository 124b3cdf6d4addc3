"""Afzal: crude rates, the denominator adjustment, and expected populations."""

import pandas as pd

from pgedb import published
from pgedb.methods.denominators import adjust, crude_rates, geometric_growth
from pgedb.reproduce.comparison import EAST, WEST, Table, estimate_of, records_of, row_of
from pgedb.services import demography

_YEARS = ("1962", "1963", "1964", "1965")
_PERIODS = (*_YEARS, "1962-1965")
_MEASURES = ("population", "births", "deaths")

# Table 1, per 100, for each period.
_NATURAL_INCREASE = {
    (WEST, "CD"): (3.3, 3.4, 3.5, 3.3, 2.4),
    (WEST, "LR"): (2.8, 2.6, 2.6, 2.7, 2.7),
    (WEST, "CS"): (2.5, 2.7, 2.9, 2.8, 2.7),
    (EAST, "CD"): (3.7, 3.6, 2.9, 2.9, 3.3),
    (EAST, "LR"): (3.0, 3.2, 2.7, 2.6, 2.8),
    (EAST, "CS"): (2.9, 3.5, 2.6, 2.8, 2.9),
}
# Table 2: births, deaths, and the adjusted death and birth rates.
_ADJUSTED = {
    (WEST, "CS"): (6_394_000, 1_820_400, 11.82, 41.52),
    (WEST, "LR"): (6_896_000, 2_500_000, 16.89, 46.59),
    (WEST, "CD"): (8_670_000, 3_068_300, 16.27, 45.97),
    (EAST, "CS"): (9_302_000, 2_999_400, 13.52, 41.92),
    (EAST, "LR"): (9_717_000, 3_594_700, 16.68, 45.08),
    (EAST, "CD"): (11_496_000, 4_382_000, 17.53, 45.93),
}
_GROWTH = {WEST: 29.7, EAST: 28.4}
_FACTORS = {WEST: 1.136, EAST: 1.144}
# Table 3: unadjusted, adjusted, and the last digit printed.
_SUMMARY_RATES = {
    WEST: {"GFR": (249, 219, 1), "TFR": (7.95, 7.00, 0.01), "GRR": (3.86, 3.39, 0.01)},
    EAST: {"GFR": (245, 214, 1), "TFR": (7.40, 6.46, 0.01), "GRR": (3.59, 3.09, 0.01)},
}
# Appendix Table I, for 1963 to 1965: thousands expected, their growth per 100, and that of the counts.
_EXPECTED = {
    WEST: ((40_995, 42_165, 43_449), (2.64, 2.85, 3.05), (0.54, 5.56, 2.87)),
    EAST: ((53_896, 55_528, 57_045), (3.12, 3.03, 2.73), (3.94, 1.82, 2.76)),
}


def tables() -> list[Table]:
    totals = published.table("totals_1962_1965")
    fertility = published.table("fertility_1963_1965")
    figures = demography.adjusted_rates_from(
        totals, method="paper", fertility=fertility.drop(columns="asfr_adjusted")
    ).figures
    return [
        *_crude_rates(totals),
        _adjustment(totals, figures),
        _fertility(totals, fertility, figures),
        _expected(figures),
    ]


def _by_year(totals: pd.DataFrame, province: str, series: str) -> pd.DataFrame:
    """Population, births and deaths. Every series has the survey's population."""
    own = totals[
        (totals["province"] == province)
        & ((totals["series"] == series) | (totals["measure"] == "population"))
    ]
    return own.pivot_table("value", "year", "measure")[list(_MEASURES)].rename(index=str)


def _crude_rates(totals: pd.DataFrame) -> list[Table]:
    crude, increase = Table("Table 1, crude rates"), Table("Table 1, natural increase")
    printed = published.table("crude_rates_1962_1965")
    for (province, series), increases in _NATURAL_INCREASE.items():
        yearly = _by_year(totals, province, series)
        for period, printed_increase in zip(_PERIODS, increases, strict=True):
            births, deaths = crude_rates(*(yearly.loc[[period]] if period in _YEARS else yearly).sum())
            where = f"{province}, {series}, {period}"
            for measure, rate in (("crude_birth_rate", births), ("crude_death_rate", deaths)):
                row = row_of(printed, province=province, series=series, period=period, measure=measure)
                crude.compare(f"{measure}, {where}", row["per_1000"], 1000 * rate, 0.5)
            # The paper subtracts two rounded rates.
            increase.compare(where, printed_increase, 100 * (births - deaths), 0.1)
    return [crude, increase]


def _adjustment(totals: pd.DataFrame, figures: pd.DataFrame) -> Table:
    table = Table("Table 2, adjusted crude rates")
    for (province, series), (births, deaths, death_rate, birth_rate) in _ADJUSTED.items():
        where, summed = f"{province}, {series}", _by_year(totals, province, series).sum()
        table.compare(f"births, {where}", births, summed["births"], 0.5, kind="arithmetic")
        table.compare(f"deaths, {where}", deaths, summed["deaths"], 0.5, kind="arithmetic")
        for event, rate in (("death", death_rate), ("birth", birth_rate)):
            computed = estimate_of(figures, f"adjusted_crude_{event}_rate", province=province, series=series)
            table.compare(f"{event} rate, {where}", rate, computed, 0.01)
    for province, growth in _GROWTH.items():
        labels = {"province": province, "series": "CD"}
        table.compare(f"growth rate, {province}", growth, estimate_of(figures, "growth_rate", **labels), 0.05)
        table.compare(
            f"factor, {province}",
            _FACTORS[province],
            estimate_of(figures, "adjustment_factor", **labels),
            0.0005,
        )
    return table


def _fertility(totals: pd.DataFrame, printed: pd.DataFrame, figures: pd.DataFrame) -> Table:
    """Both the unadjusted rate and the adjusted one are rounded, hence a tolerance of one digit."""
    table = Table("Table 3, adjusted fertility")
    for row in records_of(printed):
        labels = {"province": row.province, "series": "CD", "detail": row.age_group}
        rate = estimate_of(figures, "adjusted_age_specific_fertility_rate", **labels) / 1000
        table.compare(f"{row.province}, {row.age_group}", row.asfr_adjusted, rate, 0.001)
    for province, rates in _SUMMARY_RATES.items():
        growth = estimate_of(figures, "growth_rate", province=province, series="CD") / 1000
        adjustment = adjust(growth, *_by_year(totals, province, "CD").to_numpy().T)
        for name, (unadjusted, adjusted, digit) in rates.items():
            table.compare(
                f"adjusted {name}, {province}", adjusted, adjustment.adjusted([unadjusted])[0], digit
            )
        own = demography.fertility_from(printed.drop(columns="asfr_adjusted"), province=province).figures
        table.compare(f"TFR, {province}", rates["TFR"][0], estimate_of(own, "total_fertility_rate"), 0.005)
    return table


def _expected(figures: pd.DataFrame) -> Table:
    table = Table("Appendix Table I, expected population")
    for province, (thousands, expected_growth, counted_growth) in _EXPECTED.items():
        labels = {"province": province, "series": "CS"}
        counted = [estimate_of(figures, "counted_population", **labels, detail=year) for year in _YEARS]
        expected = [
            counted[0],
            *(estimate_of(figures, "expected_population", **labels, detail=year) for year in _YEARS[1:]),
        ]
        for place, year in enumerate(_YEARS[1:]):
            table.compare(
                f"expected population, {province}, {year}", thousands[place], expected[place + 1] / 1000, 1
            )
            for name, sizes, printed in (
                ("expected", expected, expected_growth),
                ("counted", counted, counted_growth),
            ):
                growth = 100 * geometric_growth(sizes[place], sizes[place + 1], 1)
                table.compare(f"{name} growth, {province}, {year}", printed[place], growth, 0.01)
    return table

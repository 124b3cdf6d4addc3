"""Aslam, Hashmi and Seltzer: eighteen abridged life tables."""

import pandas as pd

from pgedb import published
from pgedb.methods.denominators import crude_rates
from pgedb.reproduce.comparison import PAKISTAN, Erratum, Kind, Table, estimate_of, records_of, row_of
from pgedb.services import demography

_LABELS = ["series", "province", "sex"]
_AGES = {"0": 0, "1-4": 1, **{f"{age}-{age + 4}": age for age in range(5, 70, 5)}, "70+": 70}
# The authors carry whole numbers from line to line, so their rounding builds up down the table.
_TOLERANCES = {"qx": 1e-6, "lx": 3, "dx": 2, "nLx": 15, "Tx": 120, "ex": 0.01}

# By column and age. The fitted cells rest on a width of 4.5 years for ages 1-4, which the text omits.
_KINDS: dict[tuple[str, object], Kind] = {
    **dict.fromkeys([("qx", 0), ("lx", 0), ("qx", 70)], "identity"),
    **dict.fromkeys([("nLx", 1), ("Tx", 0), ("Tx", 1), ("ex", 0), ("ex", 1)], "fitted"),
}

_WRONG_RATE = "The authors took 5q65 for a death rate of 23, where Table II has 21."
_SHORT_SUM = "The printed Tx is 1,000 short of its sum from age 55 up the table."
_WITH_WRONG_RATE, _WITH_SHORT_SUM = ("CD", "East Pakistan", "female"), ("LR", "Pakistan", "female")
# Table IV: infant deaths per 100 deaths, in the order of `deaths_1962`.
_INFANT_SHARES = (
    40.7, 40.0, 44.6, 43.3, 36.8, 36.6, 40.2, 38.7, 44.9, 43.0,
    35.8, 34.3, 41.5, 41.6, 44.2, 43.5, 38.5, 39.5,
)  # fmt: skip
# For Pakistan: the sex ratio at birth, and that expected of the population.
_SEX_RATIOS = {"CD": (107, 114), "LR": (110, 117)}


def tables() -> list[Table]:
    printed = published.table("life_tables_1962").assign(age=lambda rows: rows["age_group"].map(_AGES))
    rates = _death_rates(printed)
    computed = _life_tables(rates)
    return [
        _infant_shares(),
        *_against_print(printed, computed, _with_the_authors_slips(rates, computed)),
        _sex_ratios(rates),
        _rates_of_both_sexes(),
        Table("Myers' indexes").leave_out("all", 12, "Single years of age are not printed."),
    ]


def _death_rates(life_tables: pd.DataFrame) -> pd.DataFrame:
    """Those of Tables II and III, with the appendix's q0, which has one digit more."""
    rates = published.table("death_rates_1962").query("age_group != 'all'")
    return rates.merge(life_tables.query("age == 0")[[*_LABELS, "age_group", "qx"]], how="left")


def _life_tables(rates: pd.DataFrame) -> pd.DataFrame:
    return (
        demography.life_tables_from(rates, method="paper")
        .life_tables.set_index([*_LABELS, "age"])
        .sort_index()
    )


def _with_the_authors_slips(rates: pd.DataFrame, computed: pd.DataFrame) -> pd.DataFrame:
    """The two tables in which one slip runs through many cells, recomputed with that slip."""
    own = rates[(rates[_LABELS] == list(_WITH_WRONG_RATE)).all(axis="columns")]
    wrong_rate = _life_tables(own.assign(per_1000=own["per_1000"].mask(own["age_group"] == "65-69", 23)))
    short = computed.loc[[key[:3] == _WITH_SHORT_SUM for key in computed.index]]
    short_sum = short["Tx"] - 1000 * (short.index.get_level_values("age") <= 55)
    return pd.concat(
        [
            wrong_rate.assign(note=_WRONG_RATE),
            short.assign(Tx=short_sum, ex=short_sum / short["lx"], note=_SHORT_SUM),
        ]
    )


def _against_print(printed: pd.DataFrame, computed: pd.DataFrame, slipped: pd.DataFrame) -> list[Table]:
    expectancies = Table("Tables V and VI, life expectancy")
    appendix = Table("Appendix, life tables")
    right, wrong = computed.to_dict("index"), slipped.to_dict("index")

    def compare(table: Table, row: tuple[object, ...], column: str, tolerance: float) -> None:
        key = tuple(getattr(row, name) for name in (*_LABELS, "age"))
        value = right[key][column]
        slip = Erratum(wrong[key][column], value, wrong[key]["note"]) if key in wrong else None
        cell, kind = ", ".join(map(str, (column, *key))), _KINDS.get((column, key[-1]), "method")
        table.compare(cell, getattr(row, column), value, tolerance, slip, kind=kind)

    for row in records_of(published.table("life_expectancy_1962")):
        # These are the appendix's values, rounded again.
        compare(expectancies, row, "ex", 0.05 + _TOLERANCES["ex"])
    for row in records_of(printed):
        for column, tolerance in _TOLERANCES.items():
            compare(appendix, row, column, tolerance)
    appendix.leave_out("CD, West Pakistan, male", len(_AGES) * len(_TOLERANCES), "The scan lacks this table.")
    return [expectancies, appendix]


def _infant_shares() -> Table:
    table, deaths = Table("Table IV, infant deaths", kind="arithmetic"), published.table("deaths_1962")
    for row, printed in zip(records_of(deaths), _INFANT_SHARES, strict=True):
        where = f"{row.series}, {row.province}, {row.sex}"
        # Some of these are cut off, and not rounded.
        table.compare(f"percent of deaths, {where}", printed, 100 * row.infant_deaths / row.deaths, 0.1)
        if row.sex == "both":
            sexes = [
                row_of(deaths, series=row.series, province=row.province, sex=sex)
                for sex in ("male", "female")
            ]
            for column in ("deaths", "infant_deaths"):
                table.compare(
                    f"{column}, {where}", getattr(row, column), sum(each[column] for each in sexes), 100
                )
    return table


def _rates_of_both_sexes() -> Table:
    """Table IV's deaths over the births and population of 1962, which Afzal prints for both sexes."""
    table = Table("Tables II and III, death rates")
    printed = published.table("death_rates_1962")
    totals = published.table("totals_1962_1965").query("year == 1962")
    for row in records_of(published.table("deaths_1962").query("sex == 'both'")):
        own = totals if row.province == PAKISTAN else totals[totals["province"] == row.province]
        births = own.query("measure == 'births' and series == @row.series")["value"].sum()
        people = own.query("measure == 'population'")["value"].sum()
        labels, where = {name: getattr(row, name) for name in _LABELS}, f"{row.series}, {row.province}"
        infant, crude = (row_of(printed, **labels, age_group=ages)["per_1000"] for ages in ("0", "all"))
        table.compare(f"infants, {where}", infant, 1000 * row.infant_deaths / births, 0.5, kind="arithmetic")
        table.compare(f"all ages, {where}", crude, 1000 * crude_rates(people, births, row.deaths)[1], 0.05)
    rest = len(printed) - len(table.cells)
    return table.leave_out("by sex, and at other ages", rest, "Deaths and population by age are not printed.")


def _sex_ratios(rates: pd.DataFrame) -> Table:
    table = Table("Expected sex ratio")
    for series, (at_birth, expected) in _SEX_RATIOS.items():
        analysis = demography.life_tables_from(
            rates, province="Pakistan", series=series, method="paper", sex_ratio_at_birth=at_birth
        )
        table.compare(series, expected, estimate_of(analysis.figures, "expected_sex_ratio"), 0.5)
    return table

"""Yusuf: raising factors, through the views of a real warehouse, and the tables of reliability."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from pgedb import published
from pgedb.db.database import Database
from pgedb.loaders import load
from pgedb.methods.denominators import crude_rates
from pgedb.reproduce.comparison import Table, records_of, row_of

_NO_CARDS = "It needs the event cards, which the paper does not print."
_NEAR = "Within about 1%, which rounding does not explain."
_SE_NEAR_MISSES = {
    "Total defacto births, 1965, East Pakistan, CD",
    "Fertility rate for women aged 45-49 years, 1965, East Pakistan, CS",
    "Infant mortality rate for female babies, 1964, West Pakistan, CS",
    "Proportion of births of parity 4 +, 1964, East Pakistan, CD",
}


def tables() -> list[Table]:
    return [*_raising_factors(), _totals(), _crude_rates(), _standard_errors()]


def _raising_factors() -> list[Table]:
    derived, printed = _derived_factors(), published.table("raising_factors")
    population, register, survey, base, adjusted = tables = [
        Table("Table 2, population factors"),
        Table("Table 3, register factors"),
        Table("Table 4, survey factors"),
        Table("Table 5, basic CD factors"),
        Table("Table 6, adjusted CD factors"),
    ]
    for row in records_of(printed):
        area = f"area {row.area}"
        if row.table == 2:
            population.compare(area, row.factor, row_of(derived, deck="PC", area=row.area)["factor"], 0.5)
        elif row.table == 3:
            found = row_of(derived, deck="LR", event="birth", area=row.area)
            early = row.half == 1 and pd.notna(found["factor_before_extension"])
            when = "first half of 1962" if row.half == 1 else "later"
            register.compare(
                f"{area}, {when}", row.factor, found["factor_before_extension" if early else "factor"], 0.5
            )
        elif row.table == 4 and row.year == 1964:
            # The one year whose survey had no gap.
            found = row_of(derived, deck="CS", event=row.event, area=row.area)
            survey.compare(f"{area}, {row.event}s, 1964", row.factor, found["factor"], 0.5)
        elif row.table == 5:
            base.compare(
                area,
                row.factor,
                row_of(derived, deck="AN", event="birth", area=row.area)["base_factor"],
                0.05,
            )
    survey.leave_out(
        "1962, 1963 and 1965", int(((printed["table"] == 4) & (printed["year"] != 1964)).sum()), _NO_CARDS
    )
    _compare_extensions(adjusted, printed.query("table == 6 and year == 1962"), derived)
    adjusted.leave_out("the rest", int((printed["table"] == 6).sum()) - len(adjusted.cells), _NO_CARDS)
    return tables


def _compare_extensions(table: Table, printed: pd.DataFrame, derived: pd.DataFrame) -> None:
    """In an extended area with no survey, the early factor over the late one is 1 + g, whatever the cards."""
    extended = published.table("areas").query("systems == 'LR' and extended_on.notna()")["area"]
    for area, event in product(extended, ("birth", "death")):
        early, late = (row_of(printed, area=area, event=event, half=half)["factor"] for half in (1, 2))
        found = row_of(derived, deck="AN", event=event, area=area)
        ratio = found["factor_before_extension"] / found["factor"]
        table.compare(f"area {area}, {event}s, early over late", early / late, ratio, 0.001)


def _derived_factors() -> pd.DataFrame:
    """Loads the printed design. A round needs cards, so each area gets two, on which no factor here rests."""
    areas = published.table("areas")
    cards = areas[["area"]].assign(system=areas["systems"].replace("LR+CS", "both"), date="1962-12-01")
    events = cards.merge(pd.DataFrame({"event": ["birth", "death"]}), how="cross")
    rounds = pd.DataFrame({"year": [1962], "simulated": ["yes"]})
    with TemporaryDirectory() as folder:
        warehouse = Database(Path(folder) / "design.duckdb")
        load(
            warehouse.location,
            {"strata": published.table("strata"), "areas": areas, "events": events, "rounds": rounds},
        )
        return warehouse.query("select * from raising_factors")


def _totals() -> Table:
    table, totals = (
        Table("Table 8, totals against Afzal's", kind="arithmetic"),
        published.table("totals_1962_1965"),
    )
    for row in records_of(published.table("reliability")):
        if row.parameter.startswith("Total defacto"):
            labels = {
                "measure": row.parameter.split()[-1],
                "year": int(row.year),
                "province": row.province,
                "series": row.series,
            }
            table.compare(
                ", ".join(map(str, labels.values())),
                row.estimate,
                row_of(totals, **labels)["value"] / 1000,
                0.5,
            )
    return table


def _crude_rates() -> Table:
    """From the totals of Table 8, in thousands, with its two wrong digits mended."""
    table, printed = Table("Table 9, crude rates"), published.table("reliability")
    totals = printed[printed["table"] == 8].replace({"estimate": {327: 827, 50_573: 56_573}})
    for row in records_of(printed[printed["parameter"].str.contains("crude")]):
        basis, event = "de jure" if "jure" in row.parameter else "defacto", row.parameter.split()[-2]
        people, births, deaths = (
            row_of(
                totals,
                parameter=f"Total {basis} {measure}",
                year=row.year,
                province=row.province,
                series=series,
            )["estimate"]
            for measure, series in (("population", "CS"), ("births", row.series), ("deaths", row.series))
        )
        rate = 1000 * float(crude_rates(people, births, deaths)[event == "death"])
        cell = f"{basis}, {event}s, {row.year:g}, {row.province}, {row.series}"
        rounding = (500 + rate / 2) / people
        table.compare(cell, 1000 * row.estimate, rate, rounding, rough=(0.01 * rate, _NEAR))
    return table


def _standard_errors() -> Table:
    table = Table("Tables 8-10, SE = estimate x CV", kind="arithmetic")

    def compare(cell: str, estimate: float, cv: float, se: float, digit: float, cv_digit: float) -> None:
        if cell in _SE_NEAR_MISSES:
            table.compare_roughly(cell, se, estimate * cv, 0.011 * se, _NEAR)
        else:
            table.compare(cell, se, estimate * cv, (digit + cv * digit + estimate * cv_digit) / 2)

    for row in records_of(published.table("reliability")):
        cell = ", ".join(
            [row.parameter, *([] if pd.isna(row.year) else [f"{row.year:g}"]), row.province, row.series]
        )
        digits = (1, 1e-5) if row.table == 8 else (1e-6, 1e-6 if row.series == "CD" else 1e-5)
        compare(cell, row.estimate, row.cv, row.se, *digits)
    for row in records_of(published.table("death_rates_1964_1965")):
        compare(
            f"Death rate at {row.age_group}, {row.sex}, {row.year}, {row.province}",
            row.rate,
            row.cv,
            row.se,
            1e-6,
            1e-6,
        )
    crude = published.table("reliability")["parameter"].str.contains("crude").sum()
    return table.leave_out("the other estimates, and the CVs", 2 * len(table.cells) - int(crude), _NO_CARDS)

"""Completeness of death records by the generalized growth balance, from the warehouse or a plain table."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from pgedb.db.choices import AgeSpan, Choice, Years, age_span
from pgedb.db.database import Database
from pgedb.errors import QueryError
from pgedb.loaders.mapping import MappingSource
from pgedb.methods.checks import SEXES, MethodError, floats
from pgedb.methods.denominators import events_since_first_count
from pgedb.methods.growth_balance import DEFAULT_AGES, GrowthBalance, generalized_growth_balance
from pgedb.services.demography.analysis import Record, with_notes_last
from pgedb.services.demography.plain_table import PlainTable, Source
from pgedb.services.demography.table_choices import TableChoices
from pgedb.services.demography.totals import (
    Selection,
    Totals,
    read_totals,
    round_times,
    span_of_rounds,
    values_of,
)

_FIGURES = ("completeness", "relative_completeness", "coverage_ratio", "slope", "intercept", "r_squared")
_PLAUSIBLE, _POOR_FIT, _SHORT_SPAN = (0.6, 1.2), 0.95, 5


def growth_balance(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    ages: AgeSpan = DEFAULT_AGES,
    points: bool = False,
) -> pd.DataFrame:
    """Estimates the completeness of each series' deaths from the survey's counts in two rounds.

    The counts are taken as mid-round, so half of the first and last rounds' deaths fall between them.

    Args:
        years: The span from the first count to the second. By default, all rounds.
        province, series: Filters, as in `estimates`.
        ages: The first and last age that the line is fitted to, as in "15-64" or (15, 64).
        points: Give one row for each age, to judge the fit.
    Returns:
        One row for each province, series and sex, with the completeness and the fitted line.
    Example:
        warehouse.growth_balance("1962-65", series="LR")
    """
    with warehouse.reader() as reader:
        first, last = span_of_rounds(reader, years, "The growth balance")
        if missing := sorted(set(range(first, last + 1)) - set(reader.stored_years())):
            raise QueryError(f"The growth balance needs every year's deaths, and {missing[0]} has no round.")
        counts = ["population", "population_by_age", "deaths_by_age"]
        # With their errors, as their notes are passed on whole.
        yearly = read_totals(reader, Selection(None, province, series), counts, with_errors=True)
        times = [time for year, time in sorted(round_times(reader).items()) if first <= year <= last]
    places = defaultdict(list)
    for totals in yearly:
        if first <= totals.about["first_year"] <= last:
            places[totals.about["province"], totals.about["series"]].append(totals)
    cautions = ["The counts' sampling error is not shown."]
    if (span := times[-1] - times[0]) < _SHORT_SPAN:
        cautions = [f"Over {span:.3g} year(s), error in the counts can outweigh the deaths: a rough guide."]
    records = []
    for (place, source), rounds in places.items():
        for sex in SEXES:
            about = {"first_year": first, "last_year": last, "province": place, "series": source, "sex": sex}
            try:
                balance = _of_rounds(rounds, sex, times, age_span(ages))
                found = _records(balance, points, *cautions, *_notes_of_totals(rounds, sex))
            except MethodError as refusal:
                found = [dict.fromkeys(() if points else _FIGURES, np.nan) | {"note": str(refusal)}]
            simulated = any(each.about["simulated"] for each in rounds)
            records += [about | record | {"simulated": simulated} for record in found]
    return with_notes_last(pd.DataFrame(records))


def growth_balance_from(
    source: Source,
    *,
    interval: float | None = None,
    annual: bool = False,
    migration: bool = False,
    ages: AgeSpan = DEFAULT_AGES,
    points: bool = False,
    province: Choice = None,
    sex: Choice = None,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Estimates the completeness of death records from a table of two censuses and the deaths between them.

    Args:
        source: A file or DataFrame of age, pop1, pop2 and deaths, and optionally date1, date2 and migrants.
        interval: The years between the counts, in place of their dates.
        annual: Deaths and migrants are yearly averages, not totals.
        migration: Allow for the net arrivals in `migrants`.
        sex: Only the rows of this sex.
        ages, points: As in `growth_balance`.
        years, province: Pick among the years and the places that the file holds.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns:
        One row for each part of the table, such as a sex, with the completeness and the fitted line.
    Example:
        growth_balance_from("censuses.csv", ages=(15, 64))
    """
    choices = TableChoices(years, province, mapping, encoding, sheet)
    whole = PlainTable.read(source, choices, "age", "first_count", "last_count", "deaths")
    records = []
    for part in whole.split({"sex": sex}):
        table = part.by_age()
        years_apart = table.years_between_counts() if interval is None else interval
        if (closing := table.ranges[-1][1]) is not None and closing > table.ranges[-1][0] and closing < 99:
            raise table.error(f"the ages end at {closing}. The method needs an open last group, such as 85+.")
        scale = years_apart if annual else 1
        with table.named_in_errors():
            balance = generalized_growth_balance(
                table.ages,
                table.counts("first_count"),
                table.counts("last_count"),
                table.counts("deaths") * scale,
                years_apart,
                migrants=table.numbers("migrants", signed=True) * scale if migration else None,
                fitted_ages=age_span(ages),
            )
        records += [part.labels | record for record in _records(balance, points)]
    return with_notes_last(pd.DataFrame(records))


def _of_rounds(
    rounds: Sequence[Totals], sex: str, times: list[float], ages: tuple[int, int]
) -> GrowthBalance:
    if len(rounds) != len(times):
        raise MethodError("A round of the span lacks this province or series.")
    tables = [each.get("population_by_age", sex) for each in (rounds[0], rounds[-1])]
    tables += [each.get("deaths_by_age", sex) for each in rounds]
    starts = [floats([cell.age_from for cell in cells]) for cells in tables]
    shared = floats(sorted(set.intersection(*map(set, starts))))
    if any(each[0] > 0 for each in starts) or any(cells[-1].age_to is not None for cells in tables):
        raise MethodError("The counts or the deaths do not cover all ages.")
    first, last, *deaths = (
        np.add.reduceat(values_of(cells), np.searchsorted(each, shared))
        for cells, each in zip(tables, starts, strict=True)
    )
    between, years = events_since_first_count(deaths, times)[-1], times[-1] - times[0]
    return generalized_growth_balance(shared, first, last, between, years, fitted_ages=ages)


def _notes_of_totals(rounds: Sequence[Totals], sex: str) -> Iterable[str]:
    totals = [row for each in rounds for name in ("population", "deaths") for row in each.find(name, sex)]
    return dict.fromkeys(
        sentence for row in totals for sentence in re.findall(r"\S.*?\.(?= |$)", row.note or "")
    )


def _records(balance: GrowthBalance, points: bool, *given: str) -> list[Record]:
    if points:
        columns = (balance.ages, balance.recorded, balance.implied, balance.fitted)
        return [
            {
                "age": int(age),
                "recorded_death_rate": 1000 * recorded,
                "implied_death_rate": 1000 * implied,
                "line": 1000 * (balance.intercept + balance.slope * recorded),
                "fitted": bool(fitted),
            }
            for age, recorded, implied, fitted in zip(*columns, strict=True)
        ]
    figures, cautions = {name: getattr(balance, name) for name in _FIGURES}, list(given)
    if balance.r_squared < _POOR_FIT:
        figures |= dict.fromkeys(_FIGURES[:3], np.nan)
        cautions = ["No estimate: the points are far from a line. Look at them, and try other ages."]
    elif not _PLAUSIBLE[0] <= balance.completeness <= _PLAUSIBLE[1]:
        cautions.append(
            "A result so far from 1 is unsure. Are the deaths annual or totals, and is there migration?"
        )
    ages = {"ages": f"{balance.ages[balance.fitted][0]:g}-{balance.last_fitted_age:g}"}
    return [figures | ages | {"note": " ".join(cautions) or None}]

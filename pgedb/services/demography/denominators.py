"""Denominator-adjusted rates (Afzal) from the warehouse or from a plain table."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pgedb.db.choices import Choice, Years
from pgedb.db.database import Database
from pgedb.loaders.mapping import MappingSource
from pgedb.methods import denominators
from pgedb.methods.checks import METHODS, Floats, MethodError, floats, one_of
from pgedb.methods.denominators import Adjustment
from pgedb.methods.measures import Measure, Measures, age_label
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import UNITS, Analysis, Record, figure, frame_of, withheld
from pgedb.services.demography.fertility_schedules import schedule_from
from pgedb.services.demography.plain_table import PlainTable, Source
from pgedb.services.demography.standard_errors import Figures, Inputs, Selector
from pgedb.services.demography.table_choices import TableChoices
from pgedb.services.demography.totals import Selection, Totals, read_totals, round_times, span_of_rounds

ADJUSTMENT_INDICATORS = ("population", "births", "deaths", "population_growth_rate")
_FERTILITY = (
    "age_specific_fertility_rate",
    "general_fertility_rate",
    "total_fertility_rate",
    "gross_reproduction_rate",
)
_ADJUSTED = (
    Measure("adjusted_population"),
    Measure("adjustment_factor"),
    Measure("adjusted_crude_birth_rate"),
    Measure("adjusted_crude_death_rate"),
)
_PLAUSIBLE_FACTORS = (2 / 3, 1.5)


def adjusted_rates(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    basis: Choice = "de facto",
    method: str = "default",
    save: bool = False,
) -> Analysis:
    """Adjusts rates to the population at which births less deaths equal growth.

    Args:
        years: A span, such as "1962-65". By default that of all rounds.
        province, series, basis: A value or a list of values. None means all.
        method: "default", or "paper" to round the growth rate first, as Afzal does.
        save: Also keep the result in the warehouse, for SQL and BI tools.
    Returns: `figures`, with their standard errors.
    Example: warehouse.adjusted_rates("1962-65", series="CD").figures
    """
    one_of(method, METHODS, "method")
    figures = Figures()
    with warehouse.reader() as reader:
        span = span_of_rounds(reader, years, "Adjusting the population")
        selection = Selection(span, province, series, basis)
        pooled = read_totals(reader, selection, [*ADJUSTMENT_INDICATORS, *_FERTILITY])
        yearly: dict[tuple[str, ...], list[Totals]] = {}
        for totals in read_totals(reader, selection._replace(years=None), ["population"]):
            if span[0] <= totals.about["first_year"] <= span[1]:
                yearly.setdefault(totals.subject, []).append(totals)
        times = round_times(reader)
        for totals in pooled:
            _estimate(totals, yearly[totals.subject], times, figures, method)
        analysis = Analysis(figures.with_errors(reader))
        revisions = saved.read_revisions(reader)
    if save:
        parameters = saved.changed(adjusted_rates, {"method": method})
        saved.save(warehouse, "adjusted_rates", analysis, parameters, revisions)
    return analysis


def adjusted_rates_from(
    source: Source,
    *,
    province: Choice = None,
    series: Choice = None,
    method: str = "default",
    fertility: Source | None = None,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Analysis:
    """As `adjusted_rates`, from a plain table and with no standard errors.

    Args:
        source: A file or DataFrame with `year`, `population`, `births` and `deaths`.
        fertility: Fertility rates by age, to be adjusted too.
        years, province: Pick among the years and the places that the file holds.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns: `figures`.
    Example: Warehouse.adjusted_rates_from("totals.csv", fertility="fertility.csv").figures
    """
    choices = TableChoices(years, province, mapping, encoding, sheet)
    whole = _measures_in_columns(PlainTable.read(source, choices, "year", "population", "births", "deaths"))
    schedules = (
        None if fertility is None else PlainTable.read(fertility, choices.for_second_file(), "age", "asfr")
    )
    records: list[Record] = []
    for part in whole.split({"series": series}, across=("year",)):
        order = np.argsort(part.numbers("year"))
        years, people, births, deaths = (
            part.numbers(role)[order] for role in ("year", "population", "births", "deaths")
        )
        with part.named_in_errors():
            growth = denominators.growth_between_counts(years, people, method=method)
        measures, note = _unadjusted(growth, people.sum(), births.sum(), deaths.sum()), None
        try:
            adjustment = denominators.adjust(growth, people, births, deaths)
        except MethodError as refusal:
            records += withheld(part.labels, _ADJUSTED, refusal)
        else:
            adjusted, note = _adjusted(adjustment), _caution(adjustment)
            if schedules is not None:
                adjusted |= _adjusted_schedule(schedules.matching(part.labels), adjustment)
            records += [figure(part.labels, measure, value, note) for measure, value in adjusted.items()]
        records += [figure(part.labels, measure, value) for measure, value in measures.items()]
        records += _by_year(part.labels, years, years, people, births, deaths)
    return Analysis(frame_of(records))


def adjustment_of(
    totals: Totals, inputs: Inputs, method: str, rounds: int = 1
) -> Callable[[Floats], Adjustment]:
    """The adjustment as a function of pooled totals. Only its `population` depends on `rounds`."""
    pooled, growth = _pooled(totals, inputs, method)
    measured = totals.get("population_growth_rate")[0]
    if (
        measured.ci_low is not None
        and measured.ci_high is not None
        and measured.ci_low <= 0 <= measured.ci_high
        # Growth that is itself near zero gets the method's own explanation, whatever its interval.
        and abs(growth(inputs.values)) >= denominators.LEAST_GROWTH
    ):
        raise MethodError(
            f"No adjustment: growth of {measured.estimate:.1f} per 1,000 cannot be told from zero "
            f"(95% interval {measured.ci_low:.1f} to {measured.ci_high:.1f}), and the method divides by it. "
            "A longer span may help."
        )
    return lambda values: denominators.adjust(
        growth(values), *(pooled(values)[..., place : place + 1] / rounds for place in range(3))
    )


def _pooled(totals: Totals, inputs: Inputs, method: str) -> tuple[Selector, Selector]:
    """What picks the span's `ADJUSTMENT_INDICATORS` from the inputs, and what gives its growth rate."""
    rows = [totals.get(indicator)[0] for indicator in ADJUSTMENT_INDICATORS]
    pooled, exact = inputs.take(rows), rows[-1].estimate / 1000
    # The paper's rounding is added as a constant, so that the growth rate keeps its sampling error.
    rounding = float(denominators.as_printed(exact)) - exact if method == "paper" else 0
    return pooled, lambda values: pooled(values)[..., 3] / 1000 + rounding


def _estimate(
    totals: Totals, yearly: list[Totals], times: dict[int, float], figures: Figures, method: str
) -> None:
    inputs = Inputs()
    try:
        adjustment = adjustment_of(totals, inputs, method, len(yearly))
        rows = [row for name in _FERTILITY for row in totals.find(name) if row.estimate is not None]
        fertility = inputs.take(rows)

        def measures(values: Floats) -> Measures:
            found, adjusted = _adjusted(adjustment(values)), adjustment(values).adjusted(fertility(values))
            for place, row in enumerate(rows):
                name, ages = f"adjusted_{row.indicator}", None if row.age_group == "all" else row.age_group
                found[Measure(name, "both", ages)] = adjusted[..., place] / UNITS[name].scale
            return found

        figures.estimate(totals.about, inputs, measures, _caution(adjustment(inputs.values)))
    except MethodError as refusal:
        figures.records += withheld(totals.about, _ADJUSTED, refusal)
    if all(each.has(name) for each in (totals, *yearly) for name in ADJUSTMENT_INDICATORS[:3]):
        inputs = Inputs()
        pooled, growth = _pooled(totals, inputs, method)
        figures.estimate(
            totals.about, inputs, lambda values: _unadjusted(growth(values), *pooled(values).T[:3])
        )
        counts = ([each.get(name)[0].estimate for each in yearly] for name in ADJUSTMENT_INDICATORS[:3])
        years = floats([each.about["first_year"] for each in yearly])
        figures.records += _by_year(
            totals.about, years, floats([times[int(year)] for year in years]), *map(floats, counts)
        )


def _unadjusted(growth: Floats, person_years: Floats, births: Floats, deaths: Floats) -> Measures:
    birth_rate, death_rate = denominators.crude_rates(person_years, births, deaths)
    return {
        Measure("growth_rate"): growth,
        Measure("crude_birth_rate"): birth_rate,
        Measure("crude_death_rate"): death_rate,
        Measure("natural_increase_rate"): birth_rate - death_rate,
    }


def _adjusted(adjustment: Adjustment) -> Measures:
    values = (adjustment.population, adjustment.factor, adjustment.birth_rate, adjustment.death_rate)
    return dict(zip(_ADJUSTED, values, strict=True))


def _caution(adjustment: Adjustment) -> str | None:
    if _PLAUSIBLE_FACTORS[0] <= adjustment.factor <= _PLAUSIBLE_FACTORS[1]:
        return None
    return "A factor so far from 1 points to migration or a poorly measured growth rate, not to coverage."


def _adjusted_schedule(table: PlainTable, adjustment: Adjustment) -> Measures:
    given = schedule_from(table.by_age())[0]
    rates = replace(
        given, asfr=adjustment.adjusted(given.asfr), asfr_female=adjustment.adjusted(given.asfr_female)
    )
    return {
        Measure("adjusted_age_specific_fertility_rate", "both", age_label(first, first + width - 1)): rate
        for first, width, rate in zip(rates.age, rates.width, rates.asfr, strict=True)
    } | {Measure("adjusted_total_fertility_rate"): rates.total_fertility_rate}


def _by_year(
    about: Record, years: Floats, times: Floats, people: Floats, births: Floats, deaths: Floats
) -> list[Record]:
    expected = denominators.expected_population(people[0], births, deaths, times)
    records = []
    for place, year in enumerate(years):
        records.append(figure(about, Measure("counted_population", "both", f"{year:g}"), people[place]))
        measure = Measure("expected_population", "both", f"{year:g}")
        if year - years[0] != place:
            records += withheld(about, [measure], "The births and deaths of an earlier year are missing.")
        elif place:
            records.append(figure(about, measure, expected[place]))
    return records


def _measures_in_columns(table: PlainTable) -> PlainTable:
    """Turns a long table, with one `measure` and `value` a row, wide. All series share its population."""
    if not table.has("measure", "value"):
        return table
    cells, measure, value = table.cells, str(table.column("measure")), str(table.column("value"))
    if "sex" in cells:
        cells = cells[cells["sex"] == "both"].drop(columns="sex")
    keys = table.label_columns(cells)
    people, births, deaths = (
        cells.loc[cells[measure] == name, [*keys, value]].rename(columns={value: name})
        for name in ADJUSTMENT_INDICATORS[:3]
    )
    shared = [key for key in keys if key != "series"]
    if "year" not in keys or people.duplicated(shared).any() or people.empty or births.empty:
        raise table.lacks("the measures population, births and deaths, once for each year")
    wide = births.reset_index(names="row").merge(deaths, "left", on=keys)
    return replace(
        table, cells=wide.merge(people[[*shared, "population"]], "left", on=shared).set_index("row")
    )

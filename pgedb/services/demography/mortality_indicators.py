"""Under-five and adult mortality, life expectancy and the age-standardised death rate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from pgedb.db.choices import Ages, Choice, Years
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.loaders.mapping import MappingSource
from pgedb.methods import mortality_measures as formulas
from pgedb.methods.checks import SEXES, Floats, MethodError
from pgedb.methods.life_table import WIDEST_GREVILLE_GROUP
from pgedb.methods.measures import Measure, age_label, measure_at_age
from pgedb.methods.mortality_measures import WHO_STANDARD, StandardPopulation
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import (
    Analysis,
    Record,
    chosen_sexes,
    figure,
    frame_of,
    joined,
    withheld,
)
from pgedb.services.demography.categories import Causes, causes_of, read_mortality_totals
from pgedb.services.demography.mortality_schedules import (
    MORTALITY_ROLES,
    DeathCounts,
    counts_from,
    death_counts_of,
    life_table_from,
    life_table_of,
)
from pgedb.services.demography.plain_table import PlainTable, Source
from pgedb.services.demography.standard_errors import Figures, Inputs, Selector
from pgedb.services.demography.table_choices import TableChoices
from pgedb.services.demography.totals import Selection, Totals

Standard = Source | Mapping[str, float] | None
# A figure as a function of the inputs, and its note.
_Formula = tuple[Selector, str | None]

_READ = ("deaths_by_age", "population_by_age")
_AGE_SPANS = {"under_five_mortality_rate": (0, 5), "adult_mortality_rate": (15, 60)}
MORTALITY_INDICATORS = (*_AGE_SPANS, "life_expectancy", "standardised_death_rate")
_WIDER_GROUPS = "The rounds record different age groups, so both are taken in those that they share."


def mortality(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    sex: Choice = None,
    basis: Choice = "de facto",
    by: Choice = None,
    ages: Ages = None,
    without: Causes = None,
    open_age: int | None = None,
    standard: Standard = None,
    save: bool = False,
) -> Analysis:
    """Computes under-five and adult mortality (45q15), life expectancy and the standardised death rate.

    Args:
        years: A round (1962), a span to pool ("1962-65"), or None for each round on its own.
        province, series, sex, basis: A value or a list of values. None means all.
        by, ages, without, open_age: As for `life_tables`. A breakdown of deaths alone, such as by "cause",
            gives each category's part of the standardised rate, and none of the other three figures.
        standard: A file or DataFrame of `age` and `population`, or a dictionary such as {"0-14": 26,
            "15+": 74}. By default the WHO World Standard.
        save: Also keep the result in the warehouse, for SQL and BI tools.
    Returns: `figures`, with their standard errors and intervals.
    Example: warehouse.mortality(2020, province="All", series="CD", by="type").figures
    """
    sexes, weights = chosen_sexes(sex), _standard_population(standard)
    selection = Selection(years, province, series, basis, by, ages)
    with warehouse.reader() as reader:
        totals = read_mortality_totals(reader, selection, _READ, without=without, allow_parts=True)
        figures = mortality_figures(totals, Figures(), sexes, weights, open_age)
        analysis = Analysis(figures.with_errors(reader, ages))
        revisions = saved.read_revisions(reader)
    if save:
        # The standard's numbers are saved, not its file's name, so that a refresh does not need the file.
        parameters = {
            **selection.breakdown,
            "without": causes_of(without),
            "open_age": open_age,
            "standard": None if standard is None else _as_dictionary(weights),
        }
        saved.save(warehouse, "mortality", analysis, saved.changed(mortality, parameters), revisions)
    return analysis


def mortality_figures(
    totals: Iterable[Totals],
    figures: Figures,
    sexes: Sequence[str] = SEXES,
    standard: StandardPopulation = WHO_STANDARD,
    open_age: int | None = None,
) -> Figures:
    """Adds the four indicators to `figures`, from totals of deaths and population by age."""
    for each, sex, indicator in product(totals, sexes, MORTALITY_INDICATORS):
        measure, inputs = Measure(indicator, sex), Inputs()
        formula: Selector
        try:
            if each.no_life_table and indicator != "standardised_death_rate":
                raise MethodError(each.no_life_table)
            if indicator == "life_expectancy":
                built = life_table_of(each, sex, inputs, "default", open_age)
                measure = measure_at_age(indicator, sex, built.table.age[0])
                formula, note = built.life_expectancy, built.note
            elif indicator in _AGE_SPANS:
                formula, note = _chance_of_dying(death_counts_of(each, sex, inputs), *_AGE_SPANS[indicator])
            else:
                formula, note = _standardised(death_counts_of(each, sex, inputs), inputs, standard)
                note = joined([note, each.no_life_table and "This is a part of the whole population's rate."])
            figures.estimate_one(
                each.about, inputs, measure, formula, note, _WIDER_GROUPS if each.wider_groups else None
            )
        except MethodError as refusal:
            figures.records += withheld(each.about, [measure], refusal)
    return figures


def read_mortality_figures(reader: Reader, selection: Selection, sex: Choice) -> Figures:
    """The default figures of rounds that are to be compared, with their derivatives.

    All are on the same age groups, as closing a table at 65 and not at 85 can alone add or take a year.
    """
    totals = read_mortality_totals(reader, selection, _READ, allow_parts=True)
    shared: dict[tuple[str, ...], set[int]] = {}
    for each in filter(_first_ages, totals):
        shared[each.subject] = shared.get(each.subject, _first_ages(each)) & _first_ages(each)
    alike = [
        replace(each, wider_groups=tuple(shared[each.subject]))
        if _first_ages(each) - shared.get(each.subject, set())
        else each
        for each in totals
    ]
    return mortality_figures(alike, Figures(), chosen_sexes(sex))


def _first_ages(totals: Totals) -> set[int]:
    return {row.age_from for sex in SEXES for row in totals.find("deaths_by_age", sex)}


def mortality_from(
    source: Source,
    *,
    province: Choice = None,
    series: Choice = None,
    sex: Choice = None,
    open_age: int | None = None,
    per: float = 1,
    standard: Standard = None,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Analysis:
    """As `mortality`, from a plain table and with no standard errors.

    Args:
        source: A file or DataFrame with `age` and `mx`, `qx` or `lx`, or `deaths` and `population`.
        per, years, province, mapping, encoding, sheet: As for `life_tables_from`.
    Returns: `figures`.
    Example: Warehouse.mortality_from("deaths.csv", standard="european_standard.csv").figures
    """
    weights, records = _standard_population(standard), list[Record]()
    choices = TableChoices(years, province, mapping, encoding, sheet)
    whole = PlainTable.read(source, choices, "age", *MORTALITY_ROLES)
    for part in whole.split({"series": series, "sex": sex}):
        rows = part.by_age()
        table, note = life_table_from(rows, part.sex, "default", open_age, per=per)
        q0 = table.qx[0] if list(table.age[:2]) == [0, 1] else None
        # With rates alone, age groups are joined as in the stationary population.
        own = counts_from(rows)
        counts = (table.age, table.dx, table.nLx) if own is None else (rows.ages, *own)
        for indicator in MORTALITY_INDICATORS:
            measure, value, remark = Measure(indicator, part.sex), None, None
            try:
                if indicator in _AGE_SPANS:
                    value = formulas.chance_of_dying(*counts, *_AGE_SPANS[indicator], q0=q0, sex=part.sex)
                elif indicator == "life_expectancy":
                    measure = measure_at_age(indicator, part.sex, table.age[0])
                    value, remark = table.ex[0], note
                else:
                    starts = formulas.shared_age_groups(counts[0], counts[2], weights)
                    value = formulas.standardised_rate(*counts, weights, starts)
                    remark = _joining_note(starts, weights)
            except MethodError as refusal:
                remark = str(refusal)
            records.append(figure(part.labels, measure, value, remark))
    return Analysis(frame_of(records))


def _chance_of_dying(counts: DeathCounts, start: int, end: int) -> _Formula:
    def formula(values: Floats) -> Floats:
        deaths, people, q0 = counts.deaths(values), counts.people(values), counts.q0(values)
        return formulas.chance_of_dying(counts.ages, deaths, people, start, end, q0=q0, sex=counts.sex)

    widths = np.diff(counts.ages[(counts.ages >= start) & (counts.ages <= end)])
    wide = f"Age groups wider than {WIDEST_GREVILLE_GROUP} years make this rough."
    notes = [
        counts.infant_note if start == 0 else None,
        wide if (widths > WIDEST_GREVILLE_GROUP).any() else None,
    ]
    return formula, joined([*notes, counts.cause_note])


def _standardised(counts: DeathCounts, inputs: Inputs, standard: StandardPopulation) -> _Formula:
    if counts.end < standard.end:
        raise MethodError(f"The ages recorded end at {counts.end - 1:g}, before those of {standard.name} do.")
    ages = np.append(counts.ages, counts.end) if counts.end < np.inf else counts.ages
    starts = formulas.shared_age_groups(ages, counts.people(inputs.values), standard)
    rate = partial(formulas.standardised_rate, counts.ages, standard=standard, starts=starts)
    note = joined([_joining_note(starts, standard), counts.cause_note])
    return lambda values: rate(counts.deaths(values), counts.people(values)), note


def _joining_note(starts: Floats, standard: StandardPopulation) -> str | None:
    """Rates standardised on different age groups cannot be compared exactly."""
    if starts.size == standard.ages.size:
        return None
    lost = ", ".join(f"{age:g}" for age in np.setdiff1d(standard.ages, starts))
    return f"The standard's groups that start at {lost} are joined to those before, as the data lack them."


def _standard_population(standard: Standard) -> StandardPopulation:
    if standard is None:
        return WHO_STANDARD
    if isinstance(standard, Mapping):
        standard = pd.DataFrame(standard.items(), columns=["age", "population"])
    table = PlainTable.read(standard, TableChoices(), "age", "people")
    # Beside the ages, a lone column is the standard under any heading, such as `weight` or `ESP 2013`.
    others = [name for name in table.cells if name != table.column("age")]
    if len(others) == 1 and not table.has("people"):
        table.cells = table.cells.rename(columns={others[0]: "population"})
    rows = table.matching({}).by_age()
    people, (first, last) = rows.numbers("people"), rows.ranges[-1]
    if not people.sum():
        raise rows.error("the standard population has nobody in it.")
    # A last group that ends at 99 or later is a way of writing an open one.
    end = last + 1 if last is not None and first < last < 99 else np.inf
    return StandardPopulation("the standard population", rows.ages, people, end)


def _as_dictionary(standard: StandardPopulation) -> dict[str, float]:
    lasts = [*(standard.ages[1:] - 1), None if standard.end == np.inf else standard.end - 1]
    groups = zip(standard.ages, lasts, standard.people, strict=True)
    return {age_label(first, last): float(people) for first, last, people in groups}

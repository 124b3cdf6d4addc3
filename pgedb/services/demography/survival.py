"""Life tables from the warehouse or from a plain table."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from pgedb.db.choices import Ages, Choice, Years
from pgedb.db.database import Database
from pgedb.loaders.mapping import MappingSource
from pgedb.methods.checks import METHODS, Floats, MethodError, one_of
from pgedb.methods.life_table import expected_sex_ratio
from pgedb.methods.measures import Measure, Measures, measure_at_age
from pgedb.methods.survivorship import LifeTable
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import (
    Analysis,
    Record,
    chosen_sexes,
    figure,
    frame_of,
    sex_ratio,
    withheld,
)
from pgedb.services.demography.categories import Causes, causes_of, read_mortality_totals
from pgedb.services.demography.denominators import ADJUSTMENT_INDICATORS, adjustment_of
from pgedb.services.demography.life_table_rows import LabelledTable, stacked
from pgedb.services.demography.mortality_schedules import (
    MORTALITY_ROLES,
    Mortality,
    life_table_from,
    life_table_of,
)
from pgedb.services.demography.plain_table import PlainTable, Source
from pgedb.services.demography.standard_errors import Figures, Inputs, Selector
from pgedb.services.demography.table_choices import TableChoices
from pgedb.services.demography.totals import Selection, Totals, span_of_rounds

LIFE_TABLE_INDICATORS = ("deaths_by_age", "population_by_age", "sex_ratio_at_birth")
_NO_MEDIAN = "Over half reach the open age group."


def life_tables(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    sex: Choice = None,
    basis: Choice = "de facto",
    method: str = "default",
    open_age: int | None = None,
    adjusted: bool = False,
    save: bool = False,
    by: Choice = None,
    ages: Ages = None,
    without: Causes = None,
) -> Analysis:
    """Builds life tables, with the standard error of life expectancy at every age.

    Args:
        years: A round (1962), a span to pool ("1962-65"), or None for each round on its own.
        province, series, sex, basis: A value or a list of values. None means all.
        method: "default", or "paper" for the conventions of Aslam, Hashmi and Seltzer.
        open_age: Where the open age group starts.
        adjusted: Divide the death rates by Afzal's factor, over the span given or that of all rounds.
        save: Also keep the result in the warehouse, for SQL and BI tools.
        by: A column or a list of them, such as "type", for a table of each category. "type=urban" gives one.
        ages: The first age of each group, in place of 0, 1, 5, 10 ... 85.
        without: The deaths to leave out, as "cause=injury" or {"cause": ["injury", "infection"]}.
    Returns: `life_tables`, and in `figures` e0, the median length of life, the expected sex ratio and, with
        `without`, the gain in life expectancy.
    Example: warehouse.life_tables("1962-63", province="All", series="CD").life_tables
    """
    sexes = chosen_sexes(sex)
    one_of(method, METHODS, "method")
    with warehouse.reader() as reader:
        if adjusted:
            if by:
                raise MethodError(
                    "People move between categories, so a category's population cannot be adjusted."
                )
            years = span_of_rounds(reader, years, "Adjusting the population")
        selection = Selection(years, province, series, basis, by, ages)
        indicators = [*LIFE_TABLE_INDICATORS, *(ADJUSTMENT_INDICATORS if adjusted else ())]
        totals = read_mortality_totals(reader, selection, indicators, without=without)
        collector = LifeTableCollector(totals, sexes, method, open_age, adjusted)
        analysis = collector.analysis(collector.figures.with_errors(reader, ages))
        revisions = saved.read_revisions(reader)
    if save:
        parameters = selection.breakdown | {"method": method, "open_age": open_age}
        parameters |= {"adjusted": adjusted, "without": causes_of(without)}
        saved.save(warehouse, "life_table", analysis, saved.changed(life_tables, parameters), revisions)
    return analysis


def life_tables_from(
    source: Source,
    *,
    province: Choice = None,
    series: Choice = None,
    sex: Choice = None,
    method: str = "default",
    open_age: int | None = None,
    per: float = 1,
    factor: float = 1,
    sex_ratio_at_birth: float | None = None,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Analysis:
    """As `life_tables`, from a plain table and with no standard errors.

    Args:
        source: A file or DataFrame with `age` and `mx`, `qx` or `lx`, or `deaths` and `population`.
        per, factor: The rates are for `per` people, and are divided by the adjustment `factor`.
        sex_ratio_at_birth: 1.05 or 105, for the expected sex ratio.
        years, province: Pick among the years and the places that the file holds.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns: `life_tables` and `figures`.
    Example: Warehouse.life_tables_from("rates.csv", sex="female", per=1000).life_tables
    """
    choices = TableChoices(years, province, mapping, encoding, sheet)
    if not 0 < factor < np.inf:
        raise MethodError("The adjustment factor must be above zero.")
    whole = PlainTable.read(source, choices, "age", *MORTALITY_ROLES)
    figures, built = list[Record](), list[LabelledTable]()
    populations: dict[tuple[tuple[str, str], ...], dict[str, LifeTable]] = {}
    for part in whole.split({"series": series, "sex": sex}):
        table, note = life_table_from(part.by_age(), part.sex, method, open_age, per=per, factor=factor)
        built.append(LabelledTable(part.labels, table, note))
        figures.append(figure(part.labels, _expectancy(part.sex, table.age[0]), table.ex[0], note))
        median = table.median_length_of_life()
        figures.append(
            figure(part.labels, _median(table, part.sex), median, _NO_MEDIAN if np.isnan(median) else None)
        )
        population = tuple(label for label in part.labels.items() if label[0] != "sex")
        populations.setdefault(population, {})[part.sex] = table
    for population, tables in populations.items():
        if sex_ratio_at_birth is not None and _has_both_sexes_from_birth(tables):
            ratio = expected_sex_ratio(
                sex_ratio(sex_ratio_at_birth), tables["male"].ex[0], tables["female"].ex[0]
            )
            figures.append(figure(dict(population), Measure("expected_sex_ratio"), ratio))
    return Analysis(frame_of(figures), stacked(built))


class LifeTableCollector:
    """Collects the warehouse's life tables, and the figures whose standard errors they need."""

    def __init__(
        self,
        totals: Iterable[Totals],
        sexes: Sequence[str],
        method: str,
        open_age: int | None,
        adjusted: bool,
    ) -> None:
        self.method, self.open_age, self.adjusted = method, open_age, adjusted
        self.figures = Figures()
        self.tables: list[LabelledTable] = []
        # For each table, where among the figures its life expectancies are.
        self.expectancies: list[range] = []
        for each in totals:
            self._add(each, sexes)

    def _add(self, totals: Totals, sexes: Sequence[str]) -> None:
        inputs, built = Inputs(), dict[str, Mortality]()
        for sex in sexes:
            try:
                factor = self._factor(totals, inputs) if self.adjusted else None
                mortality = life_table_of(totals, sex, inputs, self.method, self.open_age, factor)
                self._add_table(totals.about, sex, inputs, mortality)
                built[sex] = mortality
            except MethodError as refusal:
                self.figures.records += withheld(totals.about, [_expectancy(sex, 0)], refusal)
        tables = {sex: mortality.table for sex, mortality in built.items()}
        if totals.has("sex_ratio_at_birth") and _has_both_sexes_from_birth(tables):
            at_birth = inputs.take(totals.get("sex_ratio_at_birth"))

            def ratio(values: Floats) -> Floats:
                e0 = (built[sex].life_expectancy(values) for sex in ("male", "female"))
                return expected_sex_ratio(at_birth(values)[..., 0] / 100, *e0)

            self.figures.estimate_one(
                totals.about, inputs, Measure("expected_sex_ratio"), ratio, totals.cause_note
            )

    def analysis(self, figures: pd.DataFrame) -> Analysis:
        errors = figures.loc[[place for places in self.expectancies for place in places]]
        # A figure's note holds the table's own, and those of the estimates behind it.
        notes = figures["note"].loc[[places[0] for places in self.expectancies]]
        tables = [table._replace(note=note) for table, note in zip(self.tables, notes, strict=True)]
        later_ages = [place for places in self.expectancies for place in places[1:]]
        return Analysis(figures.drop(index=later_ages).reset_index(drop=True), stacked(tables, errors))

    def _add_table(self, about: Record, sex: str, inputs: Inputs, mortality: Mortality) -> None:
        table, median = mortality.table, _median(mortality.table, sex)
        cause_note = mortality.counts.cause_note

        def expectancies(values: Floats) -> Measures:
            by_age = zip(table.age, mortality.rebuild(values).ex.T, strict=True)
            return {_expectancy(sex, age): ex for age, ex in by_age}

        self.expectancies.append(self.figures.estimate(about, inputs, expectancies, mortality.note))
        self.tables.append(LabelledTable(about | {"sex": sex}, table, None))
        if np.isnan(table.median_length_of_life()):
            self.figures.records.append(figure(about, median, None, _NO_MEDIAN))
        else:
            self.figures.estimate_one(about, inputs, median, mortality.median, cause_note)
        if cause_note:
            gain = measure_at_age("life_expectancy_gain", sex, table.age[0])
            self.figures.estimate_one(about, inputs, gain, mortality.gain, mortality.note)

    def _factor(self, totals: Totals, inputs: Inputs) -> Selector:
        adjustment = adjustment_of(totals, inputs, self.method)
        return lambda values: np.asarray(adjustment(values).factor)[..., None]


def _expectancy(sex: str, age: float) -> Measure:
    return measure_at_age("life_expectancy", sex, age)


def _median(table: LifeTable, sex: str) -> Measure:
    return measure_at_age("median_length_of_life", sex, table.age[0])


def _has_both_sexes_from_birth(tables: Mapping[str, LifeTable]) -> bool:
    return all(sex in tables and tables[sex].age[0] == 0 for sex in ("male", "female"))

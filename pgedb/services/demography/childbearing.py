"""Fertility, reproduction and intrinsic rates (Khan and Bean) from the warehouse or from a plain table."""

from contextlib import suppress
from dataclasses import dataclass, replace

from pgedb.db.choices import Ages, Choice, Years
from pgedb.db.database import Database
from pgedb.loaders.mapping import MappingSource
from pgedb.methods import fertility as formulas
from pgedb.methods.checks import METHODS, Floats, MethodError, floats, one_of
from pgedb.methods.fertility import Schedule
from pgedb.methods.fertility_measures import NEED_SURVIVAL, gross_measures, net_measures, stable_measures
from pgedb.methods.measures import Measure, Measures
from pgedb.methods.stable import SEX_RATIO_AT_BIRTH
from pgedb.methods.survivorship import LifeTable
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import Analysis, Record, figure, frame_of, sex_ratio, withheld
from pgedb.services.demography.categories import require_own_population
from pgedb.services.demography.fertility_schedules import net_maternity_from, schedule_from, schedule_of
from pgedb.services.demography.mortality_schedules import MORTALITY_ROLES, life_table_from, life_table_of
from pgedb.services.demography.plain_table import PlainTable, Source
from pgedb.services.demography.standard_errors import Figures, Inputs
from pgedb.services.demography.table_choices import TableChoices, pickable_columns
from pgedb.services.demography.totals import Selection, Totals, read_totals

_INDICATORS = ("births_by_age", "deaths_by_age", "population_by_age", "sex_ratio_at_birth")
_LONGEST_DELAY = 15
_NO_SURVIVAL = "This needs the column nLx or net_maternity, or a table of death rates (--life-table)."


@dataclass(frozen=True)
class _Settings:
    method: str
    standard_ratio: float | None
    marriage_delay: int

    @classmethod
    def checked(cls, method: str, standard_ratio: float | None, marriage_delay: int) -> "_Settings":
        if not 0 <= marriage_delay <= _LONGEST_DELAY:
            raise MethodError(f"The delay in marriage must be from 0 to {_LONGEST_DELAY} years.")
        standard = None if standard_ratio is None else sex_ratio(standard_ratio)
        return cls(one_of(method, METHODS, "method"), standard, marriage_delay)

    def corrected(self, rates: Schedule, ratio: Floats) -> tuple[Schedule, Floats, Floats]:
        """The schedule and sex ratio with missed daughters added, and the number added per recorded one."""
        if self.standard_ratio is None:
            return rates, ratio, 0 * ratio
        missed = formulas.missed_daughters_share(ratio, self.standard_ratio)
        return formulas.with_missed_daughters(rates, missed), ratio / (1 + missed), missed

    def gross(self, rates: Schedule, ratio: Floats) -> Measures:
        rates, ratio, missed = self.corrected(rates, ratio)
        correction = (
            {} if self.standard_ratio is None else {Measure("missed_daughters_share", "female"): missed}
        )
        return gross_measures(rates, ratio) | correction

    def stable(
        self, rates: Schedule, ratio: Floats, females: LifeTable, males: LifeTable | None, delay: int
    ) -> Measures:
        rates, ratio, _ = self.corrected(rates, ratio)
        return stable_measures(rates, females, males, ratio, method=self.method, marriage_delay=delay)

    def workable_delay(self, about: Record, rates: Schedule) -> tuple[int, list[Record]]:
        """The delay in marriage. Where the age groups do not allow it, 0 and a figure that says why."""
        try:
            if self.marriage_delay:
                formulas.delayed(rates, self.marriage_delay, rise_after_30=True)
        except MethodError as refusal:
            return 0, withheld(about, [Measure("later_marriage_immediate_birth_rate")], refusal)
        return self.marriage_delay, []


def fertility(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    basis: Choice = "de facto",
    method: str = "default",
    open_age: int | None = None,
    sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH,
    standard_sex_ratio: float | None = None,
    marriage_delay: int = 5,
    save: bool = False,
    by: Choice = None,
    ages: Ages = None,
) -> Analysis:
    """Computes fertility, reproduction and intrinsic rates, and the effect of later marriage.

    Args:
        years: A round (1962), a span to pool ("1962-65"), or None for each round on its own.
        province, series, basis: A value or a list of values. None means all.
        method, open_age: As for `life_tables`. "paper" also stops solving for r after one step.
        sex_ratio_at_birth: Assumed where births have no sex.
        standard_sex_ratio: Where more boys are recorded than this allows, the missing daughters are added.
        marriage_delay: Years by which marriage is put off, or 0 for no scenarios.
        save: Also keep the result in the warehouse, for SQL and BI tools.
        by, ages: As for `life_tables`. Net measures need the deaths too to be recorded by those columns.
    Returns: `figures`, with their standard errors.
    Example: warehouse.fertility(1963, province="All", series="CD").figures
    """
    settings, figures = _Settings.checked(method, standard_sex_ratio, marriage_delay), Figures()
    assumed_ratio = sex_ratio(sex_ratio_at_birth)
    selection = Selection(years, province, series, basis, by, ages)
    with warehouse.reader() as reader:
        require_own_population(reader, selection)
        for totals in read_totals(reader, selection, _INDICATORS):
            _estimate(totals, figures, settings, assumed_ratio, open_age)
        analysis = Analysis(figures.with_errors(reader, ages))
        revisions = saved.read_revisions(reader)
    if save:
        parameters = {
            **selection.breakdown,
            "method": method,
            "open_age": open_age,
            "sex_ratio_at_birth": assumed_ratio,
            "standard_sex_ratio": settings.standard_ratio,
            "marriage_delay": marriage_delay,
        }
        saved.save(warehouse, "fertility", analysis, saved.changed(fertility, parameters), revisions)
    return analysis


def fertility_from(
    source: Source,
    *,
    life_table: Source | None = None,
    province: Choice = None,
    series: Choice = None,
    method: str = "default",
    open_age: int | None = None,
    per: float = 1,
    sex_ratio_at_birth: float | None = None,
    standard_sex_ratio: float | None = None,
    marriage_delay: int = 5,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Analysis:
    """As `fertility`, from a plain table and with no standard errors.

    Args:
        source: A file or DataFrame with `age` and either `asfr`, or `births` and `women`.
            Its `nLx` or `net_maternity` gives the net measures.
        per: The rates are for this many women.
        life_table: Death rates of females or by sex, for net measures, intrinsic rates and later marriage.
        years, province: Pick among the years and the places that the file holds.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns: `figures`.
    Example: Warehouse.fertility_from("fertility.csv", life_table="death_rates.csv").figures
    """
    choices = TableChoices(years, province, mapping, encoding, sheet)
    settings = _Settings.checked(method, standard_sex_ratio, marriage_delay)
    given_ratio = None if sex_ratio_at_birth is None else sex_ratio(sex_ratio_at_birth)
    deaths = None
    if life_table is not None:
        deaths = PlainTable.read(life_table, choices.for_second_file(), "age", *MORTALITY_ROLES)
        choices = replace(choices, optional=pickable_columns(deaths.cells))
    whole = PlainTable.read(source, choices, "age", "asfr", "asfr_female", "births", "women")
    # The series may choose among the life tables alone.
    only = {"series": series if "series" in whole.cells or deaths is None else None}
    records: list[Record] = []
    for part in whole.split(only):
        rows, about = part.by_age(), {name: label for name, label in part.labels.items() if name != "sex"}
        rates, own_ratio, note = schedule_from(rows, given_ratio, per)
        ratio, notes, missing = floats(own_ratio), [note], list[Record]()
        with part.named_in_errors():
            measures = settings.gross(rates, ratio)
            if deaths is not None:
                labels = {"series": series} | about
                females, males, notes[1:] = _life_tables_from(deaths, labels, method, open_age)
                delay, missing = settings.workable_delay(about, rates)
                measures |= settings.stable(rates, ratio, females, males, delay)
            elif (maternity := net_maternity_from(rows, rates)) is not None:
                rates, _, missed = settings.corrected(rates, ratio)
                measures |= net_measures(rates, maternity * (1 + missed), method)
            else:
                missing = withheld(about, NEED_SURVIVAL, _NO_SURVIVAL)
        records += [*(figure(about, measure, value, *notes) for measure, value in measures.items()), *missing]
    return Analysis(frame_of(records))


def _life_tables_from(
    deaths: PlainTable, labels: Record, method: str, open_age: int | None
) -> tuple[LifeTable, LifeTable | None, list[str | None]]:
    def table_of(sex: str) -> tuple[LifeTable, str | None]:
        return life_table_from(deaths.matching(labels | {"sex": sex}).by_age(), sex, method, open_age)

    females, note = table_of("female")
    has_males = any(part.labels.get("sex") == "male" for part in deaths.split({}))
    males, male_note = table_of("male") if has_males else (None, None)
    return females, males, [note, male_note]


def _estimate(
    totals: Totals, figures: Figures, settings: _Settings, assumed_ratio: float, open_age: int | None
) -> None:
    about, inputs = totals.about, Inputs()
    lacking = [Measure("total_fertility_rate"), *NEED_SURVIVAL]
    try:
        schedule, note = schedule_of(totals, inputs, assumed_ratio)
        figures.estimate(about, inputs, lambda values: settings.gross(*schedule(values)), note)
        del lacking[0]
        females, males = life_table_of(totals, "female", inputs, settings.method, open_age), None
        with suppress(MethodError):
            males = life_table_of(totals, "male", inputs, settings.method, open_age)
        delay, missing = settings.workable_delay(about, schedule(inputs.values)[0])

        def measures(values: Floats) -> Measures:
            male_table = None if males is None else males.rebuild(values)
            return settings.stable(*schedule(values), females.rebuild(values), male_table, delay)

        figures.estimate(about, inputs, measures, note, females.note and f"Female life table: {females.note}")
        figures.records += missing
    except MethodError as refusal:
        figures.records += withheld(about, lacking, refusal)

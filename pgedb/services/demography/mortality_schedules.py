"""Builds one life table, from the warehouse's totals or from a user's table."""

from dataclasses import dataclass, replace

import numpy as np

from pgedb.methods import open_age as closing
from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.methods.life_table import WIDEST_GREVILLE_GROUP, has_infant_group, life_table
from pgedb.methods.mortality_measures import infant_mortality_without
from pgedb.methods.survivorship import LifeTable
from pgedb.services.demography.analysis import joined
from pgedb.services.demography.plain_table import AgeTable
from pgedb.services.demography.standard_errors import Inputs, Selector
from pgedb.services.demography.table_rates import given_rates, implied_rates
from pgedb.services.demography.totals import DEATHS_LEFT_OUT, Estimate, Totals, regrouping

# The columns of a user's table from which a life table can be built.
MORTALITY_ROLES = ("mx", "deaths", "population", "qx", "lx")
PAPER_OPEN_AGE = 70
# With no more deaths than this, the open group's 1 / mx is too skewed for a standard error to describe.
LEAST_SAMPLE_DEATHS = 5
_LOWEST_LAST_AGE = 74
_LONGEST_LIFE = 130


@dataclass(frozen=True)
class DeathCounts:
    """One sex's deaths and people, in groups that start at `ages` and stop before `end`.

    The selectors pick them from a method's inputs. `left_out` are the deaths of any causes that are deleted.
    """

    sex: str
    ages: Floats
    end: float
    sample_deaths: Floats
    all_deaths: Selector
    left_out: Selector
    people: Selector
    births: Selector | None
    infant_note: str | None
    cause_note: str | None

    def deaths(self, values: Floats) -> Floats:
        remaining = self.all_deaths(values) - self.left_out(values)
        # Where every death is left out, the difference is rounding error.
        return np.where(remaining > 1e-9 * self.all_deaths(values), remaining, 0)

    def q0(self, values: Floats) -> Floats | None:
        if self.births is None:
            return None
        infants, remaining = self.all_deaths(values)[..., 0], self.deaths(values)[..., 0]
        q0 = infants / self.births(values)[..., 0]
        return (
            infant_mortality_without(q0, remaining / np.maximum(infants, 1e-300)) if self.cause_note else q0
        )

    def table(self, values: Floats, open_group: int, method: str) -> LifeTable:
        deaths, people = (closing.closed_at(each(values), open_group) for each in (self.deaths, self.people))
        return life_table(
            self.ages[: open_group + 1], deaths / people, q0=self.q0(values), sex=self.sex, method=method
        )


@dataclass(frozen=True)
class Mortality:
    """A life table, and what is needed to build it again from nudged inputs, for its derivatives."""

    table: LifeTable
    note: str | None
    counts: DeathCounts
    method: str

    def rebuild(self, values: Floats) -> LifeTable:
        return self.counts.table(values, self.table.age.size - 1, self.method)

    def life_expectancy(self, values: Floats) -> Floats:
        return self.rebuild(values).ex[..., 0]

    def median(self, values: Floats) -> Floats:
        return self.rebuild(values).median_length_of_life()

    def gain(self, values: Floats) -> Floats:
        """The years of life expectancy that leaving the causes out has added."""
        all_causes = replace(self, counts=replace(self.counts, left_out=lambda _: floats(0)))
        return self.life_expectancy(values) - all_causes.life_expectancy(values)


def death_counts_of(totals: Totals, sex: str, inputs: Inputs, factor: Selector | None = None) -> DeathCounts:
    """`factor` raises the counted population, but not the births behind q0."""
    died, counted = totals.get("deaths_by_age", sex), totals.get("population_by_age", sex)
    left_out = totals.get(DEATHS_LEFT_OUT, sex) if totals.find(DEATHS_LEFT_OUT, sex) else []
    # A survey of adults gives a table from the first age that it counts.
    youngest = min((row.age_from for row in counted if row.estimate), default=0)
    died = [row for row in died if row.age_from >= youngest] or died
    groups = _joined_groups(died, totals.wider_groups) if totals.wider_groups else died
    ages, births, infant_note = floats([row.age_from for row in groups]), None, None
    if has_infant_group(ages):
        born = totals.find("births", sex)
        if totals.has("births", sex) and born[0].estimate > died[0].estimate:
            births = inputs.take(born)
        else:
            infant_note = "For want of births, q0 comes from the death rate at age 0."

    def regrouped(rows: list[Estimate]) -> Selector:
        pick, into_groups = inputs.take(rows), regrouping(rows, into=groups)
        return lambda values: pick(values) @ into_groups

    people = regrouped(counted)
    cards, cards_left_out = (
        floats([row.sample_events for row in rows]) @ regrouping(rows, into=groups)
        for rows in (died, left_out)
    )
    return DeathCounts(
        sex=sex,
        ages=ages,
        end=np.inf if died[-1].age_to is None else died[-1].age_to + 1,
        sample_deaths=cards - cards_left_out,
        all_deaths=regrouped(died),
        left_out=regrouped(left_out),
        people=people if factor is None else lambda values: people(values) * factor(values),
        births=births,
        infant_note=infant_note,
        cause_note=totals.cause_note,
    )


def _joined_groups(rows: list[Estimate], starts: tuple[int, ...]) -> list[Estimate]:
    """The first row of each wider group, with the last age of that group."""
    firsts = [row for row in rows if row.age_from in starts or row is rows[0]]
    lasts = [*(row.age_from - 1 for row in firsts[1:]), rows[-1].age_to]
    return [row._replace(age_to=last) for row, last in zip(firsts, lasts, strict=True)]


def life_table_of(
    totals: Totals,
    sex: str,
    inputs: Inputs,
    method: str,
    open_age: int | None,
    factor: Selector | None = None,
) -> Mortality:
    counts = death_counts_of(totals, sex, inputs, factor)
    ages = counts.ages
    if counts.end <= _LOWEST_LAST_AGE:
        raise MethodError(f"The ages recorded end at {counts.end - 1:g}, too early for a life table.")
    if method == "paper" and open_age is None and PAPER_OPEN_AGE in ages:
        open_age = PAPER_OPEN_AGE
    least_deaths = LEAST_SAMPLE_DEATHS if open_age is None else 0
    place, widened = closing.choose_open_group(
        ages, counts.sample_deaths, counts.people(inputs.values), open_age, least_deaths
    )
    table = counts.table(inputs.values, place, method)
    if ages[place] + table.ex[-1] > _LONGEST_LIFE:
        raise MethodError(
            f"So few deaths are recorded at ages {ages[place]:g}+ that people would live to "
            f"{ages[place] + table.ex[-1]:.0f} on average. Pool more years, or choose another open age."
        )
    note = joined([counts.cause_note, widened, counts.infant_note, *_cautions(table, method)])
    return Mortality(table, note, counts, method)


def life_table_from(
    rows: AgeTable, sex: str, method: str, open_age: int | None, *, per: float = 1, factor: float = 1
) -> tuple[LifeTable, str | None]:
    """The table of a file's deaths and population, else of its rates, else of its qx or lx; and a note."""
    ages, (last_from, last_to) = rows.ages, rows.ranges[-1]
    notes = [rows.note]
    with rows.named_in_errors():
        q0 = _infant_mortality(rows, per) if has_infant_group(ages) else None
        if counts := counts_from(rows):
            deaths, population = counts
            place, widened = closing.choose_open_group(ages, deaths, population, open_age)
            ages, notes = ages[: place + 1], [*notes, widened]
            mx = closing.closed_at(deaths, place) / closing.closed_at(population, place)
        else:
            if rows.has("mx"):
                ages, mx, note = given_rates(rows, per, q0)
                if method == "paper" and q0 is None and has_infant_group(ages):
                    q0 = float(mx[0])
                    notes.append("As in the paper, the rate at age 0 is taken as infant deaths over births.")
            elif rows.has("lx") or replace(rows, cells=rows.cells.iloc[1:]).has("qx"):
                (ages, mx, note), q0 = implied_rates(rows, per, sex, method), None
            else:
                raise rows.lacks("a column 'mx', 'qx' or 'lx', or the columns 'deaths' and 'population'")
            notes.append(note)
            if (place := closing.place_of_open_age(ages, open_age)) < ages.size - 1:
                ages, mx = ages[: place + 1], np.append(mx[:place], _rate_from(place, ages, mx))
        if last_to and last_from < last_to and ages[-1] <= last_from:
            notes.insert(0, f"The last group, {last_from}-{last_to}, is taken as open.")
        table = life_table(ages, mx / factor, q0=q0, sex=sex, method=method)
    return table, joined([*notes, *_cautions(table, method)])


def counts_from(rows: AgeTable) -> tuple[Floats, Floats] | None:
    """A file's deaths and person-years, if it has them. A whole life table's dx are not deaths."""
    if rows.has("mx", "lx") or not rows.has("deaths") or (population := _person_years(rows)) is None:
        return None
    return rows.counts("deaths"), population


def _rate_from(place: int, ages: Floats, mx: Floats) -> float:
    """The death rate from `place` on. With no counts to add up, the groups' own life table weights them."""
    return float(1 / life_table(ages[place:], mx[place:]).ex[0])


def _infant_mortality(rows: AgeTable, per: float) -> float | None:
    infants = replace(rows, cells=rows.cells.iloc[:1])
    if infants.has("qx"):
        q0 = float(infants.numbers("qx")[0])
        # A probability is often left as it is beside rates per 1,000.
        return q0 / per if q0 >= 1 else q0
    if infants.has("deaths", "births") and (births := infants.numbers("births")[0]):
        return float(rows.counts("deaths")[0] / births)
    return None


def _person_years(rows: AgeTable) -> Floats | None:
    if rows.has("population"):
        return rows.counts("population")
    if not rows.has("first_count", "last_count", "first_date", "last_date"):
        return None
    # Two censuses, with all the deaths between them.
    if (years := rows.years_between_counts()) <= 0:
        raise rows.error("the second count must be dated after the first.")
    return floats(years * np.sqrt(rows.counts("first_count") * rows.counts("last_count")))


def _cautions(table: LifeTable, method: str) -> list[str | None]:
    cautions = [closing.closing_caution(table.age[-1], table.ex[-1]) if method == "default" else None]
    if (table.width[:-1] > WIDEST_GREVILLE_GROUP).any():
        cautions.append(f"Age groups wider than {WIDEST_GREVILLE_GROUP} years make the table rough.")
    if table.age[0] == 0 and table.dx[table.age < 5].sum() == 0:
        cautions.append("No child under 5 is recorded as dying.")
    return cautions

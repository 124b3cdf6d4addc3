"""Builds one life table, from the warehouse's totals or from a user's table."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pgedb.methods import open_age as closing
from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.methods.life_table import WIDEST_GREVILLE_GROUP, has_infant_group, life_table
from pgedb.methods.survivorship import LifeTable
from pgedb.services.demography.analysis import joined
from pgedb.services.demography.plain_table import AgeTable
from pgedb.services.demography.standard_errors import Inputs, Selector
from pgedb.services.demography.table_rates import given_rates, implied_rates
from pgedb.services.demography.totals import Totals, regrouping

# The columns of a user's table from which a life table can be built.
MORTALITY_ROLES = ("mx", "deaths", "population", "qx", "lx")
PAPER_OPEN_AGE = 70
# With no more deaths than this, the open group's 1 / mx is too skewed for a standard error to describe.
LEAST_SAMPLE_DEATHS = 5
_LOWEST_LAST_AGE = 74
_LONGEST_LIFE = 130


@dataclass(frozen=True)
class Mortality:
    table: LifeTable
    note: str | None
    # Builds the table again from nudged inputs, for its derivatives.
    rebuild: Callable[[Floats], LifeTable]


def mortality_of(
    totals: Totals,
    sex: str,
    inputs: Inputs,
    method: str,
    open_age: int | None,
    factor: Selector | None = None,
) -> Mortality:
    """The life table of one sex. `factor` raises the counted population, but not the births behind q0."""
    died, counted = totals.get("deaths_by_age", sex), totals.get("population_by_age", sex)
    # A survey of adults gives a table from the first age that it counts.
    youngest = min((row.age_from for row in counted if row.estimate), default=0)
    died = [row for row in died if row.age_from >= youngest] or died
    ages = floats([row.age_from for row in died])
    if died[-1].age_to is not None and died[-1].age_to < _LOWEST_LAST_AGE:
        raise MethodError(f"The ages recorded end at {died[-1].age_to}, too early for a life table.")
    deaths, people, to_groups = inputs.take(died), inputs.take(counted), regrouping(counted, into=died)
    if method == "paper" and open_age is None and PAPER_OPEN_AGE in ages:
        open_age = PAPER_OPEN_AGE
    place, widened = closing.choose_open_group(
        ages,
        floats([row.sample_events for row in died]),
        people(inputs.values) @ to_groups,
        open_age,
        least_deaths=LEAST_SAMPLE_DEATHS if open_age is None else 0,
    )
    births, infant_note = None, None
    if has_infant_group(ages):
        born = totals.find("births", sex)
        if totals.has("births", sex) and born[0].estimate > died[0].estimate:
            births = inputs.take(born)
        else:
            infant_note = "For want of births, q0 comes from the death rate at age 0."

    def rebuild(values: Floats) -> LifeTable:
        population = people(values) @ to_groups * (1 if factor is None else factor(values))
        mx = closing.closed_at(deaths(values), place) / closing.closed_at(population, place)
        q0 = None if births is None else deaths(values)[..., 0] / births(values)[..., 0]
        return life_table(ages[: place + 1], mx, q0=q0, sex=sex, method=method)

    table = rebuild(inputs.values)
    if ages[place] + table.ex[-1] > _LONGEST_LIFE:
        raise MethodError(
            f"So few deaths are recorded at ages {ages[place]:g}+ that people would live to "
            f"{ages[place] + table.ex[-1]:.0f} on average. Pool more years, or choose another open age."
        )
    return Mortality(table, joined([widened, infant_note, *_cautions(table, method)]), rebuild)


def mortality_from(
    rows: AgeTable, sex: str, method: str, open_age: int | None, *, per: float = 1, factor: float = 1
) -> tuple[LifeTable, str | None]:
    """The table of a file's deaths and population, else of its rates, else of its qx or lx; and a note."""
    ages, (last_from, last_to) = rows.ages, rows.ranges[-1]
    notes = [rows.note]
    with rows.named_in_errors():
        q0 = _infant_mortality(rows, per) if has_infant_group(ages) else None
        # In a whole life table, dx is not a count of deaths.
        is_life_table = rows.has("mx", "lx")
        if not is_life_table and rows.has("deaths") and (population := _person_years(rows)) is not None:
            deaths = rows.counts("deaths")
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
    years = (rows.date("last_date") - rows.date("first_date")).days / 365.25
    if years <= 0:
        raise rows.error("the second count must be dated after the first.")
    return floats(years * np.sqrt(rows.counts("first_count") * rows.counts("last_count")))


def _cautions(table: LifeTable, method: str) -> list[str | None]:
    cautions = [closing.closing_caution(table.age[-1], table.ex[-1]) if method == "default" else None]
    if (table.width[:-1] > WIDEST_GREVILLE_GROUP).any():
        cautions.append(f"Age groups wider than {WIDEST_GREVILLE_GROUP} years make the table rough.")
    if table.age[0] == 0 and table.dx[table.age < 5].sum() == 0:
        cautions.append("No child under 5 is recorded as dying.")
    return cautions

"""The sections by age: population, mortality and fertility, and survival."""

from functools import partial

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Section, Table, Value
from pgedb.report.facts import Facts
from pgedb.report.figure_cells import axis, crosstab
from pgedb.report.wording import age_label, listed, number, percent
from pgedb.services.publication.labels import SERIES, SEXES, plain_note

_CURVE_HEIGHT = 3.1
_NO_POPULATION = "The round has no population count."


def population(facts: Facts) -> Section:
    section = Section("population", "Population by age and sex")
    counts = _by_sex(facts.find("population_by_age", sex=None), "estimate")
    if not counts:
        return section.left_out(facts.why_not("population_by_age", _NO_POPULATION))
    totals = facts.find("population", sex=None).groupby("sex")["estimate"].max()
    everyone = totals.get("both", totals.sum())
    if pd.isna(everyone):
        return section.left_out(facts.why_not("population", _NO_POPULATION))
    sides = {sex: _under_fives_joined(counts[sex]) for sex in reversed(counts)}
    sides = {sex: rows.assign(share=rows["estimate"] / everyone) for sex, rows in sides.items()}
    whom = f"{SEXES[next(iter(sides))].lower()}" if len(sides) == 1 and "both" not in sides else "people"
    section.paragraphs = [
        f"The survey's count stands for about {number(everyone)} {whom}. {_young(facts)}".strip()
    ]
    subtitle = "share of those counted in each five years of age" + _gaps(facts, counts)
    draw = partial(charts.pyramid, sides=sides)
    section.charts = [Chart(f"Population, {facts.year}", subtitle, draw, height=3.7, wide=True)]
    section.tables = [_by_age("Population by age", counts, "sex", SEXES)]
    section.notes = _notes(facts.find("population", sex=None))
    oldest = next(iter(sides.values())).iloc[-1]
    if pd.isna(oldest.age_to) and oldest.age_from < charts.OPEN_GROUP_END - 5:
        section.notes.append(
            f"The group {oldest.age_group} is spread evenly up to age {charts.OPEN_GROUP_END}."
        )
    return section


def curves(facts: Facts) -> Section:
    section = Section("curves", "Mortality and fertility by age")
    _add_mortality(facts, section)
    _add_fertility(facts, section)
    if not section.charts:
        return section.left_out(" ".join(section.paragraphs))
    section.paragraphs.append("Any shaded band is a 95% interval. It is wide where events are few.")
    return section


def survival(facts: Facts) -> Section:
    section = Section("survival", "Survival")
    series = facts.most_complete(facts.life_tables["series"].unique())
    if series is None:
        reason = facts.why_not("life_expectancy", "It needs deaths and population by age.")
        if facts.suppress_below and not facts.had_cards:
            reason = "Under suppression it needs the cards, which a role reads only with `--cards`."
        return section.left_out(reason)
    tables = facts.life_tables[facts.life_tables["series"] == series]
    lines = _by_sex(tables, "lx")
    first_age = int(tables["age"].min())
    start = "at birth" if first_age == 0 else f"at age {first_age}"
    lengths = (
        f"{number(rows['ex'].iloc[0], 1)} years for {SEXES[sex].lower()}" for sex, rows in lines.items()
    )
    section.paragraphs = [
        f"If the death rates of {facts.year} held throughout life, life expectancy {start} would be "
        f"{listed(lengths)}."
    ]
    source = _source(series, lines)
    for draw, title, subtitle in (
        (charts.survivors, "Survivors", f"share of those alive {start} who reach each age"),
        (charts.years_left, "Life expectancy by age", "further years of life"),
    ):
        section.charts.append(Chart(title, subtitle + source, partial(draw, lines=lines), _CURVE_HEIGHT))
    section.tables = [_life_table(sex, rows) for sex, rows in lines.items()]
    section.notes = [
        f"{SEXES[sex]}: {note}" for sex, rows in lines.items() if (note := plain_note(rows["note"].iloc[0]))
    ]
    return section


def _add_mortality(facts: Facts, section: Section) -> None:
    indicator = "age_specific_death_rate"
    series = facts.best_series(indicator, sex=None)
    lines = _by_sex(facts.find(indicator, sex=None, series=series), "estimate")
    if not series or not any(rows["estimate"].gt(0).any() for rows in lines.values()):
        reason = facts.why_not(indicator, "They need deaths and population by age.")
        section.paragraphs.append(f"There are no death rates by age. {reason}")
        return
    draw = partial(charts.death_rates, lines=lines)
    subtitle = f"per 1,000, on a logarithmic scale{_source(series, lines)}"
    section.charts.append(Chart("Death rate by age", subtitle, draw, _CURVE_HEIGHT))
    section.tables.append(_by_age("Death rate by age, per 1,000", lines, "sex", SEXES))
    if any(not rows["estimate"].gt(0).all() for rows in lines.values()):
        cause = "no figure" if facts.suppress_below else "no death or no people in the sample"
        section.notes.append(f"A gap in the death rates is an age group with {cause}.")


def _add_fertility(facts: Facts, section: Section) -> None:
    indicator = "age_specific_fertility_rate"
    if not (best := facts.best_series(indicator)):
        reason = facts.why_not(indicator, "They need births by age of mother, and women by age.")
        section.paragraphs.append(f"There are no fertility rates by age. {reason}")
        return
    lines = facts.by_series(indicator)
    draw = partial(charts.fertility_rates, lines=lines, banded=best)
    subtitle = "births per 1,000 women" + (f" · {SERIES[best].lower()}" if len(lines) == 1 else "")
    section.charts.append(Chart("Fertility by age", subtitle, draw, _CURVE_HEIGHT))
    section.tables.append(_by_age("Births per 1,000 women, by age", lines, "series", SERIES))


def _by_sex(rows: pd.DataFrame, column: str) -> dict[str, pd.DataFrame]:
    """Each sex that has figures, or else both together."""
    found = {sex: own for sex in SEXES if (own := rows[rows["sex"] == sex])[column].notna().any()}
    return {sex: own for sex, own in found.items() if sex != "both"} or found


def _source(series: str, lines: dict[str, pd.DataFrame]) -> str:
    whom = f" · {SEXES[next(iter(lines))].lower()}" if len(lines) == 1 else ""
    return f" · {SERIES[series].lower()}{whom}"


def _under_fives_joined(rows: pd.DataFrame) -> pd.DataFrame:
    if list(rows["age_group"].iloc[:2]) != ["0", "1-4"]:
        return rows
    joined = rows.iloc[[1]].assign(
        age_group="0-4", age_from=0, estimate=rows["estimate"].iloc[:2].sum(skipna=False)
    )
    return pd.concat([joined, rows.iloc[2:]])


def _young(facts: Facts) -> str:
    shares = facts.find("under_15_share")["estimate"].dropna()
    return f"Of these, {percent(shares.iloc[0])} are under 15." if len(shares) else ""


def _gaps(facts: Facts, counts: dict[str, pd.DataFrame]) -> str:
    suppressed = facts.suppress_below and any(rows["estimate"].isna().any() for rows in counts.values())
    return " · a missing bar is suppressed" if suppressed else ""


def _notes(rows: pd.DataFrame) -> list[str]:
    return [note for note in map(plain_note, rows["note"].iloc[:1]) if note]


def _by_age(caption: str, lines: dict[str, pd.DataFrame], column: str, labels: dict[str, str]) -> Table:
    groups = pd.concat(lines.values()).sort_values("age_from")["age_group"]
    down, across = axis("age_group", groups, age_label), axis(column, lines, labels.get)
    return crosstab(caption, lines.values(), down, across, "Age", folded=True)


def _life_table(sex: str, rows: pd.DataFrame) -> Table:
    headings = [
        Value("Age"),
        Value("Chance of dying", "qx"),
        Value("Survivors of 100,000", "lx"),
        Value("Life expectancy", "ex"),
    ]
    cells = [
        [
            Value(age_label(str(row.age_group))),
            *map(Value, (number(row.qx, 4), number(row.lx), number(row.ex, 1))),
        ]
        for row in rows.itertuples()
    ]
    return Table(f"Life table, {SEXES[sex].lower()}", headings, cells, folded=True)

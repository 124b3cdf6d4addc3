"""The sections on headline rates, and on the three series over time."""

from functools import partial

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Section, Table
from pgedb.report.facts import Facts
from pgedb.report.figure_cells import axis, crosstab, headline, indicator_axis, notes_on, source_of
from pgedb.report.wording import INDICATORS, interval, listed
from pgedb.services.publication.labels import SERIES, plain_note

_RATES = [
    "crude_birth_rate",
    "crude_death_rate",
    "natural_increase_rate",
    "total_fertility_rate",
    "infant_mortality_rate",
    "life_expectancy",
]
_TOTALS = ["births", "deaths", "population"]
# Each chart shows the first of its indicators that the rounds give.
_TRENDS = [
    ("crude_birth_rate", "births"),
    ("crude_death_rate", "deaths"),
    ("total_fertility_rate", "general_fertility_rate"),
    ("infant_mortality_rate",),
]
_HEADLINES = [*_RATES, *_TOTALS, "general_fertility_rate"]
_MOST_HEADLINES = 6


def headlines(facts: Facts) -> Section:
    section = Section("headlines", f"Headline figures, {facts.year}")
    best = {name: series for name in _HEADLINES if (series := facts.best_series(name))}
    shown = dict(list(best.items())[:_MOST_HEADLINES])
    section.headlines = [headline(facts, name, series) for name, series in shown.items()]
    section.paragraphs = [_sources(facts, {series for name, series in shown.items() if name != "population"})]
    if any(interval(facts.find(name, series=series).iloc[0], 0) for name, series in shown.items()):
        section.paragraphs[0] += (
            " The areas are a sample, and the 95% intervals show how far chance could move a figure."
        )
    withheld = [name for name in _RATES if name not in best and not facts.find(name).empty]
    if labels := [INDICATORS[name].label.lower() for name in withheld]:
        section.paragraphs.append(f"There is no figure for {listed(labels, 'or')}. The notes say why.")
    if lacking := [INDICATORS[name].label.lower() for name in _RATES if facts.find(name).empty]:
        section.paragraphs.append(f"The round gives no {listed(lacking, 'or')}. {_lacks(facts)}")
    if facts.province == "All" and facts.areas["province"].nunique() > 1 and shown:
        section.tables.append(_by_province(facts, shown))
    section.notes = notes_on(pd.concat(map(facts.find, (*_RATES, *_TOTALS))))
    return section


def trends(facts: Facts) -> Section:
    over_time = len(facts.rounds) > 1
    section = Section("series", "The series over time" if over_time else "The series compared")
    drawn: list[pd.DataFrame] = []
    for choices in _TRENDS:
        name = next((name for name in choices if facts.best_series(name, year=None)), None)
        lines = facts.by_series(name, year=None) if name else {}
        if name and (over_time or len(lines) > 1):
            draw = partial(charts.trend if over_time else charts.series_side_by_side, lines=lines)
            label, unit, _ = INDICATORS[name]
            only = "" if len(lines) > 1 else f" · {SERIES[next(iter(lines))].lower()}"
            section.charts.append(Chart(label, unit + only, draw, height=2.7, shows_all_rounds=True))
            section.tables += [_by_year(facts, label, lines)] if over_time else []
            drawn += lines.values()
    if not drawn:
        return section.left_out(
            "No round has figures." if over_time else "There are no two series to compare."
        )
    rows = pd.concat(drawn)
    sentences = {
        "The register and the survey each miss some events.": rows["series"].nunique() > 1,
        "The dual system counts those that either found, and adds an estimate of those that both missed.": (
            "CD" in set(rows["series"])
        ),
        "Vertical lines are 95% intervals.": rows["ci_low"].notna().any(),
    }
    section.paragraphs = [" ".join(sentence for sentence, applies in sentences.items() if applies)]
    present = [name for name in (*_RATES, *_TOTALS) if not facts.find(name).empty]
    if rows["series"].nunique() > 1 and present:
        section.tables.append(_by_series(facts, present))
    return section


def _sources(facts: Facts, used: set[str]) -> str:
    if not used:
        return "No births or deaths can be estimated from this round."
    if used == {"CD"}:
        return (
            "These figures combine a continuous register with an independent survey, and allow for the "
            "events that both missed."
        )
    alone = listed((f"the {SERIES[series].lower()}" for series in sorted(used - {"CD"})), "or")
    whose = "Some of these figures" if "CD" in used else "These figures"
    reasons = [plain_note(note) for name in _TOTALS for note in _withheld(facts.find(name, series="CD"))]
    sentences = [f"{whose} come from {alone} alone, and leave out any events that it missed.", *reasons[:1]]
    return " ".join(sentences)


def _withheld(rows: pd.DataFrame) -> pd.Series:
    return rows.loc[rows["estimate"].isna(), "note"]


def _lacks(facts: Facts) -> str:
    absent = [name for name in _TOTALS if facts.find(name, sex=None).empty]
    if absent:
        return f"It records no {listed(absent, 'or')}."
    return "That needs people of both sexes and all ages, and events in narrow age groups."


def _by_series(facts: Facts, names: list[str]) -> Table:
    found = pd.concat(map(facts.find, names))
    across = axis("series", (each for each in SERIES if each in set(found["series"])), SERIES.get)
    return crosstab(f"By series in {facts.year}", [found], indicator_axis(names), across)


def _by_province(facts: Facts, best: dict[str, str]) -> Table:
    found = [facts.find(name, series=series, province=None) for name, series in best.items()]
    down = axis("province", sorted(set(facts.areas["province"])))
    across = axis("indicator", best, lambda name: INDICATORS[name].label)
    return crosstab("By province", found, down, across, source=source_of(found))


def _by_year(facts: Facts, label: str, lines: dict[str, pd.DataFrame]) -> Table:
    down, across = axis("year", facts.rounds["year"]), axis("series", lines, SERIES.get)
    return crosstab(f"{label} by year", lines.values(), down, across, "Year", folded=True)

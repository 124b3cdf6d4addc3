"""The sections on headline rates, and on the three series over time."""

from functools import partial

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Section, Table, Value
from pgedb.report.drawing import HALF_PAGE, as_svg
from pgedb.report.facts import Facts
from pgedb.report.figure_cells import estimate_cell, headline, notes_on, source_of, with_intervals
from pgedb.report.wording import INDICATORS, listed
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
    if any(estimate_cell(facts.find(name, series=series), 0).detail for name, series in shown.items()):
        section.paragraphs[0] += (
            " They come from a sample, and the 95% intervals show how far chance could move them."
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
            svg = as_svg(name, draw, (HALF_PAGE, 2.7), simulated=bool(facts.simulated_years))
            only = "" if len(lines) > 1 else f" · {SERIES[next(iter(lines))].lower()}"
            section.charts.append(Chart(INDICATORS[name].label, INDICATORS[name].unit + only, svg))
            section.tables += [_by_year(facts, name, list(lines))] if over_time else []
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
    if rows["series"].nunique() > 1 and _present(facts):
        section.tables.append(_by_series(facts, _present(facts)))
    return section


def _present(facts: Facts) -> list[str]:
    return [name for name in (*_RATES, *_TOTALS) if not facts.find(name).empty]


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
        return f"It records no {' and no '.join(absent)}."
    return "That needs people of both sexes and all ages, and events in narrow age groups."


def _by_series(facts: Facts, names: list[str]) -> Table:
    held = [series for series in SERIES if any(not facts.find(name, series=series).empty for name in names)]
    rows = [
        [
            Value(*INDICATORS[name][:2]),
            *(estimate_cell(facts.find(name, series=series), INDICATORS[name].decimals) for series in held),
        ]
        for name in names
    ]
    headings = [Value(""), *(Value(SERIES[series]) for series in held)]
    return Table(f"By series in {facts.year}{with_intervals(rows)}", headings, rows)


def _by_province(facts: Facts, best: dict[str, str]) -> Table:
    rows = [
        [
            Value(province),
            *(
                estimate_cell(facts.find(name, series=series, province=province), INDICATORS[name].decimals)
                for name, series in best.items()
            ),
        ]
        for province in sorted(set(facts.areas["province"]))
    ]
    headings = [Value(""), *(Value(INDICATORS[name].label) for name in best)]
    source = source_of(facts.find(name, series=series) for name, series in best.items())
    return Table(f"By province{with_intervals(rows)}", headings, rows, source=source)


def _by_year(facts: Facts, name: str, held: list[str]) -> Table:
    label, _, decimals = INDICATORS[name]
    rows = [
        [
            Value(str(year)),
            *(estimate_cell(facts.find(name, series=each, year=year), decimals) for each in held),
        ]
        for year in facts.rounds["year"]
    ]
    return Table(
        f"{label} by year", [Value("Year"), *(Value(SERIES[each]) for each in held)], rows, folded=True
    )

"""The sections on headline rates, and on the three series over time."""

from functools import partial

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Headline, Section, Table, Value
from pgedb.report.drawing import HALF_PAGE, as_svg
from pgedb.report.facts import Facts
from pgedb.report.wording import INDICATORS, MISSING, SERIES, SEXES, interval, listed, number, plain_note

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
_MOST_HEADLINES = 6


def headlines(facts: Facts) -> Section:
    section = Section("headlines", f"Headline figures, {facts.year}")
    best = {name: series for name in (*_RATES, *_TOTALS) if (series := facts.best_series(name))}
    shown = list(best)[:_MOST_HEADLINES]
    section.headlines = [_headline(facts, name, best[name]) for name in shown]
    section.paragraphs = [_sources(facts, {best[name] for name in shown if name != "population"})]
    if lacking := [INDICATORS[name].label.lower() for name in _RATES if facts.find(name).empty]:
        section.paragraphs.append(f"The round's data do not give {listed(lacking)}. {_lacks(facts)}".strip())
    present = [name for name in (*_RATES, *_TOTALS) if not facts.find(name).empty]
    if len(best) and facts.find(shown[0], series=None)["series"].nunique() > 1:
        section.tables.append(_by_series(facts, present))
    if facts.province == "All" and facts.areas["province"].nunique() > 1 and shown:
        section.tables.append(_by_province(facts, {name: best[name] for name in shown}))
    section.notes = _notes(facts, present)
    return section


def trends(facts: Facts) -> Section:
    over_time = len(facts.rounds) > 1
    section = Section("series", "The series over time" if over_time else "The series compared")
    for choices in _TRENDS:
        if name := next((name for name in choices if facts.best_series(name, year=None)), None):
            rows = facts.find(name, year=None)
            lines = {series: rows[rows["series"] == series] for series in SERIES}
            lines = {series: line for series, line in lines.items() if line["estimate"].notna().any()}
            if over_time or len(lines) > 1:
                draw = partial(charts.trend if over_time else charts.series_side_by_side, lines=lines)
                svg = as_svg(name, draw, (HALF_PAGE, 2.7), simulated=bool(facts.simulated_years))
                only = "" if len(lines) > 1 else f", from the {SERIES[next(iter(lines))].lower()}"
                section.charts.append(Chart(INDICATORS[name].label, INDICATORS[name].unit + only, svg))
                section.tables += [_by_year(facts, name, list(lines))] if over_time else []
    if not section.charts:
        section.paragraphs = ["There is one round and at most one series, so there is nothing to compare."]
    else:
        section.paragraphs = [
            "The register and the survey each miss some events, and the dual system adds those that both missed. "
            "Vertical lines are 95% intervals, where there are any."
        ]
    return section


def estimate_cell(rows: pd.DataFrame, decimals: int) -> Value:
    if rows.empty:
        return Value(MISSING)
    row = rows.iloc[0]
    return Value(number(row.estimate, decimals), interval(row, decimals))


def _headline(facts: Facts, name: str, series: str) -> Headline:
    label, unit, decimals = INDICATORS[name]
    cell = estimate_cell(facts.find(name, series=series), decimals)
    sexes = set(facts.find(name, sex=None)["sex"]) - {"both"}
    if len(sexes) == 1 and name in _TOTALS:
        label = f"{label}, {SEXES[sexes.pop()].lower()} only"
    margin = f"95% interval {cell.detail}" if cell.detail else "No interval: see the notes"
    return Headline(label, cell.text, unit, margin, SERIES[series])


def _sources(facts: Facts, used: set[str]) -> str:
    if not used:
        return "No births or deaths can be estimated from this round."
    if used == {"CD"}:
        return (
            "These are dual-system estimates: the events found by the register or the survey, and those that both "
            "missed. A 95% interval is the range that the sample leaves open."
        )
    alone = listed(SERIES[series].lower() for series in sorted(used - {"CD"}))
    whose = "Some of these figures" if "CD" in used else "These figures"
    reasons = [plain_note(note) for name in _TOTALS for note in _withheld(facts.find(name, series="CD"))]
    return f"{whose} come from the {alone} alone, and leave out any events that it missed. {next(iter(reasons), '')}"


def _withheld(rows: pd.DataFrame) -> pd.Series:
    return rows.loc[rows["estimate"].isna(), "note"]


def _lacks(facts: Facts) -> str:
    absent = [name for name in _TOTALS if facts.find(name, sex=None).empty]
    if absent:
        return f"It records no {' and no '.join(absent)}."
    return "They need people of both sexes and all ages, and events by age."


def _by_series(facts: Facts, names: list[str]) -> Table:
    held = [series for series in SERIES if any(not facts.find(name, series=series).empty for name in names)]
    rows = [
        [
            Value(*INDICATORS[name][:2]),
            *(estimate_cell(facts.find(name, series=series), INDICATORS[name].decimals) for series in held),
        ]
        for name in names
    ]
    return Table(
        "By series, with 95% intervals", [Value(""), *(Value(SERIES[series]) for series in held)], rows
    )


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
    headings = [Value(INDICATORS[name].label, SERIES[series]) for name, series in best.items()]
    return Table("By province, with 95% intervals", [Value(""), *headings], rows)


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


def _notes(facts: Facts, names: list[str]) -> list[str]:
    """Each sentence of the figures' notes once, with what it applies to."""
    applies: dict[str, dict[str, list[str]]] = {}
    for name in names:
        for row in facts.find(name).itertuples():
            for sentence in filter(None, plain_note(row.note).removesuffix(".").split(". ")):
                applies.setdefault(sentence, {}).setdefault(str(row.series), []).append(name)
    notes = []
    for sentence, by_series in applies.items():
        figures = list(dict.fromkeys(name for each in by_series.values() for name in each))
        what = (
            listed(INDICATORS[name].label.lower() for name in figures)
            if len(figures) < 4
            else "several figures"
        )
        whose = listed(SERIES[series].lower() for series in SERIES if series in by_series)
        notes.append(f"{what.capitalize()} ({whose}): {sentence}.")
    return notes

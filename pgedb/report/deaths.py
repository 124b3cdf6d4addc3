"""The sections on deaths in childhood and around birth, and on causes of death."""

from functools import partial

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Section, Table, Value
from pgedb.report.facts import Facts
from pgedb.report.figure_cells import Axis, about_bars, axis, bars_of, crosstab, headline, notes_on, source_of
from pgedb.report.wording import INDICATORS, listed, number
from pgedb.services.publication.labels import SEXES, category_label

_AGES_AT_DEATH = {
    "early_neonatal_mortality_rate": "0–6 days",
    "neonatal_mortality_rate": "0–27 days",
    "post_neonatal_mortality_rate": "28 days to 1 year",
    "infant_mortality_rate": "Under 1 year",
    "under_five_mortality_rate": "Under 5 years",
}
_AROUND_BIRTH = ["stillbirth_rate", "perinatal_mortality_rate", "maternal_mortality_ratio"]
_MILESTONES = {
    "neonatal_mortality_rate": "die within four weeks",
    "infant_mortality_rate": "within a year",
    "under_five_mortality_rate": "within five years",
}
_LEADING_CAUSES, _CAUSES_NAMED = 10, 3


def children(facts: Facts) -> Section | None:
    if facts.find("neonatal_mortality_rate").empty:
        return None
    section = Section("children", "Child mortality by age at death")
    if not (series := facts.best_series("neonatal_mortality_rate")):
        return section.left_out(facts.why_not("neonatal_mortality_rate", "It needs infants' ages in days."))
    # One series for all ages, so that the parts add up.
    rows = pd.concat(facts.find(name, series=series, sex=None) for name in _AGES_AT_DEATH)
    both = rows[rows["sex"] == "both"].set_index("indicator", drop=False).dropna(subset="estimate")
    rates = both["estimate"]
    deaths = (f"{number(rates[name])} {when}" for name, when in _MILESTONES.items() if name in rates)
    lead = f"At the rates of {facts.year}, of every 1,000 children born alive, {listed(deaths)}."
    if rates.get("infant_mortality_rate"):
        share = rates["neonatal_mortality_rate"] / rates["infant_mortality_rate"]
        lead += f" The first four weeks account for {share:.0%} of infant deaths."
    section.paragraphs = [lead]
    bars = bars_of(both, _AGES_AT_DEATH, "infant_mortality_rate")
    subtitle = f"deaths per 1,000 live births · {about_bars([both])}"
    section.charts = [_bar_chart(facts, "Deaths by age", subtitle, bars)]
    stubs = {name: Value(INDICATORS[name].label, ages.lower()) for name, ages in _AGES_AT_DEATH.items()}
    stubs = {name: stub for name, stub in stubs.items() if name in set(rows["indicator"])}
    section.tables = [_by_sex("Deaths per 1,000 live births", rows, Axis("indicator", stubs))]
    section.notes = notes_on(rows[rows["sex"] == "both"])
    return section


def around_birth(facts: Facts) -> Section | None:
    if not (recorded := [name for name in _AROUND_BIRTH if not facts.find(name).empty]):
        return None
    subjects = dict.fromkeys("maternal deaths" if "maternal" in name else "stillbirths" for name in recorded)
    section = Section("birth", listed(subjects).capitalize())
    if not (shown := facts.best_rows(recorded)):
        return section.left_out(facts.why_not(recorded[0], "It needs live births too."))
    section.headlines = [headline(facts, name, rows["series"].iloc[0]) for name, rows in shown.items()]
    section.paragraphs = [
        f"These events are rare, so their rates are less sure. Source: {source_of(shown.values())}."
    ]
    withheld = [facts.find(name) for name in recorded if name not in shown]
    section.notes = notes_on(pd.concat([*shown.values(), *withheld]))
    return section


def causes(facts: Facts) -> Section | None:
    section = Section("causes", "Leading causes of death")
    if facts.suppress_below and "cause" in facts.breakdown_columns:
        return section.left_out("Figures by cause could reveal suppressed ones.")
    rows = facts.find("share_of_deaths", breakdown="cause", sex=None)
    if rows["category"].eq("unknown").all():
        return None
    if not (series := facts.best_series("share_of_deaths", breakdown="cause")):
        return section.left_out(facts.why_not("share_of_deaths", "No deaths.", breakdown="cause"))
    rows = rows[rows["series"] == series]
    both = rows[(rows["sex"] == "both") & (rows["estimate"] > 0)].set_index("category", drop=False)
    known = both.drop(index="unknown", errors="ignore").sort_values(
        "estimate", ascending=False, kind="stable"
    )
    shown = pd.concat([known.iloc[:_LEADING_CAUSES], both[both.index == "unknown"]])
    labels = {cause: category_label("cause", cause) for cause in shown.index}
    section.paragraphs = [_causes_in_words(known["estimate"], both["estimate"].get("unknown", 0))]
    subtitle = f"per cent of all deaths · {about_bars([shown])}"
    section.charts = [
        _bar_chart(facts, "Deaths by cause", subtitle, bars_of(shown, labels, "share_of_deaths"))
    ]
    section.tables = [_by_sex("Per cent of deaths, by cause", rows, axis("category", labels, labels.get))]
    section.notes = notes_on(shown)
    return section


def _causes_in_words(known: pd.Series, unknown: float) -> str:
    named = [f"{cause} ({share:.1f}%)" for cause, share in known.iloc[:_CAUSES_NAMED].items()]
    sentences = [f"By share of all deaths, the list is led by {listed(named)}."] if named else []
    if len(rest := known.iloc[_LEADING_CAUSES:]):
        sentences.append(f"The causes that are not shown account for {rest.sum():.1f}% together.")
    if unknown:
        sentences.append(
            f"The cause is unknown for {unknown:.1f}% of deaths, which are not shared out among the others."
        )
    return " ".join(sentences)


def _bar_chart(facts: Facts, title: str, subtitle: str, bars: pd.DataFrame) -> Chart:
    draw = partial(charts.bars, panels={"": bars})
    return Chart(f"{title}, {facts.year}", subtitle, draw, height=0.55 + 0.3 * len(bars), wide=True)


def _by_sex(caption: str, rows: pd.DataFrame, down: Axis) -> Table:
    sexes = axis("sex", (sex for sex in SEXES if sex in set(rows["sex"])), SEXES.get)
    return crosstab(caption, [rows], down, sexes, source=source_of([rows]))

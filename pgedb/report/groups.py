"""The sections that compare groups of people: urban against rural, and any further breakdown."""

from dataclasses import replace
from functools import partial

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Section, Table
from pgedb.report.facts import Facts
from pgedb.report.figure_cells import about_bars, axis, bars_of, crosstab, indicator_axis, notes_on, source_of
from pgedb.report.wording import INDICATORS, listed
from pgedb.services.publication.labels import breakdown_label, category_label

_CHARTED = [
    "crude_birth_rate",
    "crude_death_rate",
    "total_fertility_rate",
    "infant_mortality_rate",
    "under_five_mortality_rate",
    "life_expectancy",
]
_TOTALS = ["births", "deaths", "population"]
_MOST_TYPES_IN_COLUMNS = 5
_MOST_CATEGORIES = 40


def residence(facts: Facts) -> Section | None:
    held = [facts.find(name, breakdown="type", sex=None) for name in _TOTALS]
    types = list(pd.concat(held)["category"].unique())
    if len(set(types) - {"unknown"}) < 2:
        return None
    is_usual = {kind.casefold() for kind in types} - {"unknown"} == {"urban", "rural"}
    section = Section("residence", "Urban and rural" if is_usual else "By type of area")
    if not (shown := facts.best_rows([*_CHARTED, *_TOTALS], breakdown="type")):
        return section.left_out(facts.why_not("deaths", "No type of area has a figure.", breakdown="type"))
    rates = {name: rows for name, rows in shown.items() if name in _CHARTED}
    if lead := " ".join(filter(None, [_shares_of_people(shown), _differences(rates)])):
        section.paragraphs = [lead]
    if len(types) > _MOST_TYPES_IN_COLUMNS:
        section.tables = [_by_category("type", shown)]
    else:
        section.charts = [_chart(facts, rates or shown, types)]
        section.tables = [_types_in_columns(facts, shown, types)]
    section.notes = notes_on(pd.concat(shown.values()))
    return section


def further_breakdowns(facts: Facts) -> Section | None:
    section = Section("breakdowns", "Other breakdowns")
    drawn: list[pd.DataFrame] = []
    for breakdown in facts.breakdowns():
        shown = facts.best_rows(facts.indicators_by(breakdown), breakdown=breakdown)
        if shown and breakdown not in ("type", "cause"):
            section.tables.append(_by_category(breakdown, shown))
            drawn += shown.values()
    if not drawn:
        return None
    section.paragraphs = ["Groups can differ for many reasons, such as their ages and where they live."]
    section.notes = notes_on(pd.concat(drawn))
    return section


def _shares_of_people(shown: dict[str, pd.DataFrame]) -> str:
    if "population" not in shown or shown["population"]["estimate"].isna().any():
        return ""
    people = shown["population"].set_index("category")["estimate"]
    largest = category_label("type", str(people.idxmax()))
    return f"{largest} areas hold {people.max() / people.sum():.0%} of the people."


def _differences(rates: dict[str, pd.DataFrame]) -> str:
    """Says which type is higher only where the intervals do not overlap, which is a cautious test."""
    higher: dict[str, list[str]] = {}
    unclear = []
    for name, rows in rates.items():
        known = rows[rows["category"] != "unknown"].dropna(subset="ci_low").sort_values("estimate")
        if len(known) < max(2, (rows["category"] != "unknown").sum()):
            continue
        if known["ci_low"].iloc[-1] > known["ci_high"].iloc[:-1].max():
            higher.setdefault(known["category"].iloc[-1], []).append(INDICATORS[name].label.lower())
        else:
            unclear.append(INDICATORS[name].label.lower())
    sentences = [
        f"{category_label('type', kind)} areas are clearly above the others in {listed(labels)}."
        for kind, labels in higher.items()
    ]
    if unclear:
        sentences.append(f"The intervals overlap for {listed(unclear)}, so those gaps may be due to chance.")
    return " ".join(sentences)


def _chart(facts: Facts, shown: dict[str, pd.DataFrame], types: list[str]) -> Chart:
    labels = {kind: category_label("type", kind) for kind in types}
    panels = {
        "\n".join(INDICATORS[name][:2]): bars_of(rows.set_index("category").reindex(types), labels, name)
        for name, rows in shown.items()
    }
    height = (0.85 + 0.3 * len(types)) * -(-len(panels) // charts.PANELS_IN_A_ROW) + 0.15
    draw = partial(charts.bars, panels=panels, coloured=True)
    title = f"Main figures by type of area, {facts.year}"
    return Chart(title, about_bars(shown.values()), draw, height, wide=True)


def _types_in_columns(facts: Facts, shown: dict[str, pd.DataFrame], types: list[str]) -> Table:
    wholes = [facts.find(name, series=rows["series"].iloc[0]) for name, rows in shown.items()]
    across = axis("category", [*types, ""], lambda kind: category_label("type", kind) or "All areas")
    figures, source = [*shown.values(), *wholes], source_of(shown.values())
    return crosstab("By type of area", figures, indicator_axis(shown), across, source=source)


def _by_category(breakdown: str, shown: dict[str, pd.DataFrame]) -> Table:
    categories, source = pd.concat(shown.values())["category"].unique(), source_of(shown.values())
    down = axis("category", categories[:_MOST_CATEGORIES], partial(category_label, breakdown))
    if "," in breakdown and any(name.startswith("share_of_") for name in shown):
        source += ". A share is of the rows that differ only in their last label"
    caption = f"By {breakdown_label(breakdown)}"
    table = crosstab(caption, shown.values(), down, indicator_axis(shown), source=source)
    cut = f": the first {_MOST_CATEGORIES} of {len(categories):,} categories, which an export has in full"
    return replace(table, caption=table.caption + cut) if len(categories) > _MOST_CATEGORIES else table

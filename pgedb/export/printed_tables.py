"""Chooses what the workbook's tables for publication show: a topic a sheet, and on it a table a round."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import nan
from typing import Any, NamedTuple

import pandas as pd

from pgedb.db.reading import Reader
from pgedb.export.cell_formats import LONGEST_SHEET_NAME
from pgedb.services.publication.figures import FIGURE_TABLES, Subject, read_figures
from pgedb.services.publication.labels import SERIES, SEXES, breakdown_label, category_label, sentences_of

PRINTED_FROM = [*FIGURE_TABLES, "dim_indicator"]
_UNRELIABLE_CV = 0.3
_UNRELIABLE = f"Use with caution: its standard error is over {_UNRELIABLE_CV:.0%} of it."


class _Measure(NamedTuple):
    """A column's figures. With no series, those of the most complete one."""

    indicator: str
    sex: str = "both"
    series: str | None = None


def _measures(*indicators: str) -> list[_Measure]:
    return [_Measure(indicator) for indicator in indicators]


_TOPICS = {
    "Vital rates": _measures("crude_birth_rate", "crude_death_rate", "natural_increase_rate"),
    "Fertility": _measures(
        "total_fertility_rate", "general_fertility_rate", "gross_reproduction_rate", "sex_ratio_at_birth"
    ),
    "Child mortality": _measures(
        *(f"{age}_mortality_rate" for age in ("neonatal", "post_neonatal", "infant", "under_five"))
    ),
    "Mortality around birth": _measures(
        "stillbirth_rate",
        "early_neonatal_mortality_rate",
        "perinatal_mortality_rate",
        "maternal_mortality_ratio",
    ),
    "Length of life": [
        *(_Measure("life_expectancy", sex) for sex in ("both", "female", "male")),
        *_measures("adult_mortality_rate", "standardised_death_rate"),
    ],
    "Events and people": _measures("births", "deaths", "stillbirths", "population"),
    "Completeness": [
        _Measure(f"{event}_completeness", series=series)
        for event in ("birth", "death")
        for series in ("LR", "CS")
    ],
}
_CAUSES = [_Measure("deaths"), *(_Measure("share_of_deaths", sex) for sex in ("both", "female", "male"))]
# For those whose definitions in the catalogue are written for analysts.
_PLAIN_DEFINITIONS = {
    "birth_completeness": "The share of births that a system found, in areas with both systems.",
    "death_completeness": "The share of deaths that a system found, in areas with both systems.",
    **dict.fromkeys(
        ("share_of_births", "share_of_deaths"), "Of the rows that differ only in their last label."
    ),
}
# A province, and a category or "" for the province's total.
Place = tuple[str, str]


class Cell(NamedTuple):
    estimate: float
    low: float
    high: float
    notes: list[str]


@dataclass(frozen=True)
class Column:
    heading: str
    unit: str
    series: str
    definition: str
    cells: dict[Place, Cell]


@dataclass(frozen=True)
class PrintedTable:
    title: str
    year: int
    simulated: bool
    # The headings of the rows' labels, and each row's labels.
    stubs: list[str]
    rows: dict[Place, list[str]]
    columns: list[Column]


def printed_tables(copy: Reader) -> dict[str, list[PrintedTable]]:
    """Each sheet's tables, with the latest round first. A table with no figure is left out."""
    figures, simulated = read_figures(copy), copy.simulated_years()
    catalogue = {row.indicator: row for row in copy.frame("select * from dim_indicator").itertuples()}
    topics: defaultdict[str, list[PrintedTable]] = defaultdict(list, {topic: [] for topic in _TOPICS})
    for year in reversed(copy.stored_years()):
        subject = Subject(figures[figures["year"] == year], year, "All")
        for topic, breakdown, measures in _contents(subject):
            columns = [
                each for measure in measures if (each := _column(subject, breakdown, measure, catalogue))
            ]
            if any(pd.notna(cell.estimate) for column in columns for cell in column.cells.values()):
                topics[topic].append(_table(subject, topic, breakdown, columns, year in simulated))
    filled = [(topic, tables) for topic, tables in topics.items() if tables]
    return {
        f"Table {number}. {topic}"[:LONGEST_SHEET_NAME]: tables
        for number, (topic, tables) in enumerate(filled, start=1)
    }


def _contents(subject: Subject) -> Iterator[tuple[str, str, Sequence[_Measure]]]:
    yield from ((topic, "type", measures) for topic, measures in _TOPICS.items())
    for breakdown in subject.breakdowns():
        if breakdown == "cause":
            yield "Causes of death", breakdown, _CAUSES
        elif breakdown != "type":
            yield f"By {breakdown_label(breakdown)}", breakdown, _measures(*subject.indicators_by(breakdown))


def _column(subject: Subject, breakdown: str, measure: _Measure, catalogue: dict[Any, Any]) -> Column | None:
    indicator, sex, series = measure
    whole, parts = (
        subject.find(indicator, sex=sex, province=None, breakdown=each) for each in ("", breakdown)
    )
    rows = pd.concat([whole, parts]) if breakdown == "type" or len(parts) else parts
    estimated = rows.dropna(subset="estimate")
    # One series for the whole column, by choice one that covers every province.
    choices = (estimated[estimated["province"] == "All"], estimated, rows)
    series = series or next(
        filter(None, (subject.most_complete(each["series"].unique()) for each in choices)), None
    )
    chosen = rows[rows["series"] == series].itertuples()
    cells = {(str(row.province), str(row.category)): _cell(row) for row in chosen}
    if not (series and cells):
        return None
    if indicator.startswith("share_of_") and "," not in breakdown:
        cells = {(province, ""): Cell(1, nan, nan, []) for province, _ in cells} | cells
    about = catalogue[indicator]
    definition = _PLAIN_DEFINITIONS.get(indicator, about.definition)
    heading = about.label + ("" if sex == "both" else f", {SEXES[sex].lower()}")
    return Column(heading, about.unit, SERIES[series], f"{about.label}. {definition}", cells)


def _cell(row: Any) -> Cell:
    # A difference near zero has a large relative error, however well it is measured.
    is_unreliable = row.cv > _UNRELIABLE_CV and row.indicator != "natural_increase_rate"
    return Cell(row.estimate, row.ci_low, row.ci_high, sentences_of(row.note) + [_UNRELIABLE] * is_unreliable)


def _table(
    subject: Subject, topic: str, breakdown: str, columns: list[Column], simulated: bool
) -> PrintedTable:
    places = list(dict.fromkeys(place for column in columns for place in column.cells))
    provinces = {province for province, _ in places} - {"All"}
    if len(provinces) == 1:
        places = [place for place in places if place[0] != "All"]
    order = {category: rank for rank, category in enumerate(subject.figures["category"].unique())}
    if breakdown == "cause":
        deaths = {
            cause: cell.estimate for (province, cause), cell in columns[0].cells.items() if province == "All"
        }
        ranked = sorted(deaths, key=lambda cause: (cause == "unknown", -deaths[cause]))
        order |= {cause: rank for rank, cause in enumerate(ranked)}
    places.sort(key=lambda place: (place[0] != "All", place[0], place[1] != "", order[place[1]]))
    stubs = ["Province", "Residence" if breakdown == "type" else breakdown_label(breakdown).capitalize()]
    stubs = stubs if any(category for _, category in places) else stubs[:1]
    rows = {
        (province, category): [
            "All provinces" if province == "All" else province,
            category_label(breakdown, category) or "Total",
        ][: len(stubs)]
        for province, category in places
    }
    by = " and ".join(stubs if breakdown != "cause" else stubs[:1]).lower()
    title = f"{'Main figures' if topic.startswith('By ') else topic} by {by}"
    return PrintedTable(title, subject.year, simulated, stubs, rows, columns)

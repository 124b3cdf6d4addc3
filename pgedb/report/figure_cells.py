"""Turns rows of figures into what every section shows: cells, headlines, bars and notes."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from pgedb.report.blocks import Headline, Table, Value
from pgedb.report.facts import Facts
from pgedb.report.wording import INDICATORS, interval, listed, number
from pgedb.services.publication.labels import MISSING, SERIES, SEXES, category_label, sentences_of

_MOST_NAMED = 3


class Axis(NamedTuple):
    """A table's rows, or its columns: the heading for each value of one `column` of the figures."""

    column: str
    headings: Mapping[Any, Value]


def axis(column: str, values: Iterable[Any], label: Callable[[Any], object] = str) -> Axis:
    return Axis(column, {value: Value(str(label(value))) for value in values})


def indicator_axis(names: Iterable[str]) -> Axis:
    return Axis("indicator", {name: Value(INDICATORS[name].label, INDICATORS[name].unit) for name in names})


def crosstab(
    caption: str, found: Iterable[pd.DataFrame], down: Axis, across: Axis, corner: str = "", **layout: Any
) -> Table:
    """Each figure with its interval, where its row and its column meet. `layout` goes to `Table`."""
    figures = pd.concat(found).groupby([down.column, across.column])
    cells = {place: _cell(rows.iloc[0]) for place, rows in figures}
    rows = [
        [stub, *(cells.get((row, column), Value(MISSING)) for column in across.headings)]
        for row, stub in down.headings.items()
    ]
    if not layout.get("folded") and any(cell.detail for row in rows for cell in row[1:]):
        caption += ", with 95% intervals"
    return Table(caption, [Value(corner), *across.headings.values()], rows, **layout)


def _cell(row: Any) -> Value:
    decimals = INDICATORS[row.indicator].decimals
    return Value(number(row.estimate, decimals), interval(row, decimals))


def source_of(found: Iterable[pd.DataFrame]) -> str:
    """The series that most figures come from, and the exceptions: "dual system; survey for population"."""
    labels: defaultdict[str, list[str]] = defaultdict(list)
    for series, name in pd.concat(found)[["series", "indicator"]].drop_duplicates().to_numpy():
        labels[SERIES[series].lower()].append(INDICATORS[name].label.lower())
    usual, *others = sorted(labels, key=lambda series: -len(labels[series]))
    return "; ".join([usual, *(f"{series} for {listed(labels[series])}" for series in others)])


def about_bars(found: Collection[pd.DataFrame]) -> str:
    has_lines = any(rows["ci_low"].notna().any() for rows in found)
    return source_of(found) + " · lines are 95% intervals" * has_lines


def bars_of(rows: pd.DataFrame, labels: Mapping[str, str], indicator: str) -> pd.DataFrame:
    """What `charts.bars` draws, from rows whose index has the keys of `labels`."""
    texts = [number(value, INDICATORS[indicator].decimals) for value in rows["estimate"]]
    return rows.assign(label=[labels[key] for key in rows.index], text=texts)


def headline(facts: Facts, name: str, series: str) -> Headline:
    label, unit, _ = INDICATORS[name]
    cell = _cell(facts.find(name, series=series).iloc[0])
    sexes = set(facts.find(name, sex=None)["sex"]) - {"both"}
    if len(sexes) == 1 and name in ("births", "deaths", "population"):
        label = f"{label}, {SEXES[sexes.pop()].lower()} only"
    margin = f"95% interval {cell.detail}" if cell.detail else _capture_interval(facts, name, series)
    return Headline(label, cell.text, unit, margin or "No interval: see the notes", SERIES[series])


def notes_on(rows: pd.DataFrame) -> list[str]:
    """Each sentence of the figures' notes once, with what it applies to."""
    applies: defaultdict[str, list[Any]] = defaultdict(list)
    for row in rows.itertuples():
        for sentence in sentences_of(row.note):
            applies[sentence].append(row)
    notes: defaultdict[str, list[str]] = defaultdict(list)
    for sentence, own in applies.items():
        what = _few((INDICATORS[row.indicator].label.lower() for row in own), "several figures")
        whose = listed(SERIES[each].lower() for each in SERIES if each in {row.series for row in own})
        groups = [category_label(row.breakdown, row.category) for row in own if getattr(row, "category", "")]
        among = f", {_few(groups, 'several groups')}" if groups else ""
        notes[f"{what.capitalize()}{among} ({whose})"].append(sentence)
    return [f"{subject}: {' '.join(sentences)}" for subject, sentences in notes.items()]


def _few(names: Iterable[str], otherwise: str) -> str:
    distinct = list(dict.fromkeys(names))
    return listed(distinct) if len(distinct) <= _MOST_NAMED else otherwise


def _capture_interval(facts: Facts, name: str, series: str) -> str:
    """Two lists of one place have no sampling error, but their total is still uncertain."""
    total = facts.find(name, series=series)["estimate"].iloc[0]
    for _, row in facts.capture_intervals.iterrows():
        is_same = (series, name) == ("CD", f"{row.event}s") and math.isclose(row.estimate, total)
        if is_same and interval(row, 0):
            return f"95% capture interval {interval(row, 0)}"
    return ""

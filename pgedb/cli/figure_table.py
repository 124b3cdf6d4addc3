"""Turns rows into a table for a reader, going by the names of the columns.

What is the same in every row becomes a heading, and each distinct `note` a footnote. An estimate is rounded
to the digits that its standard error supports: `estimate` or `change` has `se`, `ci_low` and `ci_high`, and
any other column X has `X_se`, `X_ci_low` and `X_ci_high`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pgedb.catalogue import SIMULATED_NOTE
from pgedb.cli import layout
from pgedb.cli.digits import (
    all_readable,
    is_number,
    kinds_of,
    readable,
    readable_alike,
    rounded,
    supported_decimals,
)
from pgedb.cli.layout import Column
from pgedb.cli.terminal import Line, wrapped

Cells = dict[str, Sequence[Any]]

# A table of estimates has no room for these. csv and json have them.
_DETAILS = ("age_from", "age_to", "cv", "df", "sample_events")
_NUMBERS_THAT_LABEL = ("year", "age", "batch", "result_id")


def figure_table(cells: Cells, width: int, sections: Sequence[str] = ()) -> Iterator[Line]:
    """`cells` has the values of each column. The labels named in `sections` divide the table."""
    if not any(cells.values()):
        yield Line("No rows.")
        return
    cells = _with_one_period(cells)
    simulated = set(map(bool, cells.get("simulated", ())))
    if len(simulated) == 1:
        del cells["simulated"]
    marks, footnotes = _footnotes(cells.pop("note", ()), is_said_to_be_simulated=bool(simulated))
    columns = _columns(cells, sections)
    constant = _constant_labels(columns, has_estimates="estimate" in cells)
    if heading := layout.heading(constant, 0, width, opening="(SIMULATED)" * (simulated == {True})):
        yield from (*heading, Line(""))
    varying = [column for column in columns if column not in constant]
    if marks:
        varying.append(Column("note", marks, "remark"))
    if varying:
        yield from layout.table(varying, width, sections)
    if footnotes:
        yield Line("")
    yield from (Line(line) for note in footnotes for line in wrapped(note, width, hanging=4 * bool(marks)))


def _with_one_period(cells: Cells) -> Cells:
    if not {"first_year", "last_year"} <= cells.keys():
        return dict(cells)
    spans = zip(all_readable(cells["first_year"]), all_readable(cells["last_year"]), strict=True)
    periods = [first if first == last else f"{first}-{last}" for first, last in spans]
    others = {name: values for name, values in cells.items() if name not in ("first_year", "last_year")}
    return {"years": periods, **others}


def _footnotes(notes: Sequence[Any], *, is_said_to_be_simulated: bool) -> tuple[list[str], list[str]]:
    """Each row's mark, and the footnotes. A note that every row has needs no mark."""
    texts = all_readable(notes)
    if is_said_to_be_simulated:
        shortened = {text: " ".join(text.replace(SIMULATED_NOTE, "").split()) for text in set(texts)}
        texts = [shortened[text] for text in texts]
    distinct = list(dict.fromkeys(filter(None, texts)))
    if len(set(texts)) <= 1:
        return [], distinct
    marks = {note: f"[{number}]" for number, note in enumerate(distinct, 1)}
    return [marks.get(text, "") for text in texts], [f"{mark} {note}" for note, mark in marks.items()]


def _columns(cells: Cells, sections: Sequence[str]) -> list[Column]:
    measured = {name: prefix for name in cells if (prefix := _prefix_of_error(name, cells)) is not None}
    errors = {prefix + ending for prefix in measured.values() for ending in ("se", "ci_low", "ci_high")}
    shown = {name: values for name, values in cells.items() if name not in errors}
    columns = []
    for name, values in shown.items():
        if name in measured:
            columns += _measured_columns(name, measured[name], cells)
        elif not (measured and name in _DETAILS) and (kinds := kinds_of(values)):
            is_numeric = any(map(is_number, kinds))
            is_label = not is_numeric or name in _NUMBERS_THAT_LABEL or name in sections
            texts = readable_alike(values) if measured and not is_label else all_readable(values)
            column = Column(readable(name), texts, "label" if is_label else "value", is_numeric)
            columns.append(replace(column, role="remark") if name == "unit" else column)
    return columns


def _prefix_of_error(name: str, cells: Cells) -> str | None:
    """What the names of this column's SE and bounds start with, if it has any."""
    prefix = "" if name in ("estimate", "change", "first_estimate", "last_estimate") else f"{name}_"
    return prefix if f"{prefix}se" in cells and all(map(is_number, kinds_of(cells[name]))) else None


def _measured_columns(name: str, prefix: str, cells: Cells) -> list[Column]:
    decimals = list(map(supported_decimals, cells[name], cells[f"{prefix}se"]))

    def texts(column: str) -> list[str]:
        return list(map(rounded, cells.get(column, [None] * len(decimals)), decimals))

    estimate = Column(readable(name), [text or "none" for text in texts(name)], is_numeric=True)
    if name in ("first_estimate", "last_estimate"):
        return [estimate]  # The SE and the interval are those of the change.
    bounds = zip(texts(f"{prefix}ci_low"), texts(f"{prefix}ci_high"), strict=True)
    intervals = [f"{low or '?'} to {high or '?'}" if low or high else "" for low, high in bounds]
    errors = Column("se", texts(f"{prefix}se"), is_numeric=True), Column("95% interval", intervals)
    return [estimate, *(column for column in errors if any(column.cells))]


def _constant_labels(columns: Sequence[Column], *, has_estimates: bool) -> list[Column]:
    """A lone row of anything but estimates is left as a table."""
    if not columns or (len(columns[0].cells) == 1 and not has_estimates):
        return []
    constant = [column for column in columns if column.role != "value" and len(column.distinct) == 1]
    return constant if len(constant) < len(columns) else []

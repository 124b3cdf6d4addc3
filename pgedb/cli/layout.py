"""Fits columns of text into a width, and never cuts a cell.

A table that is too wide first has its long texts wrapped. Then its labels become the headings of sections,
starting with those that change least often. If it is still too wide, it is printed in parts.

rich measures the text. Its own tables take seconds over a few thousand rows, and shorten cells to fit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

from rich.cells import cell_len

from pgedb.cli.terminal import Line, wrapped

_GAP = "  "
_NARROWEST_PROSE = 32
_NARROW_LABEL = 10
_SHORT_SECTION, _LONG_SECTION = 3, 12


@dataclass(frozen=True, eq=False)
class Column:
    """A label says what a row is about. A remark, such as a unit, joins a heading but never starts one."""

    name: str
    cells: Sequence[str]
    role: Literal["label", "remark", "value"] = "value"
    is_numeric: bool = False

    @cached_property
    def width(self) -> int:
        return max(cell_len(line) for cell in {self.name, *self.cells} for line in cell.split("\n"))

    @cached_property
    def least_width(self) -> int:
        return self.wrapped_to(_NARROWEST_PROSE).width

    def wrapped_to(self, width: int) -> "Column":
        if self.is_numeric or self.width <= width:
            return self
        folded = {cell: "\n".join(wrapped(cell, width)) for cell in set(self.cells)}
        return replace(self, cells=[folded[cell] for cell in self.cells])

    def with_points_aligned(self) -> "Column":
        if not self.is_numeric:
            return self
        fractions = [len(cell) - cell.index(".") if "." in cell else 0 for cell in self.cells]
        longest = max(fractions, default=0)
        padded = [cell + " " * (longest - own) for cell, own in zip(self.cells, fractions, strict=True)]
        return replace(self, cells=padded)

    def padded(self, text: str) -> str:
        padding = " " * (self.width - cell_len(text))
        return padding + text if self.is_numeric else text + padding


def heading(
    labels: Sequence[Column], row: int, width: int, style: str = "bold", opening: str = ""
) -> list[Line]:
    """The labels of one row, on as few lines as will hold them."""
    lines = [opening] if opening else []
    for label in (label for label in labels if label.cells[row]):
        text = f"{label.name}: {label.cells[row]}"
        if lines and cell_len(joined := f"{lines[-1]}   {text}") <= width:
            lines[-1] = joined
        else:
            lines += wrapped(text, width, hanging=2)
    return [Line(line, style) for line in lines]


def table(columns: Sequence[Column], width: int, sections: Sequence[str] = ()) -> Iterator[Line]:
    """The labels that `sections` names head sections even if there is room for them."""
    rows = range(len(columns[0].cells))
    splitting = _splitting_labels(columns, width, sections)
    headed = _constant_within(columns, splitting)
    is_long = len(rows) >= _LONG_SECTION * len(_runs(splitting, rows))
    # Short sections share one row of column names, and have only their last label as a subheading.
    has_subheadings = not is_long and any(label.name not in sections for label in splitting)
    outer = _constant_within(columns, splitting[:-1]) if has_subheadings else headed
    inner = [column for column in headed if column not in outer]
    parts = _parts([column for column in columns if column not in headed], width)
    for place, section in enumerate(_runs(outer, rows)):
        if place:
            yield Line("")
        yield from heading(outer, section.start, width)
        for number, part in enumerate(parts):
            if number:
                yield Line("")
            yield Line(_GAP.join(column.padded(column.name) for column in part).rstrip(), "bold")
            yield Line(_GAP.join("-" * column.width for column in part), "dim")
            for run in _runs(inner, section):
                if run.start > section.start:
                    yield Line("")
                yield from heading(inner, run.start, width, "cyan")
                yield from (line for row in run for line in _row(part, row))


def _splitting_labels(columns: Sequence[Column], width: int, sections: Sequence[str]) -> list[Column]:
    """The fewest labels that must leave the table for it to fit. If none will do, those worth a heading."""
    rows = range(len(columns[0].cells))
    splitting = [column for column in columns if column.name in sections]
    labels = [column for column in columns if column.role == "label" and column not in splitting]
    worthwhile = splitting
    for label in sorted(labels, key=lambda label: len(_runs([label], rows))):
        if _fits(columns, splitting, width):
            return splitting
        if len(rows) >= _SHORT_SECTION * len(_runs([*splitting, label], rows)):
            splitting = worthwhile = [*splitting, label]
        elif label.width > _NARROW_LABEL:
            splitting = [*splitting, label]
    return splitting if _fits(columns, splitting, width) else worthwhile


def _fits(columns: Sequence[Column], splitting: Sequence[Column], width: int) -> bool:
    headed = _constant_within(columns, splitting)
    return _least_width([column for column in columns if column not in headed]) <= width


def _constant_within(columns: Sequence[Column], splitting: Sequence[Column]) -> list[Column]:
    """The labels and remarks that have one value in each section."""
    if not splitting:
        return []
    rows = range(len(columns[0].cells))
    count = len(_runs(splitting, rows))
    described = [column for column in columns if column.role != "value"]
    return [column for column in described if len(_runs([*splitting, column], rows)) == count]


def _runs(labels: Sequence[Column], rows: range) -> list[range]:
    """Consecutive rows that have the same labels."""
    if not labels or not rows:
        return [rows]
    runs, start = [], rows.start
    for _, run in groupby(zip(*(label.cells[rows.start : rows.stop] for label in labels), strict=True)):
        runs.append(range(start, start := start + len(list(run))))
    return runs


def _parts(columns: list[Column], width: int) -> list[list[Column]]:
    """The columns side by side, or in several parts that each repeat what tells the rows apart."""
    if _least_width(columns) <= width:
        return [_filling(columns, width)]
    key = [column for column in columns if column.role == "label"]
    if not key or _least_width(key) > width * 0.6:
        key = [Column("row", [str(row + 1) for row in range(len(columns[0].cells))], is_numeric=True)]
    parts = [list(key)]
    for column in (column for column in columns if column not in key):
        if parts[-1] != key and _least_width([*parts[-1], column]) > width:
            parts.append(list(key))
        parts[-1].append(column)
    return [_filling(part, width) for part in parts]


def _filling(columns: list[Column], width: int) -> list[Column]:
    """Gives the spare room first to long texts, and then to lining up decimal points."""
    spare = max(width - _least_width(columns), 0)
    fitted = []
    for column in columns:
        fitted.append(column.wrapped_to(column.least_width + spare))
        spare -= fitted[-1].width - column.least_width
    for place, column in enumerate(fitted):
        aligned = column.with_points_aligned()
        if aligned.width - column.width <= spare:
            fitted[place], spare = aligned, spare - (aligned.width - column.width)
    return fitted


def _least_width(columns: Sequence[Column]) -> int:
    return sum(column.least_width + len(_GAP) for column in columns) - len(_GAP)


def _row(columns: Sequence[Column], row: int) -> Iterator[Line]:
    cells = [column.cells[row].split("\n") for column in columns]
    for depth in range(max(map(len, cells))):
        texts = (cell[depth] if depth < len(cell) else "" for cell in cells)
        yield Line(_GAP.join(map(Column.padded, columns, texts)).rstrip())

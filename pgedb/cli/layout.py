"""Fits columns of text into a width, and never cuts a cell.

A table that is too wide first has its long texts wrapped. Then its labels become the headings of sections,
starting with those that change least often. If it is still too wide, it is printed in parts.

rich measures the text. Its own tables take seconds over a few thousand rows, and shorten cells to fit.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, count, pairwise, zip_longest
from operator import ne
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
    def distinct(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def changes(self) -> set[int]:
        """The rows whose cell differs from the one above."""
        return set(compress(count(1), map(ne, self.cells, self.cells[1:])))

    @cached_property
    def is_plain(self) -> bool:
        """Whether each cell is one line, and as wide as it is long."""
        text = "".join(self.distinct)
        return text.isascii() and "\n" not in text

    @cached_property
    def width(self) -> int:
        if self.is_plain:
            return max(cell_len(self.name), max(map(len, self.distinct), default=0))
        return max(cell_len(line) for cell in {self.name, *self.distinct} for line in cell.split("\n"))

    @cached_property
    def least_width(self) -> int:
        return self.wrapped_to(_NARROWEST_PROSE).width

    def wrapped_to(self, width: int) -> "Column":
        if self.is_numeric or self.width <= width:
            return self
        folded = {cell: "\n".join(wrapped(cell, width)) for cell in self.distinct}
        return replace(self, cells=[folded[cell] for cell in self.cells])

    def with_points_aligned(self) -> "Column":
        if not self.is_numeric:
            return self
        fractions = {cell: len(cell) - cell.index(".") if "." in cell else 0 for cell in self.distinct}
        longest = max(fractions.values(), default=0)
        padded = {cell: cell + " " * (longest - own) for cell, own in fractions.items()}
        return replace(self, cells=[padded[cell] for cell in self.cells])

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
    is_long = len(rows) >= _LONG_SECTION * _run_count(splitting)
    # Short sections share one row of column names, and have only their last label as a subheading.
    has_subheadings = not is_long and any(label.name not in sections for label in splitting)
    outer = _constant_within(columns, splitting[:-1]) if has_subheadings else headed
    inner = [column for column in headed if column not in outer]
    parts = _parts([column for column in columns if column not in headed], width)
    row_texts = [_row_texts(part) for part in parts]
    inner_changes = sorted(_changes(inner))
    for place, section in enumerate(_runs(sorted(_changes(outer)), rows)):
        if place:
            yield Line("")
        yield from heading(outer, section.start, width)
        for number, part in enumerate(parts):
            if number:
                yield Line("")
            yield Line(_GAP.join(column.padded(column.name) for column in part).rstrip(), "bold")
            yield Line(_GAP.join("-" * column.width for column in part), "dim")
            for run in _runs(inner_changes, section):
                if run.start > section.start:
                    yield Line("")
                yield from heading(inner, run.start, width, "cyan")
                yield from (Line(line) for row in run for line in row_texts[number][row].split("\n"))


def _splitting_labels(columns: Sequence[Column], width: int, sections: Sequence[str]) -> list[Column]:
    """The fewest labels that must leave the table for it to fit. If none will do, those worth a heading."""
    rows = range(len(columns[0].cells))
    splitting = [column for column in columns if column.name in sections]
    labels = [column for column in columns if column.role == "label" and column not in splitting]
    worthwhile = splitting
    for label in sorted(labels, key=lambda label: len(label.changes)):
        if _fits(columns, splitting, width):
            return splitting
        if len(rows) >= _SHORT_SECTION * _run_count([*splitting, label]):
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
    changes = _changes(splitting)
    return [column for column in columns if column.role != "value" and column.changes <= changes]


def _changes(labels: Sequence[Column]) -> set[int]:
    return set().union(*(label.changes for label in labels))


def _run_count(labels: Sequence[Column]) -> int:
    return 1 + len(_changes(labels))


def _runs(changes: Sequence[int], rows: range) -> list[range]:
    """Cuts the rows at these changes, which are in order."""
    within = changes[bisect_right(changes, rows.start) : bisect_left(changes, rows.stop)]
    return [range(start, stop) for start, stop in pairwise([rows.start, *within, rows.stop])]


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


def _row_texts(columns: Sequence[Column]) -> list[str]:
    """A row with a wrapped cell has several lines."""
    rows = zip(*(column.cells for column in columns), strict=True)
    if not all(column.is_plain for column in columns):
        return [_row_text(columns, row) for row in rows]
    # A breakdown can have 400,000 rows, and a template fills them far faster.
    template = _GAP.join(f"%{'' if column.is_numeric else '-'}{column.width}s" for column in columns)
    return [(template % row).rstrip() for row in rows]


def _row_text(columns: Sequence[Column], cells: Sequence[str]) -> str:
    lines = zip_longest(*(cell.split("\n") for cell in cells), fillvalue="")
    return "\n".join(_GAP.join(map(Column.padded, columns, texts)).rstrip() for texts in lines)

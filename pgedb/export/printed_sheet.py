"""Lays tables out for print: a title, ruled headings, each estimate with its interval, and footnotes."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import pandas as pd

from pgedb.export.cell_formats import NAVY, Formats, format_of_unit
from pgedb.export.printed_tables import Cell, PrintedTable
from pgedb.services.publication.labels import MISSING

# A figure takes a column each for its estimate, its footnote marks and its two limits.
_FIGURE_WIDTHS = (12, 3, 11.5, 11.5)
_WIDEST_STUB = 40
_LINE_HEIGHT = 12.5
_COUNTS = ("events", "persons")
_GREY = "#5b6773"
_NO_ROW = Cell(float("nan"), float("nan"), float("nan"), [])
_SOURCES = {
    "Dual system": "Dual system: a continuous register and an independent survey, matched, with an allowance "
    "for the events that both missed.",
    "Register": "Register: the continuous register alone.",
    "Survey": "Survey: the survey alone.",
}


def write_printed_sheet(sheet: Any, formats: Formats, number: str, tables: Sequence[PrintedTable]) -> None:
    """Each table starts a page. `number` is as in "Table 3"."""
    stubs = max(len(table.stubs) for table in tables)
    widths: list[float] = [
        min(_WIDEST_STUB, 3 + max(len(label) for table in tables for label in _stub(table, place)))
        for place in range(stubs)
    ]
    widths += _FIGURE_WIDTHS * max(len(table.columns) for table in tables)
    for place, width in enumerate(widths):
        sheet.set_column(place, place, width)
    writer, breaks = _Writer(sheet, formats, stubs, widths), []
    for table in tables:
        writer.write(table, number)
        breaks.append(writer.line)
    sheet.set_h_pagebreaks(breaks[:-1])
    sheet.hide_gridlines(2)
    sheet.set_tab_color(NAVY)
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&RPage &P")


def _stub(table: PrintedTable, place: int) -> list[str]:
    return [labels[place] for labels in (table.stubs, *table.rows.values()) if place < len(labels)]


class _Writer:
    """Goes down the sheet a line at a time, as a workbook that is written in constant memory must."""

    def __init__(self, sheet: Any, formats: Formats, stubs: int, widths: Sequence[float]) -> None:
        self.sheet, self.formats, self.stubs, self.widths, self.line = sheet, formats, stubs, widths, 0

    def write(self, table: PrintedTable, number: str) -> None:
        self.last = self.stubs + len(_FIGURE_WIDTHS) * len(table.columns) - 1
        self._paragraph(f"{number}. {table.title}, {table.year}", bold=True, font_size=13, font_color=NAVY)
        if table.simulated:
            self._paragraph(
                "SIMULATED data, which describe no real population.", bold=True, font_color="#8a5a00"
            )
        self._paragraph("De facto estimates, with the limits of their 95% intervals.", font_color=_GREY)
        self._headings(table)
        cells = [column.cells.get(place, _NO_ROW) for place in table.rows for column in table.columns]
        notes = list(dict.fromkeys(note for cell in cells for note in cell.notes))
        general = [note for note in notes if all(note in cell.notes for cell in cells)]
        marks = {note: _mark(rank) for rank, note in enumerate(each for each in notes if each not in general)}
        self._body(table, marks)
        footnotes = [f"{mark}  {note}" for note, mark in marks.items()] + general
        if any(pd.isna(cell.estimate) for cell in cells):
            footnotes.append(f"{MISSING}  No figure can be given. It is not zero.")
        footnotes += dict.fromkeys(
            column.definition for column in table.columns if column.unit not in _COUNTS
        )
        sources = dict.fromkeys(_SOURCES[column.series] for column in table.columns)
        footnotes += [f"Source. {' '.join(sources)} Intervals allow for sampling error only."]
        for footnote in footnotes:
            self._paragraph(footnote, font_size=9, font_color=_GREY)
        self.line += 2

    def _headings(self, table: PrintedTable) -> None:
        band = {"font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"}
        names = [column.heading for column in table.columns]
        units = [
            f"{'per cent' if column.unit == 'proportion' else column.unit}, {column.series.lower()}"
            for column in table.columns
        ]
        for texts, style in ((names, {"bold": True}), (units, {"font_size": 9})):
            self.sheet.set_row(self.line, 32 if texts is names else 15)
            self._labels([], **band)
            for place, text in enumerate(texts):
                first = self.stubs + place * len(_FIGURE_WIDTHS)
                own = self.formats(**band, **style, align="center", left=1, left_color="white")
                self._merged(first, first + len(_FIGURE_WIDTHS) - 1, text, own)
            self.line += 1
        ruled = {"bold": True, "bottom": 1, "font_size": 9}
        self._labels(table.stubs, **ruled)
        for place, text in enumerate(["Estimate", "", "Lower", "Upper"] * len(table.columns), self.stubs):
            self._value(place, text, self.formats(**ruled, align="right"))
        self.line += 1

    def _body(self, table: PrintedTable, marks: dict[str, str]) -> None:
        province = None
        for rank, (place, labels) in enumerate(table.rows.items(), start=1):
            is_first, province = place[0] != province, place[0]
            rules = {"top": 7 * (is_first and rank > 1), "bottom": int(rank == len(table.rows))}
            is_total = not place[1] and (len(table.stubs) > 1 or province == "All")
            self._labels([labels[0] if is_first else "", *labels[1:]], **rules, bold=is_total)
            for number, column in enumerate(table.columns):
                cell, first = column.cells.get(place, _NO_ROW), self.stubs + number * len(_FIGURE_WIDTHS)
                shown = {**rules, "align": "right", "num_format": format_of_unit(column.unit, percent=True)}
                estimate = MISSING if pd.isna(cell.estimate) else cell.estimate
                self._value(first, estimate, self.formats(**shown, bold=is_total))
                own_marks = ",".join(mark for note, mark in marks.items() if note in cell.notes)
                self._value(first + 1, own_marks, self.formats(**rules, font_script=1, shrink=True))
                for offset, limit in ((2, cell.low), (3, cell.high)):
                    self._value(first + offset, limit, self.formats(**shown, font_color=_GREY))
            self.line += 1

    def _labels(self, labels: Sequence[str], **style: Any) -> None:
        for place in range(self.stubs):
            self._value(place, labels[place] if place < len(labels) else "", self.formats(**style))

    def _value(self, place: int, value: str | float, style: Any) -> None:
        if value == "" or pd.isna(value):
            self.sheet.write_blank(self.line, place, None, style)
        elif isinstance(value, str):
            self.sheet.write_string(self.line, place, value, style)
        else:
            self.sheet.write_number(self.line, place, value, style)

    def _paragraph(self, text: str, font_size: int = 10, **style: Any) -> None:
        """Excel does not fit a merged row to its text, so the lines are counted here."""
        lines = 1 + int(len(text) * font_size / 11 / sum(self.widths[: self.last + 1]))
        self.sheet.set_row(self.line, lines * _LINE_HEIGHT * font_size / 9)
        self._merged(
            0, self.last, text, self.formats(**style, font_size=font_size, text_wrap=True, valign="top")
        )
        self.line += 1

    def _merged(self, first: int, last: int, text: str, style: Any) -> None:
        # `merge_range` would take text that starts with = for a formula.
        self.sheet.merge_range(self.line, first, self.line, last, "", style)
        self.sheet.write_string(self.line, first, text, style)


def _mark(rank: int) -> str:
    """a to z, and then aa to zz."""
    return ascii_lowercase[rank % 26] * (1 + rank // 26)

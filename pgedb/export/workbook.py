"""A workbook with a formatted sheet for each table. Numbers are not rounded, and text is no formula."""

import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Any

import xlsxwriter

from pgedb.db.relations import Relation
from pgedb.export.cell_formats import LONGEST_SHEET_NAME, NAVY, format_of_column, formats_of
from pgedb.export.contents import ABOUT, ordered_rows
from pgedb.export.printed_sheet import write_printed_sheet
from pgedb.export.printed_tables import PrintedTable
from pgedb.services.publication.files import replacing
from pgedb.services.publication.results import Results

ROWS_IN_A_SHEET = 1_048_575
_MARK = "pgedb export"
# How XlsxWriter signs a workbook.
_WRITERS_VERSION = b"<AppVersion>12.0000<"
_WIDEST_COLUMN = 70
_ROWS_MEASURED = 10_000


def write_workbook(
    results: Results, tables: Sequence[Relation], printed: Mapping[str, Sequence[PrintedTable]], path: Path
) -> None:
    """The `printed` sheets come after the one about the export, and before the data."""
    with replacing(path) as draft, draft.open("wb") as file:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True})
        book.set_properties({"title": "Births, deaths and vital rates", "category": _MARK})
        sheets = _Sheets(book)
        for table in tables:
            rows = results.copy.fetch(ordered_rows(table))
            for start in range(0, len(rows) or 1, ROWS_IN_A_SHEET):
                sheets.add(table, rows[start : start + ROWS_IN_A_SHEET])
            for name, own in printed.items() if table.name == ABOUT else ():
                write_printed_sheet(book.add_worksheet(name), sheets.formats, name.partition(".")[0], own)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def is_exported_workbook(path: Path) -> bool:
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as archive:
        return _MARK.encode() in archive.read("docProps/core.xml")
    return False


def workbook_additions(path: Path) -> str | None:
    """Any program that saves the workbook signs it, and may have added sheets, columns, notes or charts."""
    with zipfile.ZipFile(path) as archive:
        properties = b"".join(
            archive.read(name) for name in archive.namelist() if name.startswith("docProps/")
        )
    times = set(re.findall(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)", properties))
    is_untouched = len(times) == 1 and _WRITERS_VERSION in properties
    return None if is_untouched else "has been saved in another program since it was exported"


class _Sheets:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.formats = formats_of(book)
        self.heading = self.formats(bold=True, font_color="white", bg_color=NAVY)
        self.wrapped = self.formats(text_wrap=True, valign="top")

    def add(self, table: Relation, rows: Sequence[Sequence[Any]]) -> None:
        sheet = self.book.add_worksheet(self._free_name(table.name))
        names = [column.name for column in table.columns]
        measured = rows[:: 1 + len(rows) // _ROWS_MEASURED]
        for place, column in enumerate(table.columns):
            widest = max(map(_width, (row[place] for row in measured)), default=0)
            sheet.set_column(place, place, min(max(widest + 2, len(column.name) + 4), _WIDEST_COLUMN))
            sheet.write_string(0, place, column.name, self.heading)
            if column.comment:
                sheet.data_validation(
                    0, place, 0, place, {"validate": "any", "input_message": column.comment[:255]}
                )
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        if table.name != ABOUT:
            sheet.autofilter(0, 0, len(rows), len(names) - 1)
        for line, row in enumerate(rows, start=1):
            unit = row[names.index("unit")] if "unit" in names else None
            for place, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(line, place, cell, self.wrapped if table.name == ABOUT else None)
                elif cell is not None:
                    self._write_value(sheet, line, place, cell, format_of_column(names[place], unit))

    def _write_value(self, sheet: Any, line: int, place: int, cell: Any, number_format: str) -> None:
        if isinstance(cell, bool):
            sheet.write_boolean(line, place, cell)
        elif isinstance(cell, int):
            sheet.write_number(line, place, cell)
        elif isinstance(cell, float | Decimal) and math.isfinite(cell):
            sheet.write_number(line, place, float(cell), self.formats(num_format=number_format))
        elif isinstance(cell, date) and cell.year >= 1900:
            shown = "yyyy-mm-dd hh:mm" if isinstance(cell, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(line, place, cell, self.formats(num_format=shown))
        else:
            sheet.write_string(line, place, str(cell))

    def _free_name(self, table: str) -> str:
        endings = ("" if number == 1 else f"_{number}" for number in count(1))
        names = (table[: LONGEST_SHEET_NAME - len(ending)] + ending for ending in endings)
        return next(name for name in names if self.book.get_worksheet_by_name(name) is None)


def _width(cell: Any) -> int:
    if isinstance(cell, float):
        return len(f"{cell:,.2f}") + 2
    return len(str(cell)[:16] if isinstance(cell, datetime) else str(cell))

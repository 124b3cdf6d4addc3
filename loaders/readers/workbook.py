"""Excel and OpenDocument workbooks."""

import warnings
from bisect import bisect_right
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from datetime import date
from functools import cached_property
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pgedb.loaders import limits
from pgedb.loaders.problems import ValueProblem, refusal
from pgedb.loaders.readers import excel_parts
from pgedb.loaders.readers.grid import Grid, Merge, is_filled, too_large
from pgedb.loaders.readers.ods import read_ods
from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, cell_text, file_checksum, find_header

_HIDDEN = "This sheet is hidden in the workbook, and was read. Check that it is not an old copy."


class Workbook:
    def __init__(self, path: Path, file: str) -> None:
        self.path, self.file = path, file
        self._ods_grids: dict[str, Grid] = {}
        with self.explained():
            self._parts = excel_parts.part_names(path)
            if "content.xml" in self._parts:
                found, null_date = read_ods(path)
                self._ods_grids = {sheet.name: sheet.grid for sheet in found}
                listed = {sheet.name: sheet.visible for sheet in found}
            else:
                excel_parts.require_modest_xlsb(path, self._parts)
                with self._opened() as book:
                    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
                listed = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}
                null_date = date(1904, 1, 1) if excel_parts.uses_1904_calendar(path, self._parts) else None
        self.serial_zero = null_date or Sheet.serial_zero
        self.sheets = [WorkbookSheet(self, name, visible) for name, visible in listed.items()]

    @cached_property
    def checksum(self) -> str:
        return file_checksum(self.path)

    @contextmanager
    def explained(self, sheet: str | None = None) -> Iterator[None]:
        try:
            yield
        except ValueProblem as problem:
            raise refusal(str(problem), self.file, sheet) from None
        except (KeyboardInterrupt, SystemExit, GeneratorExit):
            raise
        except BaseException as error:  # A panic in the Rust reader is no Exception.
            cause = f"The workbook is damaged or has a password ({error}). Save it again as xlsx."
            raise refusal(cause, self.file) from error

    def grid(self, name: str) -> Grid:
        if self._ods_grids:
            return self._ods_grids[name]
        is_xlsx = "xl/workbook.xml" in self._parts
        outline = excel_parts.outline_of(self.path, name) if is_xlsx else excel_parts.SheetOutline()
        if outline.is_sparse:
            return self._sparse_grid(name, outline)
        if outline.rows * outline.columns > limits.SHEET_CELLS:
            raise ValueProblem(too_large(outline.rows, outline.columns))
        with self._opened() as book:
            sheet = book.get_sheet_by_name(name, load_merged_cells=True)
            rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
            merged = sheet.merged_cell_ranges
        # The reader gives these as blanks, which would pass for unknown values.
        for (number, column), text in outline.valueless.items():
            if number <= len(rows) and column < len(rows[number - 1]):
                rows[number - 1][column] = text
        merges = [Merge(left, top + 1, bottom + 1) for (top, left), (bottom, _) in merged]
        return Grid({n: cells for n, cells in enumerate(rows, 1) if cells.count("") < len(cells)}, merges)

    def _sparse_grid(self, name: str, outline: excel_parts.SheetOutline) -> Grid:
        """calamine is far quicker than openpyxl, but sets memory aside for every cell up to the last."""
        import openpyxl

        filled: dict[int, dict[int, object]] = {}
        with (
            warnings.catch_warnings(action="ignore"),
            self.path.open("rb") as file,
            closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book,
        ):
            book[name].reset_dimensions()
            for number, cells in enumerate(book[name].values, 1):
                if cells and (row := {column: cell for column, cell in enumerate(cells) if is_filled(cell)}):
                    filled[number] = row
        for (number, column), text in outline.valueless.items():
            filled.setdefault(number, {})[column] = text
        return Grid.of_filled(filled, outline.merges)

    @contextmanager
    def _opened(self) -> Iterator[CalamineWorkbook]:
        # From an open file the format is told by content, so a misnamed workbook is read too.
        with self.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            yield book


class WorkbookSheet(Sheet):
    name: str

    def __init__(self, workbook: Workbook, name: str, visible: bool) -> None:
        super().__init__(workbook.file, name)
        self.workbook, self.visible, self.serial_zero = workbook, visible, workbook.serial_zero
        self._fractional: set[int] = set()

    def checksum(self) -> str:
        return self.workbook.checksum

    def header(self, recognises: Recognises) -> Header:
        rows = ((number, list(map(cell_text, cells))) for number, cells in self._grid.rows.items())
        return find_header(rows, recognises) or Header(0, [], 0)

    def rows(self, header: Header, labelling: Collection[int] = ()) -> Iterator[Row]:
        rows, merges = self._grid.rows, self._grid.merges
        del self._grid  # One large sheet at a time is enough.
        if not self.visible:
            self.warn(_HIDDEN)
        numbers = [number for number in rows if number > header.row]
        for column, first, last in merges:
            if column in labelling and first > header.row and first in rows and column < len(rows[first]):
                for number in numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]:
                    rows[number][column] = rows[first][column]
        for number in numbers:
            self._fractional.update(
                place for place, cell in enumerate(rows[number]) if isinstance(cell, float) and cell % 1
            )
            yield number, list(map(cell_text, rows[number]))

    def holds_fractions(self, position: int) -> bool:
        return position in self._fractional

    @cached_property
    def _grid(self) -> Grid:
        with self.workbook.explained(self.name):
            return self.workbook.grid(self.name)

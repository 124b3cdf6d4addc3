"""Excel and OpenDocument workbooks."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pgedb.loaders.problems import LoadError, refusal
from pgedb.loaders.readers import xlsx_parts
from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, cell_text, file_checksum, find_header


class Workbook:
    def __init__(self, path: Path, file: str) -> None:
        self.path, self.file = path, file
        with self.explained():
            xlsx_parts.require_modest_expansion(path, file)
        with self.opened() as book:
            listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [WorkbookSheet(self, s.name, s.visible == SheetVisibleEnum.Visible) for s in listed]

    @cached_property
    def checksum(self) -> str:
        return file_checksum(self.path)

    @contextmanager
    def opened(self) -> Iterator[CalamineWorkbook]:
        # From an open file the format is told by content, so a misnamed workbook is read too.
        with self.explained(), self.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            yield book

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except (LoadError, KeyboardInterrupt, SystemExit, GeneratorExit):
            raise
        except BaseException as error:  # A panic in the Rust reader is no Exception.
            cause = f"The workbook is damaged or has a password ({error}). Save it again as xlsx."
            raise refusal(cause, self.file) from error


class WorkbookSheet(Sheet):
    name: str

    def __init__(self, workbook: Workbook, name: str, visible: bool) -> None:
        super().__init__(workbook.file, name)
        self.workbook, self.visible = workbook, visible
        self._fractional: set[int] = set()

    def checksum(self) -> str:
        return self.workbook.checksum

    def header(self, recognises: Recognises) -> Header:
        grid, _ = self._content
        rows = ((number, list(map(cell_text, cells))) for number, cells in enumerate(grid, 1))
        return find_header(rows, recognises) or Header(0, [], 0)

    def rows(self, header: Header, labelling: Collection[int] = ()) -> Iterator[Row]:
        grid, merges = self._content
        del self._content  # One large sheet at a time is enough.
        for (top, left), (bottom, _) in merges:
            if left in labelling and header.row <= top < len(grid) and left < len(grid[top]):
                for cells in grid[top + 1 : bottom + 1]:
                    cells[left] = grid[top][left]
        for number, cells in enumerate(grid[header.row :], header.row + 1):
            self._fractional.update(
                place for place, cell in enumerate(cells) if isinstance(cell, float) and cell % 1
            )
            yield number, list(map(cell_text, cells))

    def holds_fractions(self, position: int) -> bool:
        return position in self._fractional

    @cached_property
    def _content(self) -> tuple[list[list[object]], list[tuple[tuple[int, int], tuple[int, int]]]]:
        with self.workbook.explained():
            valueless = xlsx_parts.inspect_sheet(self.workbook.path, self.file, self.name)
        with self.workbook.opened() as book:
            sheet = book.get_sheet_by_name(self.name)
            grid: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
            merges = sheet.merged_cell_ranges or []
        # The reader gives these as blanks, which would pass for unknown values.
        for (row, column), text in valueless.items():
            if row < len(grid) and column < len(grid[row]):
                grid[row][column] = text
        return grid, merges

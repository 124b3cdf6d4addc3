"""CSV and its kin, in any usual encoding and with any usual separator."""

import csv
import gzip
import re
import shutil
import tempfile
import weakref
import zlib
from collections.abc import Collection, Generator, Iterator
from contextlib import closing, suppress
from itertools import islice, takewhile
from pathlib import Path

from pgedb.loaders import limits
from pgedb.loaders.problems import LoadError, Problem, refusal
from pgedb.loaders.readers.encodings import STRAY_BYTES, find_encoding, survey
from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, find_header

SEPARATORS = (",", ";", "\t", "|", "،", " ")
_TOO_WIDE = "The row has more cells than the header. Put a value that holds the separator in quotes."
_TOO_SHORT = "The row has fewer cells than the header. The missing ones were read as empty."
_CUT_SHORT = "The last row has fewer cells than the header and no line end, so the file may be cut short."
_OPEN_QUOTE = "A quotation mark is not closed, or text follows it. Double any quotation mark inside a value."


class DelimitedSheet(Sheet):
    def __init__(self, path: Path, file: str, encoding: str | None, separator: str | None) -> None:
        super().__init__(file)
        self.path, self.survey = path, survey(path)
        self.encoding, self.problems = find_encoding(path, file, self.survey, encoding)
        self.separator = separator or ","
        self._candidates = (separator,) if separator else SEPARATORS

    def checksum(self) -> str:
        return self.survey.sha256

    def header(self, recognises: Recognises) -> Header:
        found: dict[str, Header] = {}
        for separator in self._candidates:
            header = find_header(iter(self._top(separator)), recognises)
            # Spaces also part the words of a heading, so they count only where no other separator could.
            is_rival = separator == " " and any(len(other.names) > 1 for other in found.values())
            if header and not (
                is_rival and (header.recognised < 2 or set(SEPARATORS) & set("".join(header.names)))
            ):
                found[separator] = header
                if header.recognised > 2:
                    break
        if not found:
            next(self._records(self.separator), None)
            raise self.refusal("The file is empty.")
        self.separator = max(found, key=lambda mark: (found[mark].recognised, len(found[mark].names)))
        self.usual_decimal_mark = None if self.separator == ";" else "."
        return found[self.separator]

    def rows(self, header: Header, labelling: Collection[int] = ()) -> Iterator[Row]:
        width = len(header.names)
        named = max(place for place, name in enumerate(header.names, 1) if name)
        short: list[int] = []
        number = 0
        for number, cells in self._records(self.separator):
            if number <= header.row:
                continue
            if len(cells) != width:
                filled = [cell for cell in cells if cell.strip()]
                if not filled or (len(cells) < named and filled[0].startswith(("#", "```"))):
                    continue
                if "".join(cells[width:]).strip():
                    self._note_too_wide(number, len(cells), width)
                    continue
                if len(cells) < named and len(filled) > 1:
                    short.append(number)
                cells = (cells + [""] * width)[:width]
            yield number, cells
        if short == [number] and not self.survey.ends_in_newline:
            self.problems.append(Problem("error", _CUT_SHORT, self.file, row=number))
        elif short:
            self.problems.append(Problem("warning", _TOO_SHORT, self.file, row=short[0], rows=len(short)))

    def is_plain(self, header: Header) -> bool:
        """Whether DuckDB, which is far quicker, would split the file as `rows` does."""
        if self.encoding != "utf-8-sig" or not self.survey.is_utf8 or self.survey.has_nul:
            return False
        top = "".join(islice(self._lines(self.separator), header.row + 1000))
        return self.separator in ",;\t|" and f'{self.separator} "' not in top

    def _top(self, separator: str) -> list[Row]:
        top: list[Row] = []
        # A wrong separator can make sound quotes look broken.
        with suppress(LoadError):
            top.extend(takewhile(lambda row: row[0] < 200, self._records(separator)))
        return top

    def _records(self, separator: str) -> Iterator[Row]:
        with closing(self._lines(separator)) as lines:
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
            number = line = 0
            try:
                for number, cells in enumerate(reader, 1):
                    spans_lines, line = reader.line_num > line + 1, reader.line_num
                    # Two stray quotation marks would swallow the rows between them.
                    if spans_lines and any(_holds_rows(cell, separator, len(cells)) for cell in cells):
                        raise self.refusal(_OPEN_QUOTE, number)
                    yield number, cells
            except csv.Error as error:
                too_long = f"A cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters, or a "
                cause = too_long + "quotation mark is not closed." if "limit" in str(error) else _OPEN_QUOTE
                raise self.refusal(cause, number + 1) from None

    def _lines(self, separator: str) -> Generator[str, None, None]:
        padding = re.compile(rf'" +(?=[{re.escape(separator)}\r\n])')
        errors = STRAY_BYTES if self.encoding in ("utf-8-sig", "cp1252") else "strict"
        try:
            with self.path.open(encoding=self.encoding, errors=errors, newline="") as file:
                while line := file.readline(limits.LINE_CHARACTERS):
                    if len(line) == limits.LINE_CHARACTERS:
                        raise self.refusal(f"A line is longer than the limit of {len(line):,} characters.")
                    if line[0] == "\x1a":  # DOS ends a file with it.
                        continue
                    yield padding.sub('"', line) if '" ' in line and separator != " " else line
        except UnicodeError:
            raise self.refusal(f"The file is not valid {self.encoding} text. Check its encoding.") from None

    def _note_too_wide(self, number: int, cells: int, width: int) -> None:
        # The row itself is not shown, as it may hold a person's name.
        if len(self.problems) < limits.ROWS_LISTED_FOR_A_CAUSE:
            detail = f"{cells} cells for {width} headings"
            self.problems.append(Problem("error", _TOO_WIDE, self.file, row=number, detail=detail))


class GzippedSheet(DelimitedSheet):
    """Unpacked into a private folder, which lasts as long as the sheet."""

    def __init__(self, path: Path, file: str, encoding: str | None, separator: str | None) -> None:
        folder = Path(tempfile.mkdtemp(prefix="pgedb-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        allowed = min(
            limits.FILE_BYTES, limits.WORKBOOK_FREE_BYTES + limits.WORKBOOK_EXPANSION * path.stat().st_size
        )
        try:
            with gzip.open(path) as packed, (folder / "table").open("wb") as unpacked:
                while block := packed.read(1 << 20):
                    if unpacked.write(block) and unpacked.tell() > allowed:
                        raise refusal(
                            f"The file unpacks to over {allowed / 1e6:,.0f} MB. Unpack it yourself.", file
                        )
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise refusal(f"The compressed file is damaged or cut short ({error}).", file) from error
        super().__init__(folder / "table", file, encoding, separator)


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return width > 2 and cell.count(separator) >= width - 1 and ("\n" in cell or "\r" in cell)

"""Looks inside an Excel file for what its reader does not tell, or must know before it reads the cells."""

import re
import struct
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from pgedb.loaders import limits
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.readers.grid import Merge, too_large

UNCOMPUTED = "#formula without a saved value"
_CHUNK = 1 << 22
_ROW = re.compile(rb' r="(\d+)"')
_REFERENCE = re.compile(rb' r="[A-Z]*(\d+)"')
_FAR_CELL = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_VALUELESS = re.compile(rb't="e"|</f>(?:<v ?/>|<v></v>)?</c>')
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*)>(?:<f.*?(?:</f>|/>))?(?:<v>([^<]*)</v>)?', re.DOTALL)
# Records of the binary formats: xlsb's BrtWsDim and BrtWbProp, and the BOF that opens an xls workbook.
_XLSB_SPAN = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)
_XLSB_PROPERTIES = re.compile(rb"\x99\x01[\x0c-\x7f](.)", re.DOTALL)
_XLS_START = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x05\x00")
_XLS_CALENDAR, _XLS_END = 0x22, 0x0A


@dataclass
class SheetOutline:
    """`valueless` has the error cells and uncomputed formulas, by row from 1 and column from 0."""

    rows: int = 0
    columns: int = 26
    filled: int = 0
    merges: list[Merge] = field(default_factory=list)
    valueless: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def is_sparse(self) -> bool:
        return self.rows * self.columns > limits.SHEET_FREE_CELLS + 30 * self.filled


def part_names(path: Path) -> list[str]:
    """The files in a zipped workbook, which is refused if it would take too much memory."""
    if not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as archive:
        expanded = sum(part.file_size for part in archive.infolist())
        allowed = max(limits.WORKBOOK_FREE_BYTES, limits.WORKBOOK_EXPANSION * path.stat().st_size)
        if expanded > min(allowed, limits.WORKBOOK_EXPANDED_BYTES):
            raise ValueProblem(
                f"The workbook would expand to {expanded / 1e6:,.0f} MB. The limit is "
                f"{limits.WORKBOOK_EXPANSION} times its size, and "
                f"{limits.WORKBOOK_EXPANDED_BYTES / 1e9:g} GB. Save its tables as CSV."
            )
        return archive.namelist()


def uses_1904_calendar(path: Path, parts: list[str]) -> bool:
    if not parts:
        return _xls_uses_1904(path.read_bytes())
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.bin" in parts:
            flags = _XLSB_PROPERTIES.search(archive.read("xl/workbook.bin"))
            return bool(flags and flags[1][0] & 1)
        properties = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}workbookPr")
    return properties is not None and properties.get("date1904", "").lower() in ("1", "true")


def require_modest_xlsb(path: Path, parts: list[str]) -> None:
    """The only reader of xlsb fills a sheet's whole span, and aborts if memory runs out."""
    for part in parts:
        if re.fullmatch(r"xl/worksheets/[^/]+\.bin", part):
            with zipfile.ZipFile(path) as archive, archive.open(part) as records:
                span = _XLSB_SPAN.search(records.read(1024))
            _, last_row, _, last_column = struct.unpack("<4I", span[1] if span else bytes(16))
            if (last_row + 1) * (last_column + 1) > limits.SHEET_CELLS:
                raise ValueProblem(too_large(last_row + 1, last_column + 1))


def outline_of(path: Path, sheet: str) -> SheetOutline:
    """One quick pass over an xlsx sheet's XML."""
    outline, rest = SheetOutline(), b""
    with zipfile.ZipFile(path) as archive, archive.open(_part_of(archive, sheet)) as xml:
        while chunk := xml.read(_CHUNK):
            text, end, rest = (rest + chunk).rpartition(b"row>" if b"row>" in chunk else b">")
            _add_to_outline(outline, text + end)
            rest = rest[-_CHUNK:]
    _add_to_outline(outline, rest)
    return outline


def _add_to_outline(outline: SheetOutline, text: bytes) -> None:
    # Rows that are only formatted cost nothing, so the span ends at the last value.
    if (last_value := max(text.rfind(b"v>"), text.rfind(b"is>"))) > 0:
        last = _REFERENCE.match(text, max(text.rfind(b' r="', 0, last_value), 0))
        outline.rows = max(
            outline.rows, int(last[1]) if last else 0, *map(int, _ROW.findall(text, 0, last_value))
        )
        outline.columns = max([outline.columns, *(_column(far) + 1 for far in set(_FAR_CELL.findall(text)))])
        outline.filled += (text.count(b"v>") + text.count(b"is>")) // 2
    outline.merges += [Merge(_column(left), int(top), int(end)) for left, top, end in _MERGE.findall(text)]
    for found in _VALUELESS.finditer(text):
        cell = _CELL.match(text, max(text.rfind(b"<c ", 0, found.start()), 0))
        if cell and b't="str"' not in cell[3]:
            outline.valueless[int(cell[2]), _column(cell[1])] = cell[4].decode() if cell[4] else UNCOMPUTED


def _xls_uses_1904(content: bytes) -> bool:
    start = _XLS_START.search(content)
    at = start.start() if start else len(content)
    while at + 6 <= len(content):
        record, length, value = struct.unpack_from("<3H", content, at)
        if record in (_XLS_CALENDAR, _XLS_END):
            return bool(record == _XLS_CALENDAR and value == 1)
        at += 4 + length
    return False


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    listed = next(each for each in sheets if each.get("name") == sheet)
    target = next(targets[link] for name, link in listed.items() if name.endswith("}id"))
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1

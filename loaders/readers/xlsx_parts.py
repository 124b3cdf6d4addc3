"""Looks inside an xlsx file for what must be known before its cells are read into memory."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from pgedb.loaders import limits
from pgedb.loaders.problems import refusal

UNCOMPUTED = "#formula without a saved value"
_CHUNK = 1 << 22
_ROW = re.compile(rb'row r="(\d+)"')
_FAR_CELL = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_VALUELESS = re.compile(rb't="e"|</f>(?:<v ?/>|<v></v>)?</c>')
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*)>(?:<f.*?(?:</f>|/>))?(?:<v>([^<]*)</v>)?', re.DOTALL)


def require_modest_expansion(path: Path, file: str) -> None:
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        expanded = sum(part.file_size for part in archive.infolist())
    allowed = max(limits.WORKBOOK_FREE_BYTES, limits.WORKBOOK_EXPANSION * path.stat().st_size)
    if expanded > min(allowed, limits.WORKBOOK_EXPANDED_BYTES):
        raise refusal(
            f"The workbook would expand to {expanded / 1e6:,.0f} MB. The limit is "
            f"{limits.WORKBOOK_EXPANSION} times its size, and {limits.WORKBOOK_EXPANDED_BYTES / 1e9:g} GB. "
            "Save its tables as CSV.",
            file,
        )


def inspect_sheet(path: Path, file: str, sheet: str) -> dict[tuple[int, int], str]:
    """Refuses a sheet whose far corner is too far. Returns its error cells by row and column, from 0."""
    if not zipfile.is_zipfile(path):
        return {}
    valueless, rows, columns, rest = {}, 0, 26, b""
    with zipfile.ZipFile(path) as archive:
        if (part := _part_of(archive, sheet)) is None:
            return {}
        with archive.open(part) as xml:
            while chunk := xml.read(_CHUNK):
                text, end, after = (rest + chunk).rpartition(b"row>")
                text, rest = text + end, after[-_CHUNK:]
                rows = max([rows, *map(int, _ROW.findall(text))])
                columns = max([columns, *(_column(letters) + 1 for letters in set(_FAR_CELL.findall(text)))])
                for found in _VALUELESS.finditer(text):
                    cell = _CELL.match(text, max(text.rfind(b"<c ", 0, found.start()), 0))
                    if cell and b't="str"' not in cell[3]:
                        value = cell[4].decode() if cell[4] else UNCOMPUTED
                        valueless[int(cell[2]) - 1, _column(cell[1])] = value
    if rows * columns > limits.SHEET_CELLS:
        raise refusal(
            f"The sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{limits.SHEET_CELLS:,} cells. Delete any stray cell far from the table, or save it as CSV.",
            file,
            sheet,
        )
    return valueless


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str | None:
    if "xl/workbook.xml" not in archive.namelist():
        return None
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for listed in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if listed.get("name") == sheet:
            target = next(targets[link] for name, link in listed.items() if name.endswith("}id"))
            return target[1:] if target.startswith("/") else f"xl/{target}"
    return None


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1

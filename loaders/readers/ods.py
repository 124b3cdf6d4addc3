"""OpenDocument spreadsheets. One element there can stand for a million rows, so blanks are never expanded."""

import zipfile
from datetime import date
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from pgedb.loaders import limits
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.readers.grid import Grid, Merge, is_filled

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


class OdsSheet(NamedTuple):
    name: str
    visible: bool
    grid: Grid


def read_ods(path: Path) -> tuple[list[OdsSheet], date | None]:
    """The sheets, and the day from which the file counts dates if it names one."""
    sheets, hidden_styles, null_date = [], set(), None
    filled: dict[int, dict[int, object]] = {}
    merges: list[Merge] = []
    number, allowance = 1, max(limits.SHEET_FREE_CELLS, limits.WORKBOOK_EXPANSION * path.stat().st_size)
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                repeats, cells = _count(element, "rows-repeated"), {}
                column = 0
                for cell in (child for child in element if child.tag in _CELLS):
                    width = _count(cell, "columns-repeated")
                    if is_filled(value := _value(cell)):
                        if (allowance := allowance - width * repeats) < 0:
                            raise ValueProblem(
                                "The workbook repeats cells far beyond its size. Save it as CSV."
                            )
                        cells.update(dict.fromkeys(range(column, column + width), value))
                        if (height := _count(cell, "rows-spanned")) > 1:
                            merges.append(Merge(column, number, number + height - 1))
                    column += width
                if cells:
                    filled.update(dict.fromkeys(range(number, number + repeats), cells))
                number += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                sheets.append(
                    OdsSheet(element.get(f"{_TABLE}name", ""), visible, Grid.of_filled(filled, merges))
                )
                filled, merges, number = {}, [], 1
                element.clear()
            elif element.tag == f"{_STYLE}style":
                if any(properties.get(f"{_TABLE}display") == "false" for properties in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}null-date" and (day := element.get(f"{_TABLE}date-value")):
                null_date = date.fromisoformat(day[:10])
    return sheets, null_date


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].partition("T")[0]
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").lower() == "true"
    # LibreOffice stores an error as an empty string, and its text, such as #DIV/0!, only as a paragraph.
    paragraphs = "\n".join(_text(child) for child in cell if child.tag == f"{_TEXT}p")
    return cell.get(f"{_OFFICE}string-value") or paragraphs


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)

"""An empty workbook and a mapping for an office to start from."""

import os
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from typing import Any

import xlsxwriter

from pgedb.catalogue.inputs import INPUT_TABLES, InputTable
from pgedb.errors import PgedbError
from pgedb.loaders.layout import SEX_COUNTS
from pgedb.loaders.mapping import FILE_NAME
from pgedb.loaders.staging.categories import SPELLINGS

_SHEETS = ("events", "population", "areas", "strata", "survey_gaps", "rounds", "raising_factors")
# As text, so that a spreadsheet neither drops the zeros of 007 nor turns 5-9 into a date.
_TEXT_KINDS = ("code", "label", "reference", "match", "text", "age", "mother_age")
_CHOICES = {kind: list(words) for kind, words in SPELLINGS.items()} | {"system": ["LR", "CS", "both"]}
_LAST_ROW = 1_048_575
_ADVICE = (
    "Fill in `events` and any other sheets that you have. Leave the rest empty. Unknown values stay empty."
)


def write_template(folder: str | os.PathLike[str] = ".") -> tuple[Path, Path]:
    """Writes an empty workbook with a sheet for each table, and a commented mapping. It overwrites neither.

    Args:
        folder: A folder, or the workbook's own path, ending in .xlsx.

    Returns:
        The paths of the workbook and the mapping.

    Example:
        >>> workbook, mapping = Warehouse.template("new_round")
    """
    target = Path(folder)
    workbook = target if target.suffix.lower() == ".xlsx" else target / "round.xlsx"
    mapping = workbook.with_name(FILE_NAME)
    for path in (workbook, mapping):
        if path.exists():
            raise PgedbError(f"{path} exists, and a template never overwrites a file. Name another folder.")
    workbook.parent.mkdir(parents=True, exist_ok=True)
    workbook.write_bytes(_workbook())
    mapping.write_bytes(files("pgedb.loaders").joinpath("template_mapping.toml").read_bytes())
    return workbook, mapping


def _workbook() -> bytes:
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for name in _SHEETS:
            _add_table(book, INPUT_TABLES[name], bold)
        guide = book.add_worksheet("guide")
        guide.write_string(0, 0, _ADVICE)
        guide.write_row(2, 0, ["Sheet", "Column", "Required", "What it holds"], bold)
        rows = [
            [name, column.name, "yes" * column.required, column.meaning]
            for name in _SHEETS
            for column in INPUT_TABLES[name].columns
        ]
        for number, row in enumerate(rows, 3):
            guide.write_row(number, 0, row)
        guide.set_column(0, 2, 26)
        guide.set_column(3, 3, 80)
    return content.getvalue()


def _add_table(book: Any, table: InputTable, bold: Any) -> None:
    sheet = book.add_worksheet(table.name)
    sheet.freeze_panes(1, 0)
    for place, column in enumerate(each for each in table.columns if each.name not in SEX_COUNTS):
        shown_as = (
            "@" if column.kind in _TEXT_KINDS else "yyyy-mm-dd" if column.kind.endswith("date") else "General"
        )
        sheet.set_column(
            place, place, max(len(column.name) + 3, 12), book.add_format({"num_format": shown_as})
        )
        sheet.write_string(0, place, column.name, bold)
        sheet.data_validation(0, place, 0, place, {"validate": "any", "input_message": column.meaning})
        if column.kind in _CHOICES:
            choices = {"validate": "list", "source": _CHOICES[column.kind], "error_type": "warning"}
            sheet.data_validation(1, place, _LAST_ROW, place, choices)

"""How a workbook shows its numbers, which it stores unrounded."""

from collections.abc import Callable
from functools import cache
from typing import Any

# Called with XlsxWriter's properties, it gives the workbook's one format that has them.
Formats = Callable[..., Any]

LONGEST_SHEET_NAME = 31
NAVY = "#1f3a5f"
_IN_THE_ROWS_UNIT = {"estimate", "se", "ci_low", "ci_high"}
_FORMAT_OF_UNIT = {
    **dict.fromkeys(("events", "persons", "person-years", "per 100,000"), "#,##0"),
    **dict.fromkeys(("per 1,000", "years", "males per 100 females"), "#,##0.0"),
    "per woman": "0.00",
    "per year": "0.0000",
}
_FORMAT_OF_COLUMN = {
    **dict.fromkeys(("cv", "lr_completeness", "cs_completeness"), "0.0%"),
    **dict.fromkeys(("mx", "qx"), "0.00000"),
    **dict.fromkeys(("lx", "dx", "nlx", "tx", "sample_events", "people"), "#,##0"),
    **dict.fromkeys(("area_population", "stratum_population", "domain_population"), "#,##0"),
}


def formats_of(book: Any) -> Formats:
    return cache(lambda **properties: book.add_format(properties))


def format_of_unit(unit: str, *, percent: bool = False) -> str:
    return "0.0%" if percent and unit == "proportion" else _FORMAT_OF_UNIT.get(unit, "0.000")


def format_of_column(column: str, unit: str | None) -> str:
    if unit and column in _IN_THE_ROWS_UNIT:
        return format_of_unit(unit)
    return _FORMAT_OF_COLUMN.get(column, "#,##0.00")

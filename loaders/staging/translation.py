"""Applies the mapping's codes and missing values, and a file's value labels, to a column's cells."""

from collections.abc import Callable

from pgedb.loaders.layout import Layout
from pgedb.loaders.staging.number_columns import RANGES
from pgedb.loaders.text import clean, is_missing, key

# In these kinds a label such as `First birth` only describes the number, so the number is kept.
_KEEP_THEIR_NUMBERS = {*RANGES, "year", "month", "day", "parity"}


def is_translated(layout: Layout, column: str) -> bool:
    return bool(
        layout.labels_to_apply(column) or column in layout.settings.codes or column in layout.settings.missing
    )


def translator(layout: Layout, column: str) -> Callable[[str], str]:
    if not is_translated(layout, column):
        return clean
    codes, missing = layout.settings.codes.get(column, {}), layout.settings.missing.get(column, frozenset())
    labels = {key(code): clean(label) for code, label in layout.labels_to_apply(column).items()}
    keeps_number = layout.table[column].kind in _KEEP_THEIR_NUMBERS or column in ("age_months", "age_days")

    def translate(text: str) -> str:
        code = key(text)
        label = labels.get(code)
        # A CSV file may have 01 where a workbook has 1.
        unpadded = code.lstrip("0") or "0" if code.isdigit() and column != "area" else code
        for form in (code, unpadded, *([] if label is None else [key(label)])):
            if form in codes:
                return clean(codes[form])
            if form in missing:
                return ""
        if label is None or (keeps_number and not is_missing(label) and not key(label)[:1].isdigit()):
            return clean(text)
        return label

    return translate

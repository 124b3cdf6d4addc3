"""Applies the mapping's codes and missing values, and a file's value labels, to a column's cells."""

from collections.abc import Callable

from pgedb.loaders.headings import Layout
from pgedb.loaders.staging.number_columns import RANGES
from pgedb.loaders.staging.raw import UNIT_MARK
from pgedb.loaders.text import clean, is_missing, key

# In these kinds a label such as `First birth` only describes the number, so the number is kept.
_KEEP_THEIR_NUMBERS = {*RANGES, "year", "month", "day", "parity"}


def is_translated(layout: Layout, column: str) -> bool:
    return bool(
        layout.labels_to_apply(column) or column in layout.settings.codes or column in layout.settings.missing
    )


def translator(layout: Layout, column: str) -> Callable[[str], str]:
    translate = _plain_translator(layout, column)
    if column != "age" or not layout.has("age_unit"):
        return translate
    translate_unit = _plain_translator(layout, "age_unit")

    def with_unit(text: str) -> str:
        number, _, unit = text.partition(UNIT_MARK)
        age, unit = translate(number), translate_unit(unit)
        # The brackets keep a unit that is still a code from passing for part of the number.
        unit = f"(unit {unit})" if key(unit).isdigit() else unit
        is_bare = is_missing(age) or not unit or key(unit).startswith("y")
        return age if is_bare else f"{age} {unit}"

    return with_unit


def _plain_translator(layout: Layout, column: str) -> Callable[[str], str]:
    if not is_translated(layout, column):
        return clean
    codes, missing = layout.settings.codes.get(column, {}), layout.settings.missing.get(column, frozenset())
    labels = {key(code): clean(label) for code, label in layout.labels_to_apply(column).items()}
    keeps_number = layout.table[column].kind in _KEEP_THEIR_NUMBERS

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

"""Each kind of column: its reader, and the staged columns that it fills."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from pgedb.loaders.staging.age_columns import read_ages
from pgedb.loaders.staging.categories import SPELLINGS, read_category, read_lists
from pgedb.loaders.staging.date_columns import read_birth_dates, read_dates
from pgedb.loaders.staging.kept import is_blank, unify_spellings
from pgedb.loaders.staging.number_columns import (
    RANGES,
    read_month_or_day,
    read_number,
    read_parity,
    read_year,
)
from pgedb.loaders.staging.values import Values
from pgedb.loaders.text import SPREADSHEET_ERROR, western_digits


@dataclass(frozen=True)
class Kind:
    """`outputs` are suffixes to the column's name, with their types.

    A kind with a `macro` has too many distinct values to parse in Python, and is cleaned in SQL.
    """

    read: Callable[[Values], None]
    outputs: tuple[tuple[str, str], ...] = (("", "varchar"),)
    macro: str | None = None


def _read_text(values: Values) -> None:
    values.parsed = {text: (text,) for text in values.rows if text}


def _read_codes(values: Values) -> None:
    codes = {text: western_digits(text) for text in values.rows if text}
    for text in [text for text in codes if text[0] == "#" and re.fullmatch(SPREADSHEET_ERROR, text)]:
        values.flag("error", "The spreadsheet has an error, or no value, in this cell.", text)
        del codes[text]
    for text in [text for text in codes if "E+" in text and re.fullmatch(r"\d(\.\d+)?E\+\d\d?", text)]:
        # A spreadsheet writes numbers of 12 digits or more with an exponent, and drops their last digits.
        if float(text) < 1e11 and float(text).is_integer():
            codes[text] = str(int(float(text)))
        else:
            values.flag("error", "A spreadsheet has shortened this code. Export the column as text.", text)
            del codes[text]
    # `1.0` is a number with a point added, unless codes such as `1.1` stand beside it.
    if not any(re.fullmatch(r"\d+\.\d*[1-9]\d*", code) for code in codes.values() if "." in code):
        codes = {
            text: re.sub(r"^(\d+)\.0+$", r"\1", code) if "." in code else code for text, code in codes.items()
        }
    values.parsed = {text: (code,) for text, code in codes.items()}


def _read_labels(values: Values) -> None:
    values.rows = Counter({text: rows for text, rows in values.rows.items() if not is_blank(text)})
    _read_codes(values)
    unify_spellings(values)


_WHOLE = (("", "integer"),)
_YEARS = (("_from", "smallint"), ("_to", "smallint"))
KINDS = {
    **{kind: Kind(read_category, (("", f"{kind}_word"),)) for kind in SPELLINGS},
    **{kind: Kind(read_number, _WHOLE if of.whole else (("", "double"),)) for kind, of in RANGES.items()},
    "system": Kind(read_lists, _WHOLE),
    "yes_no": Kind(read_category, (("", "boolean"),)),
    "code": Kind(_read_codes),
    "label": Kind(_read_labels),
    "text": Kind(_read_text, macro="clean_text"),
    "reference": Kind(_read_text, macro="clean_code"),
    "match": Kind(_read_text, macro="clean_match"),
    "year": Kind(read_year, _WHOLE),
    "month": Kind(read_month_or_day, _WHOLE),
    "day": Kind(read_month_or_day, _WHOLE),
    "parity": Kind(read_parity, _WHOLE),
    "date": Kind(read_dates, (("", "date"), ("_precision", "varchar"), ("_year", "integer"))),
    "birth_date": Kind(read_birth_dates, (("", "date"), ("_precision", "varchar"))),
    "age": Kind(read_ages, (*_YEARS, ("_days_from", "smallint"), ("_days_to", "smallint"))),
    "mother_age": Kind(read_ages, _YEARS),
}

"""Writes CSV, and keeps users' text from running as a formula when it is opened in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import TextIO

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_NUMBER = re.compile(r"[+-]?[0-9]*\.?[0-9]*(?:[eE][+-]?[0-9]+)?")
ROWS_AT_ONCE = 5000


@lru_cache(maxsize=10_000)
def as_literal_text(text: str) -> str:
    return f"'{text}" if text.startswith(_FORMULA_START) and not _NUMBER.fullmatch(text) else text


def write_csv(file: TextIO, rows: Iterable[Iterable[object]], line_end: str = "\n") -> None:
    """Writes many rows at a time, as standard output may be unbuffered."""
    literal = ([as_literal_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    while batch := list(islice(literal, ROWS_AT_ONCE)):
        text = io.StringIO()
        csv.writer(text, lineterminator=line_end).writerows(batch)
        file.write(text.getvalue())


def csv_line_sql(columns: Iterable[str]) -> str:
    """DuckDB's expression for the line that `write_csv` writes of these columns, only much faster.

    The columns are SQL names, and hold text, whole numbers, doubles or truth values.
    """
    return f"concat_ws(',', {', '.join(map(_csv_cell_sql, columns))})"


def _csv_cell_sql(column: str) -> str:
    text = f"cast({column} as text)"
    starts = ", ".join(str(ord(start)) for start in _FORMULA_START)
    is_formula = f"unicode({text}) in ({starts}) and not regexp_full_match({text}, '{_NUMBER.pattern}')"
    literal = f"if({is_formula}, '''' || {text}, {text})"
    needs_quotes = " or ".join(f"contains({text}, chr({ord(mark)}))" for mark in ',"\r\n')
    quoted = f"if({needs_quotes}, '\"' || replace({literal}, '\"', '\"\"') || '\"', {literal})"
    truth = f"replace(replace({text}, 'true', 'True'), 'false', 'False')"
    by_type = f"when 'VARCHAR' then {quoted} when 'BOOLEAN' then {truth} else {text}"
    return f"coalesce(case typeof({column}) {by_type} end, '')"

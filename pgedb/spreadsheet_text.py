"""Keeps users' text from running as a formula when a CSV file is opened in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import TextIO

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_NUMBER = re.compile(r"[+-]?\d*\.?\d*(?:[eE][+-]?\d+)?")
_ROWS_AT_ONCE = 5000


@lru_cache(maxsize=10_000)
def as_literal_text(text: str) -> str:
    return f"'{text}" if text.startswith(_FORMULA_START) and not _NUMBER.fullmatch(text) else text


def write_csv(file: TextIO, rows: Iterable[Iterable[object]], line_end: str = "\n") -> None:
    """Writes many rows at a time, as standard output may be unbuffered."""
    literal = ([as_literal_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    while batch := list(islice(literal, _ROWS_AT_ONCE)):
        text = io.StringIO()
        csv.writer(text, lineterminator=line_end).writerows(batch)
        file.write(text.getvalue())

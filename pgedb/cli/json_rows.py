"""Writes rows as a JSON array, with one object to a line."""

import json
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, TextIO

from pgedb.db.quoting import identifier, literal
from pgedb.spreadsheet_text import ROWS_AT_ONCE

_encoded = json.JSONEncoder(default=str, ensure_ascii=False).encode


def write_json_array(file: TextIO, lines: Sequence[str]) -> None:
    file.write("[")
    for start in range(0, len(lines), ROWS_AT_ONCE):
        file.write(",\n " * (start > 0) + ",\n ".join(lines[start : start + ROWS_AT_ONCE]))
    file.write("]\n")


def json_lines(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[str]:
    keys = list(_keys(columns))
    return [_encoded(dict(zip(keys, map(_value, row), strict=True))) for row in rows]


def json_line_sql(columns: Sequence[str]) -> str:
    """DuckDB's expression for the line that `json_lines` gives, only much faster.

    The columns hold text, whole numbers, doubles or truth values.
    """
    members = (
        f"{literal(_encoded(key) + ': ')}, {_value_sql(identifier(name))}"
        for key, name in zip(_keys(columns), columns, strict=True)
    )
    return "concat('{', " + ", ', ', ".join(members) + ", '}')"


def _keys(columns: Sequence[str]) -> Iterator[str]:
    """A join can repeat a name, and an object would keep only the last."""
    return (f"{name}_{place}" if name in columns[:place] else name for place, name in enumerate(columns))


def _value(cell: Any) -> Any:
    if isinstance(cell, (float, Decimal)):
        return float(cell) if math.isfinite(cell) else None
    return cell


def _value_sql(column: str) -> str:
    text = f"cast({column} as text)"
    finite = f"if(isfinite(try_cast({column} as double)), {text}, null)"
    by_type = f"when 'VARCHAR' then cast(to_json({text}) as text) when 'DOUBLE' then {finite} else {text}"
    return f"coalesce(case typeof({column}) {by_type} end, 'null')"

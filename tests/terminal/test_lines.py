"""DuckDB writes the lines of `estimates` in csv and json, and they must be those that Python writes."""

import io

import duckdb
from hypothesis import given, settings
from hypothesis import strategies as st

from pgedb.cli.json_rows import json_line_sql, json_lines
from pgedb.spreadsheet_text import csv_line_sql, write_csv

COLUMNS = {"words": "text", "figure": "double", "whole": "integer", "truth": "boolean"}
ROWS = st.tuples(
    st.none() | st.text(alphabet="=+-@\t,\"'\n\\ .e15trueعل", max_size=5),
    st.none() | st.floats(allow_nan=False) | st.integers(-20, 20).map(lambda power: 10.0**power),
    st.none() | st.integers(-1000, 1000),
    st.none() | st.booleans(),
)


def written_by_duckdb(line_sql, rows):
    cells = ", ".join(f"unnest(cast(? as {kind}[])) as {name}" for name, kind in COLUMNS.items())
    query = f"select {line_sql(list(COLUMNS))} from (select {cells})"
    return [
        line
        for (line,) in duckdb.execute(query, [list(column) for column in zip(*rows, strict=True)]).fetchall()
    ]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(ROWS, min_size=20, max_size=40))
def test_duckdb_writes_the_lines_that_python_does(rows):
    expected = io.StringIO()
    write_csv(expected, rows)
    assert "".join(f"{line}\n" for line in written_by_duckdb(csv_line_sql, rows)) == expected.getvalue()
    assert written_by_duckdb(json_line_sql, rows) == json_lines(list(COLUMNS), rows)

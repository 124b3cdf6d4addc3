"""DuckDB writes the lines of `estimates --format csv`, and they must be those that Python's `csv` writes."""

import io

import duckdb
from hypothesis import given, settings
from hypothesis import strategies as st

from pgedb.spreadsheet_text import csv_line_sql, write_csv

COLUMNS = {"words": "text", "figure": "double", "whole": "integer", "truth": "boolean"}
ROWS = st.tuples(
    st.none() | st.text(alphabet="=+-@\t,\"'\n .e15trueعل", max_size=5),
    st.none() | st.floats(allow_nan=False) | st.integers(-20, 20).map(lambda power: 10.0**power),
    st.none() | st.integers(-1000, 1000),
    st.none() | st.booleans(),
)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(ROWS, min_size=20, max_size=40))
def test_duckdb_writes_the_lines_that_python_does(rows):
    expected = io.StringIO()
    write_csv(expected, rows)
    cells = ", ".join(f"unnest(cast(? as {kind}[])) as {name}" for name, kind in COLUMNS.items())
    query = f"select {csv_line_sql(COLUMNS)} from (select {cells})"
    lines = duckdb.execute(query, [list(column) for column in zip(*rows, strict=True)]).fetchall()
    assert "".join(f"{line}\n" for (line,) in lines) == expected.getvalue()

"""Runs the user's own SQL."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgedb.db.reading import Rows
from pgedb.errors import QueryError

if TYPE_CHECKING:
    from pgedb.db.database import Database


def run_sql(warehouse: Database, statement: str, *, write: bool = False) -> Rows:
    """Read-only unless `write`. A write is one transaction, and makes saved results stale."""
    if not statement.strip(" \t\r\n;"):
        raise QueryError("The query is empty.")
    if not write:
        with warehouse.reader() as reader:
            return reader.rows(statement)

    from pgedb.db.writing import mark_changed

    with warehouse.transaction() as connection:
        result = connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
        rows = (
            Rows(list(result.keys()), [tuple(row) for row in result]) if result.returns_rows else Rows([], [])
        )
        mark_changed(connection)
    return rows


def simulated_years(warehouse: Database) -> list[int]:
    with warehouse.reader() as reader:
        return [row[0] for row in reader.rows("select year from rounds where simulated order by year").rows]

"""Runs the user's own SQL."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgedb.db.reading import Rows
from pgedb.errors import QueryError

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.db.database import Database


def sql(warehouse: Database, statement: str, *, write: bool = False) -> pd.DataFrame:
    """Runs a statement as it is written. To pass parameters to a query, use `query`.

    Args:
        statement: The SQL.
        write: Allow it to change the warehouse. It runs as one transaction, and makes saved results stale.

    Returns:
        The rows that it gives, if any.

    Example:
        >>> warehouse.sql("create table targets as select 'All' as province, 30 as rate", write=True)
    """
    return run_sql(warehouse, statement, write=write).to_frame()


def run_sql(warehouse: Database, statement: str, *, write: bool = False) -> Rows:
    """The same without pandas, which is slow to import."""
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

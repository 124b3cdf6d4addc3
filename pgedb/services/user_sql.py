"""Runs the user's own SQL."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgedb.db.database import Database
from pgedb.db.reading import Reader, Rows
from pgedb.db.scripts import without_own_transaction
from pgedb.errors import QueryError
from pgedb.services.misspelt_sql import with_suggestion

if TYPE_CHECKING:
    import pandas as pd


def sql(warehouse: Database, statement: str, *, write: bool = False) -> pd.DataFrame:
    """Runs a statement as it is written. To pass parameters to a query, use `query`.

    Args:
        statement: The SQL.
        write: Allow it to change the warehouse. It runs as one transaction. Results saved from the rounds
            that it changes become stale.

    Returns:
        The rows that it gives, if any.

    Example:
        >>> warehouse.sql("create table targets as select 'All' as province, 30 as rate", write=True)
    """
    return run_sql(warehouse, statement, write=write).to_frame()


def run_sql(warehouse: Database, statement: str, *, write: bool = False) -> Rows:
    """The same without pandas, which is slow to import."""
    try:
        return _run(warehouse, without_own_transaction(statement), write)
    except QueryError as refusal:
        raise QueryError(with_suggestion(warehouse, statement, str(refusal))) from refusal


def _run(warehouse: Database, statement: str, write: bool) -> Rows:
    if not write:
        with warehouse.reader() as reader:
            return reader.rows(statement)

    with warehouse.transaction() as connection:
        driver = connection.connection.driver_connection
        return Reader(driver, on_postgresql=warehouse.location.path is None).rows(statement)

"""Inserts many rows at once: by a scan on DuckDB, by COPY on PostgreSQL."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

if TYPE_CHECKING:
    import pandas as pd


def insert_frame(connection: Connection, table: str, frame: pd.DataFrame) -> None:
    """Appends a DataFrame whose columns are named as the table's, within the connection's transaction."""
    if frame.empty:
        return
    columns = [str(column) for column in frame.columns]
    if connection.dialect.name == "postgresql":
        cells = frame.convert_dtypes().astype(object).where(frame.notna(), None)
        _copy_rows(connection, table, columns, cells.itertuples(index=False, name=None))
        return
    driver = _driver(connection)
    driver.execute("select 1").fetchall()  # DuckDB registers nothing while a result is half read.
    driver.register("incoming_rows", frame)
    driver.execute(f"insert into {table} ({_listed(columns)}) select * from incoming_rows").fetchall()
    driver.unregister("incoming_rows")


def _copy_rows(
    connection: Connection, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    statement = f"copy {table} ({_listed(columns)}) from stdin"
    with _driver(connection).cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


def _driver(connection: Connection) -> Any:
    return connection.connection.driver_connection


def _listed(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)

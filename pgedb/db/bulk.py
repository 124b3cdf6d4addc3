"""Inserts many rows at once: by a scan on DuckDB, by COPY on PostgreSQL."""

from __future__ import annotations

import csv
import glob
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from pgedb.db.quoting import literal

if TYPE_CHECKING:
    import duckdb
    import pandas as pd


def insert_frame(connection: Connection, table: str, frame: pd.DataFrame) -> None:
    """Appends a DataFrame whose columns are named as the table's, within the connection's transaction."""
    if frame.empty:
        return
    columns = [str(column) for column in frame.columns]
    if connection.dialect.name == "postgresql":
        cells = frame.convert_dtypes().astype(object).where(frame.notna(), None)
        copy_rows(connection, table, columns, cells.itertuples(index=False, name=None))
        return
    driver = _driver(connection)
    driver.execute("select 1").fetchall()  # DuckDB registers nothing while a result is half read.
    driver.register("incoming_rows", frame)
    driver.execute(f"insert into {table} ({_listed(columns)}) select * from incoming_rows").fetchall()
    driver.unregister("incoming_rows")


def insert_selected(
    connection: Connection,
    selects: Mapping[str, str],
    source: duckdb.DuckDBPyConnection,
    scratch: Path,
    announce: Callable[[str], None] = lambda _: None,
) -> None:
    """Appends to each table the rows of a query on another DuckDB database, by way of files in `scratch`.

    An insert uses one core, so another selects ahead.
    """
    files, dialect = {table: scratch / f"{table}.selected" for table in selects}, connection.dialect.name
    with source.cursor() as cursor, ThreadPoolExecutor(1) as thread:
        row_counts = thread.map(
            lambda table: _save_rows(cursor, selects[table], files[table], dialect), files
        )
        try:
            for table, file in files.items():
                announce(table)
                if next(row_counts):
                    _insert_file(connection, table, file)
                file.unlink(missing_ok=True)
        finally:
            thread.shutdown(cancel_futures=True)


def _save_rows(source: duckdb.DuckDBPyConnection, select: str, file: Path, dialect: str) -> int:
    """Returns the number of rows."""
    form = "csv, header true" if dialect == "postgresql" else "parquet, compression uncompressed"
    [(rows,)] = source.execute(f"copy ({select}) to {literal(str(file))} (format {form})").fetchall()
    return int(rows)


def _insert_file(connection: Connection, table: str, file: Path) -> None:
    if connection.dialect.name == "postgresql":
        with file.open("rb") as text, _driver(connection).cursor() as cursor:
            [columns] = csv.reader([text.readline().decode()])
            statement = f"copy {table} ({_listed(columns)}) from stdin (format csv, encoding 'UTF8')"
            with cursor.copy(statement) as copy:
                while block := text.read(1 << 20):
                    copy.write(block)
    else:
        rows = f"read_parquet({literal(glob.escape(str(file)))}, hive_partitioning = false)"
        _driver(connection).execute(f"insert into {table} by name from {rows}").fetchall()


def copy_to_duckdb(
    source: Any, select: str, target: duckdb.DuckDBPyConnection, table: str, scratch: Path
) -> None:
    """Appends the rows of a query on PostgreSQL to a table of DuckDB, by way of a file in `scratch`."""
    file, statement = scratch / f"{table}.rows", f"copy ({select}) to stdout (format csv, encoding 'UTF8')"
    with source.cursor() as cursor, cursor.copy(statement) as copy, file.open("wb") as text:
        text.writelines(copy)
    if file.stat().st_size:
        form = "format csv, auto_detect false, header false, allow_quoted_nulls false"
        target.execute(f"copy {table} from {literal(glob.escape(str(file)))} ({form})")
    file.unlink()


def copy_rows(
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

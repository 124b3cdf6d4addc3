"""Copies rounds from PostgreSQL into an embedded DuckDB, which computes their views many times faster."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
from sqlalchemy import Connection

from pgedb.db import bulk, duckdb_file
from pgedb.db.changes import rows_of_rounds
from pgedb.db.execution import fetcher
from pgedb.db.planned_views import declared_columns
from pgedb.db.quoting import literal
from pgedb.db.views import installed_views
from pgedb.models import Base

if TYPE_CHECKING:
    import pandas as pd


class RoundCopy:
    """A warehouse of a few rounds, whose tables are copied and whose views are computed when first needed."""

    def __init__(
        self, source: Connection, years: Sequence[int], database: duckdb.DuckDBPyConnection, scratch: Path
    ) -> None:
        self.source, self.years, self.database, self.scratch = source, years, database, scratch
        self._held: set[str] = set()

    def require(self, *names: str) -> None:
        """Makes each of these tables and views available, with all that it reads."""
        for name in names:
            if name in self._held:
                continue
            if name in installed_views():
                self._compute(name)
            else:
                self._copy(name)
            self._held.add(name)

    def substitute(self, view: str, rows: "pd.DataFrame") -> None:
        """Gives a view these rows instead of its own. A column that they lack is empty."""
        self.database.execute(f"create table {view} ({declared_columns(fetcher(self.source), view)})")
        if not rows.empty:
            self.database.register("incoming_rows", rows)
            self.database.execute(f"insert into {view} by name select * from incoming_rows")
            self.database.unregister("incoming_rows")
        self._held.add(view)

    def _compute(self, view: str) -> None:
        step = installed_views()[view]
        self.require(*(name for each in step.chain() for name in (*each.tables, *each.views)))
        self.database.execute(f"create table {view} as {step.statement()}")

    def _copy(self, table: str) -> None:
        columns = Base.metadata.tables[table].columns
        types = (f'"{column.name}" {column.type.compile(self.source.dialect)}' for column in columns)
        self.database.execute(f"create table {table} ({', '.join(types)})")
        bulk.copy_to_duckdb(
            self.source, rows_of_rounds(table, self.years), self.database, table, self.scratch
        )


@contextmanager
def copied_rounds(source: Connection, years: Sequence[int]) -> Iterator[RoundCopy]:
    with tempfile.TemporaryDirectory(prefix="pgedb-") as folder, closing(duckdb.connect()) as database:
        duckdb_file.configure(database)
        database.execute(f"set temp_directory = {literal(folder)}")
        yield RoundCopy(source, years, database, Path(folder))

"""Copies rounds from PostgreSQL into an embedded DuckDB, which computes their views many times faster."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from pgedb.db import bulk, duckdb_file
from pgedb.db.changes import rows_of_rounds
from pgedb.db.planned_views import declared_columns
from pgedb.db.quoting import literal
from pgedb.db.reading import Reader
from pgedb.db.views import installed_views
from pgedb.models import Base

if TYPE_CHECKING:
    import pandas as pd

_COMMENT_OR_WORD = re.compile(r"--.*|\w+")


class RoundCopy(Reader):
    """A warehouse of a few rounds. A table is copied when a query names it; a view must be `require`d."""

    def __init__(
        self, source: Any, years: Sequence[int], connection: duckdb.DuckDBPyConnection, scratch: Path
    ) -> None:
        super().__init__(connection, on_postgresql=False)
        self.source, self.years, self.scratch = source, years, scratch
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
        columns = declared_columns(lambda query: self.source.execute(query).fetchall(), view)
        self.connection.execute(f"create table {view} ({columns})")
        if not rows.empty:
            self.connection.append(view, rows, by_name=True)
        self._held.add(view)

    def _execute(self, query: str, parameters: Sequence[Any]) -> Any:
        self.require(*Base.metadata.tables.keys() & _COMMENT_OR_WORD.findall(query))
        return super()._execute(query, parameters)

    def _compute(self, view: str) -> None:
        step = installed_views()[view]
        self.require(*(name for each in step.chain() for name in (*each.tables, *each.views)))
        # DuckDB would go through all the cards to find that no breakdown is listed.
        if view == "estimates_by" and not self.fetch("select 1 from breakdowns"):
            self.require("estimates")
            select = "select '' as breakdown, '' as category, * from estimates limit 0"
        else:
            select = self.compose(view)
        self.connection.execute(f"create table {view} as select * from ({select}\n)")

    def _copy(self, table: str) -> None:
        types = (f'"{column.name}" {column.type}' for column in Base.metadata.tables[table].columns)
        self.connection.execute(f"create table {table} ({', '.join(types)})")
        select = rows_of_rounds(table, self.years)
        bulk.copy_to_duckdb(self.source, select, self.connection, table, self.scratch)


@contextmanager
def copied_rounds(source: Any, years: Sequence[int]) -> Iterator[RoundCopy]:
    """`source` is a connection of psycopg, and the copy sees what its transaction sees."""
    with tempfile.TemporaryDirectory(prefix="pgedb-") as folder, closing(duckdb.connect()) as connection:
        duckdb_file.configure(connection, steps_only=True)
        connection.execute(f"set temp_directory = {literal(folder)}")
        yield RoundCopy(source, years, connection, Path(folder))

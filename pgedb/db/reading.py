"""Read-only queries on the bare driver, as importing SQLAlchemy and pandas outlasts most queries."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb

from pgedb.db import duckdb_file, postgresql, scripts
from pgedb.db.failures import explained
from pgedb.db.location import Location
from pgedb.db.revisions import require_current, table_names
from pgedb.db.views import compiler, views_digest

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.db.reused_steps import ReusedSteps
    from pgedb.db.round_copy import RoundCopy

Result = TypeVar("Result")


@dataclass(frozen=True)
class Rows:
    columns: list[str]
    rows: list[tuple[Any, ...]]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame.from_records(self.rows, columns=self.columns, coerce_float=True)


class Reader:
    """Queries that all see one state of the warehouse. Parameters are written `?` on both engines.

    A reader that is `views_only` cannot read the cards, and so cannot run a chain of steps of its own.
    """

    def __init__(self, connection: Any, *, on_postgresql: bool, views_only: bool = False) -> None:
        self.connection = connection
        self.on_postgresql = on_postgresql
        self.views_only = views_only
        self._round_copy: RoundCopy | None = None
        self._closing_copy = ExitStack()
        self._reused: ReusedSteps | None = None

    def for_steps(self, years: Iterable[int] | None = None) -> "Reader":
        """Where to run a statement from `compose` that is confined to these rounds.

        On PostgreSQL that is an embedded DuckDB, which is many times quicker even though it first copies
        them. It lasts until other rounds are asked for.
        """
        if not self.on_postgresql or self.views_only or not (wanted := set(years or self.stored_years())):
            return self
        if self._round_copy is None or not wanted <= set(self._round_copy.years):
            from pgedb.db.round_copy import copied_rounds

            self._closing_copy.close()
            self._round_copy = self._closing_copy.enter_context(
                copied_rounds(self.connection, sorted(wanted))
            )
        return self._round_copy

    def compose(self, name: str, **arguments: Any) -> str:
        """As `views.compose`, on a reader from `for_steps`, but sharing work with its other such queries."""
        if self._reused is None:
            from pgedb.db.reused_steps import ReusedSteps

            self._reused = ReusedSteps(self.fetch)
        if arguments.get("years") and set(arguments["years"]) == set(self.stored_years()):
            del arguments["years"]  # The same rows, and now the same SQL as a query that names no years.
        return self._reused.statement(compiler().step(name, **arguments))

    def close(self) -> None:
        self._closing_copy.close()
        self.connection.close()

    def register(self, name: str, frame: "pd.DataFrame") -> None:
        """Lets DuckDB's queries read a frame by this name."""
        self.connection.register(name, frame)

    def rows(self, query: str, parameters: Sequence[Any] = ()) -> Rows:
        return self._result(query, parameters, _all_rows)

    def fetch(self, query: str, parameters: Sequence[Any] = ()) -> list[tuple[Any, ...]]:
        return self.rows(query, parameters).rows

    def frame(self, query: str, parameters: Sequence[Any] = ()) -> "pd.DataFrame":
        if self.on_postgresql:
            return self.rows(query, parameters).to_frame()
        frame: pd.DataFrame = self._result(query, parameters, lambda cursor: cursor.df())
        return frame

    def stored_years(self) -> list[int]:
        return [row[0] for row in self.fetch("select year from rounds order by year")]

    def simulated_years(self) -> list[int]:
        return [row[0] for row in self.fetch("select year from rounds where simulated order by year")]

    def _result(self, query: str, parameters: Sequence[Any], fetch: Callable[[Any], Result]) -> Result:
        return fetch(self._execute(query, parameters))

    def _execute(self, query: str, parameters: Sequence[Any]) -> Any:
        scripts.require_one_transaction(query)
        if parameters:
            query = scripts.with_psycopg_parameters(query) if self.on_postgresql else query
            return self.connection.execute(query, list(parameters))
        cursor = self.connection.execute(query)
        # As on DuckDB, a script gives the rows of its last statement.
        while self.on_postgresql and cursor.nextset():
            pass
        return cursor


class _FileReader(Reader):
    """Tries each query in memory, which is much quicker, and lets it spill to disk if it does not fit."""

    def __init__(self, path: Path) -> None:
        super().__init__(duckdb_file.connect(path, write=False), on_postgresql=False)
        self._frames: dict[str, pd.DataFrame] = {}
        self._spilling_folder = duckdb_file.spilling_folder(self.connection)

    def for_steps(self, years: Iterable[int] | None = None) -> Reader:
        duckdb_file.configure(self.connection, steps_only=True)
        return self

    def register(self, name: str, frame: "pd.DataFrame") -> None:
        super().register(name, frame)
        self._frames[name] = frame

    def _result(self, query: str, parameters: Sequence[Any], fetch: Callable[[Any], Result]) -> Result:
        # A user who limits the memory expects queries to spill.
        if duckdb_file.memory_limit():
            return super()._result(query, parameters, fetch)
        try:
            with duckdb_file.without_spilling(self.connection, self._spilling_folder):
                return super()._result(query, parameters, fetch)
        except duckdb.OutOfMemoryException:
            # The error ended the transaction, and the frames and temporary tables went with it.
            self.connection.execute("rollback; begin transaction read only")
            for name, frame in self._frames.items():
                super().register(name, frame)
            for statement in self._reused.creations() if self._reused else ():
                self.connection.execute(statement)
            return super()._result(query, parameters, fetch)


def _all_rows(cursor: Any) -> Rows:
    columns = [column[0] for column in cursor.description or ()]
    return Rows(columns, [] if cursor.description is None else cursor.fetchall())


@contextmanager
def reading(location: Location, *, check_views: bool = False) -> Iterator[Reader]:
    with explained(location), closing(_connect(location)) as reader:
        if reader.on_postgresql:
            reader.connection.execute("set transaction isolation level repeatable read, read only")
        else:
            reader.connection.execute("begin transaction read only")
        require_current(reader.fetch, location)
        if reader.on_postgresql:
            [(may_read_cards,)] = reader.fetch("select has_table_privilege('event_cards', 'select')")
            reader.views_only = not may_read_cards
        if check_views and not reader.views_only and not has_current_views(reader):
            _warn_of_other_views(str(location))
        yield reader


def is_new(location: Location) -> bool:
    """Whether there is no such file, or a database with no table."""
    if location.path is not None and not location.path.exists():
        return True
    with explained(location), closing(_connect(location)) as reader:
        return not table_names(reader.fetch)


def has_current_views(reader: Reader) -> bool:
    found = reader.rows("select value from warehouse_settings where setting = 'views_digest'")
    return found.rows == [(views_digest(),)]


@cache
def _warn_of_other_views(warehouse: str) -> None:
    """Once, though a command may read several times."""
    logging.getLogger("pgedb").warning(
        "%s has the views of another release of pgedb, whose figures may differ. Run `pgedb upgrade`.",
        warehouse,
    )


def _connect(location: Location) -> Reader:
    if location.path is None:
        return Reader(postgresql.connect(location), on_postgresql=True)
    return _FileReader(location.path)

"""SQLAlchemy engines, and the transaction that every change to a warehouse runs in."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb
from duckdb_engine import ConnectionWrapper
from sqlalchemy import Connection, Engine, NullPool, create_engine, event

from pgedb.db import cache, duckdb_file, postgresql, schema, scripts
from pgedb.db.execution import fetcher, run
from pgedb.db.failures import explained
from pgedb.db.location import Location
from pgedb.db.references import refuse_new_dangling
from pgedb.db.renewal import renewing_changes
from pgedb.db.revisions import require_current, table_names
from pgedb.db.statements import Statements
from pgedb.db.views import views_digest

_SQL = Statements(__file__)
# Any number will do, as long as all writers of a PostgreSQL warehouse queue on the same one.
_WRITER_LOCK = 19621965


def engine_for(location: Location, *, write: bool) -> Engine:
    """An engine that holds no connection between uses, so that it locks nobody out."""
    path = location.path
    if path is None:
        postgresql.driver()
        engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: postgresql.connect(location, write=write),
            poolclass=NullPool,
        )
    else:
        engine = create_engine(
            "duckdb://",
            creator=lambda: ConnectionWrapper(duckdb_file.connect(path, write=write)),
            poolclass=NullPool,
        )
    event.listen(engine, "before_cursor_execute", _require_one_transaction)
    if not write:
        # A reader that has joined a writer's DuckDB file could otherwise keep a change.
        event.listen(engine, "commit", lambda connection: connection.connection.rollback())
    return engine


def _require_one_transaction(_connection: Connection, _cursor: Any, statement: str, *_: Any) -> None:
    scripts.require_one_transaction(statement)


@contextmanager
def unchecked_transaction(location: Location) -> Iterator[Connection]:
    """A transaction that keeps other writers out. It does not check that the database is a warehouse."""
    with explained(location), engine_for(location, write=True).begin() as connection:
        if location.path is None:
            connection.exec_driver_sql(f"select pg_advisory_xact_lock({_WRITER_LOCK})")
        yield connection
        if location.path is None:
            _analyze_changed_tables(connection)


def _analyze_changed_tables(connection: Connection) -> None:
    """Without fresh statistics, the first queries after a load are planned for the old tables."""
    changed = fetcher(connection)(_SQL["changed_tables"])
    if changed:
        run(connection, f"analyze {', '.join(row[0] for row in changed)}")


@contextmanager
def transaction(location: Location, *, create: bool = False) -> Iterator[Connection]:
    """All of the block's changes are kept, or none. If it fails, no new warehouse is left behind."""
    with explained(location), ExitStack() as stack:
        target = location
        if create and location.path is not None and not location.path.exists():
            target = Location(path=stack.enter_context(new_warehouse(location.path)))
        connection = stack.enter_context(unchecked_transaction(target))
        fetch = fetcher(connection)
        if create and not table_names(fetch):
            schema.migrate(connection)
        require_current(fetch, location)
        views_are_new = schema.refresh_views(connection)
        if location.path is not None:
            event.listen(connection, "commit", _check_references)
        with renewing_changes(connection, views_are_new=views_are_new):
            yield connection
        # Last, as it keeps readers out of those views until the commit.
        schema.show_kept_columns(connection)


@contextmanager
def new_warehouse(path: Path) -> Iterator[Path]:
    """Yields an empty warehouse beside `path`, which takes that name only if the block succeeds.

    Binding its views takes seconds, so each release builds one once, and then copies it from the cache.
    """
    name = f"empty_{duckdb.__version__}_{views_digest()}"
    empty = cache.fetch(name)
    with duckdb_file.new_file(path, holding=empty) as draft:
        if not empty:
            with unchecked_transaction(Location(path=draft)) as connection:
                schema.migrate(connection)
                schema.refresh_views(connection)
            cache.keep(name, duckdb_file.contents(draft))
        yield draft


def _check_references(connection: Connection) -> None:
    """Does on DuckDB what foreign keys do on PostgreSQL."""
    driver: Any = connection.connection.driver_connection
    # A second connection sees the warehouse as it was before this transaction.
    with closing(driver.duplicate()) as earlier:
        refuse_new_dangling(
            lambda query: driver.execute(query).fetchall(), lambda query: earlier.execute(query).fetchall()
        )

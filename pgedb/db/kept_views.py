"""Renews pgedb's views on PostgreSQL without touching what users have built on them.

PostgreSQL will not drop a view that another view, a materialized view or a function reads. So such a view is
emptied, and is later given its new definition in place. The user's objects are never dropped, and so they
keep their owners, comments, grants, indexes and rows. DuckDB records no such dependencies.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from pgedb.db import postgresql
from pgedb.db.execution import fetcher, run
from pgedb.db.quoting import identifier, literal
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.errors import WarehouseError

_SQL = Statements(__file__)
_SET_ASIDE = "pgedb_view_being_renewed"
_WHOLE_NUMBERS = ("smallint", "integer", "bigint")
_WIDE_TYPES = ("text", "character varying", "numeric", "double precision")


def drop_or_empty(connection: Connection, view: str) -> None:
    """Afterwards the view, if it is still there, reads no table, view or function."""
    try:
        with connection.begin_nested():
            run(connection, f"drop view if exists {view}")
    except DBAPIError as error:
        if not isinstance(error.orig, postgresql.driver().errors.DependentObjectsStillExist):
            raise
        empty(connection, view)


def empty(connection: Connection, view: str) -> None:
    columns = columns_of(fetcher(connection), view).items()
    nulls = ", ".join(_as_column("null", name, *column) for name, column in columns)
    run(connection, f"create or replace view {view} as select {nulls} where false")


@contextmanager
def renewing(connection: Connection, view: str) -> Iterator[None]:
    """The block creates `view` afresh, and the emptied view of that name then takes over its definition."""
    run(connection, f"alter view {view} rename to {_SET_ASIDE}")
    yield
    old, new = columns_of(fetcher(connection), _SET_ASIDE), columns_of(fetcher(connection), view)
    for name, (old_type, _) in old.items():
        if name not in new or not _can_hold(old_type, new[name][0]):
            raise WarehouseError(
                f"The column {name} of {view} has changed, and a view or function of yours reads {view}. "
                "Drop that, run this again, and then recreate it."
            )
    # A view that is replaced must keep its columns' order and types, so new columns go last.
    kept = [_as_column(identifier(name), name, *column) for name, column in old.items()]
    columns = ", ".join(kept + [identifier(name) for name in new if name not in old])
    [(definition,)] = fetcher(connection)(_SQL["definition"].format(view=literal(view)))
    run(connection, f"create or replace view {_SET_ASIDE} as select {columns} from ({definition}) as {view}")
    run(connection, f"drop view {view}; alter view {_SET_ASIDE} rename to {view}")


def columns_of(fetch: Fetch, view: str) -> dict[str, tuple[str, str]]:
    """Each column's type and collation clause."""
    found = fetch(_SQL["columns"].format(view=literal(view)))
    return {name: (column_type, collation) for name, column_type, collation in found}


def _as_column(value: str, name: str, column_type: str, collation: str) -> str:
    return f"cast({value} as {column_type}) {collation} as {identifier(name)}"


def _can_hold(old_type: str, new_type: str) -> bool:
    """Whether a cast to the old type leaves a figure as it is. It must never round one."""
    return old_type in (new_type, *_WIDE_TYPES) or (old_type in _WHOLE_NUMBERS and new_type in _WHOLE_NUMBERS)

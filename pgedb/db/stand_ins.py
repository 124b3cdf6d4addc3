"""Spares DuckDB from working through a long view again for each view that is created on top of it.

Creating a view needs only the columns of what it reads, and a temporary table hides a view of the same name.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from pgedb.db.execution import fetcher, on_postgresql, run
from pgedb.db.quoting import identifier, literal
from pgedb.db.statements import Statements

_SQL = Statements(__file__)


@contextmanager
def standing_in(connection: Connection) -> Iterator[Callable[[str], None]]:
    """Yields a function that hides a view behind an empty table until the block ends."""
    hidden = []

    def hide(view: str) -> None:
        if on_postgresql(connection):  # It reads the columns from its catalogue.
            return
        found = fetcher(connection)(_SQL["columns_of_view"].format(view=literal(view)))
        columns = ", ".join(f"{identifier(name)} {kind}" for name, kind in found)
        run(connection, f"create temporary table {view} ({columns})")
        hidden.append(view)

    yield hide
    # After an error, the rollback drops them.
    run(connection, *(f"drop table temp.{view}" for view in hidden))

"""The connections to a warehouse. `pgedb.Warehouse` extends this class, and the layers below it use it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any

from pgedb.db.location import locate

if TYPE_CHECKING:
    import pandas as pd
    from sqlalchemy import Connection
    from sqlalchemy.orm import Session

    from pgedb.db.reading import Reader


class Database:
    """Opens a connection for each call and holds none in between, so there is nothing to close."""

    def __init__(self, database: str | os.PathLike[str] | None = None) -> None:
        self.location = locate(database)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.location)!r})"

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> pd.DataFrame:
        """Runs a read-only query.

        Args:
            sql: The query, with `?` for each parameter on both engines.
            parameters: Their values, in order.

        Returns:
            Its rows.

        Example:
            >>> warehouse.query("select * from dual_system where year = ?", [1962])
        """
        with self.reader() as reader:
            return reader.frame(sql, parameters)

    def reader(self) -> AbstractContextManager[Reader]:
        """Opens the warehouse for several read-only queries that must all see one state of it.

        Returns:
            A context whose `frame` and `rows` take a query and its parameters.

        Example:
            >>> with warehouse.reader() as reader:
            ...     areas = reader.frame("select * from round_areas")
        """
        from pgedb.db.reading import reading

        return reading(self.location, check_views=True)

    @contextmanager
    def transaction(self, *, create: bool = False) -> Iterator[Connection]:
        """Opens the warehouse for changes that are all kept, or none.

        Results saved from the rounds that it changes become stale.

        Args:
            create: Create the warehouse if there is none.

        Returns:
            A context that gives a SQLAlchemy connection.

        Example:
            >>> with warehouse.transaction() as connection:
            ...     connection.exec_driver_sql("create table notes (note text)")
        """
        from pgedb.db.changes import noticing_changes
        from pgedb.db.writing import transaction

        with transaction(self.location, create=create) as connection, noticing_changes(connection):
            yield connection

    @contextmanager
    def session(self, *, write: bool = False) -> Iterator[Session]:
        """Opens an ORM session on `pgedb.models`.

        Args:
            write: Commit the session's changes when the block ends. See `transaction`.

        Returns:
            A context that gives a SQLAlchemy session.

        Example:
            >>> with warehouse.session(write=True) as session:
            ...     session.get(Round, 1963).estimator = "chapman"
        """
        from sqlalchemy.orm import Session

        from pgedb.db.writing import engine_for

        if write:
            with self.transaction() as connection, Session(connection, expire_on_commit=False) as session:
                yield session
                session.flush()
        else:
            with self.reader(), Session(engine_for(self.location, write=False)) as session:
                yield session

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
        """Runs a read-only query, with `?` for each parameter."""
        with self.reader() as reader:
            return reader.frame(sql, parameters)

    def reader(self) -> AbstractContextManager[Reader]:
        """For several read-only queries that must see one state of the warehouse."""
        from pgedb.db.reading import reading

        return reading(self.location)

    def transaction(self, *, create: bool = False) -> AbstractContextManager[Connection]:
        """A SQLAlchemy connection whose changes are all kept, or none."""
        from pgedb.db.writing import transaction

        return transaction(self.location, create=create)

    @contextmanager
    def session(self, *, write: bool = False) -> Iterator[Session]:
        """An ORM session on `pgedb.models`. With `write`, its changes are committed when the block ends."""
        from sqlalchemy.orm import Session

        from pgedb.db.writing import engine_for, mark_changed

        if write:
            with self.transaction() as connection, Session(connection, expire_on_commit=False) as session:
                yield session
                session.flush()
                mark_changed(connection)
        else:
            with self.reader(), Session(engine_for(self.location, write=False)) as session:
                yield session

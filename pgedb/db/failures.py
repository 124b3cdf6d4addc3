"""Turns the drivers' errors into refusals."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from pgedb.db import duckdb_file, postgresql
from pgedb.db.location import Location


@contextmanager
def explained(location: Location) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = getattr(error, "orig", None) or error  # SQLAlchemy wraps the driver's error.
        if location.path is not None and isinstance(cause, duckdb.Error):
            raise duckdb_file.explain(cause, location.path) from error
        if location.path is None and type(cause).__module__.startswith("psycopg"):
            raise postgresql.explain(cause) from error
        raise

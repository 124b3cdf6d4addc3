"""Turns the drivers' errors into refusals."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from pgedb.db import duckdb_file, postgresql
from pgedb.db.location import Location


@contextmanager
def explained(location: Location) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = getattr(error, "orig", None) or error  # SQLAlchemy wraps the driver's error.
        if isinstance(cause, duckdb.Error):
            # For PostgreSQL, DuckDB works on a copy in the temporary folder.
            raise duckdb_file.explain(cause, location.path or Path(tempfile.gettempdir())) from error
        if location.path is None and type(cause).__module__.startswith("psycopg"):
            raise postgresql.explain(cause) from error
        raise

"""Makes deleted rows unreadable. Both engines keep them in their files until the space is used again."""

import os
import shutil
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import duckdb

from pgedb.db import duckdb_file, postgresql
from pgedb.db.failures import explained
from pgedb.db.location import Location
from pgedb.db.quoting import identifier, literal
from pgedb.db.statements import Statements
from pgedb.errors import WarehouseError

_SQL = Statements(__file__)
_SECONDS_TO_WAIT_FOR_READERS = 60


def erase_deleted(location: Location, private_tables: Sequence[str]) -> None:
    """Rewrites a whole DuckDB file, or PostgreSQL's `private_tables` and their statistics."""
    with explained(location):
        if location.path is None:
            _rewrite_tables(location, private_tables)
        else:
            try:
                _rewrite_file(location.path.resolve())
            except OSError as error:
                raise duckdb_file.explain(error, location.path) from error


def _rewrite_file(path: Path) -> None:
    """Copies what the file holds, the user's own objects too, into a new one that then takes its place."""
    with closing(duckdb_file.connect(path, write=True)) as connection:
        connection.execute("checkpoint")
    with closing(duckdb.connect(config={"temp_directory": f"{path}.tmp"})) as connection:
        duckdb_file.configure(connection)
        # While it is attached, no other program can write to it.
        connection.execute(f"attach {literal(str(path))} as old (read_only)")
        before = path.stat()
        with duckdb_file.new_file(path, overwrite=True) as draft:
            shutil.copymode(path, draft)
            if hasattr(os, "chown"):
                with suppress(PermissionError):
                    os.chown(draft, before.st_uid, before.st_gid)
            connection.execute(f"attach {literal(str(draft))} as new")
            try:
                connection.execute("copy from database old to new; checkpoint new")
            finally:
                connection.execute("detach new")
            if os.name == "nt":  # Windows cannot replace an open file.
                connection.execute("detach old")
            if path.stat().st_mtime_ns != before.st_mtime_ns:
                raise WarehouseError(f"Another program changed {path} meanwhile.")


def _rewrite_tables(location: Location, tables: Sequence[str]) -> None:
    with closing(postgresql.connect(location, write=True)) as connection:
        connection.autocommit = True
        connection.execute(f"set lock_timeout = '{_SECONDS_TO_WAIT_FOR_READERS}s'")
        for table in tables:
            with connection.transaction():
                _renew_statistics(connection, table)
        # The old statistics are deleted rows too. PostgreSQL skips what this role does not own.
        connection.execute(f"vacuum full {', '.join(tables)}, pg_catalog.pg_statistic")


def _renew_statistics(connection: Any, table: str) -> None:
    """Statistics hold common values, such as names. Those of an empty table stay until it has a row."""
    connection.execute(f"lock table {table} in access exclusive mode")
    if connection.execute(f"select 1 from {table} limit 1").fetchall():
        connection.execute(f"analyze {table}")
    elif connection.execute(_SQL["statistics"], [table]).fetchall():
        constraints = connection.execute(_SQL["constraints"], [table]).fetchall()
        names, values = zip(*connection.execute(_SQL["blank_row"], [table]).fetchall(), strict=True)
        columns, blanks = ", ".join(map(identifier, names)), ", ".join(map(literal, values))
        steps = [
            *(f"alter table {table} drop constraint {identifier(name)}" for name, _ in constraints),
            f"insert into {table} ({columns}) values ({blanks})",
            f"analyze {table}",
            f"delete from {table}",
            *(f"alter table {table} add constraint {identifier(name)} {rule}" for name, rule in constraints),
        ]
        connection.execute("; ".join(steps))

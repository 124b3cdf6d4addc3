"""Renews the stored rows of PostgreSQL's views, within a writer's transaction.

Rows are deleted and copied in, never truncated, so readers are not blocked and go on seeing the old rows
until the commit. They carry the version that their round had before its data were read. So if another client
changes the round meanwhile, no reader is shown them.
"""

import logging
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import filterfalse
from typing import Any

import duckdb
from sqlalchemy import Connection

from pgedb.db import bulk, stored_views, triggers
from pgedb.db.analyses import ANALYSERS
from pgedb.db.execution import fetcher, on_postgresql, run
from pgedb.db.round_batches import round_batches
from pgedb.db.round_copy import RoundCopy, copied_rounds
from pgedb.db.stored_views import ANALYSIS_VIEWS, StoredPart
from pgedb.errors import PgedbError, WarehouseError


@contextmanager
def renewing_changes(connection: Connection, *, views_are_new: bool = False) -> Iterator[None]:
    """Renews the rounds that the block changes. Those that other clients changed wait for `refresh`."""
    if not on_postgresql(connection):
        yield
        return
    earlier = set() if views_are_new else _outdated(connection)
    yield
    try:
        if triggers.installed_home(fetcher(connection)):  # The block may have dropped the views.
            _renew(connection, _outdated(connection) - earlier)
    except RenewalError as failure:
        # The change itself is sound, and may be a step towards mending the round.
        logging.getLogger("pgedb").warning("%s They are computed live until `pgedb refresh`.", failure)


def refresh(connection: Connection, *, everything: bool = False) -> list[int]:
    """Renews the rounds that have changed, or all, and returns their years."""
    if everything:
        run(connection, f"delete from {_home(connection)}.pgedb_versions")
    parts = _outdated(connection)
    _renew(connection, parts)
    return sorted({part.year for part in parts})


class RenewalError(WarehouseError):
    """The embedded DuckDB could not compute a round."""


def _outdated(connection: Connection) -> set[StoredPart]:
    return stored_views.outdated_parts(fetcher(connection), _home(connection))


def _renew(connection: Connection, parts: set[StoredPart]) -> None:
    home = _home(connection)
    if removed := stored_views.removed_years(fetcher(connection), home):
        for view in stored_views.stored_views():
            run(connection, stored_views.forgetting_statement(view, removed, home))
    if not ANALYSERS:
        parts = {part for part in parts if not _needs_analyses(part.view)}
    for years in round_batches(fetcher(connection), sorted({part.year for part in parts})):
        batch = {part for part in parts if part.year in years}
        try:
            with copied_rounds(connection.connection.driver_connection, years) as copy:
                _compute(copy, {part.view for part in batch})
                _store(connection, copy, batch & _outdated(connection), home)
        except (duckdb.Error, PgedbError) as error:
            listed, cause = ", ".join(map(str, years)), str(error).partition("\n")[0].rstrip(".")
            raise RenewalError(f"The figures of {listed} could not be stored: {cause}.") from error


def _compute(copy: RoundCopy, views: Collection[str]) -> None:
    # The server is busy from here on, so everything is copied first.
    copy.require(*set().union(*map(stored_views.inputs_of, views)).difference(ANALYSIS_VIEWS))
    with _checking_meanwhile(copy.source):
        copy.require(*filterfalse(_needs_analyses, views))
        for analyse in ANALYSERS if any(map(_needs_analyses, views)) else ():
            analyse(copy)
        copy.require(*views)


def put_off_checks(connection: Connection) -> None:
    """Leaves PostgreSQL's checks of foreign keys, which take longer than the writing, until the renewal."""
    if on_postgresql(connection):
        run(connection, "set constraints all deferred")


@contextmanager
def _checking_meanwhile(server: Any) -> Iterator[None]:
    with ThreadPoolExecutor(1) as thread:
        checks = thread.submit(server.execute, "set constraints all immediate")
        try:
            yield
        finally:
            checks.result()


def _store(connection: Connection, copy: RoundCopy, parts: set[StoredPart], home: str) -> None:
    selects = {}
    for view in sorted({part.view for part in parts}):
        years = sorted(part.year for part in parts if part.view == view)
        run(connection, stored_views.forgetting_statement(view, years, home))
        rows = f"select * from {view} where year in ({', '.join(map(str, years))}) order by all"
        selects[stored_views.table_of(view, home)] = rows
    bulk.insert_selected(connection, selects, copy.connection, copy.scratch)
    bulk.copy_rows(connection, f"{home}.pgedb_versions", ["view_name", "year", "version"], sorted(parts))


def _needs_analyses(view: str) -> bool:
    return not stored_views.inputs_of(view).isdisjoint(ANALYSIS_VIEWS)


def _home(connection: Connection) -> str:
    return str(triggers.installed_home(fetcher(connection)))

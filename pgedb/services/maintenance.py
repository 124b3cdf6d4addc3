"""Brings a warehouse up to this release."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import Connection

from pgedb.db import renewal, schema
from pgedb.db.backups import back_up
from pgedb.db.changes import mark_changed
from pgedb.db.database import Database
from pgedb.db.execution import fetcher
from pgedb.db.revisions import known_revisions, require_current, stored_revision
from pgedb.db.views import compose, views_digest
from pgedb.db.writing import unchecked_transaction
from pgedb.errors import PgedbError

# Releases that wrote an older format computed some figures wrongly.
_CORRECTED_FORMAT = "0004"


@dataclass(frozen=True)
class Upgrade:
    """The format revisions before and after. Views can change while the format stays."""

    changed: bool
    old_format: str
    new_format: str
    backup: Path | None = None
    # For each round whose figures this release corrects, what it corrects.
    corrected: dict[int, list[str]] = field(default_factory=dict)


def upgrade(warehouse: Database, *, backup: bool | str | os.PathLike[str] = True) -> Upgrade:
    """Backs up, then brings the tables and views up to this release in one transaction.

    Args:
        backup: Where the backup goes. True puts it beside the warehouse, and False goes without.

    Returns:
        Whether anything changed, the format before and after, the backup's path, and the rounds whose figures
        this release corrects. Results that were saved from those rounds are now stale.

    Example:
        >>> warehouse.upgrade(backup="before_upgrade.duckdb")
    """
    location, newest = warehouse.location, known_revisions()[-1]
    with unchecked_transaction(location) as connection:
        old = stored_revision(fetcher(connection), location)
        digest = schema.read_setting(connection, "views_digest")
    if old == newest and digest == views_digest():
        return Upgrade(False, old, newest)

    copy = None if backup is False else back_up(location, old, None if backup is True else Path(backup))
    try:
        with unchecked_transaction(location) as connection:
            if old != newest:
                schema.migrate(connection)
            with renewal.renewing_changes(connection, views_are_new=schema.refresh_views(connection)):
                corrected = _correct_rounds(connection) if old < _CORRECTED_FORMAT else {}
    except PgedbError as refused:
        raise type(refused)(
            f"{refused}\nThe upgrade was undone, and the warehouse is as it was."
        ) from refused
    return Upgrade(True, old, newest, copy, corrected)


def _correct_rounds(connection: Connection) -> dict[int, list[str]]:
    corrected: dict[int, list[str]] = {}
    query = f"select year, correction from ({compose('corrected_rounds')}) as rounds order by 1, 2"
    for year, correction in fetcher(connection)(query):
        corrected.setdefault(year, []).append(correction)
    mark_changed(connection, corrected)
    return corrected


def refresh(warehouse: Database, *, everything: bool = False) -> list[int]:
    """Stores the figures of the rounds that other clients have changed, so that PostgreSQL answers at once.

    Args:
        everything: Renew every round, as is needed after a change that was made with the triggers disabled.

    Returns:
        The years that were renewed. On DuckDB there are none, as its views are always live.

    Example:
        >>> warehouse.refresh()
    """
    location = warehouse.location
    if location.path is not None:
        with warehouse.reader():
            return []
    with unchecked_transaction(location) as connection:
        require_current(fetcher(connection), location)
        schema.refresh_views(connection)
        return renewal.refresh(connection, everything=everything)

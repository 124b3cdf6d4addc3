"""Keeps what each run of the matcher doubted, so that the round's CD figures can carry a note."""

from collections.abc import Mapping

from sqlalchemy import Connection, delete, insert, select, update

from pgedb.db.changes import mark_changed
from pgedb.models import MatchFit


def save_fits(connection: Connection, batch: int, year: int, doubts: Mapping[str, str | None]) -> None:
    """`doubts` has each event type that the run compared. A run that changes nothing leaves no row."""
    standing = (MatchFit.year == year, MatchFit.replaced_by.is_(None))
    before = connection.execute(select(MatchFit.event, MatchFit.doubt).where(*standing)).tuples().all()
    if dict(before) != doubts:
        connection.execute(update(MatchFit).where(*standing).values(replaced_by=batch))
        for event, doubt in doubts.items():
            connection.execute(insert(MatchFit).values(batch=batch, event=event, year=year, doubt=doubt))
        mark_changed(connection, [year])


def undo_fits(connection: Connection, batch: int, year: int) -> None:
    """Brings back the fits that this run replaced."""
    connection.execute(delete(MatchFit).where(MatchFit.batch == batch))
    connection.execute(update(MatchFit).where(MatchFit.replaced_by == batch).values(replaced_by=None))
    mark_changed(connection, [year])

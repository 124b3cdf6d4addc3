"""Removes rounds or people's names, so that they cannot be read from the warehouse's files either."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from pgedb.db.choices import Years, listed_spans, rounds_within
from pgedb.db.database import Database
from pgedb.db.erasure import erase_deleted
from pgedb.errors import PgedbError, WarehouseError
from pgedb.loaders import removal


def remove_rounds(warehouse: Database, years: Years, *, names: bool = False) -> None:
    """Deletes rounds with their cards, counts, links and decisions, and any design that is left unused.

    What is removed is also erased from the warehouse's file. Backups and exports still hold it.

    Args:
        years: A year, a span such as "1962-65", or a list. A tuple is a list here: `(1962, 1965)` deletes
            those two rounds, and none between them.
        names: Remove only what identifies people, and reviewers' comments. Cards, links and figures stay.

    Example:
        >>> warehouse.remove(1962, names=True)
    """
    with _erasing(warehouse) as connection:
        chosen = rounds_within(listed_spans(years), removal.years_held(connection))
        if names:
            removal.delete_names(connection, chosen)
        else:
            removal.delete_rounds(connection, chosen)
            removal.delete_unused_designs(connection)


def remove_leftovers(warehouse: Database) -> None:
    """Deletes the dangling rows that `check` reports, and erases whatever was deleted or replaced before.

    Example:
        >>> warehouse.remove_leftovers()
    """
    with _erasing(warehouse) as connection:
        if warehouse.location.path is not None and removal.delete_dangling(connection):
            removal.delete_unused_designs(connection)


@contextmanager
def _erasing(warehouse: Database) -> Iterator[Connection]:
    with warehouse.transaction() as connection:
        yield connection
    try:
        erase_deleted(warehouse.location, removal.private_tables())
    except PgedbError as failure:
        raise WarehouseError(
            f"The rows were deleted, but can still be read from the warehouse's files. {failure}\n"
            "Run `pgedb remove --leftovers` to erase them."
        ) from failure

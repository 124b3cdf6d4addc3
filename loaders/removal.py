"""Deletes rounds, with every row that depends on them."""

from collections.abc import Collection

from sqlalchemy import ColumnElement, Connection, Table, delete, or_, select

from pgedb.db.schema import fetcher
from pgedb.db.writing import mark_changed
from pgedb.loaders.stored import Stored
from pgedb.models import Base, Design, EventCard, KeptValue, PopulationCount, Round, SampleArea


def delete_rounds(connection: Connection, years: Collection[int]) -> None:
    if linked := Stored(fetcher(connection)).linked_years(set(years)):
        mark_changed(connection, linked)
    _cascade(connection, "rounds", Round.year.in_(list(years)))


def delete_unused_designs(connection: Connection) -> None:
    query = select(Design.design_id).where(Design.design_id.not_in(select(Round.design_id)))
    if unused := connection.scalars(query).all():
        # Cards and counts belong to rounds, and no round has these designs.
        _cascade(connection, "designs", Design.design_id.in_(unused), sparing=_dependents("rounds"))
    _delete_unused_kept_values(connection)


def _delete_unused_kept_values(connection: Connection) -> None:
    if connection.scalar(select(KeptValue.kept_set_id).limit(1)) is not None:
        users = (EventCard.kept_set_id, PopulationCount.kept_set_id, SampleArea.kept_set_id)
        unused = select(KeptValue.kept_set_id).except_(*(select(column) for column in users))
        connection.execute(delete(KeptValue).where(KeptValue.kept_set_id.in_(unused)))


def _dependents(root: str) -> set[str]:
    found = {root}
    for table in Base.metadata.sorted_tables:
        if any(key.column.table.name in found for key in table.foreign_keys):
            found.add(table.name)
    return found


def _cascade(
    connection: Connection, root: str, chosen: ColumnElement[bool], sparing: Collection[str] = ()
) -> None:
    """Follows the models' foreign keys, since DuckDB has no cascading delete."""
    doomed: dict[Table, ColumnElement[bool]] = {Base.metadata.tables[root]: chosen}
    for table in Base.metadata.sorted_tables:
        references = [
            key.parent.in_(select(key.column).where(doomed[key.column.table]))
            for key in sorted(table.foreign_keys, key=lambda key: key.parent.name)
            if key.column.table in doomed
        ]
        if references and table.name not in sparing:
            doomed[table] = or_(*references)
    for table, condition in reversed(doomed.items()):
        connection.execute(delete(table).where(condition))

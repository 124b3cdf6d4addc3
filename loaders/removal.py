"""Deletes rounds, names or dangling rows, with every row that depends on them."""

from collections.abc import Collection, Mapping
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Table, delete, or_, select, union, update

from pgedb.catalogue.descriptions import Sensitivity, sensitivity_of
from pgedb.db.changes import mark_changed
from pgedb.db.execution import fetcher
from pgedb.db.references import dangling_rows, references
from pgedb.loaders.stored import Stored
from pgedb.models import (
    Base,
    Design,
    EventCard,
    KeptValue,
    MatchBatch,
    MatchDecision,
    PopulationCount,
    Round,
    SampleArea,
)

# For each table, which of its rows are to be deleted.
Doomed = dict[Table, ColumnElement[bool]]
_TABLES = Base.metadata.tables


def private_tables() -> list[str]:
    return [name for name in _TABLES if sensitivity_of(name) == Sensitivity.NAMES]


def delete_rounds(connection: Connection, years: Collection[int]) -> None:
    """Also deletes the rows of these years whose round another client has deleted."""
    if linked := Stored(fetcher(connection)).linked_years(set(years)):
        mark_changed(connection, linked)
    doomed: Doomed = {table: year.in_(list(years)) for table, year in _references_to("rounds")}
    doomed[_TABLES["rounds"]] = Round.year.in_(list(years))
    _delete(connection, _with_dependents(doomed))


def years_held(connection: Connection) -> set[int]:
    """The years of the rounds, and of any rows that have lost their round."""
    columns = [Round.year, *(year for _, year in _references_to("rounds"))]
    return set(connection.scalars(union(*map(select, columns))))


def delete_unused_designs(connection: Connection) -> None:
    """Also deletes the kept values that no row has any more."""
    of_rounds = _with_dependents({_TABLES["rounds"]: Round.year.is_not(None)})
    in_areas = [table for table, _ in _references_to("sample_areas")]
    query = select(Design.design_id).where(Design.design_id.not_in(select(Round.design_id)))
    for design_id in connection.scalars(query).all():
        doomed = _with_dependents({_TABLES["designs"]: Design.design_id == design_id})
        # Cards that have lost their round keep their areas, so that the round can be put back.
        is_used = or_(*(select(table).where(doomed[table]).exists() for table in in_areas))
        if not connection.scalar(select(is_used)):
            _delete(connection, {table: rows for table, rows in doomed.items() if table not in of_rounds})
    if connection.scalar(select(KeptValue.kept_set_id).limit(1)) is not None:
        users = (EventCard.kept_set_id, PopulationCount.kept_set_id, SampleArea.kept_set_id)
        unused = select(KeptValue.kept_set_id).except_(*(select(column) for column in users))
        connection.execute(delete(KeptValue).where(KeptValue.kept_set_id.in_(unused)))


def delete_dangling(connection: Connection) -> bool:
    """Returns whether there were any. A round is not deleted for lack of its load's record."""
    if not dangling_rows(fetcher(connection)):
        return False
    for table in Base.metadata.sorted_tables:
        for key in table.foreign_keys:
            if key.column.table.name != "loads" or table.name == "load_files":
                is_dangling = key.parent.is_not(None) & key.parent.not_in(select(key.column))
                connection.execute(delete(table).where(is_dangling))
    return True


def delete_names(connection: Connection, years: Collection[int]) -> None:
    """Deletes the private rows that describe these rounds' cards, and blanks what reviewers wrote of them."""
    cards = select(EventCard.card_id).where(EventCard.year.in_(list(years)))
    for table in (_TABLES[name] for name in private_tables()):
        if "card_id" in table.primary_key.columns:
            connection.execute(delete(table).where(table.c.card_id.in_(cards)))
    batches = select(MatchBatch.batch).where(MatchBatch.year.in_(list(years)))
    about_them = or_(
        MatchDecision.batch.in_(batches),
        MatchDecision.card_id.in_(cards),
        MatchDecision.other_card_id.in_(cards),
    )
    connection.execute(
        update(MatchDecision).where(MatchDecision.comment.is_not(None), about_them).values(comment=None)
    )
    # A review is described by the name of its file.
    reviews = update(MatchBatch).where(MatchBatch.year.in_(list(years)), MatchBatch.action == "review")
    connection.execute(reviews.values(description=None))


def _references_to(parent: str) -> list[tuple[Table, Column[Any]]]:
    chosen = (reference for reference in references() if reference.parent == parent)
    return [(_TABLES[each.table], _TABLES[each.table].c[each.column]) for each in chosen]


def _with_dependents(chosen: Mapping[Table, ColumnElement[bool]]) -> Doomed:
    """Follows the models' foreign keys, since DuckDB has no cascading delete. Parents come first."""
    doomed: Doomed = {}
    for table in Base.metadata.sorted_tables:
        rows = [chosen[table]] if table in chosen else []
        rows += [
            key.parent.in_(select(key.column).where(doomed[key.column.table]))
            for key in sorted(table.foreign_keys, key=lambda key: key.parent.name)
            if key.column.table in doomed
        ]
        if rows:
            doomed[table] = or_(*rows)
    return doomed


def _delete(connection: Connection, doomed: Doomed) -> None:
    for table, rows in reversed(doomed.items()):
        connection.execute(delete(table).where(rows))

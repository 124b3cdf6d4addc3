"""Tells which rounds read which rows, so that a change gives those rounds a new revision, and no others.

Saved results and PostgreSQL's stored rows record the revision that they were computed from. PostgreSQL
notices changes through `pgedb.db.triggers`. DuckDB has no triggers, so pgedb compares before and after.
"""

import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import Connection, update

from pgedb.db.execution import fetcher, on_postgresql
from pgedb.db.quoting import identifier
from pgedb.db.statements import Statements
from pgedb.models import Base, Round

_SQL = Statements(__file__)


class Route(NamedTuple):
    """A row belongs to the rounds that the link `via`, in changes.sql, gives for its value of `column`."""

    column: str
    via: str

    @property
    def link(self) -> str:
        return _SQL[self.via]


_BY_YEAR = Route("year", "year")
_BY_CARDS = [Route("card_id", "card"), Route("other_card_id", "card")]
LINKED_CARD = Route("card_id", "linked_card")
DESIGN_ROUTES = {
    "designs": [Route("design_id", "design")],
    "provinces": [Route("design_id", "design")],
    "domains": [Route("province_id", "province")],
    "strata": [Route("domain_id", "domain")],
    "sample_areas": [Route("stratum_id", "stratum")],
}
# The tables that a round's figures are computed from.
ROUTES = DESIGN_ROUTES | {
    "loads": [Route("load_id", "load")],
    "rounds": [_BY_YEAR],
    "event_cards": [_BY_YEAR, LINKED_CARD],
    "card_links": [Route("lr_year", "year"), Route("cs_year", "year")],
    "card_duplicates": _BY_CARDS,
    "list_links": _BY_CARDS,
    "match_fits": [_BY_YEAR],
    "round_lists": [_BY_YEAR],
    "population_counts": [_BY_YEAR],
    "survey_gaps": [_BY_YEAR],
    "given_raising_factors": [_BY_YEAR],
    "kept_columns": [_BY_YEAR],
    "kept_values": [Route("kept_set_id", "kept_set")],
}


def mark_changed(connection: Connection, years: Iterable[int] | None = None) -> None:
    """Gives these rounds, or all, a new revision, which makes results saved from them stale."""
    change = update(Round).values(revision=uuid.uuid4().hex)
    connection.execute(change if years is None else change.where(Round.year.in_(list(years))))


@contextmanager
def noticing_changes(connection: Connection) -> Iterator[None]:
    """Marks the rounds that the block changes, whatever SQL it runs."""
    if on_postgresql(connection):
        yield
        return
    before = _fingerprints(connection)
    yield
    if years := {year for _, year, _ in before ^ _fingerprints(connection)}:
        mark_changed(connection, years)


def own_columns(table: str) -> str:
    """The table's columns as SQL, without any that a user has added."""
    return ", ".join(identifier(column.name) for column in Base.metadata.tables[table].columns)


def rows_of_rounds(table: str, years: Iterable[int]) -> str:
    """A SELECT of the rows that these rounds read. A table with no route serves all rounds."""
    names = {"table": table, "columns": own_columns(table), "years": ", ".join(map(str, years))}
    parts = [
        _SQL["rows_of_rounds"].format(column=route.column, link=route.link, **names)
        for route in ROUTES.get(table, ())
    ]
    return " union ".join(parts) or f"select {own_columns(table)} from {table}"


def _fingerprints(connection: Connection) -> set[tuple[Any, ...]]:
    parts = [
        _SQL["fingerprints"].format(
            table=table, columns=own_columns(table), column=route.column, link=route.link
        )
        for table, routes in ROUTES.items()
        for route in routes
    ]
    return {tuple(row) for row in fetcher(connection)(" union all ".join(parts))}

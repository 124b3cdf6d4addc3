"""The tables and views that a database holds, and the comments that describe them there."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pgedb.catalogue.descriptions import column_description, is_described, table_description
from pgedb.db import weighted_views
from pgedb.db.quoting import identifier, literal
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.db.views import installed_views

_SQL = Statements(__file__)


class Column(NamedTuple):
    name: str
    type: str
    comment: str | None


@dataclass(frozen=True)
class Relation:
    name: str
    kind: str
    comment: str | None
    columns: list[Column] = field(default_factory=list)


def relations(fetch: Fetch, *, on_postgresql: bool) -> dict[str, Relation]:
    """The tables and views of the current schema."""
    found: dict[str, Relation] = {}
    for name, kind, comment, *column in fetch(_SQL["on_postgresql" if on_postgresql else "on_duckdb"]):
        found.setdefault(name, Relation(name, kind, comment)).columns.append(Column(*column))
    return found


def comment_statements(
    fetch: Fetch, *, on_postgresql: bool, kept: dict[str, list[str]] | None = None
) -> Iterator[str]:
    """Sets each comment that is missing or out of date. The user's own tables and views are left alone."""
    for name, relation in relations(fetch, on_postgresql=on_postgresql).items():
        if name in installed_views():
            about = installed_views()[name].description
        elif is_described(name):
            about = table_description(name)
        else:
            continue
        if about != relation.comment:
            yield f"comment on {relation.kind} {identifier(name)} is {literal(about)}"
        for column in relation.columns:
            is_kept = column.name in (kept or {}).get(name, ())
            text = weighted_views.DESCRIPTION if is_kept else column_description(name, column.name)
            if text and text != column.comment:
                yield f"comment on column {identifier(name)}.{identifier(column.name)} is {literal(text)}"

"""What a database holds, by its own catalogue, and the comments that describe it there."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pgedb.catalogue.descriptions import column_description, is_described, table_description
from pgedb.db.quoting import identifier, literal
from pgedb.db.revisions import Fetch
from pgedb.db.views import sql_files

_ON_DUCKDB = """
    with relations as (
        select database_name, schema_name, table_name, 'table' as kind, comment from duckdb_tables()
        union all
        select database_name, schema_name, view_name, 'view', comment from duckdb_views()
    )
    select table_name, kind, relations.comment, column_name, data_type, columns.comment
    from relations
    join duckdb_columns() as columns using (database_name, schema_name, table_name)
    where database_name = current_database() and schema_name = current_schema()
    order by table_name, column_index
"""
_ON_POSTGRESQL = """
    select
        relname, case relkind when 'v' then 'view' else 'table' end,
        obj_description(pg_class.oid, 'pg_class'),
        attname, format_type(atttypid, null), col_description(pg_class.oid, attnum)
    from pg_class
    join pg_attribute on attrelid = pg_class.oid and attnum > 0 and not attisdropped
    join pg_namespace on pg_namespace.oid = relnamespace
    where relkind in ('r', 'v') and nspname = current_schema()
    order by relname, attnum
"""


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
    for name, kind, comment, *column in fetch(_ON_POSTGRESQL if on_postgresql else _ON_DUCKDB):
        found.setdefault(name, Relation(name, kind, comment)).columns.append(Column(*column))
    return found


def comment_statements(fetch: Fetch, *, on_postgresql: bool) -> Iterator[str]:
    """Sets each comment that is missing or out of date. The user's own tables and views are left alone."""
    for name, relation in relations(fetch, on_postgresql=on_postgresql).items():
        file = sql_files().get(name)
        if file and not file.is_step:
            about = " ".join(file.description.split())
        elif is_described(name):
            about = table_description(name)
        else:
            continue
        if about != relation.comment:
            yield f"comment on {relation.kind} {identifier(name)} is {literal(about)}"
        for column in relation.columns:
            if (text := column_description(name, column.name)) and text != column.comment:
                yield f"comment on column {identifier(name)}.{identifier(column.name)} is {literal(text)}"

"""Finds rows that refer to a row that is not there.

PostgreSQL enforces the models' foreign keys. DuckDB cannot, as it could then not replace a round in one
transaction, so there pgedb checks them before each commit.
"""

from collections import Counter
from functools import cache
from typing import NamedTuple

from pgedb.db.revisions import Fetch, table_names
from pgedb.db.statements import Statements
from pgedb.errors import QueryError
from pgedb.models import Base

_SQL = Statements(__file__)


class Reference(NamedTuple):
    table: str
    column: str
    parent: str
    parent_key: str


@cache
def references() -> list[Reference]:
    return [
        Reference(table.name, key.parent.name, key.column.table.name, key.column.name)
        for table in Base.metadata.sorted_tables
        for key in sorted(table.foreign_keys, key=lambda key: key.parent.name)
    ]


def dangling_rows(fetch: Fetch) -> Counter[tuple[Reference, int]]:
    """For each reference and each key that its parent table lacks, the rows that hold that key."""
    query = " union all ".join(
        _SQL["dangling"].format(number=number, **each._asdict()) for number, each in enumerate(references())
    )
    return Counter({(references()[number], key): rows for number, key, rows in fetch(query)})


def refuse_new_dangling(fetch: Fetch, fetch_committed: Fetch) -> None:
    """What another client left dangling does not bar further changes."""
    new = dangling_rows(fetch)
    if new and "rounds" in table_names(fetch_committed):
        new -= dangling_rows(fetch_committed)
    if new:
        reference, key = min(new, key=lambda dangling: (references().index(dangling[0]), dangling[1]))
        advice = " `pgedb remove` deletes a round with all its rows." * (reference.parent == "rounds")
        raise QueryError(
            f"The change was not kept: {new[reference, key]:,} row(s) of {reference.table} would refer to "
            f"{reference.parent_key} {key}, which is not in {reference.parent}.{advice}"
        )


def highest_key_query(table: str, key: str) -> str:
    """A new row's key must exceed the dangling ones too, or it would adopt their rows."""
    holders = [(table, key), *((each.table, each.column) for each in references() if each.parent == table)]
    return f"greatest(0, {', '.join(f'(select max({column}) from {name})' for name, column in holders)})"

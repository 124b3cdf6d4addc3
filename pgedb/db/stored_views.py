"""Has PostgreSQL read a slow view from stored rows, for every round that has not changed since.

A view with a `year` asks for this with `config(stored=true)`. Its rows go in a table that only the owner can
read. For a round that has changed, the view calls a function that runs its SELECT for that round alone.
`pgedb.db.renewal` fills the tables.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pgedb.db import planned_views, triggers
from pgedb.db.changes import ROUTES
from pgedb.db.kept_views import columns_of
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.db.views import installed_views

_SQL = Statements(__file__)
# Views of saved results. For stored rows, the standard analyses are computed afresh and take their place.
ANALYSIS_VIEWS = ("life_tables", "demographic_estimates")


class StoredPart(NamedTuple):
    """The rows of one view for one round. They hold for as long as the round's data are of this `version`."""

    view: str
    year: int
    version: str


def stored_views() -> list[str]:
    return [name for name, step in installed_views().items() if step.config.stored]


def table_of(view: str, home: str) -> str:
    return f"{home}.pgedb_stored_{view}"


def inputs_of(view: str) -> set[str]:
    """The tables and `ANALYSIS_VIEWS` that a view reads, itself or through other views."""
    if view in ANALYSIS_VIEWS:
        return {view}
    chain = installed_views()[view].chain()
    tables = {table for step in chain for table in step.tables}
    return tables.union(*map(inputs_of, {other for step in chain for other in step.views}))


def preparing_statements(fetch: Fetch, home: str) -> Iterator[str]:
    """Creates what all stored views share."""
    yield _SQL["versions_table"].format(home=home)
    yield from triggers.creating_statements(fetch("select current_schema()")[0][0], home)


def storing_statements(fetch: Fetch, view: str, home: str) -> Iterator[str]:
    """Turns a view that was just created into one that reads stored rows."""
    columns, table = columns_of(fetch, view), table_of(view, home)
    yield f"create table {table} ({planned_views.declared_columns(fetch, view)})"
    yield f"create index on {table} ({', '.join(name for name in ('year', 'province') if name in columns)})"
    yield from planned_views.round_function_statements(fetch, view, home)
    live = planned_views.rows_by_round(fetch, view, home)
    yield _SQL["view"].format(view=view, table=table, live=live, is_current=_is_current(view, home))


def dropping_statements(fetch: Fetch) -> Iterator[str]:
    """Follows dropping the views."""
    return (row[0] for row in fetch(_SQL["dropping"]))


def outdated_parts(fetch: Fetch, home: str) -> set[StoredPart]:
    """The parts that are computed live now, each with the version that its round has."""
    queries = (
        _SQL["outdated"].format(view=view, version=_version(view), is_current=_is_current(view, home))
        for view in stored_views()
    )
    return {StoredPart(*row) for row in fetch(" union all ".join(queries))}


def removed_years(fetch: Fetch, home: str) -> list[int]:
    """The years that have stored rows, but no round any more."""
    return [row[0] for row in fetch(_SQL["removed_years"].format(home=home))]


def forgetting_statement(view: str, years: list[int], home: str) -> str:
    listed = ", ".join(map(str, years))
    return _SQL["forget"].format(view=view, table=table_of(view, home), home=home, years=listed)


def _is_current(view: str, home: str) -> str:
    return _SQL["is_current"].format(view=view, home=home, version=_version(view))


def _version(view: str) -> str:
    """A round's revision, and the contents of any table that serves all rounds, such as `breakdowns`."""
    shared = sorted(inputs_of(view) - {*ROUTES, *ANALYSIS_VIEWS})
    return " || ".join(["rounds.revision", *(_SQL["table_digest"].format(table=table) for table in shared)])

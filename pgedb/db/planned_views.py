"""Gives PostgreSQL's heavy views the planner settings that they need, whichever client reads them.

A view asks for them with `config(planned=true)`. It cannot carry settings, but a function can. So its
SELECT moves into a function of the same name, and the view reads that. Like a view, the function runs with
its owner's rights and in its caller's snapshot. No filter reaches into a function, so with
`config(by_round=true)` it takes a year, and the view calls it for each round that the query wants.
"""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection

from pgedb.db.execution import fetcher, run
from pgedb.db.kept_views import columns_of
from pgedb.db.postgresql import PLANNER_SETTINGS
from pgedb.db.quoting import identifier
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.db.views import compose, installed_views

_SQL = Statements(__file__)
# The SQL is compiled for this year, which the function's parameter then replaces.
_PLACEHOLDER_YEAR = 1_999_999_999


def create_home(connection: Connection) -> str:
    """The schema for what lies behind the views, as SQL. Failing a new one, the warehouse's own."""
    [(schema, may_create_schema)] = fetcher(connection)(
        "select current_schema(), has_database_privilege(current_database(), 'create')"
    )
    if not may_create_schema:
        return identifier(schema)
    # Nobody else can name a function in a schema of its own, yet a plain grant on the view lets them read it.
    home = identifier(f"{schema}_pgedb")
    run(connection, f"create schema if not exists {home}")
    return home


def compress_quickly(connection: Connection) -> None:
    """Until the transaction ends, and only if the server was built with lz4."""
    run(connection, _SQL["quick_compression"])


def planning_statements(fetch: Fetch, view: str, definition: str, home: str) -> Iterator[str]:
    """Turns a view that was just created into one that reads a function."""
    yield from _function_statements(fetch, view, definition, home)
    yield f"create or replace view {view} as select * from {home}.{view}()"


def by_round_statements(fetch: Fetch, view: str, home: str, **arguments: Any) -> Iterator[str]:
    """The same with a function of one round."""
    yield from round_function_statements(fetch, view, home, **arguments)
    yield f"create or replace view {view} as {rows_by_round(fetch, view, home)}"


def round_function_statements(fetch: Fetch, view: str, home: str, **arguments: Any) -> Iterator[str]:
    step = installed_views()[view]
    # A view that reads only other views goes on reading them, and a filter on the year reaches them.
    if any(each.tables for each in step.chain()):
        select = compose(view, years=[_PLACEHOLDER_YEAR], **arguments)
        select = select.replace(str(_PLACEHOLDER_YEAR), "chosen_year")
    else:
        select = step.statement()
    one_round = f"select * from (\n{select}\n) as one_round where year = chosen_year"
    return _function_statements(fetch, view, one_round, home, parameter="chosen_year integer")


def rows_by_round(fetch: Fetch, view: str, home: str) -> str:
    """The rows take their year from `rounds`, so that a filter on it saves computing any other round."""
    columns = (
        "rounds.year" if name == "year" else f"live.{identifier(name)}" for name in columns_of(fetch, view)
    )
    return f"select {', '.join(columns)} from rounds cross join lateral {home}.{view}(rounds.year) as live"


def _function_statements(
    fetch: Fetch, view: str, select: str, home: str, parameter: str = ""
) -> Iterator[str]:
    """Creates a function with the view's name and columns. `parameter` is a name and a type, if any."""
    settings = " ".join(f"set {name} = '{value}'" for name, value in PLANNER_SETTINGS.items())
    columns, rows = declared_columns(fetch, view), 1000 if parameter else 10000
    yield _SQL["function"].format(
        name=f"{home}.{view}({parameter})", columns=columns, rows=rows, settings=settings, select=select
    )
    if home == identifier(fetch("select current_schema()")[0][0]):
        yield f"revoke execute on function {view}({parameter}) from public"


def declared_columns(fetch: Fetch, view: str) -> str:
    return ", ".join(f"{identifier(name)} {kind}" for name, (kind, _) in columns_of(fetch, view).items())


def view_functions(fetch: Fetch) -> dict[str, str]:
    """The function behind each view that has one."""
    found = fetch(_SQL["view_functions"])
    return {row[0]: row[1] for row in found}

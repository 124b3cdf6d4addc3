"""Gives PostgreSQL's heavy views the planner settings that they need, whichever client reads them.

A view asks for them with `config(planned=true)`. It cannot carry settings, but a function can. So its
SELECT moves into a function of the same name, and the view reads that. Like a view, the function runs with
its owner's rights and in its caller's snapshot.
"""

from collections.abc import Iterator

from pgedb.db.postgresql import PLANNER_SETTINGS
from pgedb.db.quoting import identifier, literal
from pgedb.db.revisions import Fetch


def planning_statements(fetch: Fetch, view: str, definition: str) -> Iterator[str]:
    """Turns a view that was just created into one that reads a function."""
    schema, may_create_schema = fetch(
        "select current_schema(), has_database_privilege(current_database(), 'create')"
    )[0]
    columns = fetch(f"""
        select attname, format_type(atttypid, atttypmod) from pg_attribute
        where attrelid = cast({literal(view)} as regclass) order by attnum
    """)
    # Nobody else can name a function in a schema of its own, yet a plain grant on the view lets them read it.
    home = identifier(f"{schema}_pgedb" if may_create_schema else schema)
    if may_create_schema:
        yield f"create schema if not exists {home}"
    yield (
        f"create function {home}.{view}() "
        f"returns table ({', '.join(f'{identifier(name)} {kind}' for name, kind in columns)}) "
        "language sql stable security definer rows 10000 "
        + "".join(f"set {name} = '{value}' " for name, value in PLANNER_SETTINGS.items())
        + f"begin atomic {definition}\n; end"
    )
    if not may_create_schema:
        yield f"revoke execute on function {view}() from public"
    yield f"create or replace view {view} as select * from {home}.{view}()"


def view_functions(fetch: Fetch) -> dict[str, str]:
    """The function behind each view that has one."""
    found = fetch("""
        select distinct relname, cast(cast(pg_proc.oid as regprocedure) as text)
        from pg_class
        join pg_rewrite on ev_class = pg_class.oid
        join pg_depend on objid = pg_rewrite.oid and refclassid = cast('pg_proc' as regclass)
        join pg_proc on pg_proc.oid = refobjid and proname = relname
        where relnamespace = (select oid from pg_namespace where nspname = current_schema())
    """)
    return {row[0]: row[1] for row in found}

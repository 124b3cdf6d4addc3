"""Creates and upgrades a warehouse's tables and views."""

import json
from contextlib import nullcontext
from importlib.resources import files

from sqlalchemy import Connection, delete, insert, select

from pgedb.catalogue.descriptions import Sensitivity
from pgedb.db import kept_views, planned_views, stored_views, triggers, weighted_views
from pgedb.db.execution import fetcher, on_postgresql, run
from pgedb.db.grants import grant_statements, role_exists
from pgedb.db.quoting import literal
from pgedb.db.relations import comment_statements
from pgedb.db.revisions import table_names
from pgedb.db.stand_ins import standing_in
from pgedb.db.views import compose, installed_views, view_definitions, views_digest
from pgedb.models import WarehouseSetting


def migrate(connection: Connection, revision: str = "head") -> None:
    """Brings the tables to `revision`, and leaves the warehouse without views."""
    from alembic import command
    from alembic.config import Config
    from alembic.ddl.impl import DefaultImpl

    class DuckDBImpl(DefaultImpl):
        __dialect__ = "duckdb"
        transactional_ddl = True

    if "warehouse_settings" in table_names(fetcher(connection)):
        drop_views(connection)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("pgedb.migrations")).replace("%", "%%"))
    command.upgrade(config, revision)


def refresh_views(connection: Connection) -> bool:
    """Installs this release's views and comments, unless the warehouse has them. True for new views."""
    are_new = read_setting(connection, "views_digest") != views_digest() or _lacks_triggers(connection)
    if are_new:
        drop_views(connection)
        _create_views(connection)
        describe_and_share(connection)
    return are_new


def show_kept_columns(connection: Connection) -> None:
    """Renews the weighted views if a round keeps a column that they lack."""
    fetch, shown = fetcher(connection), _kept_in_views(connection)
    wanted = weighted_views.columns_to_show(fetch, shown)
    if wanted == shown:
        return
    write_setting(connection, "kept_in_views", json.dumps(wanted))
    home = triggers.installed_home(fetch) if on_postgresql(connection) else None
    for name in (name for name in wanted if wanted[name] != shown.get(name)):
        if home:  # In place, so that it keeps its grants.
            kept_views.empty(connection, name)
        run(connection, f"drop function {home}.{name}" if home else f"drop view if exists {name}")
        with kept_views.renewing(connection, name) if home else nullcontext():
            _create_view(connection, name, home, wanted[name])
    describe_and_share(connection)


def _kept_in_views(connection: Connection) -> dict[str, list[str]]:
    return dict(json.loads(read_setting(connection, "kept_in_views") or "{}"))


def _lacks_triggers(connection: Connection) -> bool:
    return on_postgresql(connection) and not triggers.installed_home(fetcher(connection))


def describe_and_share(connection: Connection) -> None:
    """Comments on pgedb's tables and views, and grants them to the read-only roles. Follows creating any."""
    fetch = fetcher(connection)
    kept = _kept_in_views(connection)
    run(connection, *comment_statements(fetch, on_postgresql=on_postgresql(connection), kept=kept))
    for role, limit in reader_roles(connection).items() if on_postgresql(connection) else ():
        if role_exists(fetch, role):
            run(connection, *grant_statements(fetch, role, limit))


def drop_views(connection: Connection) -> None:
    """Drops the views that pgedb installed, and none of the user's. `kept_views` has the exception."""
    views = _installed_views(connection)[::-1]
    if on_postgresql(connection):
        functions = planned_views.view_functions(fetcher(connection))
        for name in views:
            kept_views.drop_or_empty(connection, name)
            if name in functions:
                run(connection, f"drop function {functions[name]}")
        run(connection, *stored_views.dropping_statements(fetcher(connection)))
    else:
        run(connection, *(f"drop view if exists {name}" for name in views))
    write_setting(connection, "views_digest", "")


def _create_views(connection: Connection) -> None:
    emptied = _emptied_views(connection)
    home = planned_views.create_home(connection) if on_postgresql(connection) else None
    if home:
        planned_views.compress_quickly(connection)
        run(connection, *stored_views.preparing_statements(fetcher(connection), home))
    kept = weighted_views.columns_to_show(fetcher(connection), _kept_in_views(connection))
    write_setting(connection, "kept_in_views", json.dumps(kept))
    read_by_others = {
        name for view in installed_views().values() for step in view.chain() for name in step.views
    }
    with standing_in(connection) as hide:
        for name in view_definitions():
            with kept_views.renewing(connection, name) if name in emptied else nullcontext():
                _create_view(connection, name, home, kept.get(name, []))
            if name in read_by_others:
                hide(name)
    # An empty view must not pass for a result. PostgreSQL refuses this, and names what reads the view.
    for name in emptied - view_definitions().keys():
        run(connection, f"drop view {name}")
    write_setting(connection, "views", ",".join(view_definitions()))
    write_setting(connection, "views_digest", views_digest())


def _create_view(connection: Connection, name: str, home: str | None, kept: list[str]) -> None:
    """`home` is the schema that has what lies behind PostgreSQL's views. `kept` are further columns."""
    definition = compose(name, kept=kept) if kept else view_definitions()[name]
    if not home and installed_views()[name].inlined:
        # DuckDB unpacks every parsed view whenever it opens the file, but leaves text alone until it is read.
        definition = f"select * from query({literal(definition)})"
    run(connection, f"create view {name} as {definition}")
    config, fetch = installed_views()[name].config, fetcher(connection)
    if home and config.stored:
        run(connection, *stored_views.storing_statements(fetch, name, home))
    elif home and config.by_round:
        run(connection, *planned_views.by_round_statements(fetch, name, home, kept=kept))
    elif home and config.planned:
        run(connection, *planned_views.planning_statements(fetch, name, definition, home))


def _installed_views(connection: Connection) -> list[str]:
    installed = read_setting(connection, "views")
    return installed.split(",") if installed else []


def _emptied_views(connection: Connection) -> set[str]:
    """Those that `drop_views` had to leave, because something of the user's reads them."""
    if not on_postgresql(connection):
        return set()
    present = fetcher(connection)("select viewname from pg_views where schemaname = current_schema()")
    return {row[0] for row in present}.intersection(_installed_views(connection))


def reader_roles(connection: Connection) -> dict[str, Sensitivity]:
    """Recorded, because dropping a view forgets who could read it."""
    recorded = json.loads(read_setting(connection, "reader_roles") or "{}")
    return {role: Sensitivity[limit] for role, limit in recorded.items()}


def record_reader_roles(connection: Connection, roles: dict[str, Sensitivity]) -> None:
    write_setting(connection, "reader_roles", json.dumps({role: limit.name for role, limit in roles.items()}))


def read_setting(connection: Connection, setting: str) -> str | None:
    return connection.scalar(select(WarehouseSetting.value).where(WarehouseSetting.setting == setting))


def write_setting(connection: Connection, setting: str, value: str) -> None:
    connection.execute(delete(WarehouseSetting).where(WarehouseSetting.setting == setting))
    connection.execute(insert(WarehouseSetting).values(setting=setting, value=value))

"""Creates and upgrades a warehouse's tables and views."""

from importlib.resources import files

from sqlalchemy import Connection, delete, insert, select

from pgedb.db.revisions import Fetch, table_names
from pgedb.db.views import view_definitions, views_digest
from pgedb.models import WarehouseSetting


def fetcher(connection: Connection) -> Fetch:
    return lambda query: connection.exec_driver_sql(query).all()


def run(connection: Connection, statement: str) -> None:
    """Runs SQL as written, with no character read as a parameter."""
    connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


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


def refresh_views(connection: Connection) -> None:
    """Installs this release's views, unless the warehouse has them."""
    if read_setting(connection, "views_digest") == views_digest():
        return
    drop_views(connection)
    for name, definition in view_definitions().items():
        run(connection, f"create view {name} as {definition}")
    write_setting(connection, "views", ",".join(view_definitions()))
    write_setting(connection, "views_digest", views_digest())


def drop_views(connection: Connection) -> None:
    """Drops the views that pgedb installed, and none of the user's."""
    installed = read_setting(connection, "views")
    for name in reversed(installed.split(",") if installed else []):
        run(connection, f"drop view if exists {name}")
    write_setting(connection, "views_digest", "")


def read_setting(connection: Connection, setting: str) -> str | None:
    return connection.scalar(select(WarehouseSetting.value).where(WarehouseSetting.setting == setting))


def write_setting(connection: Connection, setting: str, value: str) -> None:
    connection.execute(delete(WarehouseSetting).where(WarehouseSetting.setting == setting))
    connection.execute(insert(WarehouseSetting).values(setting=setting, value=value))

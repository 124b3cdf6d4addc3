"""Whether a database is a warehouse that this release can use. Light enough for every query."""

from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import Any

from pgedb.db.location import Location
from pgedb.errors import WarehouseError

Fetch = Callable[[str], Sequence[Sequence[Any]]]


def known_revisions() -> list[str]:
    names = (file.name for file in files("pgedb.migrations").joinpath("versions").iterdir())
    return sorted(name[:4] for name in names if name[:4].isdigit())


def table_names(fetch: Fetch) -> set[str]:
    # Not information_schema, which on DuckDB binds every view.
    return {row[0] for row in fetch("select tablename from pg_tables where schemaname = current_schema()")}


def stored_revision(fetch: Fetch, location: Location) -> str:
    """The warehouse's format revision. Refuses other databases, and warehouses of a newer release."""
    tables = table_names(fetch)
    is_warehouse = {"alembic_version", "warehouse_settings"} <= tables
    if not is_warehouse and "about_export" in tables:
        raise WarehouseError(
            f"{location} is a snapshot written by `pgedb export`, not a warehouse. "
            "Open it with any DuckDB client."
        )
    stored = fetch("select version_num from alembic_version") if is_warehouse else []
    if not stored:
        raise WarehouseError(f"{location} is not a pgedb warehouse.")
    revision = str(stored[0][0])
    if revision not in known_revisions():
        raise WarehouseError(
            f"{location} was written by a newer release of pgedb (format {revision}). Install that release."
        )
    return revision


def require_current(fetch: Fetch, location: Location) -> None:
    if stored_revision(fetch, location) != known_revisions()[-1]:
        raise WarehouseError(f"{location} is from an earlier release of pgedb. Run `pgedb upgrade`.")

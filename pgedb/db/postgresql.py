"""Opens a PostgreSQL database, and says plainly why that failed."""

import os
from typing import Any

from pgedb.db.location import Location
from pgedb.errors import PgedbError, QueryError, WarehouseError

# PostgreSQL has no statistics for the steps of a view, takes most for one row, and then joins them by loops
# that run for minutes. These keep it to hash joins, in the order written.
PLANNER_SETTINGS = {
    "jit": "off",
    "enable_nestloop": "off",
    "enable_mergejoin": "off",
    "join_collapse_limit": "1",
    "from_collapse_limit": "1",
    "work_mem": "64MB",
}
_CONNECT_SECONDS = 15


def driver() -> Any:
    try:
        import psycopg
    except ImportError:
        raise WarehouseError(
            "PostgreSQL needs the extra `postgres`: run `pip install '.[postgres]'` in pgedb's folder."
        ) from None
    return psycopg


def connect(location: Location, *, write: bool = False) -> Any:
    """Connects. A reader sees one state throughout, and a writer sees all that earlier writers committed."""
    psycopg = driver()
    options: dict[str, Any] = dict(location.passwords)
    if "connect_timeout" not in str(location) and "PGCONNECT_TIMEOUT" not in os.environ:
        options["connect_timeout"] = _CONNECT_SECONDS
    try:
        connection = psycopg.connect(
            location.url, client_encoding="utf8", fallback_application_name="pgedb", **options
        )
    except (psycopg.Error, UnicodeError) as error:
        cause = str(error).strip().partition("\n")[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip()
        raise WarehouseError(f"Cannot connect to {location}: {cause}") from None
    settings = PLANNER_SETTINGS | {
        "default_transaction_isolation": "read committed" if write else "repeatable read",
        "default_transaction_read_only": "off" if write else "on",
        "standard_conforming_strings": "on",
        # Rows are copied out as text, which must keep every digit.
        "datestyle": "ISO",
        "extra_float_digits": "3",
    }
    connection.execute("; ".join(f"set {name} = '{value}'" for name, value in settings.items()))
    connection.commit()
    return connection


def explain(error: BaseException) -> PgedbError:
    """Turns a driver's error into a message for the user."""
    errors, text = driver().errors, str(error).strip()
    cause = text.partition("\n")[0]
    if isinstance(error, errors.ReadOnlySqlTransaction):
        return QueryError("This statement would change the warehouse. Use --write to allow that.")
    if isinstance(error, errors.InsufficientPrivilege):
        return WarehouseError(
            f"PostgreSQL refused: {cause}. Only the warehouse's owner can change it or read names. "
            "The owner lets a role read results with `pgedb grant ROLE`, and analyse cards with `--cards`."
        )
    if isinstance(error, errors.DependentObjectsStillExist):
        users = text.partition("\nHINT")[0]
        return WarehouseError(f"{users}\nDrop those objects, run this again, and then recreate them.")
    if isinstance(error, errors.InvalidSchemaName):
        return WarehouseError(f"PostgreSQL refused: {cause}. Create the schema, or get the right to use it.")
    if isinstance(error, errors.DiskFull):
        return WarehouseError("The PostgreSQL server's disk is full. Free some space and try again.")
    if isinstance(error, errors.OperationalError):
        return WarehouseError(f"PostgreSQL broke off: {cause}")
    return QueryError(text)

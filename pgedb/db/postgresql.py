"""Opens a PostgreSQL database, and says plainly why that failed."""

from typing import Any

from pgedb.db.location import Location
from pgedb.errors import PgedbError, QueryError, WarehouseError


def driver() -> Any:
    try:
        import psycopg
    except ImportError:
        raise WarehouseError(
            "PostgreSQL needs the extra `postgres`: run `pip install '.[postgres]'` in pgedb's folder."
        ) from None
    return psycopg


def connect(location: Location) -> Any:
    try:
        return driver().connect(location.url)
    except driver().Error:
        # The driver's message can quote the URL, password included.
        raise WarehouseError(f"Cannot connect to {location}.") from None


def explain(error: BaseException) -> PgedbError:
    """The refusal that stands for a driver's error."""
    return QueryError(str(error))

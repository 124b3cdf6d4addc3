"""Builds the demonstration warehouse: the PGE's real design and printed tables, with simulated cards."""

from typing import Any

from sqlalchemy import BigInteger, Column, Connection, Double, MetaData, Table, Text
from sqlalchemy.types import TypeEngine

from pgedb import published
from pgedb.db.bulk import insert_frame
from pgedb.db.database import Database
from pgedb.db.failures import explained
from pgedb.db.reading import is_new
from pgedb.db.schema import describe_and_share
from pgedb.db.writing import new_warehouse
from pgedb.errors import WarehouseError
from pgedb.loaders import load
from pgedb.services.demography.standard import save_standard_analyses
from pgedb.simulation.demo import demo_rounds

DEMO_SOURCE = "pgedb demo: simulated cards on the PGE design"
PUBLISHED_PREFIX = "published_"


def build_demo(warehouse: Database) -> bool:
    """Builds a warehouse of simulated cards for 1962-65 on the PGE's design. It never overwrites one.

    Returns:
        True if it was built now, and False if this warehouse was the demo already.

    Example:
        >>> Warehouse("demo.duckdb").demo()
    """
    path = warehouse.location.path
    if path.exists() if path else not is_new(warehouse.location):
        if _is_demo(warehouse):
            return False
        raise WarehouseError(
            f"{warehouse.location} exists, and the demo never overwrites a warehouse. "
            "Name a new one, as in `pgedb demo --db demo.duckdb`."
        )
    if path is None:
        _fill(warehouse)
        return True

    with explained(warehouse.location), new_warehouse(path) as draft:
        _fill(Database(draft))
    return True


def _fill(warehouse: Database) -> None:
    rounds = demo_rounds()
    load(warehouse.location, rounds.tables, mapping=rounds.mapping, label=DEMO_SOURCE)
    # A dashboard reads these from views, which hold only those that were saved.
    save_standard_analyses(warehouse, "CD")
    with warehouse.transaction() as connection:
        for name in published.names():
            _store_published(connection, name)
        describe_and_share(connection)


def _store_published(connection: Connection, name: str) -> None:
    frame = published.table(name)
    types: dict[str, TypeEngine[Any]] = {"i": BigInteger(), "f": Double()}
    columns = [Column(str(column), types.get(frame[column].dtype.kind, Text())) for column in frame]
    table = Table(PUBLISHED_PREFIX + name, MetaData(), *columns)
    table.create(connection)
    insert_frame(connection, table.name, frame)


def _is_demo(warehouse: Database) -> bool:
    try:
        sources = warehouse.query("select distinct source from rounds join loads using (load_id)")
    except WarehouseError:
        return False
    return sources["source"].tolist() == [DEMO_SOURCE]

"""A SQL warehouse for dual-system estimates of births, deaths and vital rates."""

from pgedb.errors import PgedbError, QueryError, WarehouseError
from pgedb.warehouse import Warehouse

__all__ = ["PgedbError", "QueryError", "Warehouse", "WarehouseError"]

"""A SQL warehouse for dual-system estimates of births, deaths and vital rates."""

import os

from pgedb.errors import PgedbError, QueryError, WarehouseError

# In a clone, `loaders`, `migrations` and `sql` lie beside this package. Symbolic links bring them inside it
# for type checkers, but Git on Windows writes those as plain files.
if not os.path.isdir(os.path.join(__path__[0], "loaders")):  # noqa: PTH112, PTH118
    __path__.append(os.path.dirname(__path__[0]))  # noqa: PTH120

# Not even pathlib or typing is imported here, as the command cannot catch Ctrl-C until this file has run.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pgedb.warehouse import Warehouse
else:

    def __getattr__(name):
        if name != "Warehouse":
            raise AttributeError(f"module 'pgedb' has no attribute '{name}'")
        from pgedb.warehouse import Warehouse

        return Warehouse

    def __dir__():
        return sorted({*globals(), *__all__})


__all__ = ["PgedbError", "QueryError", "Warehouse", "WarehouseError"]

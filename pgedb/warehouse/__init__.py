"""The front door: `Warehouse` does all that the commands do. Each file here adds the methods of one task."""

from typing import TYPE_CHECKING

from pgedb.db.analyses import ANALYSERS
from pgedb.warehouse.demography import DemographyMethods
from pgedb.warehouse.figures import FigureMethods
from pgedb.warehouse.matching import MatchingMethods
from pgedb.warehouse.rounds import RoundMethods
from pgedb.warehouse.sharing import SharingMethods

if TYPE_CHECKING:
    from pgedb.db.round_copy import RoundCopy


class Warehouse(RoundMethods, FigureMethods, DemographyMethods, MatchingMethods, SharingMethods):
    """A warehouse in a DuckDB file or a PostgreSQL database.

    It holds no connection between calls, so there is nothing to close. Every method takes years as `1962`,
    as a span such as `"1962-65"`, or as a list. A filter is one value or a list, in upper or lower case.

    Args:
        database: A file path or a SQLAlchemy URL. By default PGEDB_DATABASE, or else `warehouse.duckdb`.

    Example:
        >>> warehouse = Warehouse("warehouse.duckdb")
    """


def _add_standard_analyses(copy: "RoundCopy") -> None:
    from pgedb.services.demography.standard import add_standard_analyses

    add_standard_analyses(copy)


ANALYSERS.append(_add_standard_analyses)

"""The place where `Warehouse` hands its standard analyses down to the code that stores a round's rows.

Life tables are the services' work, and no writer below them may import them.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pgedb.db.round_copy import RoundCopy

# Each gives a copy of some rounds its rows of the views of saved results.
ANALYSERS: list[Callable[["RoundCopy"], None]] = []

"""Looks for data that loaded but looks wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgedb.db.periods import period_steps
from pgedb.db.reading import Rows
from pgedb.db.views import compose

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.services.estimates import Years
    from pgedb.warehouse import Warehouse

_ORDER = (
    "year, status <> 'failed', severity <> 'error', severity <> 'warning', check_name, "
    "province nulls first, area nulls first, system, event, message"
)


def check(warehouse: Warehouse, years: Years = None, *, passed: bool = False) -> pd.DataFrame:
    """The findings of every round, one year, or `(first, last)`. With `passed`, the other checks too."""
    found = check_rows(warehouse, years).to_frame()
    return found if passed else found[found["status"] == "failed"].reset_index(drop=True)


def check_rows(warehouse: Warehouse, years: Years = None) -> Rows:
    """The view `checks`, gravest first."""
    with warehouse.reader() as reader:
        source = "checks"
        if years is not None:
            steps = period_steps(reader, [years if isinstance(years, tuple) else (years, years)])
            steps.pop("periods", None)  # Each round is checked by itself.
            source = f"({compose('checks', steps)}) as chosen"
        return reader.rows(f"select * from {source} order by {_ORDER}")

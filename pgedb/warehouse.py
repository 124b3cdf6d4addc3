"""The Python API's entry point. Its methods import late, to keep the command line quick."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pgedb.db.database import Database

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.db.choices import Choice, Years
    from pgedb.loaders import LoadReport
    from pgedb.services.maintenance import Upgrade


class Warehouse(Database):
    """A warehouse at a file path or SQLAlchemy URL; by default PGEDB_DATABASE, else `warehouse.duckdb`.

    It holds no connection between calls, so there is nothing to close.
    """

    def load(
        self,
        source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
        *,
        replace: bool = False,
        dry_run: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Loads a folder, a workbook or DataFrames by table name. Options as in `pgedb.loaders.load`."""
        from pgedb.loaders import load

        return load(self.location, source, replace=replace, dry_run=dry_run, **options)

    def remove(self, years: Years) -> None:
        """Deletes rounds, with their cards, counts and links."""
        from pgedb.services.maintenance import remove_rounds

        remove_rounds(self, years)

    def upgrade(self, *, backup: bool | str | os.PathLike[str] = True) -> Upgrade:
        """Backs up, then brings the tables and views up to this release."""
        from pgedb.services.maintenance import upgrade

        return upgrade(self, backup=backup)

    def check(self, years: Years = None, *, passed: bool = False) -> pd.DataFrame:
        """What loaded but looks wrong. With `passed`, the other checks too."""
        from pgedb.services.checks import check

        return check(self, years, passed=passed)

    def rounds(self) -> pd.DataFrame:
        """One row a round, with its size, settings and source."""
        from pgedb.services.estimates import ROUNDS_QUERY

        return self.query(ROUNDS_QUERY)

    def estimates(
        self,
        years: Years = None,
        *,
        province: Choice = None,
        series: Choice = None,
        basis: Choice = None,
        indicator: Choice = None,
        sex: Choice = None,
        age_group: Choice = None,
    ) -> pd.DataFrame:
        """Figures of every round, of one year, or pooled over `(first, last)`. Filters take lists too."""
        from pgedb.services.estimates import estimates

        return estimates(
            self,
            years,
            province=province,
            series=series,
            basis=basis,
            indicator=indicator,
            sex=sex,
            age_group=age_group,
        )

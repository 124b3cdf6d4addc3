"""Reading figures and findings, and running SQL."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgedb.db.choices import Choice, Years
from pgedb.db.database import Database
from pgedb.warehouse.lazy import LazyModule

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.services import checks, user_sql
else:
    checks = LazyModule("pgedb.services.checks")
    user_sql = LazyModule("pgedb.services.user_sql")


class FigureMethods(Database):
    check = checks.check
    sql = user_sql.sql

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
        """Looks up figures, with their standard errors and 95% intervals.

        Args:
            years: A round, a span to pool such as "1962-65", or a set of rounds to take one by one.
                A tuple or list of two years is a span. By default, each round.
            province: A province, or "All" for their total.
            series: "LR" for the register, "CS" for the survey or "CD" for both together.
            basis: "de facto" or "de jure".
            indicator: A name from the view `indicators`.
            sex: "male", "female" or "both".
            age_group: "all", "0", "1-4", "5-9" and so on.

        Returns:
            Rows of the view `estimates`, or of `pooled_estimates` for a span.

        Example:
            >>> warehouse.estimates("1962-63", series="CD", indicator="crude_birth_rate")
        """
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

"""Reading figures and findings, seeing how they are made, and running SQL."""

from typing import TYPE_CHECKING

from pgedb.db.database import Database

if TYPE_CHECKING:
    from builtins import staticmethod as static

    from pgedb.services import checks, user_sql
    from pgedb.services import compare as comparing
    from pgedb.services import estimates as figures
    from pgedb.services import explain as explaining
    from pgedb.services import steps as sql_steps
else:
    from pgedb.warehouse.lazy import LazyModule, static

    checks = LazyModule("pgedb.services.checks")
    comparing = LazyModule("pgedb.services.compare")
    explaining = LazyModule("pgedb.services.explain")
    figures = LazyModule("pgedb.services.estimates")
    sql_steps = LazyModule("pgedb.services.steps")
    user_sql = LazyModule("pgedb.services.user_sql")


class FigureMethods(Database):
    estimates = figures.estimates
    compare = comparing.compare
    explain = explaining.explain
    steps = sql_steps.steps
    step_sql = static(sql_steps.step_sql)
    check = checks.check
    sql = user_sql.sql

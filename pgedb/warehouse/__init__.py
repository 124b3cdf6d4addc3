"""The front door: `Warehouse` does all that the commands do, with the functions of the layers below."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pgedb.db.analyses import ANALYSERS
from pgedb.db.database import Database

if TYPE_CHECKING:
    from builtins import staticmethod as static

    import pandas as pd

    import pgedb.export
    import pgedb.loaders.template
    import pgedb.report
    import pgedb.reproduce
    import pgedb.services.access
    import pgedb.services.checks
    import pgedb.services.compare
    import pgedb.services.demo
    import pgedb.services.demography.completeness
    import pgedb.services.demography.standard
    import pgedb.services.estimates
    import pgedb.services.explain
    import pgedb.services.lists
    import pgedb.services.maintenance
    import pgedb.services.matching
    import pgedb.services.removal
    import pgedb.services.sample_files
    import pgedb.services.simulation
    import pgedb.services.steps
    import pgedb.services.trust
    import pgedb.services.user_sql
    from pgedb.loaders import LoadReport
else:
    from pgedb.warehouse.lazy import LazyName, static

    pgedb = LazyName("pgedb")


class Warehouse(Database):
    """A warehouse in a DuckDB file or a PostgreSQL database.

    It holds no connection between calls, so there is nothing to close. Every method takes years as `1962`,
    as a span such as `"1962-65"`, or as a list. A filter is one value or a list, in upper or lower case.

    Args:
        database: A file path or a SQLAlchemy URL. By default PGEDB_DATABASE, or else `warehouse.duckdb`.

    Example:
        >>> warehouse = Warehouse("warehouse.duckdb")
    """

    # Reading figures and findings, seeing how they are made, and running SQL.
    estimates = pgedb.services.estimates.estimates
    compare = pgedb.services.compare.compare
    explain = pgedb.services.explain.explain
    steps = pgedb.services.steps.steps
    step_sql = static(pgedb.services.steps.step_sql)
    check = pgedb.services.checks.check
    sql = pgedb.services.user_sql.sql

    # The analyses that follow the rates. A method that ends in `_from` reads a table, not the warehouse.
    life_tables = pgedb.services.demography.life_tables
    life_tables_from = static(pgedb.services.demography.life_tables_from)
    mortality = pgedb.services.demography.mortality
    mortality_from = static(pgedb.services.demography.mortality_from)
    fertility = pgedb.services.demography.fertility
    fertility_from = static(pgedb.services.demography.fertility_from)
    adjusted_rates = pgedb.services.demography.adjusted_rates
    adjusted_rates_from = static(pgedb.services.demography.adjusted_rates_from)
    age_quality = pgedb.services.demography.age_quality
    age_quality_from = static(pgedb.services.demography.age_quality_from)
    growth_balance = pgedb.services.demography.completeness.growth_balance
    growth_balance_from = static(pgedb.services.demography.completeness.growth_balance_from)
    stable_estimates = pgedb.services.demography.stable_estimates
    stable_estimates_from = static(pgedb.services.demography.stable_estimates_from)
    stable_estimates_given = static(pgedb.services.demography.stable_estimates_given)
    model_life_tables = static(pgedb.services.demography.model_life_tables)
    saved_results = pgedb.services.demography.saved_results
    refresh_results = pgedb.services.demography.refresh_results
    delete_results = pgedb.services.demography.delete_results
    reproduce = static(pgedb.reproduce.reproduce)

    # Linking cards, reviewing the links, and seeing how far the result can be trusted.
    match = pgedb.services.matching.match
    export_review = pgedb.services.matching.export_review
    import_review = pgedb.services.matching.import_review
    undo = pgedb.services.matching.undo
    history = pgedb.services.matching.history
    trust = pgedb.services.trust.trust
    lists = pgedb.services.lists.lists
    lists_from = static(pgedb.services.lists.lists_from)

    # Handing results to other people.
    export = pgedb.export.export
    report = pgedb.report.write_report
    grant = pgedb.services.access.grant
    revoke = pgedb.services.access.revoke

    # Preparing rounds, putting them into the warehouse, and looking after it.
    sample = static(pgedb.services.sample_files.write_sample)
    simulate = static(pgedb.services.simulation.simulate_rounds)
    template = static(pgedb.loaders.template.write_template)
    demo = pgedb.services.demo.build_demo
    remove = pgedb.services.removal.remove_rounds
    remove_leftovers = pgedb.services.removal.remove_leftovers
    upgrade = pgedb.services.maintenance.upgrade
    refresh = pgedb.services.maintenance.refresh

    def load(
        self,
        source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
        *,
        replace: bool = False,
        dry_run: bool = False,
        problems_file: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> LoadReport:
        """Loads one or more rounds, or raises `pgedb.loaders.LoadError` and changes nothing.

        Args:
            source: A folder of tables, a workbook with a sheet for each, or DataFrames by table name.
            replace: Replace rounds that the warehouse already holds.
            dry_run: Check everything, and change nothing.
            problems_file: A CSV file in which to list every error and warning.
            **options: `years`, `mapping` and the other options of `pgedb.loaders.load`.

        Returns:
            The size of each round, and the warnings.

        Example:
            >>> warehouse.load("rounds/1962", replace=True)
        """
        from pgedb.loaders import LoadError, load
        from pgedb.loaders.problems import require_room_for_problems, write_problems

        if problems_file:
            require_room_for_problems(Path(problems_file))
        try:
            report = load(self.location, source, replace=replace, dry_run=dry_run, **options)
        except LoadError as refused:
            if problems_file:
                write_problems(refused.problems, problems_file)
            raise
        if problems_file:
            write_problems(report.warnings, problems_file)
        return report

    def rounds(self) -> pd.DataFrame:
        """Lists the rounds.

        Returns:
            The view `round_summary`: each round's size, settings and source.

        Example:
            >>> warehouse.rounds()
        """
        return self.query("select * from round_summary order by year")


ANALYSERS.append(pgedb.services.demography.standard.add_standard_analyses)

"""Preparing rounds, putting them into the warehouse, and looking after it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pgedb.db.database import Database
from pgedb.errors import PgedbError

if TYPE_CHECKING:
    from builtins import staticmethod as static

    import pandas as pd

    from pgedb.loaders import LoadReport
    from pgedb.services import demo as demonstration
    from pgedb.services import maintenance, removal, sample_files, simulation
else:
    from pgedb.warehouse.lazy import LazyModule, static

    demonstration = LazyModule("pgedb.services.demo")
    maintenance = LazyModule("pgedb.services.maintenance")
    removal = LazyModule("pgedb.services.removal")
    sample_files = LazyModule("pgedb.services.sample_files")
    simulation = LazyModule("pgedb.services.simulation")


class RoundMethods(Database):
    demo = demonstration.build_demo
    remove = removal.remove_rounds
    remove_leftovers = removal.remove_leftovers
    upgrade = maintenance.upgrade
    refresh = maintenance.refresh
    sample = static(sample_files.write_sample)
    simulate = static(simulation.simulate_rounds)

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
            try:
                require_room_for_problems(Path(problems_file))
            except LoadError as refused:
                raise PgedbError(str(refused)) from refused  # It is no problem of the input's.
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

    @staticmethod
    def template(folder: str | os.PathLike[str] = ".") -> tuple[Path, Path]:
        """Writes an empty workbook and a mapping to start from. It overwrites neither.

        Args:
            folder: A folder, or the workbook's own path, ending in .xlsx.

        Returns:
            The paths of the workbook and of the mapping.

        Example:
            >>> workbook, mapping = Warehouse.template("new_round")
        """
        from pgedb.loaders.template import write_template

        return write_template(Path(folder))

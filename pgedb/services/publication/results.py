"""Copies tables out of one state of a warehouse into a database in memory, computing each once.

The BI layer and the life tables are built from the copied estimates, so what is suppressed there stays so.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import Any

import duckdb
import pandas as pd

from pgedb.db.database import Database
from pgedb.db.quoting import identifier
from pgedb.db.reading import Reader, has_current_views
from pgedb.db.relations import Relation, relations
from pgedb.db.round_batches import round_batches
from pgedb.db.statements import Statements
from pgedb.db.variants import for_periods
from pgedb.db.views import installed_views
from pgedb.db.weighted_views import DESCRIPTION as KEPT_COMMENT
from pgedb.errors import QueryError
from pgedb.services.compare import changes_in
from pgedb.services.demography.standard import BY_TYPE, mortality_by_type, standard_analyses
from pgedb.services.demography.totals import Selection
from pgedb.services.publication.suppression import SUPPRESSED_BREAKDOWN, blur_places_in_notes, suppress

ANALYSED_FACTS = ("fact_life_tables", "fact_mortality")
_SQL = Statements(__file__)
_CHANGE_COLUMNS = ["province", "series", "indicator", "change", "note"]
_OF_ONE_ROUND = "first_year = last_year and basis = 'de facto'"
# The saved results that an export computes afresh.
_STANDARD = {
    "life_tables": f"{_OF_ONE_ROUND} and parameters = '{{}}'",
    "demographic_estimates": f"{_OF_ONE_ROUND} and (analysis, parameters) in "
    f"(('life_table', '{{}}'), ('mortality', '{{}}'), ('mortality', '{BY_TYPE}'))",
}
_SAME_ON_DUCKDB = ("smallint", "integer", "bigint", "boolean", "date", "double precision", "timestamp")


@dataclass
class Results:
    copy: Reader
    suppressed_figures: int = 0
    # Whether the role could read the cards, which the errors of life tables and of changes need.
    had_cards: bool = True
    changes: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_CHANGE_COLUMNS))
    # The user's own columns in each weighted view.
    kept: dict[str, list[str]] = field(default_factory=dict)
    # How a table differs from the warehouse's view of that name.
    remarks: dict[str, str] = field(default_factory=dict)

    def tables(self) -> dict[str, Relation]:
        return relations(self.copy.fetch, on_postgresql=False)

    def append(self, table: str, rows: pd.DataFrame) -> None:
        if not rows.empty:
            self.copy.connection.append(table, rows, by_name=True)


@contextmanager
def copied_results(
    warehouse: Database,
    tables: Sequence[str],
    *,
    as_stored: Sequence[str] = (),
    suppress_below: int | None = None,
    year: int | None = None,
    compared: Sequence[str] = (),
) -> Iterator[Results]:
    """`tables` and whatever they are built from. Those `as_stored` are the warehouse's, row for row.

    With `year`, only that round is analysed, and the indicators `compared` get their change since the last.
    """
    if suppress_below is not None and suppress_below < 1:
        raise QueryError("The least number of events to show must be 1 or more.")
    with closing(duckdb.connect()) as connection:
        connection.execute("set enable_progress_bar = false")
        results = Results(Reader(connection, on_postgresql=False, views_only=True))
        # The warehouse is let go before anything is written.
        with warehouse.reader() as source:
            results.had_cards = not source.views_only
            copier = _Copier(source, results, suppress_below, year)
            copier.copy_as_stored(as_stored)
            for table in ("rounds", *tables):
                copier.require(table)
            copier.add_changes(compared)
        yield results


class _Copier:
    def __init__(
        self, source: Reader, results: Results, suppress_below: int | None, year: int | None
    ) -> None:
        self.source, self.results, self.suppress_below = source, results, suppress_below
        self.copy, self.year = results.copy, year
        self.stored = relations(source.fetch, on_postgresql=source.on_postgresql)
        self.done: set[str] = set()
        self.span = source.fetch("select min(year), max(year) from rounds")[0]
        if self.span[0] is None:
            raise QueryError("The warehouse has no rounds yet. Load one with `pgedb load`.")

    def copy_as_stored(self, tables: Sequence[str]) -> None:
        if unknown := [table for table in tables if table not in self.stored]:
            raise QueryError(f"The warehouse has no table or view '{unknown[0]}'.")
        for table in tables:
            if table not in self.done:
                self._copy(table)

    def require(self, table: str) -> None:
        if table in self.done:
            return
        if table in _STANDARD:
            self._add_analyses()
        elif table == "pooled_estimates":
            self._add_pooled()
        elif table in ANALYSED_FACTS and self.source.views_only and not self.suppress_below:
            self._copy(table)  # The role cannot compute them, but PostgreSQL stores them.
        elif table == "check_findings" or is_bi(table):
            self._derive(table)
        elif table in ("estimates", "estimates_by") and self.suppress_below:
            self._add_suppressed(self.suppress_below)
        elif table == "estimates_by" and self.year is not None:
            self._copy(table, f"year = {self.year}", years=[self.year])
        else:
            self._copy(table)

    def add_changes(self, indicators: Sequence[str]) -> None:
        earlier = [year for year in self.copy.stored_years() if year < (self.year or 0)]
        if not (self.year and earlier and indicators) or self.source.views_only:
            return
        held = {name for (name,) in self.copy.fetch(_SQL["indicators_estimated"], [self.year])}
        if not (wanted := sorted(held.intersection(indicators))):
            return
        changes = changes_in(self.source, earlier[-1], self.year, Selection(), wanted, "both", "all")
        if self.suppress_below:
            self.copy.connection.register("found_changes", changes.astype({"note": "string"}))
            self.copy.connection.execute(_SQL["changes_of_figures_shown"])
            blur_places_in_notes(self.copy, "changes")
            changes = self.copy.frame("from changes")
        self.results.changes = changes

    def _copy(self, table: str, condition: str = "true", **arguments: Any) -> None:
        """`arguments` let the view's steps compute only the rows that are wanted."""
        if table not in self.stored:
            raise QueryError(f"The warehouse lacks the view {table}. Run `pgedb upgrade`.")
        columns = (f"{identifier(name)} {self._type(kind)}" for name, kind, _ in self.stored[table].columns)
        self.copy.connection.execute(f"create table {identifier(table)} ({', '.join(columns)})")
        if condition != "false" and self._can_have_rows(table):
            for rows in self._pieces(table, condition, arguments):
                self.results.append(table, rows)
        self.results.kept[table] = [
            name for name, _, comment in self.stored[table].columns if comment == KEPT_COMMENT
        ]
        self.done.add(table)

    def _pieces(self, table: str, condition: str, arguments: dict[str, Any]) -> Iterator[pd.DataFrame]:
        if "spans" in arguments:
            yield self._computed(table, condition, arguments)
        elif self._shares_steps(table):
            for years in round_batches(
                self.source.fetch, arguments.get("years") or self.source.stored_years()
            ):
                of_years = f"{condition} and year in ({', '.join(map(str, years))})"
                yield self._computed(table, of_years, {"years": years})
        else:
            yield self.source.frame(f"select * from {identifier(table)} where {condition}")

    def _computed(self, table: str, condition: str, arguments: dict[str, Any]) -> pd.DataFrame:
        source = self.source.for_steps(arguments.get("years"))
        return source.frame(
            f"select * from ({source.compose(table, **arguments)}) as {table} where {condition}"
        )

    def _shares_steps(self, table: str) -> bool:
        """The slow views are those that PostgreSQL stores. In a file, they can share their work."""
        is_slow = table in installed_views() and installed_views()[table].config.stored
        return (
            is_slow
            and not self.source.on_postgresql
            and self.stored[table].kind == "view"
            and has_current_views(self.source)
        )

    def _can_have_rows(self, table: str) -> bool:
        """These views take a second to plan, even where they are empty."""
        if table == "estimates_by":
            self.require("breakdowns")
            self.require("breakdown_columns")
            return bool(self.copy.fetch(_SQL["columns_broken_down"]))
        return table not in ("pooled_estimates", "population_growth") or self.span[0] < self.span[1]

    def _type(self, kind: str) -> str:
        if not self.source.on_postgresql or kind.startswith(_SAME_ON_DUCKDB):
            return kind
        return "double" if kind in ("numeric", "real") else "text"

    def _derive(self, table: str) -> None:
        view = installed_views()[table]
        for step in view.chain():
            for source in (*step.views, *step.tables):
                self.require(source)
        self.copy.connection.execute(f"create table {table} as {view.statement()}")
        self.done.add(table)

    def _add_suppressed(self, least: int) -> None:
        self.require("round_areas")
        self._copy("estimates")
        self._copy("estimates_by", f"breakdown = '{SUPPRESSED_BREAKDOWN}'")
        self.results.remarks["estimates_by"] = "This export has only the breakdown by type of area."
        self.results.suppressed_figures = suppress(self.copy, least)

    def _add_pooled(self) -> None:
        """Not the view, whose spans are too many to compute once there are many rounds."""
        if self.source.views_only:
            self._copy("pooled_estimates", "false")
            remark = "It is empty in this export, as the role that wrote it may not read cards."
        else:
            self._copy("pooled_estimates", **for_periods([self.span], self.source.stored_years()))
            remark = "This export has only the span of all rounds."
        self.results.remarks["pooled_estimates"] = remark

    def _add_analyses(self) -> None:
        """Saved results, with the standard analyses computed afresh if the role can."""
        missing = [table for table in _STANDARD if table not in self.done]
        for table in missing:
            kept = "true" if self.source.views_only else f"not ({_STANDARD[table]})"
            # Saved results were computed from unsuppressed figures.
            self._copy(table, "false" if self.suppress_below else kept)
        if self.source.views_only:
            return
        for table in ("estimates", "estimates_by", "indicators"):
            self.require(table)
        computed = [*standard_analyses(self.copy, self.source, self.year).items()]
        computed.append(("demographic_estimates", mortality_by_type(self.copy, self.source, self.year)))
        for table, rows in computed:
            if table in missing:
                self.results.append(table, rows)
                self.results.remarks[table] = "Rows with no `result_id` were computed for this export."
                if self.suppress_below:
                    blur_places_in_notes(self.copy, table)


def is_bi(table: str) -> bool:
    return table in installed_views() and installed_views()[table].layer == "bi"

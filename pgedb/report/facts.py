"""What the report is about: one round and province, among the figures of all."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pgedb.db.choices import one_year, require_rounds, resolve_choice
from pgedb.db.database import Database
from pgedb.errors import QueryError
from pgedb.services.publication.figures import FIGURE_TABLES, Subject, read_figures
from pgedb.services.publication.labels import plain_note
from pgedb.services.publication.results import copied_results

COMPARED = [
    *("crude_birth_rate", "crude_death_rate", "natural_increase_rate", "total_fertility_rate"),
    *("neonatal_mortality_rate", "infant_mortality_rate", "under_five_mortality_rate"),
    *("stillbirth_rate", "maternal_mortality_ratio", "life_expectancy"),
]
_TABLES = [*FIGURE_TABLES, "fact_life_tables", "round_areas", "round_summary", "breakdown_columns"]
_BY_AREA = ["dual_system", "checks"]


@dataclass(frozen=True)
class Facts(Subject):
    suppress_below: int | None
    had_cards: bool
    rounds: pd.DataFrame
    breakdown_columns: set[str]
    # These are of the round and province alone. Under suppression the last three are empty.
    areas: pd.DataFrame
    life_tables: pd.DataFrame
    changes: pd.DataFrame
    dual_system: pd.DataFrame
    checks: pd.DataFrame
    capture_intervals: pd.DataFrame

    @property
    def round(self) -> Any:
        return self.rounds.set_index("year").loc[self.year]

    @property
    def simulated_years(self) -> list[int]:
        return list(self.rounds.loc[self.rounds["simulated"], "year"])

    def best_rows(self, indicators: Iterable[str], breakdown: str = "") -> dict[str, pd.DataFrame]:
        """The rows of each indicator's most complete series, if any has an estimate."""
        best = {name: self.best_series(name, breakdown=breakdown) for name in indicators}
        return {
            name: self.find(name, series=each, breakdown=breakdown) for name, each in best.items() if each
        }

    def why_not(self, indicator: str, otherwise: str, breakdown: str = "") -> str:
        """The warehouse's reason for a missing figure, or else `otherwise`."""
        withheld = self.find(indicator, sex=None, breakdown=breakdown).query("estimate.isna()")
        return next(filter(None, map(plain_note, withheld["note"])), otherwise)


def read_facts(
    warehouse: Database, year: int | str | None, province: str, suppress_below: int | None
) -> Facts:
    held = warehouse.query(
        "select year, province, count(*) as areas from round_areas group by 1, 2 order by 1, 2"
    )
    year, province = _subject(held, year, province)
    tables = _TABLES if suppress_below else _TABLES + _BY_AREA
    if not suppress_below and held.loc[held["year"] == year, "areas"].sum() == 1:
        tables = [*tables, "capture_intervals"]
    with copied_results(
        warehouse, tables, suppress_below=suppress_below, year=year, compared=COMPARED
    ) as results:
        copy = results.copy

        def own_rows(table: str) -> pd.DataFrame:
            if table not in tables:
                return pd.DataFrame()
            query = f"select * from {table} where year = ? and ? in ('All', coalesce(province, ?))"
            return copy.frame(query, [year, province, province])

        return Facts(
            year=year,
            province=province,
            suppress_below=suppress_below,
            had_cards=results.had_cards,
            breakdown_columns=set(copy.frame("from breakdown_columns where year = ?", [year])["column_name"]),
            rounds=copy.frame("select * from round_summary order by year"),
            figures=_with_shares_in_per_cent(read_figures(copy)),
            areas=own_rows("round_areas"),
            life_tables=copy.frame(
                "from fact_life_tables where year = ? and province = ? order by age", [year, province]
            ),
            changes=results.changes.query("province == @province"),
            dual_system=own_rows("dual_system"),
            checks=own_rows("checks"),
            capture_intervals=own_rows("capture_intervals"),
        )


def _with_shares_in_per_cent(figures: pd.DataFrame) -> pd.DataFrame:
    figures.loc[figures["indicator"].str.startswith("share_of_"), ["estimate", "ci_low", "ci_high"]] *= 100
    return figures


def _subject(held: pd.DataFrame, year: int | str | None, province: str) -> tuple[int, str]:
    if held.empty:
        raise QueryError("The warehouse has no rounds yet. Load one with `pgedb load`.")
    year = int(held["year"].max()) if year is None else one_year(year)
    require_rounds([year], set(held["year"]))
    provinces = ["All", *held.loc[held["year"] == year, "province"]]
    return year, resolve_choice("province", province, provinces)[0]

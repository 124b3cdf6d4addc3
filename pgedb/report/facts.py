"""What the report is about: one round and province, among the figures of all."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pgedb.db.choices import one_year, require_rounds, resolve_choice
from pgedb.db.database import Database
from pgedb.db.statements import Statements
from pgedb.errors import QueryError
from pgedb.report.wording import SERIES, plain_note
from pgedb.services.publication.results import copied_results

_TABLES = ["estimates", "life_tables", "round_areas", "round_summary"]
_BY_AREA = ["dual_system", "checks"]
_STANDARD = "first_year = last_year and basis = 'de facto' and parameters = '{}' and not stale"
_SQL = Statements(__file__)


@dataclass(frozen=True)
class Facts:
    year: int
    province: str
    suppress_below: int | None
    only_saved_life_tables: bool
    rounds: pd.DataFrame
    figures: pd.DataFrame
    # These are of the round and province alone. Under suppression the last three are empty.
    areas: pd.DataFrame
    life_tables: pd.DataFrame
    dual_system: pd.DataFrame
    checks: pd.DataFrame
    capture_intervals: pd.DataFrame

    @property
    def round(self) -> Any:
        return self.rounds.set_index("year").loc[self.year]

    @property
    def simulated_years(self) -> list[int]:
        return list(self.rounds.loc[self.rounds["simulated"], "year"])

    def find(self, indicator: str, **others: Any) -> pd.DataFrame:
        """By default, both sexes in the report's round and province. A filter of None matches any value."""
        wanted = {
            "indicator": indicator,
            "year": self.year,
            "province": self.province,
            "sex": "both",
        } | others
        found = self.figures
        for column, value in wanted.items():
            if value is not None:
                found = found[found[column] == value]
        return found

    def by_series(self, indicator: str, **others: Any) -> dict[str, pd.DataFrame]:
        """The series that have an estimate."""
        found = {series: self.find(indicator, series=series, **others) for series in SERIES}
        return {series: rows for series, rows in found.items() if rows["estimate"].notna().any()}

    def best_series(self, indicator: str, **others: Any) -> str | None:
        return self.most_complete(self.by_series(indicator, **others))

    def most_complete(self, among: Iterable[str]) -> str | None:
        """The dual system, or else the system that found more events."""
        events = pd.concat([self.find("births"), self.find("deaths")]).groupby("series")["estimate"].sum()
        return max(among, key=lambda series: (series == "CD", events.get(series, 0)), default=None)

    def why_not(self, indicator: str, otherwise: str) -> str:
        """The warehouse's reason for a missing figure, or else `otherwise`."""
        withheld = self.find(indicator, sex=None).query("estimate.isna()")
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
    with copied_results(warehouse, tables, suppress_below=suppress_below, year=year) as results:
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
            only_saved_life_tables=not results.had_cards,
            rounds=copy.frame("select * from round_summary order by year"),
            figures=copy.frame(_SQL["figures"].format(is_standard=_STANDARD)),
            areas=own_rows("round_areas"),
            life_tables=copy.frame(
                f"from life_tables where {_STANDARD} and last_year = ? and province = ? order by age",
                [year, province],
            ),
            dual_system=own_rows("dual_system"),
            checks=own_rows("checks"),
            capture_intervals=own_rows("capture_intervals"),
        )


def _subject(held: pd.DataFrame, year: int | str | None, province: str) -> tuple[int, str]:
    if held.empty:
        raise QueryError("The warehouse has no rounds yet. Load one with `pgedb load`.")
    year = int(held["year"].max()) if year is None else one_year(year)
    require_rounds([year], set(held["year"]))
    provinces = ["All", *held.loc[held["year"] == year, "province"]]
    return year, resolve_choice("province", province, provinces)[0]

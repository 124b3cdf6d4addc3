"""The figures that the report and the workbook's tables print, and the series that they take for each."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.services.publication.labels import SERIES

# What `read_figures` reads.
FIGURE_TABLES = ["estimates", "estimates_by", "fact_mortality", "demographic_estimates", "dim_category"]
_RATES_OF_A_GROUP = ["crude_birth_rate", "crude_death_rate", "total_fertility_rate", "infant_mortality_rate"]
_SQL = Statements(__file__)


def read_figures(copy: Reader) -> pd.DataFrame:
    return copy.frame(_SQL["figures"])


@dataclass(frozen=True)
class Subject:
    """One round and province, among the figures of all."""

    figures: pd.DataFrame
    year: int
    province: str

    def find(self, indicator: str, **others: Any) -> pd.DataFrame:
        """By default, both sexes in this round and province, not broken down. None matches any value."""
        own = {"year": self.year, "province": self.province, "sex": "both", "breakdown": ""}
        found = self._by_indicator.get(indicator, self.figures.iloc[:0])
        wanted = [
            found[name].to_numpy() == value for name, value in (own | others).items() if value is not None
        ]
        return found[np.all(wanted, axis=0)]

    def by_series(self, indicator: str, **others: Any) -> dict[str, pd.DataFrame]:
        """The series that have an estimate."""
        rows = self.find(indicator, **others)
        found = {series: rows[rows["series"] == series] for series in SERIES}
        return {series: rows for series, rows in found.items() if rows["estimate"].notna().any()}

    def best_series(self, indicator: str, **others: Any) -> str | None:
        return self.most_complete(self.by_series(indicator, **others))

    def most_complete(self, among: Iterable[str]) -> str | None:
        """The dual system, or else the system that found more events."""
        return max(among, key=lambda series: (series == "CD", self._events.get(series, 0)), default=None)

    def breakdowns(self) -> list[str]:
        own = self.figures[(self.figures["year"] == self.year) & (self.figures["province"] == self.province)]
        return sorted(set(own["breakdown"]) - {""})

    def indicators_by(self, breakdown: str) -> list[str]:
        """Rates if it divides the people. Otherwise shares, as a category has only a part of each rate."""
        if self.find("population", breakdown=breakdown, sex=None).empty:
            return ["births", "share_of_births", "deaths", "share_of_deaths"]
        return ["population", *_RATES_OF_A_GROUP]

    @cached_property
    def _by_indicator(self) -> dict[Any, pd.DataFrame]:
        return dict(iter(self.figures.groupby("indicator")))

    @cached_property
    def _events(self) -> pd.Series:
        return pd.concat([self.find("births"), self.find("deaths")]).groupby("series")["estimate"].sum()

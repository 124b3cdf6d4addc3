"""The analyses that dashboards find with no extra step: each round's life tables and mortality figures."""

from typing import TYPE_CHECKING

import pandas as pd

from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.methods.checks import SEXES
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import Analysis
from pgedb.services.demography.mortality_indicators import mortality_figures
from pgedb.services.demography.standard_errors import Figures
from pgedb.services.demography.survival import LIFE_TABLE_INDICATORS, LifeTableCollector
from pgedb.services.demography.totals import Selection, Totals, read_totals

if TYPE_CHECKING:
    from pgedb.db.round_copy import RoundCopy

_SQL = Statements(__file__)
# The parameters of `mortality(by="type")`, as a saved result records them.
BY_TYPE = '{"by": ["type"]}'


def standard_analyses(figures: Reader, cards: Reader, year: int | None = None) -> dict[str, pd.DataFrame]:
    """The rows that `life_tables` and `demographic_estimates` would have if these analyses were saved.

    `figures` has the view `estimates`, and `cards` the records behind it, which the standard errors need.
    """
    if not figures.fetch(_SQL["any_input"]):
        return {"life_tables": pd.DataFrame(), "demographic_estimates": pd.DataFrame()}
    totals = read_totals(figures, Selection(), LIFE_TABLE_INDICATORS)
    wanted = [each for each in totals if year in (None, each.about["first_year"])]
    survival, mortality = _survival_and_mortality(wanted, cards)
    analyses = [
        survival.figures.assign(analysis="life_table"),
        mortality.figures.assign(analysis="mortality"),
    ]
    rows = {"life_tables": survival.life_tables, "demographic_estimates": pd.concat(analyses)}
    return {view: each.assign(method="default", parameters="{}", stale=False) for view, each in rows.items()}


def save_standard_analyses(warehouse: Database, series: str) -> None:
    """As `life_tables` and `mortality` with `save`, in half the time."""
    with warehouse.reader() as reader:
        totals = read_totals(reader, Selection(series=series), LIFE_TABLE_INDICATORS)
        survival, mortality = _survival_and_mortality(totals, reader)
        revisions = saved.read_revisions(reader)
    saved.save(warehouse, "life_table", survival, {}, revisions)
    saved.save(warehouse, "mortality", mortality, {}, revisions)


def mortality_by_type(figures: Reader, cards: Reader, year: int | None = None) -> pd.DataFrame:
    """The same for `mortality` by type of area, if `figures` has death rates by type in `estimates_by`."""
    held = figures.fetch(_SQL["years_with_death_rates_by_type"])
    if not (years := {each for (each,) in held if year in (None, each)}):
        return pd.DataFrame()
    totals = read_totals(figures, Selection(years, by="type"), LIFE_TABLE_INDICATORS)
    found = mortality_figures(totals, Figures()).with_errors(cards).rename(columns={"type": "category"})
    return found.assign(
        analysis="mortality", method="default", parameters=BY_TYPE, stale=False, breakdown="type"
    )


def add_standard_analyses(copy: "RoundCopy") -> None:
    copy.require("estimates", "indicators", "round_areas")
    figures = Reader(copy.connection, on_postgresql=False, views_only=True)
    for view, rows in standard_analyses(figures, copy).items():
        copy.substitute(view, rows)


def _survival_and_mortality(totals: list[Totals], cards: Reader) -> tuple[Analysis, Analysis]:
    """One query gives the standard errors of both."""
    collector = LifeTableCollector(totals, SEXES, "default", open_age=None, adjusted=False)
    boundary = len(collector.figures.records)
    found = mortality_figures(totals, collector.figures).with_errors(cards)
    return collector.analysis(found.iloc[:boundary]), Analysis(found.iloc[boundary:])

"""Works one figure through, from the cards to its interval. Every number comes from a step of the SQL."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from pgedb.db.choices import Ages, Choice, Years, periods_of
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.errors import QueryError
from pgedb.services.figure_choice import FigureChoice

# What a filter means if it is left out: the first of these values that the figures have.
_DEFAULTS = {
    "province": ["All"],
    "series": ["CD", "CS", "LR"],
    "basis": ["de facto"],
    "sex": ["both"],
    "age_group": ["all"],
}
_SQL = Statements(__file__)


@dataclass(frozen=True)
class Explanation:
    """`figures` has the row of `estimates`, or in a breakdown one for each category of the columns `by`.

    `factors` has each area's cards, adjustments and raising factors. `areas` has each area's weighted
    numerator and denominator, and its deviation. A figure's deviations, squared, sum to the square of its
    `se`. A sum of rates has its totals in further rows, by `age_group`.
    """

    figures: list[dict[str, Any]]
    by: list[str]
    factors: pd.DataFrame
    areas: pd.DataFrame

    def areas_of(self, figure: dict[str, Any]) -> pd.DataFrame:
        return self.areas[(self.areas[self.by] == [figure[name] for name in self.by]).all(axis="columns")]


def explain(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    basis: Choice = None,
    indicator: Choice = None,
    sex: Choice = None,
    age_group: Choice = None,
    by: Choice = None,
    ages: Ages = None,
) -> Explanation:
    """Works one figure through: its cards, factors, totals by area, and what its variance is made of.

    Args:
        years: A round, or a span to pool such as "1962-65". It can be left out if there is only one round.
        province: By default "All".
        series: By default "CD", or else the series that has the figure.
        basis: By default "de facto".
        indicator: A name from the view `indicators`.
        sex: By default "both".
        age_group: Needed for an indicator by age.
        by: Columns to break the figure down by. "type=urban" gives that category alone.
        ages: The first age of each age group, as in `estimates`.

    Returns:
        An `Explanation`, with the `figures`, their `factors` and their `areas`.

    Example:
        >>> warehouse.explain(1962, indicator="crude_birth_rate").areas
    """
    filters = {"province": province, "series": series, "basis": basis, "indicator": indicator}
    with warehouse.reader() as reader:
        periods = periods_of(years) or [(year, year) for year in reader.stored_years()]
        if len(periods) != 1:
            raise QueryError("Name one round or one span of years to explain, as in --year 1963.")
        if not indicator:
            raise QueryError("Name the indicator to explain, as in --indicator crude_birth_rate.")
        chosen = FigureChoice.of(reader, periods, filters | {"sex": sex, "age_group": age_group}, by, ages)
        source = reader.for_steps(chosen.arguments["years"])
        figures = _one_figure(source, chosen)
        numbers = [figure["figure_id"] for figure in figures]
        factors, areas = (
            source.frame(
                _SQL[name].format(
                    step=source.compose(step, **chosen.arguments), figures=", ".join(map(str, wanted))
                ),
                [figures[0]["province"]],
            )
            # Every category has the same factors.
            for name, step, wanted in (
                ("factors", "figure_factors", [figures[0]["sources_id"]]),
                ("areas", "figure_workings", numbers),
            )
        )
    categories = pd.DataFrame(figures)[[*chosen.by, "figure_id"]]
    areas = categories.merge(areas, on="figure_id").drop(columns="figure_id")
    return Explanation(
        figures, list(chosen.by), factors.drop(columns=["period", "figure_id", "area_id"]), areas
    )


def _one_figure(reader: Reader, chosen: FigureChoice) -> list[dict[str, Any]]:
    """The one figure that the filters and their defaults leave, in each category."""
    conditions, parameters = chosen.conditions()
    order = ", ".join([*chosen.category_order(), "figure_id"])
    found = reader.rows(
        f"select * from ({chosen.figures(reader.compose)}) as chosen where {conditions} order by {order}",
        parameters,
    )
    figures = found.records()
    if not figures:
        raise QueryError("The round has no such figure. `pgedb estimates` lists those that it has.")
    for column in ("indicator", *_DEFAULTS):
        offered = list(dict.fromkeys(figure[column] for figure in figures))
        defaults = [] if column in chosen.filters else _DEFAULTS.get(column, [])
        taken = [value for value in defaults if value in offered][:1] or offered
        if len(taken) > 1:
            flag = column.replace("_", "-")
            raise QueryError(f"That is more than one figure. Choose one with --{flag}: {', '.join(taken)}.")
        figures = [figure for figure in figures if figure[column] == taken[0]]
    return figures

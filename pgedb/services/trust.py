"""How far a round's dual-system estimate can be trusted, in one table."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from pgedb.db.choices import Choice, Years, listed_spans, rounds_within
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.db.views import compose
from pgedb.errors import QueryError
from pgedb.methods.list_dependence import OddsRatio
from pgedb.services.estimates import estimates_query
from pgedb.services.lists.dependence import TOPIC, implied_odds_ratios

_SQL = Statements(__file__)
_HEADLINES = ("births", "deaths", "crude_birth_rate", "crude_death_rate")
_USUAL_DEPENDENCE = (0.5, 1.5, 2.0)
_IMPLIED_VARIANTS = ("implied odds ratio", "lower limit of the odds ratio", "upper limit of the odds ratio")
_FIGURE = ["year", "province", "indicator", "sex", "age_group"]
_NUMBERS = ["estimate", "se", "ci_low", "ci_high", "ratio"]
_COLUMNS = ["year", "province", "topic", "figure", "variant", *_NUMBERS, "note", "simulated"]


def trust(
    warehouse: Database,
    year: Years = None,
    *,
    province: str = "All",
    indicator: Choice = None,
    dependence: float | Iterable[float] = (),
) -> pd.DataFrame:
    """Shows how a round's CD figures move when each assumption of the dual-system estimate is varied.

    Where the round has a third list, the odds ratio that it implies is tried too.

    Args:
        year: A round, a span or a list. Rounds are taken one by one. By default, all.
        province: One province, or All.
        indicator: The figures to vary. By default, the totals and crude rates.
        dependence: Odds ratios between register and survey to try. By default 0.5, 1.5 and 2.
    Returns:
        One row for each figure and variant, under the topics that docs/trust.md explains.
    Example:
        warehouse.trust(1963, indicator="infant_mortality_rate", dependence=[1.5, 3])
    """
    ratios = sorted(map(float, set(dependence if isinstance(dependence, Iterable) else [dependence])))
    if not all(math.isfinite(ratio) and ratio >= 0 for ratio in ratios):
        raise QueryError("A dependence is an odds ratio of 0 or more, where 1 is independence.")
    with warehouse.reader() as reader:
        filters: dict[str, Any] = {"province": province, "series": "CD", "indicator": indicator or _HEADLINES}
        years = set(rounds_within(listed_spans(year), reader.stored_years()))
        source, query, parameters = estimates_query(
            reader, years or None, sex=None if indicator else "both", **filters
        )
        standing = source.frame(query, parameters)
        if standing.empty:
            return pd.DataFrame(columns=_COLUMNS)
        province = standing["province"].iloc[0]
        implied, odds_ratios = implied_odds_ratios(reader, standing["year"].unique().tolist(), province)
        variants = [*_variants(reader, standing, ratios or _USUAL_DEPENDENCE)]
        if not reader.views_only:
            variants += _under_implied_dependence(reader, standing, implied)
        figures = _beside(standing, variants)
        captures = reader.frame(
            _SQL["captures"].format(capture_summary=compose("capture_summary")),
            [province, int(standing["year"].min()), int(standing["year"].max())],
        )
    captures = captures[captures["year"].isin(standing["year"])]
    parts = (figures, pd.DataFrame(odds_ratios, columns=_COLUMNS), captures)
    tables = [part[_COLUMNS].astype(dict.fromkeys(_NUMBERS, float)) for part in parts if len(part)]
    return pd.concat(tables).sort_values("year", kind="stable", ignore_index=True)


def _variants(reader: Reader, standing: pd.DataFrame, ratios: Iterable[float]) -> Iterator[pd.DataFrame]:
    """Each variant has a query to itself: one query of them all takes several times as long to plan."""
    years, indicators = standing["year"].unique().tolist(), standing["indicator"].unique().tolist()
    chosen = {"years": years, "series": ["CD"], "indicator": indicators}
    steps = reader.for_steps(years)
    has_doubts = reader.views_only or steps.fetch(
        f"select 1 from ({compose('graded_links')}) as links where doubtful limit 1"
    )
    for outcome in ("accepted", "rejected"):
        view, found = f"estimates_doubtful_{outcome}", standing
        if has_doubts:
            source = f"select * from {view}" if reader.views_only else steps.compose(view, **chosen)
            found = _figures(steps, source, standing)
        yield found.assign(topic="matching", variant=f"doubtful {outcome}")
    for ratio in ratios:
        if reader.views_only:
            source = _SQL["stored_dependence"].format(odds_ratio=ratio)
        else:
            source = steps.compose("estimates", odds_ratio=float(ratio), **chosen)
        found = _figures(steps, source, standing)
        if found.empty:
            raise QueryError("This role can read only the odds ratios in the view `dependence_sensitivity`.")
        yield found.assign(topic="dependence", variant=f"odds ratio {ratio:g}")


def _under_implied_dependence(
    reader: Reader, standing: pd.DataFrame, implied: dict[int, dict[str, OddsRatio]]
) -> Iterator[pd.DataFrame]:
    """The figures at the odds ratios that a third list implies, and at the ends of their intervals."""
    chosen = {"series": ["CD"], "indicator": standing["indicator"].unique().tolist()}
    for year, by_event in implied.items():
        ratios = {event: (ratio.estimate, *ratio.interval) for event, ratio in by_event.items()}
        for place, variant in enumerate(_IMPLIED_VARIANTS):
            assumed = [(event, values[place]) for event, values in ratios.items()]
            steps = reader.for_steps(standing["year"].tolist())
            found = _figures(
                steps, steps.compose("estimates", years=[year], odds_ratio=assumed, **chosen), standing
            )
            # A list of deaths says nothing of births, so the figures that it cannot move are left out.
            before = found[_FIGURE].merge(standing, how="left")["estimate"].astype(float)
            moved = ~np.isclose(found["estimate"].astype(float), before, rtol=1e-12, atol=0, equal_nan=True)
            yield found[moved].assign(topic=TOPIC, variant=variant)


def _figures(reader: Reader, source: str, standing: pd.DataFrame) -> pd.DataFrame:
    query = f"select * from ({source}) as varied where province = ? and series = 'CD'"
    return reader.frame(query, [standing["province"].iloc[0]])


def _beside(standing: pd.DataFrame, variants: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Each figure as it stands, then its variants, which have a note only if they have no estimate."""
    base = standing[_FIGURE].assign(standing=standing["estimate"].astype(float), order=range(len(standing)))
    tables = [standing.assign(topic="matching", variant="as matched")]
    tables += [table.assign(note=table["note"].where(table["estimate"].isna())) for table in variants]
    rows = pd.concat(tables).merge(base, on=_FIGURE).sort_values("order", kind="stable")
    labels = rows[["indicator", "sex", "age_group"]].itertuples(index=False)
    return rows.assign(
        figure=[" ".join(part for part in parts if part not in ("both", "all")) for parts in labels],
        ratio=(rows["estimate"].astype(float) / rows["standing"].where(rows["standing"] != 0)).round(12),
    )

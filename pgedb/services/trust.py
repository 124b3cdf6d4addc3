"""How far a round's dual-system estimate can be trusted, in one table."""

import math
from collections.abc import Iterable, Iterator

import pandas as pd

from pgedb.db.choices import Choice, Years, listed_spans, rounds_within
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.views import compose
from pgedb.errors import QueryError
from pgedb.services.estimates import estimates_query

_HEADLINES = ("births", "deaths", "crude_birth_rate", "crude_death_rate")
_USUAL_DEPENDENCE = (0.5, 1.5, 2.0)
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
        filters: dict[str, Choice] = {
            "province": province,
            "series": "CD",
            "indicator": indicator or _HEADLINES,
        }
        years = set(rounds_within(listed_spans(year), reader.stored_years()))
        standing = reader.frame(
            *estimates_query(reader, years or None, sex=None if indicator else "both", **filters)
        )
        if standing.empty:
            return pd.DataFrame(columns=_COLUMNS)
        province = standing["province"].iloc[0]
        figures = _beside(standing, _variants(reader, standing, ratios or _USUAL_DEPENDENCE))
        captures = reader.frame(
            f"select * from ({compose('capture_summary')}) as summary"
            " where province = ? and year between ? and ? order by year, topic, figure, place, variant",
            [province, int(standing["year"].min()), int(standing["year"].max())],
        )
    captures = captures[captures["year"].isin(standing["year"])]
    tables = [table[_COLUMNS].astype(dict.fromkeys(_NUMBERS, float)) for table in (figures, captures)]
    return pd.concat(tables).sort_values("year", kind="stable", ignore_index=True)


def _variants(reader: Reader, standing: pd.DataFrame, ratios: Iterable[float]) -> Iterator[pd.DataFrame]:
    """Each variant has a query to itself: one query of them all takes several times as long to plan."""
    years, indicators = standing["year"].unique().tolist(), standing["indicator"].unique().tolist()
    chosen = {"years": years, "series": ["CD"], "indicator": indicators}

    def figures(source: str) -> pd.DataFrame:
        query = f"select * from ({source}) as varied where province = ? and series = 'CD'"
        return reader.frame(query, [standing["province"].iloc[0]])

    for outcome in ("accepted", "rejected"):
        view = f"estimates_doubtful_{outcome}"
        source = f"select * from {view}" if reader.views_only else compose(view, **chosen)
        yield figures(source).assign(topic="matching", variant=f"doubtful {outcome}")
    for ratio in ratios:
        if reader.views_only:
            source = (
                "select dependence_sensitivity.*, 'CD' as series, 'all' as age_group, null as se,"
                f" null as ci_low, null as ci_high from dependence_sensitivity where odds_ratio = {ratio!r}"
            )
        else:
            source = compose("estimates", odds_ratio=float(ratio), **chosen)
        found = figures(source)
        if found.empty:
            raise QueryError("This role can read only the odds ratios in the view `dependence_sensitivity`.")
        yield found.assign(topic="dependence", variant=f"odds ratio {ratio:g}")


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

"""How far a round's dual-system estimate can be trusted, in one table."""

import math
from collections.abc import Iterable

import pandas as pd

from pgedb.db.periods import period_steps
from pgedb.db.views import compose
from pgedb.errors import QueryError
from pgedb.warehouse import Warehouse


def trust(
    warehouse: Warehouse,
    year: int | None = None,
    *,
    province: str = "All",
    dependence: float | Iterable[float] = (),
) -> pd.DataFrame:
    """The headline rows of the trust views, for one round or each. `dependence` gives the odds ratios to try."""
    ratios = sorted(
        {float(each) for each in (dependence if isinstance(dependence, Iterable) else [dependence])}
    )
    if not all(math.isfinite(ratio) and ratio >= 0 for ratio in ratios):
        raise QueryError("A dependence is an odds ratio of 0 or more, where 1 is independence.")
    tried = " union all ".join(
        f"select cast('{ratio!r}' as double precision) as odds_ratio" for ratio in ratios
    )
    query = compose("trust_summary", {"odds_ratios": tried} if ratios else None)
    with warehouse.reader() as reader:
        if year is not None:
            period_steps(reader, [(year, year)])  # Refuses a year that has no round.
        known = [row[0] for row in reader.rows("select province from provinces union select 'All'").rows]
        spelt = [name for name in known if name.casefold() == province.casefold()]
        if not spelt:
            raise QueryError(f"There is no province '{province}'. Choose from: {', '.join(sorted(known))}.")
        found = reader.frame(
            f"select * from ({query}) as summary where province = ?"
            f"{'' if year is None else f' and year = {int(year)}'} order by year, part, figure, place, variant",
            [province if province in spelt else spelt[0]],
        )
    numbers = dict.fromkeys(("estimate", "se", "ci_low", "ci_high", "ratio"), float)
    return found.drop(columns=["part", "place"]).astype(numbers)

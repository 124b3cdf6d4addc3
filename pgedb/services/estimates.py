"""Looks up figures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from pgedb.db.choices import Ages, Choice, Years, periods_of
from pgedb.db.database import Database
from pgedb.db.quoting import identifier, literal
from pgedb.db.reading import Reader, Rows
from pgedb.db.views import compose
from pgedb.errors import QueryError
from pgedb.services.figure_choice import FigureChoice

if TYPE_CHECKING:
    import pandas as pd

_FIGURE_ORDER = (
    "province = 'All', province, series = 'CD', series desc, basis, indicator, sex = 'female', sex"
)
_FIGURE_COLUMNS = (
    "series", "basis", "indicator", "sex", "age_group", "unit",
    "estimate", "se", "cv", "df", "ci_low", "ci_high",
    "sample_events", "note", "age_from", "age_to", "simulated",
)  # fmt: skip


def estimates(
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
) -> pd.DataFrame:
    """Looks up figures, with their standard errors and 95% intervals.

    Args:
        years: A round, a span to pool such as "1962-65", or a set of rounds to take one by one.
            A tuple or list of two years is a span. By default, each round.
        province: A province, or "All" for their total.
        series: "LR" for the register, "CS" for the survey or "CD" for both together.
        basis: "de facto" or "de jure".
        indicator: A name from the view `indicators`.
        sex: "male", "female" or "both".
        age_group: "all", "0", "1-4", "5-9" and so on.
        by: A column to break the figures down by, or several to cross: "type", "district", "stratum",
            "cause", "month", "parity" or a kept column. "type=urban" gives that category alone.
        ages: The first age of each age group, as in [0, 5, 15, 60].

    Returns:
        Rows of the view `estimates`, or of `pooled_estimates` for a span, with a column for each of `by`.

    Example:
        >>> warehouse.estimates("1962-63", series="CD", indicator="crude_birth_rate")
    """
    filters = {"province": province, "series": series, "basis": basis, "indicator": indicator}
    with warehouse.reader() as reader:
        chosen = FigureChoice.of(
            reader, periods_of(years), filters | {"sex": sex, "age_group": age_group}, by, ages
        )
        source, query, parameters = _query(reader, chosen)
        return source.frame(query, parameters)


def estimate_rows(
    warehouse: Database, years: Years = None, by: Choice = None, ages: Ages = None, **filters: Choice
) -> Rows:
    """The same without pandas, which is slow to import."""
    with warehouse.reader() as reader:
        chosen = FigureChoice.of(reader, periods_of(years), filters, by, ages)
        source, query, parameters = _query(reader, chosen)
        return source.rows(query, parameters)


def estimate_lines(
    warehouse: Database,
    line_sql: Callable[[Sequence[str]], str],
    years: Years = None,
    by: Choice = None,
    ages: Ages = None,
    **filters: Choice,
) -> Rows:
    """The same on DuckDB, with each row as a line of text and its `simulated`. A breakdown has very many."""
    with warehouse.reader() as reader:
        chosen = FigureChoice.of(reader, periods_of(years), filters, by, ages)
        line = line_sql(_columns(chosen))
        source, query, parameters = _query(reader, chosen, select=f"{line}, simulated")
        return Rows(_columns(chosen), source.rows(query, parameters).rows)


def estimates_query(
    reader: Reader,
    years: Years = None,
    by: Choice = None,
    ages: Ages = None,
    *,
    with_errors: bool = True,
    **filters: Choice,
) -> tuple[Reader, str, list[str]]:
    """Where to run the query, the query and its parameters, for callers that have more to ask of a reader.

    Unless `with_errors`, the standard errors and intervals may be left empty.
    """
    chosen = FigureChoice.of(reader, periods_of(years), filters, by, ages)
    return _query(reader, chosen, shared_step="figure_intervals" if with_errors else "figures_without_errors")


def _columns(chosen: FigureChoice) -> list[str]:
    years = ["first_year", "last_year"] if chosen.is_pooled else ["year"]
    return [*years, "province", *chosen.by, *_FIGURE_COLUMNS]


def _query(
    reader: Reader, chosen: FigureChoice, *, select: str | None = None, shared_step: str | None = None
) -> tuple[Reader, str, list[str]]:
    select = select or ", ".join(map(identifier, _columns(chosen)))
    conditions, parameters = chosen.conditions()
    if chosen.is_pooled:
        conditions += " and first_year = {} and last_year = {}".format(*chosen.periods[0])
    elif chosen.periods:
        conditions += f" and year in ({', '.join(str(year) for year, _ in chosen.periods)})"
    order = ", ".join([_columns(chosen)[0], _FIGURE_ORDER, *chosen.category_order(), "age_from nulls first"])
    source, rows = _source(reader, chosen, shared_step)
    return source, f"select {select} from ({rows}) as chosen where {conditions} order by {order}", parameters


def _source(reader: Reader, chosen: FigureChoice, shared_step: str | None) -> tuple[Reader, str]:
    if reader.views_only or (reader.on_postgresql and _is_stored(reader, chosen)):
        return reader, _from_views(reader, chosen)
    source = reader.for_steps(chosen.arguments.get("years"))
    if shared_step:
        return source, chosen.figures(source.compose, shared_step)
    # A query that stands alone is quicker as one statement, in which a filter on the province cuts the work.
    return source, chosen.figures(compose) if chosen.arguments else _from_views(reader, chosen)


def _is_stored(reader: Reader, chosen: FigureChoice) -> bool:
    """`estimates_by` joins crossed columns by commas, which a value may hold too."""
    if chosen.is_pooled or "ages" in chosen.arguments or len(chosen.by) > 1:
        return False
    return not chosen.by or _is_listed(reader, chosen)


def _is_listed(reader: Reader, chosen: FigureChoice) -> bool:
    return bool(reader.rows("select 1 from breakdowns where breakdown = ?", [",".join(chosen.by)]).rows)


def _from_views(reader: Reader, chosen: FigureChoice) -> str:
    if "ages" in chosen.arguments:
        raise QueryError("This role cannot read the cards, and so has only the standard age groups.")
    if not chosen.by:
        return "select * from " + ("pooled_estimates" if chosen.is_pooled else "estimates")
    if chosen.is_pooled or not _is_listed(reader, chosen):
        raise QueryError("This role cannot read the cards, and so has only the breakdowns in `estimates_by`.")
    columns = ", ".join(["*", *chosen.category_columns(separator="','")])
    return f"select {columns} from estimates_by where breakdown = {literal(','.join(chosen.by))}"

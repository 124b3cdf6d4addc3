"""The arguments that vary the SQL. A file reads one with `var("years")`, and passes one on with `ref()`."""

from collections.abc import Iterable
from typing import Any, Literal

import msgspec

from pgedb.db.choices import Period, rounds_within


class Variant(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The defaults give the views as they are installed."""

    # Read only these rounds.
    years: tuple[int, ...] = ()
    # Pool the rounds of each of these spans, or of every span of two or more rounds.
    spans: tuple[Period, ...] | Literal["all"] = ()
    # Leave out the rounds between a span's first and last.
    ends_only: bool = False

    # Compute only the figures that have one of these values.
    series: tuple[str, ...] = ()
    basis: tuple[str, ...] = ()
    indicator: tuple[str, ...] = ()
    sex: tuple[str, ...] = ()

    # Report on the age groups that begin at these ages, and not on the standard ones.
    ages: tuple[int, ...] = ()
    # Break figures down by each of these lists of columns, or by those that the table `breakdowns` lists.
    # An empty list of columns stands for the figures of the whole.
    by: tuple[tuple[str, ...], ...] | Literal["listed"] = ()
    # The kept columns that the weighted views show.
    kept: tuple[str, ...] = ()

    # What becomes of the pairs of cards that await review.
    doubtful: Literal["as matched", "accepted", "rejected"] = "as matched"
    # The dependence assumed between the two systems, for all event types or as (event type, ratio) pairs.
    odds_ratio: float | tuple[tuple[str, float], ...] = 1.0

    # A SELECT of derivatives. The quantities that it describes then take the place of the figures.
    derivatives: str = ""
    # Leave out the derivatives of the figures that have their variance from the step `simple_variances`.
    without_simple: bool = False

    def varied(self, arguments: dict[str, Any]) -> "Variant":
        """Raises `msgspec.ValidationError` for an unknown argument, or a value of the wrong type."""
        return msgspec.convert(msgspec.structs.asdict(self) | arguments, Variant) if arguments else self


# The limits of a breakdown: on the values of one column, and on the categories of crossed columns.
MOST_VALUES, MOST_CATEGORIES = 999, 2000
FIGURE_FILTERS = ("series", "basis", "indicator", "sex")


def for_periods(periods: Iterable[Period], stored_years: list[int]) -> dict[str, Any]:
    """The arguments that confine the SQL to these rounds, or pool these spans. Refuses a missing round."""
    spans = sorted({(int(first), int(last)) for first, last in periods})
    pooled = any(first < last for first, last in spans)
    return {"years": rounds_within(spans, stored_years), "spans": spans if pooled else ()}

"""Design-based standard errors for smooth functions of the warehouse's figures, such as life expectancy."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from pgedb.db.choices import Ages, age_cuts
from pgedb.db.reading import Reader
from pgedb.db.variants import FIGURE_FILTERS, for_periods
from pgedb.errors import QueryError
from pgedb.services.figure_choice import SEPARATOR

QUANTITY_KEYS = ["first_year", "last_year", "province", "name"]
FIGURE_KEYS = ["series", "basis", "indicator", "sex", "age_group"]
ERROR_COLUMNS = ["se", "cv", "df", "ci_low", "ci_high", "note", "simulated"]
_FIGURE_PLACE = {
    "figure_first_year": "first_year",
    "figure_last_year": "last_year",
    "figure_province": "province",
}
_INTERVAL_SCALES = {"log", "logit", "linear"}


def derived_errors(
    reader: Reader,
    quantities: pd.DataFrame,
    derivatives: pd.DataFrame,
    by: Sequence[str] = (),
    ages: Ages = None,
    *,
    ends_only: bool = False,
) -> pd.DataFrame:
    """Gives standard errors and intervals to smooth functions of figures, all from one query.

    Args:
        reader: An open `Warehouse.reader()`.
        quantities: Has first_year, last_year, province, name, estimate and interval_scale, which is log,
            logit or linear.
        derivatives: Has the first four of those, and a figure's series, basis, indicator, sex and age_group.
            Its `derivative` is that of the quantity by that figure, in the figure's unit. With
            figure_first_year and figure_last_year, the figure is of years within the quantity's. With
            figure_province, a quantity of All can depend on a province's figure.
        by: Columns of `derivatives` that give a figure's category. Where one is empty, the figure is not
            broken down by it.
        ages: The first age of each age group, if the figures are not for the standard groups.
        ends_only: A span is its first and last round, without those between them.

    Returns:
        `quantities`, with se, cv, df, ci_low, ci_high, note and simulated added. An estimate is blanked
        if the rounds cannot support it, and the note then says why.

    Example:
        >>> derived_errors(reader, quantities, derivatives)  # docs/python.md builds the two tables.
    """
    if not set(quantities["interval_scale"]) <= _INTERVAL_SCALES:
        raise QueryError(f"interval_scale must be one of {sorted(_INTERVAL_SCALES)}.")
    numbered = quantities.assign(derived_id=quantities.groupby("name", sort=False).ngroup())
    given = (
        numbered.dropna(subset="estimate")[[*QUANTITY_KEYS, "derived_id", "estimate", "interval_scale"]]
        .merge(_figures_named(derivatives, by), validate="one_to_many")
        .drop(columns="name")
        .rename(columns={"estimate": "derived_estimate", "interval_scale": "derived_scale"})
        .astype({"first_year": int, "last_year": int, "derived_estimate": float, "derivative": float})
    )
    if given.empty:
        return quantities.assign(**dict.fromkeys(ERROR_COLUMNS))
    if not given["derivative"].abs().lt(float("inf")).all():
        raise QueryError("Every derivative must be a finite number.")
    errors = _query_errors(reader, given, {"ages": age_cuts(ages), "ends_only": ends_only})
    if errors.pop("inputs").sum() != len(given):
        raise QueryError("A derivative names a figure that the warehouse does not have for those years.")
    keys = ["first_year", "last_year", "province", "derived_id"]
    found = numbered.drop(columns=ERROR_COLUMNS, errors="ignore").merge(errors, on=keys, how="left")
    found["estimate"] = found["estimate"].mask(found.pop("is_withheld").eq(True))
    return found.drop(columns="derived_id").set_axis(quantities.index)


def _figures_named(derivatives: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The derivatives, with each figure's place, breakdown and category as the SQL names them."""
    places = {name: derivatives.get(name, derivatives[default]) for name, default in _FIGURE_PLACE.items()}
    named = derivatives[[*QUANTITY_KEYS, *FIGURE_KEYS, "derivative"]].assign(**places)
    named = named.astype({"figure_first_year": int, "figure_last_year": int})
    within = (named["figure_first_year"] >= named["first_year"]) & (
        named["figure_last_year"] <= named["last_year"]
    )
    if not (within & ((named["province"] == "All") | (named["province"] == named["figure_province"]))).all():
        raise QueryError("A derivative names a figure outside the years or the province of its quantity.")
    if not by:
        return named
    categories = [
        {name: str(value) for name, value in zip(by, row, strict=True) if pd.notna(value)}
        for row in derivatives[list(by)].itertuples(index=False)
    ]
    return named.assign(
        breakdown=[",".join(category) for category in categories],
        category=[SEPARATOR.join(category.values()) or "all" for category in categories],
    )


def _query_errors(reader: Reader, given: pd.DataFrame, arguments: dict[str, Any]) -> pd.DataFrame:
    periods = {*zip(given["first_year"], given["last_year"], strict=True)}
    periods |= {*zip(given["figure_first_year"], given["figure_last_year"], strict=True)}
    arguments |= for_periods(periods, reader.stored_years())
    arguments |= {column: sorted(set(given[column])) for column in FIGURE_FILTERS}
    if "breakdown" in given:
        arguments["by"] = [names.split(",") if names else [] for names in sorted(set(given["breakdown"]))]
    if reader.views_only:
        raise QueryError("This role cannot read the cards, which analyses need. See `pgedb grant --cards`.")
    source = reader.for_steps(arguments["years"])
    source.register("given_derivatives", given)
    keys = "first_year, last_year, province, figure_id as derived_id"
    columns = ", ".join([keys, "inputs, estimate is null as is_withheld", *ERROR_COLUMNS])
    errors = source.compose("figure_intervals", derivatives="select * from given_derivatives", **arguments)
    return source.frame(f"select {columns} from ({errors}) as errors")

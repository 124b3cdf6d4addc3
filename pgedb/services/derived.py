"""Design-based standard errors for smooth functions of the warehouse's figures, such as life expectancy."""

from typing import Any

import pandas as pd

from pgedb.db.reading import Reader
from pgedb.db.variants import FIGURE_FILTERS, for_periods
from pgedb.db.views import compose
from pgedb.errors import QueryError

QUANTITY_KEYS = ["first_year", "last_year", "province", "name"]
FIGURE_KEYS = ["series", "basis", "indicator", "sex", "age_group"]
ERROR_COLUMNS = ["se", "cv", "df", "ci_low", "ci_high", "note", "simulated"]
_INTERVAL_SCALES = {"log", "logit", "linear"}
_POSTGRESQL_TYPES = {"i": "integer", "f": "double precision"}


def derived_errors(reader: Reader, quantities: pd.DataFrame, derivatives: pd.DataFrame) -> pd.DataFrame:
    """Gives standard errors and intervals to smooth functions of figures, all from one query.

    Args:
        reader: An open `Warehouse.reader()`.
        quantities: Has first_year, last_year, province, name, estimate and interval_scale, which is log,
            logit or linear.
        derivatives: Has the first four of those, and a figure's series, basis, indicator, sex and age_group.
            Its `derivative` is that of the quantity by that figure, in the figure's unit.

    Returns:
        `quantities`, with se, cv, df, ci_low, ci_high, note and simulated added.

    Example:
        >>> derived_errors(reader, quantities, derivatives)  # docs/python.md builds the two tables.
    """
    if not set(quantities["interval_scale"]) <= _INTERVAL_SCALES:
        raise QueryError(f"interval_scale must be one of {sorted(_INTERVAL_SCALES)}.")
    numbered = quantities.assign(derived_id=quantities.groupby("name", sort=False).ngroup())
    given = (
        numbered.dropna(subset="estimate")[[*QUANTITY_KEYS, "derived_id", "estimate", "interval_scale"]]
        .merge(derivatives[[*QUANTITY_KEYS, *FIGURE_KEYS, "derivative"]], validate="one_to_many")
        .drop(columns="name")
        .rename(columns={"estimate": "derived_estimate", "interval_scale": "derived_scale"})
        .astype({"first_year": int, "last_year": int, "derived_estimate": float, "derivative": float})
    )
    if given.empty:
        return quantities.assign(**dict.fromkeys(ERROR_COLUMNS))
    if not given["derivative"].abs().lt(float("inf")).all():
        raise QueryError("Every derivative must be a finite number.")
    errors = _query_errors(reader, given)
    if errors.pop("inputs").sum() != len(given):
        raise QueryError("A derivative names a figure that the warehouse does not have for those years.")
    keys = ["first_year", "last_year", "province", "derived_id"]
    kept = numbered.drop(columns=ERROR_COLUMNS, errors="ignore")
    return kept.merge(errors, on=keys, how="left").drop(columns="derived_id").set_axis(quantities.index)


def _query_errors(reader: Reader, given: pd.DataFrame) -> pd.DataFrame:
    arguments = for_periods(zip(given["first_year"], given["last_year"], strict=True), reader.stored_years())
    arguments |= {column: sorted(set(given[column])) for column in FIGURE_FILTERS}
    parameters: list[Any] = []
    if reader.on_postgresql:
        # A read-only transaction cannot create a temporary table.
        derivatives = "select " + ", ".join(
            f"unnest(cast(? as {_POSTGRESQL_TYPES.get(given[name].dtype.kind, 'text')}[])) as {name}"
            for name in given
        )
        parameters = [given[name].tolist() for name in given]
    else:
        reader.connection.register("given_derivatives", given)
        derivatives = "select * from given_derivatives"
    columns = ", ".join(["first_year, last_year, province, figure_id as derived_id, inputs", *ERROR_COLUMNS])
    errors = compose("figure_intervals", derivatives=derivatives, **arguments)
    return reader.frame(f"select {columns} from ({errors}) as errors", parameters)

"""Runs methods on the warehouse's estimates, and has SQL turn their derivatives into standard errors."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from pgedb.db.reading import Reader
from pgedb.methods.checks import Floats
from pgedb.methods.derivatives import linearize
from pgedb.methods.measures import Measures
from pgedb.services.demography.analysis import (
    ERROR_COLUMNS,
    FIGURE_COLUMNS,
    UNITS,
    Record,
    figure,
    frame_of,
    joined,
)
from pgedb.services.demography.totals import Estimate, values_of
from pgedb.services.derived import FIGURE_KEYS, derived_errors

# Picks its own values out of a method's input vector, or out of each row of a matrix of nudged vectors.
Selector = Callable[[Floats], Floats]
# A relative derivative below this is only rounding error, and is dropped.
_NEGLIGIBLE_ELASTICITY = 1e-9
# Memory grows with areas times periods, so long series of large rounds are taken a few periods at a time.
_AREAS_IN_A_QUERY = 10_000
_NO_EVENTS = {"se": 0.0, "note": "No events in the sample, so no interval."}


class Inputs:
    """The estimates that a method reads, in the order of its input vector."""

    def __init__(self) -> None:
        self.rows: list[Estimate] = []

    def take(self, rows: Sequence[Estimate]) -> Selector:
        """Adds the rows to the inputs, and returns the function that picks their values out again."""
        self.rows += [row for row in rows if row not in self.rows]
        places = [self.rows.index(row) for row in rows]
        return lambda inputs: inputs[..., places]

    @property
    def values(self) -> Floats:
        return values_of(self.rows)


class Figures:
    """Collects figures and their derivatives, so that one query gives all their standard errors."""

    def __init__(self) -> None:
        self.records: list[Record] = []
        self._derivatives: list[tuple[object, ...]] = []

    def estimate(
        self, about: Record, inputs: Inputs, method: Callable[[Floats], Measures], *notes: str | None
    ) -> range:
        """Adds the method's figures, and returns their places among the records."""
        values, first = inputs.values, len(self.records)
        for measure, (value, gradient) in linearize(method, values).items():
            used = np.flatnonzero(np.abs(gradient * values) > _NEGLIGIBLE_ELASTICITY * abs(value))
            scale, place = UNITS[measure.indicator].scale, len(self.records)
            self._derivatives += [(place, *inputs.rows[each][:5], scale * gradient[each]) for each in used]
            eventless = value == 0 and measure.indicator.endswith("_rate") and not used.size
            self.records.append(figure(about, measure, value, *notes) | (_NO_EVENTS if eventless else {}))
        return range(first, len(self.records))

    def with_errors(self, reader: Reader) -> pd.DataFrame:
        figures = frame_of(self.records, [*FIGURE_COLUMNS, *ERROR_COLUMNS]).astype({"df": "Int64"})
        if not self._derivatives:
            return figures
        keys = figures[["first_year", "last_year", "province"]]
        # The same figure has the same name in every province and year, so that the SQL handles them together.
        labels = ["series", "sex", "indicator", "detail"]
        keys = keys.assign(name=figures.groupby(labels, dropna=False).ngroup())
        derivatives = pd.DataFrame(self._derivatives, columns=["place", *FIGURE_KEYS, "derivative"])
        scales = figures["indicator"].map(lambda indicator: UNITS[indicator].interval)
        # An intrinsic death rate, for one, can fall below zero where the life table is crude.
        quantities = keys.assign(
            estimate=figures["estimate"], interval_scale=scales.where(figures["estimate"] > 0, "linear")
        )
        errors = _errors_in_batches(reader, quantities, derivatives.join(keys, on="place"))
        found = errors[ERROR_COLUMNS].astype(float)
        figures[ERROR_COLUMNS] = found.assign(se=found["se"].fillna(figures["se"]))
        notes = zip(figures["note"].fillna(""), errors["note"].fillna(""), strict=True)
        return figures.astype({"df": "Int64"}).assign(
            note=pd.Series([joined(pair) for pair in notes], dtype="str")
        )


def _errors_in_batches(reader: Reader, quantities: pd.DataFrame, derivatives: pd.DataFrame) -> pd.DataFrame:
    ((areas,),) = reader.rows("select count(*) from round_areas group by year order by 1 desc limit 1").rows
    batch = quantities.groupby(["first_year", "last_year"]).ngroup() // max(1, _AREAS_IN_A_QUERY // areas)
    batches = [derived_errors(reader, rows, derivatives) for _, rows in quantities.groupby(batch)]
    return pd.concat(batches).sort_index()

"""Runs methods on the warehouse's estimates, and has SQL turn their derivatives into standard errors."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pgedb.db.choices import Ages
from pgedb.db.reading import Reader
from pgedb.db.round_batches import rounds_in_a_batch
from pgedb.methods.checks import Floats
from pgedb.methods.derivatives import Linearized, linearize
from pgedb.methods.measures import Measure, Measures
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
from pgedb.services.derived import FIGURE_KEYS, QUANTITY_KEYS, derived_errors

# Picks its own values out of a method's input vector, or out of each row of a matrix of nudged vectors.
Selector = Callable[[Floats], Floats]
# A relative derivative below this is only rounding error, and is dropped.
_NEGLIGIBLE_ELASTICITY = 1e-9
_FEW_EVENTS = 20
_NO_EVENTS = {"se": 0.0, "note": "No events in the sample, so no interval."}
_FIGURE_PLACE = ["figure_first_year", "figure_last_year", "figure_province"]


class Quantity(NamedTuple):
    """A function of the warehouse's estimates. Its gradient is by rows of `Estimate`.

    `labels` say what it is in any province and year, so that the SQL can handle like quantities together.
    """

    province: str
    labels: tuple[object, ...]
    linearized: Linearized
    interval_scale: str = "log"


class Inputs:
    """The estimates that a method reads, in the order of its input vector."""

    def __init__(self) -> None:
        self._places: dict[Estimate, int] = {}

    def take(self, rows: Sequence[Estimate]) -> Selector:
        """Adds the rows to the inputs, and returns the function that picks their values out again."""
        places = [self._places.setdefault(row, len(self._places)) for row in rows]
        return lambda inputs: inputs[..., places]

    @property
    def rows(self) -> list[Estimate]:
        return list(self._places)

    @property
    def values(self) -> Floats:
        return values_of(self.rows)


class Figures:
    """Collects figures and their derivatives, so that one query gives all their standard errors."""

    def __init__(self) -> None:
        self.records: list[Record] = []
        self._quantities: dict[int, Quantity] = {}

    def estimate(
        self, about: Record, inputs: Inputs, method: Callable[[Floats], Measures], *notes: str | None
    ) -> range:
        """Adds the method's figures, and returns their places among the records."""
        rows, values, first = inputs.rows, inputs.values, len(self.records)
        labels = [label for name, label in about.items() if name not in (*QUANTITY_KEYS, "simulated")]
        for measure, (value, gradient) in linearize(method, values).items():
            used = np.flatnonzero(np.abs(gradient * values) > _NEGLIGIBLE_ELASTICITY * abs(value))
            unit = UNITS[measure.indicator]
            scaled = Linearized(
                unit.scale * value, {rows[each]: unit.scale * gradient[each] for each in used}
            )
            self._quantities[len(self.records)] = Quantity(
                about["province"], (*labels, measure), scaled, unit.interval
            )
            eventless = value == 0 and measure.indicator.endswith("_rate") and not used.size
            record = figure(about, measure, value, *notes, _few_events_note(about, scaled.gradient))
            self.records.append(record | (_NO_EVENTS if eventless else {}))
        return range(first, len(self.records))

    def estimate_one(
        self, about: Record, inputs: Inputs, measure: Measure, formula: Selector, *notes: str | None
    ) -> None:
        self.estimate(about, inputs, lambda values: {measure: formula(values)}, *notes)

    def derivatives(self) -> pd.DataFrame:
        """Each figure's derivatives by estimates, indexed by its place among the records."""
        slopes = {
            (place, row): row._asdict() | dict(row.category) | {"derivative": slope}
            for place, quantity in self._quantities.items()
            for row, slope in quantity.linearized.gradient.items()
        }
        return pd.DataFrame(list(slopes.values()), index=[place for place, _ in slopes])

    def with_errors(self, reader: Reader, ages: Ages = None) -> pd.DataFrame:
        """The figures as a table. `ages` are the age groups of the estimates, if not the standard ones."""
        found = sampling_errors(reader, list(self._quantities.values()), ages)
        records = list(self.records)
        for place, errors in zip(self._quantities, found, strict=True):
            note = joined([records[place]["note"], errors.get("note")])
            if "ci_high" in errors:
                errors["ci_high"] = min(errors["ci_high"], UNITS[records[place]["indicator"]].most)
            records[place] = records[place] | errors | {"note": note}
        figures = frame_of(records, [*FIGURE_COLUMNS, *ERROR_COLUMNS])
        return figures.astype(dict.fromkeys(ERROR_COLUMNS, float)).astype({"df": "Int64", "note": "str"})


def _few_events_note(about: Record, rows: Iterable[Estimate]) -> str | None:
    """As in `estimates`, a category's figure says if it rests on few births, deaths or people."""
    counts = defaultdict[tuple[str, str], float](float)
    for row in rows:
        if row.category and all(column in about for column, _ in row.category):
            counts[row.indicator, row.sex] += row.sample_events or 0
    if min(counts.values(), default=_FEW_EVENTS) < _FEW_EVENTS:
        return f"It rests on fewer than {_FEW_EVENTS} events or people."
    return None


def sampling_errors(reader: Reader, quantities: Sequence[Quantity], ages: Ages = None) -> list[Record]:
    """Each quantity's `ERROR_COLUMNS` and note. Those that it does not have are left out."""
    asked, derivatives, seen = {}, [], Counter[tuple[object, ...]]()
    for place, (province, labels, linearized, scale) in enumerate(quantities):
        gradient = {row: slope for row, slope in linearized.gradient.items() if slope}
        if not gradient or np.isnan(linearized.value):
            continue
        where = (min(row.first_year for row in gradient), max(row.last_year for row in gradient), province)
        seen[where, labels] += 1
        keys = (*where, repr((labels, seen[where, labels])))
        # An intrinsic death rate, for one, can fall below zero where the life table is crude.
        asked[place] = (*keys, linearized.value, scale if linearized.value > 0 else "linear")
        derivatives += [(*keys, *row[:9], slope) for row, slope in gradient.items()]
    if not asked:
        return [{} for _ in quantities]
    errors = _errors_in_batches(
        reader,
        pd.DataFrame.from_dict(asked, "index", columns=[*QUANTITY_KEYS, "estimate", "interval_scale"]),
        pd.DataFrame(
            derivatives, columns=[*QUANTITY_KEYS, *_FIGURE_PLACE, *FIGURE_KEYS, "category", "derivative"]
        ),
        ages,
    )
    found = errors[[*ERROR_COLUMNS, "note"]].to_dict("index")
    return [
        {str(name): value for name, value in found.get(place, {}).items() if pd.notna(value)}
        for place in range(len(quantities))
    ]


def _errors_in_batches(
    reader: Reader, quantities: pd.DataFrame, derivatives: pd.DataFrame, ages: Ages
) -> pd.DataFrame:
    categories = pd.DataFrame([dict(category) for category in derivatives.pop("category")])
    derivatives, by = pd.concat([derivatives, categories], axis="columns"), list(map(str, categories))
    batch = quantities.groupby(["first_year", "last_year"]).ngroup() // rounds_in_a_batch(reader.fetch)
    return pd.concat(
        derived_errors(reader, rows, derivatives, by, ages) for _, rows in quantities.groupby(batch)
    )

"""What every demographic service returns, and the units that its figures are given in."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, SupportsFloat

import pandas as pd

from pgedb.db.choices import Choice, resolve_choice
from pgedb.methods.checks import SEXES, MethodError
from pgedb.methods.measures import Measure

Record = dict[str, Any]
FIGURE_COLUMNS = ["sex", "indicator", "detail", "unit", "estimate"]
ERROR_COLUMNS = ["se", "cv", "df", "ci_low", "ci_high"]


class Unit(NamedTuple):
    """`scale` multiplies a value per person, and `interval` is the scale on which its interval is even."""

    name: str
    scale: float = 1
    interval: Literal["log", "linear"] = "log"
    # The most that the quantity can be, at which its interval is cut off.
    most: float = math.inf


_INDICATORS_BY_UNIT = {
    Unit("years"): "life_expectancy life_expectancy_gain median_length_of_life mean_age_of_childbearing "
    "mean_age_of_net_maternity generation_length",
    Unit("per 1,000", 1000): "crude_birth_rate crude_death_rate age_specific_fertility_rate "
    "standardised_death_rate intrinsic_birth_rate intrinsic_death_rate later_marriage_immediate_birth_rate "
    "later_marriage_long_run_birth_rate adjusted_crude_birth_rate adjusted_crude_death_rate "
    "adjusted_age_specific_fertility_rate adjusted_general_fertility_rate",
    Unit("per 1,000", 1000, most=1000): "under_five_mortality_rate adult_mortality_rate",
    Unit("per 1,000", 1000, "linear"): "growth_rate natural_increase_rate",
    Unit("per woman"): "total_fertility_rate gross_reproduction_rate net_reproduction_rate "
    "replacement_fertility later_marriage_total_fertility_rate adjusted_total_fertility_rate "
    "adjusted_gross_reproduction_rate",
    Unit("per year", 1, "linear"): "lotka_r later_marriage_lotka_r",
    Unit("males per 100 females", 100): "sex_ratio_at_birth expected_sex_ratio",
    Unit("persons"): "counted_population expected_population adjusted_population",
    Unit("ratio"): "adjustment_factor population_whipple_index deaths_whipple_index",
    Unit("ratio", 1, "linear"): "missed_daughters_share",
    Unit("0 to 90"): "population_myers_index deaths_myers_index",
    Unit("0 to 180"): "population_myers_index_paper deaths_myers_index_paper",
}
UNITS = {indicator: unit for unit, names in _INDICATORS_BY_UNIT.items() for indicator in names.split()}


@dataclass(frozen=True)
class Analysis:
    """The result of an analysis, which leaves empty the tables that it has no use for.

    `figures` has one row a figure, `life_tables` one an age group, and `stable_estimates` one a set of
    assumptions. A figure that cannot be estimated is missing, and its `note` says why.
    """

    figures: pd.DataFrame = field(default_factory=pd.DataFrame)
    life_tables: pd.DataFrame = field(default_factory=pd.DataFrame)
    stable_estimates: pd.DataFrame = field(default_factory=pd.DataFrame)


def figure(
    about: Mapping[str, Any], measure: Measure, value: SupportsFloat | None, *notes: str | None
) -> Record:
    """A row of `figures`, from a value per person or per woman."""
    unit = UNITS[measure.indicator]
    estimate = math.nan if value is None else float(value) * unit.scale
    return {**about, **measure._asdict(), "unit": unit.name, "estimate": estimate, "note": joined(notes)}


def withheld(about: Mapping[str, Any], measures: Iterable[Measure], reason: object) -> list[Record]:
    """Rows of `figures` that have a reason in place of a value."""
    return [figure(about, measure, None, str(reason)) for measure in measures]


def chosen_sexes(sex: Choice, known: Sequence[str] = SEXES) -> list[str]:
    return list(dict.fromkeys(resolve_choice("sex", sex, known) or known))


def sex_ratio(given: float) -> float:
    """Males per female, from a ratio at birth written as 1.05 or as 105."""
    ratio = given / 100 if given > 10 else given
    if not 0.8 <= ratio <= 1.4:
        raise MethodError(f"{given:g} is not a sex ratio at birth. Write it as 1.05 or 105.")
    return ratio


def joined(notes: Iterable[str | None]) -> str | None:
    """The notes as one text, without repeats."""
    return " ".join(dict.fromkeys(note for note in notes if note)) or None


def frame_of(records: Sequence[Record], columns: Sequence[str] = FIGURE_COLUMNS) -> pd.DataFrame:
    """A table with the records' labels first, then `columns`, then the note."""
    if not records:
        return pd.DataFrame(columns=[*columns, "note"])
    frame = pd.DataFrame.from_records(records)
    labels = frame.columns.drop([*columns, "note"], errors="ignore")
    return with_notes_last(frame.reindex(columns=[*labels, *columns, "note"]))


def with_notes_last(frame: pd.DataFrame) -> pd.DataFrame:
    last = [name for name in ("note", "simulated") if name in frame]
    return frame[[*frame.columns.drop(last), *last]]

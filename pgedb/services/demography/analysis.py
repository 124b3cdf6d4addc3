"""What every demographic service returns, and the units that its figures are given in."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, SupportsFloat

import pandas as pd

from pgedb.methods.checks import MethodError
from pgedb.methods.measures import Measure

Record = dict[str, Any]
FIGURE_COLUMNS = ["sex", "indicator", "detail", "unit", "estimate"]
ERROR_COLUMNS = ["se", "cv", "df", "ci_low", "ci_high"]


class Unit(NamedTuple):
    name: str
    scale: float = 1
    interval: Literal["log", "linear"] = "log"


_YEARS, _PEOPLE, _RATIO = Unit("years"), Unit("persons"), Unit("ratio")
_PER_1000, _PER_WOMAN = Unit("per 1,000", 1000), Unit("per woman")
_GROWTH = Unit("per 1,000", 1000, "linear")
_LOTKA = Unit("per year", 1, "linear")
_SEX_RATIO = Unit("males per 100 females", 100)

UNITS = {
    "life_expectancy": _YEARS,
    "median_length_of_life": _YEARS,
    "expected_sex_ratio": _SEX_RATIO,
    "age_specific_fertility_rate": _PER_1000,
    "total_fertility_rate": _PER_WOMAN,
    "gross_reproduction_rate": _PER_WOMAN,
    "net_reproduction_rate": _PER_WOMAN,
    "replacement_fertility": _PER_WOMAN,
    "sex_ratio_at_birth": _SEX_RATIO,
    "missed_daughters_share": Unit("ratio", 1, "linear"),
    "mean_age_of_childbearing": _YEARS,
    "mean_age_of_net_maternity": _YEARS,
    "generation_length": _YEARS,
    "lotka_r": _LOTKA,
    "intrinsic_birth_rate": _PER_1000,
    "intrinsic_death_rate": _PER_1000,
    "later_marriage_total_fertility_rate": _PER_WOMAN,
    "later_marriage_immediate_birth_rate": _PER_1000,
    "later_marriage_long_run_birth_rate": _PER_1000,
    "later_marriage_lotka_r": _LOTKA,
    "growth_rate": _GROWTH,
    "crude_birth_rate": _PER_1000,
    "crude_death_rate": _PER_1000,
    "natural_increase_rate": _GROWTH,
    "counted_population": _PEOPLE,
    "expected_population": _PEOPLE,
    "adjusted_population": _PEOPLE,
    "adjustment_factor": _RATIO,
    "adjusted_crude_birth_rate": _PER_1000,
    "adjusted_crude_death_rate": _PER_1000,
    "adjusted_age_specific_fertility_rate": _PER_1000,
    "adjusted_general_fertility_rate": _PER_1000,
    "adjusted_total_fertility_rate": _PER_WOMAN,
    "adjusted_gross_reproduction_rate": _PER_WOMAN,
    **{
        f"{counted}_{index}": unit
        for counted in ("population", "deaths")
        for index, unit in (
            ("myers_index", Unit("0 to 90")),
            ("myers_index_paper", Unit("0 to 180")),
            ("whipple_index", _RATIO),
        )
    },
}


@dataclass(frozen=True)
class Analysis:
    """A service fills the tables that it has. Each row starts with what it is about."""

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


def sex_ratio(given: float) -> float:
    """Males per female, from a ratio at birth written as 1.05 or as 105."""
    ratio = given / 100 if given > 10 else given
    if not 0.8 <= ratio <= 1.4:
        raise MethodError(f"{given:g} is not a sex ratio at birth. Write it as 1.05 or 105.")
    return ratio


def joined(notes: Iterable[str | None]) -> str | None:
    return " ".join(dict.fromkeys(note for note in notes if note)) or None


def frame_of(records: Sequence[Record], columns: Sequence[str]) -> pd.DataFrame:
    """The records under whatever they are about, then `columns`, then their note."""
    if not records:
        return pd.DataFrame(columns=[*columns, "note"])
    frame = pd.DataFrame.from_records(records)
    last = ["note", *(["simulated"] if "simulated" in frame else [])]
    about = [name for name in frame.columns if name not in {*columns, *last}]
    return frame.reindex(columns=[*about, *columns, *last])

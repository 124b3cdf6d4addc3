"""The indicators. `indicators.toml` defines each once, for the SQL, its labels and the manual."""

import re
from functools import cache
from pathlib import Path
from typing import Literal

from pgedb.catalogue.reading import Entry, read_entries


class Part(Entry, frozen=True):
    """A weighted total that enters an indicator."""

    event: Literal["birth", "death", "stillbirth", "population"]
    # Taken away from the other parts, and not added to them.
    subtract: bool = False
    # By default, the sex of the figure.
    sex: Literal["male", "female"] | None = None
    # Every age, the age group of the figure, or a first and a last age in completed years.
    ages: Literal["any", "group"] | tuple[int, int] = "any"
    # Only the births of parity 4 or more, or only those of known parity.
    parity: Literal["4+", "known"] | None = None
    # Only dual areas, and there the events that the series listed (n1 or n2), or those estimated (K).
    dual_areas: Literal["listed", "estimated"] | None = None
    # Only the first or the last round of a span of years.
    round: Literal["first", "last"] | None = None
    # Only the infant deaths at these ages in days. It needs `ages = [0, 0]`.
    days: Literal["0-6", "0-27", "28+"] | None = None
    # Only the deaths that are marked as maternal.
    maternal: bool = False
    # In a breakdown, every category of its last column. Such an indicator exists only in breakdowns.
    all_categories: bool = False

    def __post_init__(self) -> None:
        if self.days and (self.event, self.ages) != ("death", (0, 0)):
            raise ValueError('the field `days` needs event = "death" and ages = [0, 0]')


class Indicator(Entry, frozen=True):
    label: str
    definition: str
    numerator: tuple[Part, ...]
    denominator: tuple[Part, ...] = ()
    # A number after "per" is what the ratio is multiplied by.
    unit: str = "per 1,000"
    by_sex: bool = False
    # The age groups that it is given for: those in which births, deaths or the population are recorded, or
    # its `broad_groups`. "summed" makes one figure of the sum of its rates over the mothers' age groups.
    age_grouping: Literal["none", "birth", "death", "population", "broad", "summed"] = "none"
    broad_groups: tuple[tuple[int, int], ...] = ((1, 14), (15, 44), (45, 999))
    # It is given for all ages too, beside its age groups.
    with_all_ages: bool = False
    # The scale on which its interval is symmetric.
    interval_scale: Literal["log", "logit", "linear"] = "log"
    # The ratio spans the years of a period, and is reported as the rate of growth in one year.
    annualised: bool = False

    @property
    def needs(self) -> list[str]:
        """What it rests on that many rounds or queries lack, in words."""
        needed = {
            "a span of years (as in --years 1962-65)": any(part.round for part in self.parts),
            "a breakdown (as in --by cause)": any(part.all_categories for part in self.parts),
            "infants' ages in days": any(part.days for part in self.parts),
            "stillbirths": any(part.event == "stillbirth" for part in self.parts),
            "the column `maternal`": any(part.maternal for part in self.parts),
            "the column `parity`": any(part.parity for part in self.parts),
            "areas with both systems": any(part.dual_areas for part in self.parts),
            "mothers and women by five-year age group (`pgedb fertility` takes wider ones)": self.age_grouping
            == "summed",
        }
        return [words for words, is_needed in needed.items() if is_needed]

    @property
    def multiplier(self) -> float:
        """A sum of rates counts each five times, once for each year of its age group."""
        per = re.search(r"per (\d[\d,]*)", self.unit)
        return (float(per[1].replace(",", "")) if per else 1.0) * (5 if self.age_grouping == "summed" else 1)

    @property
    def parts(self) -> tuple[Part, ...]:
        return self.numerator + self.denominator

    def __post_init__(self) -> None:
        if not self.numerator:
            raise ValueError("the field `numerator` needs a part")
        if self.annualised and self.age_grouping == "summed":
            raise ValueError("the field `annualised` does not suit a sum of rates")
        if any(part.ages == "group" for part in self.parts) == (self.age_grouping == "none"):
            raise ValueError('the field `age_grouping` and parts with ages = "group" need each other')


@cache
def indicators() -> dict[str, Indicator]:
    return read_entries(Path(__file__).with_suffix(".toml"), Indicator)

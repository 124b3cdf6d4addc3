"""The indicators. `indicators.toml` defines each once, for the SQL, its labels and the manual."""

from functools import cache
from importlib.resources import files
from typing import Literal

from pgedb.catalogue.reading import Entry, read_entries


class Part(Entry, frozen=True):
    """A weighted total that enters an indicator."""

    event: Literal["birth", "death", "population"]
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

    @property
    def is_subset(self) -> bool:
        """Whether it takes only some of the events of its sex and ages."""
        return bool(self.parity or self.dual_areas or self.round)


class Indicator(Entry, frozen=True):
    label: str
    definition: str
    numerator: tuple[Part, ...]
    denominator: tuple[Part, ...] = ()
    unit: str = "per 1,000"
    multiplier: float = 1000.0
    by_sex: bool = False
    # The age groups that it is given for: those in which births, deaths or the population are recorded, or
    # three broad ones. "summed" makes one figure of the sum of its rates over the mothers' age groups.
    age_grouping: Literal["none", "birth", "death", "population", "broad", "summed"] = "none"
    # The scale on which its interval is symmetric.
    interval_scale: Literal["log", "logit", "linear"] = "log"
    # The ratio spans the years of a period, and is reported as the rate of growth in one year.
    annualised: bool = False

    @property
    def parts(self) -> tuple[Part, ...]:
        return self.numerator + self.denominator

    def __post_init__(self) -> None:
        if not self.numerator:
            raise ValueError("the field `numerator` needs a part")
        if any(part.ages == "group" for part in self.parts) == (self.age_grouping == "none"):
            raise ValueError('the field `age_grouping` and parts with ages = "group" need each other')


@cache
def indicators() -> dict[str, Indicator]:
    return read_entries(files("pgedb.catalogue") / "indicators.toml", Indicator)

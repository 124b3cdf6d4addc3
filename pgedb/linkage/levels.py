"""The levels at which two cards can agree, with the chances from which a fit starts."""

from typing import NamedTuple


class Level(NamedTuple):
    """`m` is the level's chance for two cards of one event, and `u` for cards of unrelated events.

    Where `by_frequency` is true, `u` is a multiple of the share of cards that have the value. `agrees` says
    whether a part that follows this one takes the level for agreement, for disagreement or (None) neither.
    """

    label: str
    m: float
    u: float
    by_frequency: bool = True
    agrees: bool | None = True


Scale = tuple[Level, ...]


def _apart(label: str, m: float, u: float) -> Level:
    return Level(label, m, u, by_frequency=False, agrees=False)


def _near(label: str, m: float, u: float) -> Level:
    return Level(label, m, u, agrees=False)


WORD = (
    Level("same", 0.71, 1),
    Level("spelled differently", 0.08, 0.15),
    Level("in another script", 0.025, 0.1),
    Level("one slip", 0.085, 0.15),
    Level("sounds alike", 0.02, 0.15, agrees=None),
    Level("two slips", 0.025, 0.2, agrees=None),
    Level("shortened", 0.01, 0.1, agrees=None),
    _near("a similar name", 0.005, 0.5),
    Level("faintly alike", 0.005, 0.3, agrees=None),
    _apart("initial", 0.005, 0.005),
    _apart("different", 0.03, 0.95),
)
SAME, RESPELLED, OTHER_SCRIPT, ONE_SLIP, SOUNDS_ALIKE, TWO_SLIPS, SHORTENED = range(7)
SIMILAR_NAME, FAINTLY_ALIKE, INITIAL, DIFFERENT = range(7, 11)

# A word that has already agreed in another of the pair's names. By default it is no further evidence.
REPEATED_WORD = (
    Level("same", 0.85, 0.85, by_frequency=False),
    _apart("alike", 0.1, 0.1),
    _apart("different", 0.05, 0.05),
)
WORD_COUNT = (Level("same", 0.85, 0.7, by_frequency=False), _apart("different", 0.15, 0.3))
WORD_ORDER = (
    Level("same", 0.91, 0.8, by_frequency=False),
    _apart("shifted", 0.03, 0.08),
    _apart("reversed", 0.06, 0.12),
)
ADDRESS = (
    Level("same", 0.7, 0.5),
    Level("shortened", 0.1, 0.1),
    Level("mostly alike", 0.09, 0.3),
    _near("partly alike", 0.07, 1),
    _apart("different", 0.04, 0.85),
)
CODE = (
    Level("same", 0.85, 1),
    Level("one slip", 0.04, 0.001, by_frequency=False),
    _apart("different", 0.11, 0.99),
)
CATEGORY = (Level("same", 0.85, 1), _apart("different", 0.15, 0.8))
SEX = (Level("same", 0.98, 1), _apart("different", 0.02, 0.5))
# For a near miss, the frequency is that of the month, the year of birth or the five-year age group.
EVENT_DATE = (
    Level("same", 0.42, 1),
    _near("within 3 days", 0.12, 0.2),
    _near("day or month miswritten", 0.03, 0.4),
    # The first is within one month, and the second across the turn of a month.
    _near("within 2 weeks", 0.1, 0.52),
    _near("within 2 weeks", 0.05, 0.2),
    _near("same month", 0.03, 0.25),
    _near("within a month", 0.1, 0.8),
    _near("within 2 months", 0.1, 1.7),
    _near("within 4 months", 0.03, 2.8),
    _apart("different", 0.02, 0.42),
)
EVENT_MONTH = (
    Level("same month", 0.68, 1),
    _near("next month", 0.2, 1.8),
    _near("within 2 months", 0.07, 1.7),
    _near("within 4 months", 0.03, 2.8),
    _apart("different", 0.02, 0.39),
)
OTHER_DATE = (
    Level("same", 0.65, 1),
    Level("day or month miswritten", 0.1, 0.11),
    Level("year miswritten", 0.05, 0.1),
    _near("within a year", 0.1, 1.8),
    _near("within 5 years", 0.07, 7),
    _apart("different", 0.03, 0.8),
)
# A small child's age is known better than an adult's, which is often rounded to a multiple of five.
AGE = (
    Level("same", 0.14, 0.2),  # small children
    Level("same", 0.38, 0.8),
    Level("within 2 years", 0.11, 0.7),  # one is a round age
    Level("within 2 years", 0.03, 0.15),  # one is a small child's
    Level("within a year", 0.08, 0.2),
    Level("within 2 years", 0.04, 0.2),
    _near("within 5 years", 0.13, 1.1),
    _near("within 10 years", 0.06, 1.5),
    _apart("different", 0.03, 0.5),
)
PARITY = (Level("same", 0.78, 1), _apart("within 1", 0.17, 0.24), _apart("different", 0.05, 0.62))

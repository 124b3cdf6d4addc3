"""Reads an age or age group as a range of completed years."""

import math
import re

from pgedb.loaders.numbers import readings
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.text import fold

Age = tuple[int, int | None]
OLDEST = 130
DAYS_A_MONTH = 365.25 / 12
_NEONATAL_DAYS = 28

_UNITS_A_YEAR = {
    r"y|yrs?|years?|বছর|سال": 1,
    r"m|mos?|mths?|months?|মাস|ماہ": 12,
    r"w|wks?|weeks?|সপ্তাহ|ہفتے|ہفتہ": 52.1775,
    r"d|days?|দিন|دن": 365,
    r"h|hrs?|hours?": 8766,
    r"mins?|minutes?": 525_960,
}
_PART = re.compile(rf"(\d{{1,4}}(?:[.,]\d{{1,17}})?) ?({'|'.join(_UNITS_A_YEAR)})?(?![a-z])\.?,? ?(?:and )?")
_UNDER = re.compile(r"(?:<|under|below|less than|u-?(?=\d)|lt) ?(.+)")
_UP_TO = re.compile(r"(?:<=|≤|up to) ?(.+)|(.+?) ?(?:and|&|or) ?(?:under|below|less|younger)")
_FROM = re.compile(
    r"(?:>=|≥|>|over|above|more than) ?(.+)"
    r"|(.+?) ?(?:\+|plus|-|(?:and|&|or) ?(?:over|above|more|older|up|\+))(?: ?(?:years?|yrs?))?"
)
_RANGE = re.compile(r"(.+?) ?(?:-+|to|_|~) ?(<|under )?(.+)")
_INTERVAL = re.compile(r"([\[(])(-?\d+)(?:\.0)?, ?(\d+|inf)(?:\.0)?([)\]])")
_EXCLUSIVE = re.compile(r">(?!=)|over|above|more than")
_NOT_AN_AGE = "This is not an age, such as 7, 15-44, 45+, <1 or 3 months."


def parse_age(text: str) -> Age:
    """7 is (7, 7), `15-44` is (15, 44), `45+` and `over 45` are (45, None), `3 months` is (0, 0)."""
    first, last = _bounds(_tidied(text))
    if last is not None and last < first:
        raise ValueProblem("The age group ends before it begins.")
    if first < 0 or max(first, last or 0) > OLDEST:
        raise ValueProblem(
            f"An age must be from 0 to {OLDEST}. If this code means unknown, list it under `missing` "
            "in the mapping."
        )
    return first, last


def infant_days(text: str) -> tuple[int, int] | None:
    """An infant's age as a range of completed days: `3 days` is (3, 3), and `3 weeks` is (21, 27).

    None if the age does not say whether it is under 28 days. An age under 28 days that may or may not be
    under 7, such as `0 months`, is (0, 27).
    """
    text = _tidied(text)
    if parse_age(text) != (0, 0) or readings(text) or _INTERVAL.fullmatch(text) or text.startswith("infant"):
        return None
    if text in ("newborn", "neonate"):
        first, last = 0, _NEONATAL_DAYS - 1
    elif up_to := _UP_TO.fullmatch(text):
        first, last = 0, _days(up_to[1] or up_to[2])[1]
    elif under := _UNDER.fullmatch(text):
        first, last = 0, max(_days(re.sub(r"^(one|a) ", "1 ", under[1] + " ").strip())[0] - 1, 0)
    elif span := _RANGE.fullmatch(text):
        last_part = _PART.match(span[3])
        first, end = _days(span[1], last_part[2] if last_part else None)[0], _days(span[3])
        last = max(end[0] - 1, first) if span[2] else end[1]
    else:
        first, last = _days(text)
    # `0-28 days` is a common name for the neonatal period.
    last = _NEONATAL_DAYS - 1 if first < last == _NEONATAL_DAYS else min(last, 364)
    if first < _NEONATAL_DAYS <= last:
        return None
    return (0, _NEONATAL_DAYS - 1) if first < 7 <= last else (min(first, last), last)


def may_exclude_its_start(text: str) -> bool:
    """`over 70` is 70+ after 65-69, but 71+ after 66-70."""
    return bool(_EXCLUSIVE.match(fold(text)))


def _tidied(text: str) -> str:
    return re.sub(r"^aged? | (old|of age)$|\.$", "", fold(text)[:80])


def _days(text: str, usual_unit: str | None = None) -> tuple[int, int]:
    """The fewest and the most completed days in a duration such as `3 weeks` or `2 months 10 days`."""
    parts = [
        (float(part[1].replace(",", ".")), _per_year(part[2] or usual_unit)) for part in _PART.finditer(text)
    ]
    first = sum(_length(count, per_year)[0] for count, per_year in parts)
    *larger, (count, per_year) = parts
    # The last unit was rounded down, so the duration may be up to one of it longer.
    last = _length(count + 1, per_year)[1] - 1 if per_year < 365 else _length(count, per_year)[1]
    return first, last + sum(_length(count, per_year)[1] for count, per_year in larger)


def _length(count: float, per_year: float) -> tuple[int, int]:
    """The fewest and the most whole days in so many units. The first month is the neonatal period."""
    if per_year != 12:
        days = int(count * (365 if per_year in (1, 365) else 365.25) / per_year + 0.001)
        return days, days
    months = int(count)
    usual = int(months * DAYS_A_MONTH)
    return (usual - 2, usual + 3) if months > 1 else (months * _NEONATAL_DAYS, months * _NEONATAL_DAYS)


def _bounds(text: str) -> Age:
    if found := readings(text):
        if text.endswith("%"):
            raise ValueProblem(_NOT_AN_AGE)
        age = math.floor(min(found.values()))
        return age, age
    if text in ("infant", "infants", "newborn", "neonate"):
        return 0, 0
    if interval := _INTERVAL.fullmatch(text):
        opening, start_age, end_age, closing = interval.groups()  # As R and pandas label their bins.
        oldest = None if end_age == "inf" else int(end_age) - (closing == ")")
        return int(start_age) + (opening == "("), oldest
    if up_to := _UP_TO.fullmatch(text):
        return 0, int(_years(up_to[1] or up_to[2]))
    if under := _UNDER.fullmatch(text):
        return 0, math.ceil(_years(re.sub(r"^(one|a) ", "1 ", under[1] + " ").strip())) - 1
    if start := _FROM.fullmatch(text):
        return int(_years(start[1] or start[2])), None
    if span := _RANGE.fullmatch(text):
        # In `1-11 months` the unit serves both ends.
        last_part = _PART.match(span[3])
        first, last = _years(span[1], last_part[2] if last_part else None), _years(span[3])
        if span[2] or (last_part and _per_year(last_part[2]) > 1 and last == 1):
            return int(first), math.ceil(last) - 1
        return int(first), int(last)
    age = int(_years(text))
    return age, age


def _years(text: str, usual_unit: str | None = None) -> float:
    """A duration such as `5`, `18 months` or `2y 3m`."""
    parts = list(_PART.finditer(text))
    lacks_unit = len(parts) > 1 and not all(part[2] for part in parts)
    if not parts or lacks_unit or "".join(part[0] for part in parts) != text:
        raise ValueProblem(_NOT_AN_AGE)
    return sum(float(part[1].replace(",", ".")) / _per_year(part[2] or usual_unit) for part in parts)


def _per_year(unit: str | None) -> float:
    return next(count for names, count in _UNITS_A_YEAR.items() if re.fullmatch(names, unit or "y"))

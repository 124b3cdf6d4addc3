"""Columns of numbers: which mark is the decimal one, and what range each kind allows."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from pgedb.loaders.dates import FIRST_YEAR, LAST_YEAR, OTHER_CALENDARS, month_number
from pgedb.loaders.numbers import choose, is_ambiguous, readings, shown_marks
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.staging.values import Parsed, Values
from pgedb.loaders.text import fold, is_missing, key


@dataclass(frozen=True)
class _Range:
    allows: Callable[[float], bool]
    wording: str
    whole: bool = False


RANGES = {
    "cards": _Range(lambda n: 0 <= n <= 1e9, "a whole number, 0 or more", whole=True),
    "clusters": _Range(lambda n: 1 <= n <= 1e9, "a whole number, 1 or more", whole=True),
    "people": _Range(lambda n: 0 <= n <= 1e12, "0 or more, and at most a million million"),
    "amount": _Range(lambda n: 0 <= n <= 1e9, "0 or more, and at most a thousand million"),
    "size": _Range(lambda n: 1e-9 <= n <= 1e12, "more than 0, and at most a million million"),
    "factor": _Range(lambda n: 1e-12 <= n <= 1e12, "more than 0, and at most a million million"),
    "weight": _Range(lambda n: 0 <= n <= 1e12, "0 or more, and at most a million million"),
    "share": _Range(lambda n: 0 <= n <= 1, "from 0 to 1, or a percentage such as 5%"),
}
_COUNTS = ("cards", "people", "amount")
_HIGHEST_PARITY = 40
_UNKNOWN_CODES = ("88", "97", "98", "99", "998", "999")


def read_number(values: Values) -> None:
    kind = values.layout.table[values.column].kind
    found = {text: readings(text) for text in values.rows if text}
    mark, allowed = _decimal_mark(values, kind, found), RANGES[kind]

    def parse(text: str) -> Parsed | None:
        if not found[text] and is_missing(text):
            if kind not in _COUNTS:
                return None
            if fold(text) != "-":
                raise ValueProblem("A count cannot be unknown. Give the number, or delete the row.")
            values.flag("warning", "A dash was read as 0.", text)
            return (0,)
        number = choose(found[text], mark)
        if not allowed.allows(number) or (allowed.whole and not number.is_integer()):
            raise ValueProblem(f"This must be {allowed.wording}.")
        return (int(number) if allowed.whole else number,)

    values.read_each(parse, list(found))
    if "" in values.rows and kind == "people" and values.layout.has_sexes_in_columns:
        values.parsed[""] = (0,)
        values.flag("warning", "An empty count for one sex was read as 0.", "")
    elif "" in values.rows and kind in ("people", "cards") and set(values.parsed.values()) - {(1,)}:
        values.flag("warning", "An empty count was read as 1.", "")
    elif kind == "weight" and set(values.parsed.values()) - {(1,)}:
        values.flag("warning", "A weight that is not given was read as 1.", *filter(is_missing, values.rows))


def _decimal_mark(values: Values, kind: str, found: dict[str, dict[str, float]]) -> str | None:
    if values.layout.holds_fractions(values.column):
        return "."
    if values.layout.settings.decimal_mark:
        return values.layout.settings.decimal_mark
    doubtful = [text for text, reading in found.items() if is_ambiguous(reading)]
    shown = shown_marks(found.values()) or values.marks_nearby
    if shown or not doubtful:
        return next(iter(shown)) if len(shown) == 1 else None
    written = {"," if "," in fold(text) else "." for text in doubtful}
    if len(written) > 1:
        return None

    sign, usual = written.pop(), values.layout.sheet.usual_decimal_mark
    round_thousands = all(fold(text).endswith("000") for text in doubtful)
    if sign == usual and (kind != "size" or round_thousands):
        return usual
    plain = [reading["."] for text, reading in found.items() if fold(text).isdigit()]
    # Whole numbers that gain a mark just where they reach a thousand.
    begins_at_thousand = len(plain) >= 3 and max(plain) < 1000
    is_whole = kind == "size" or (RANGES[kind].whole and (usual is not None or not round_thousands))
    is_quoted = getattr(values.layout.sheet, "separator", None) == sign
    if not (is_whole or begins_at_thousand or is_quoted):
        return None
    if sign == "." or not (is_whole or begins_at_thousand):
        values.flag(
            "warning", "The mark was read as separating thousands. If not, set `decimal_mark`.", *doubtful
        )
    return "," if sign == "." else "."


def _whole_number(text: str, low: int, high: int, cause: str) -> int:
    fitting = [int(n) for n in readings(text).values() if n.is_integer() and low <= n <= high]
    if not fitting:
        raise ValueProblem(cause)
    return fitting[0]


def read_year(values: Values) -> None:
    century = values.layout.settings.century

    def parse(text: str) -> Parsed:
        if century and re.fullmatch(r"[0-9]{1,2}", key(text)):
            text = str(century + int(key(text)))
        fiscal = re.fullmatch(r"(?:fy ?)?(\d{4}) ?[-/] ?(\d\d|\d{4})", fold(text))
        if fiscal and str(int(fiscal[1]) + 1).endswith(fiscal[2]):
            text = fiscal[1]
        cause = (
            f"This is not a year from {FIRST_YEAR} to {LAST_YEAR}. Two digits need `century` set. "
            f"{OTHER_CALENDARS}"
        )
        year = _whole_number(text, FIRST_YEAR, LAST_YEAR, cause)
        values.stage.years_seen.add(year)
        return (year,)

    values.read_each(parse, values.known)


def read_month_or_day(values: Values) -> None:
    name, highest = values.column, 12 if values.column == "month" else 31

    def parse(text: str) -> Parsed | None:
        if key(text) in ("0", "00", *_UNKNOWN_CODES):
            values.flag("warning", f"This can be no {name}, and was read as unknown.", text)
            return None
        named = month_number(text) if name == "month" else None
        return (named or _whole_number(text, 1, highest, f"This is not a {name} from 1 to {highest}."),)

    values.read_each(parse, values.known)


def read_parity(values: Values) -> None:
    def parse(text: str) -> Parsed | None:
        if key(text) in _UNKNOWN_CODES:
            values.flag("warning", "This can be no parity, and was read as unknown.", text)
            return None
        number, is_open = re.subn(r" ?(\+|(or|and|&) (more|over|above))$", "", fold(text))
        cause = (
            f"This is not a parity from 0 to {_HIGHEST_PARITY}. If it means unknown, list it under `missing`."
        )
        parity = _whole_number(re.sub(r"(st|nd|rd|th)$", "", number), 0, _HIGHEST_PARITY, cause)
        if is_open and parity < 4:
            raise ValueProblem("An open group of parities must start at 4 or above. List it under `missing`.")
        if is_open:
            values.flag("warning", "An open group of parities is stored as its lowest.", text)
        return (parity,)

    values.read_each(parse, values.known)

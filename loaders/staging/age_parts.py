"""Makes one age of the columns `age`, `age_unit`, `age_months` and `age_days`, or finds that they contradict.

Offices write two and a half years as 2 and 30 months, or as 2 and 6 months. A finer column holds whole ages
if some row shows that it does, and else what is beyond the coarser one.
"""

import re
from collections import Counter

from pgedb.loaders.ages import DAYS_A_MONTH, infant_days, parse_age
from pgedb.loaders.layout import Layout
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.staging.age_columns import NO_AGE, is_pile
from pgedb.loaders.staging.raw import AGE_PARTS, PART_MARK
from pgedb.loaders.staging.translation import translator
from pgedb.loaders.staging.values import CellTexts
from pgedb.loaders.text import is_missing, key

_CONTRADICTION = "The ages in years, months and days contradict each other. Correct one, or leave it empty."
# A column that goes beyond these holds 98 and 99 as ages, and not as codes for unknown.
_SHORT_COLUMN = {"months": 72, "days": 31}


def join_age_parts(layout: Layout, cells: Counter[str]) -> CellTexts:
    """Each of `cells` has the four parts of an age, between marks."""
    joined, translators = CellTexts(), [translator(layout, name) for name in AGE_PARTS]
    parts = {
        cell: [translate(text) for translate, text in zip(translators, cell.split(PART_MARK), strict=False)]
        for cell in cells
    }
    years = {cell: _with_unit(*texts[:2]) for cell, texts in parts.items()}
    months, days = (
        _known(layout, joined, unit, {cell: texts[place] for cell, texts in parts.items()}, cells)
        for place, unit in ((2, "months"), (3, "days"))
    )
    months_are_whole = any(
        (count := _number(text) or 0) >= 12 and _number(years[cell]) in (None, count // 12)
        for cell, text in months.items()
    )
    days_are_whole = not months or any((_number(text) or 0) > _SHORT_COLUMN["days"] for text in days.values())
    for cell in cells:
        finer = _months_and_days(months.get(cell), days.get(cell), days_are_whole)
        is_remainder = cell in months and not months_are_whole
        age = None if finer is None else _with_years(years[cell], finer, is_remainder)
        joined.texts[cell] = years[cell] if age is None else age
        if age is None:
            joined.flagged["error", _CONTRADICTION].append(cell)
    return joined


def _with_unit(age: str, unit: str) -> str:
    # The brackets keep a unit that is still a code from passing for part of the number.
    unit = f"(unit {unit})" if key(unit).isdigit() else unit
    is_code = re.fullmatch(NO_AGE["age"], key(age))
    return age if is_missing(age) or is_code or not unit or key(unit).startswith("y") else f"{age} {unit}"


def _known(
    layout: Layout, joined: CellTexts, unit: str, texts: dict[str, str], rows: Counter[str]
) -> dict[str, str]:
    """A finer column's texts by cell, without blanks and codes for unknown."""
    known = {cell: key(text) for cell, text in texts.items() if not is_missing(text)}
    counts: Counter[int | None] = Counter()
    for cell, text in known.items():
        counts[_number(text)] += rows[cell]
    real = layout.settings.codes.get(f"age_{unit}", {})
    codes = {number for number in counts if re.fullmatch(r"9+[89]", str(number)) and str(number) not in real}
    is_long = any(number and number > _SHORT_COLUMN[unit] for number in counts.keys() - codes)
    for cell, text in list(known.items()):
        if (number := _number(text)) is None or number not in codes:
            continue
        if number > 99 or not is_long:
            cause = (
                f"{number} {unit} was read as unknown. "
                f'If it is real, put {number} = "{number}" under [codes.age_{unit}].'
            )
            joined.flagged["warning", cause].append(cell)
            del known[cell]
        elif is_pile(counts[number], [counts[each] for each in range(90, 98)]):
            cause = (
                f"Ages pile up at {number} {unit}. "
                "If that means unknown, list it under `missing` in the mapping."
            )
            joined.flagged["warning", cause].append(cell)
    return known


def _months_and_days(months: str | None, days: str | None, days_are_whole: bool) -> str | None:
    """The two as one text, which is empty if both are. None if they contradict each other."""
    in_months, in_days = _in_unit(months, "months"), _in_unit(days, "days")
    month, day = _number(months or ""), _number(days or "")
    # Offices fill the columns that they do not use with 0.
    if not months or (days and month == 0 and (day or 0) <= _SHORT_COLUMN["days"]):
        return in_days
    if not days or day == 0:
        return in_months
    if month is None or day is None:
        return in_days if _days_agree(in_months, in_days) else None
    if not days_are_whole:
        return f"{in_months} {in_days}"
    return in_days if -3 <= day - month * DAYS_A_MONTH <= 33 else None


def _with_years(years: str, finer: str, is_remainder: bool) -> str | None:
    if not finer or is_missing(years) or re.fullmatch(NO_AGE["age"], key(years)):
        return finer or years
    try:
        first, last = parse_age(years)
    except ValueProblem:
        return years
    try:
        finer_first, finer_last = parse_age(finer)
    except ValueProblem:
        return finer
    days = _number(finer.removesuffix(" days"))
    if days and _number(years) == first and 365 * first <= days <= 365.25 * (first + 1):
        # Leap days can put a count of days just past the birthday that it falls short of.
        return years if first else f"{min(days, 364)} days"
    if finer in ("0 months", "0 days") and (first > 0 or infant_days(years)):
        return years
    if first <= (finer_first if finer_last is None else finer_last) and (last is None or finer_first <= last):
        return finer if _days_agree(years, finer) else None
    return years if is_remainder and finer_last == 0 else None


def _days_agree(one: str, other: str) -> bool:
    try:
        spans = [span for text in (one, other) if (span := infant_days(text))]
    except ValueProblem:
        return True  # The age's own reader reports it.
    return len(spans) < 2 or max(first for first, _ in spans) <= min(last for _, last in spans) + 3


def _in_unit(text: str | None, unit: str) -> str:
    return f"{text} {unit}" if text and text[-1].isdigit() else text or ""


def _number(text: str) -> int | None:
    digits = key(text)
    return int(digits) if digits.isascii() and digits.isdigit() and len(digits) < 10 else None

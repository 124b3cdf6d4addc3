"""Columns of ages: codes for unknown, groups that a spreadsheet turned into dates, and groups that touch."""

import math
import re
from collections.abc import Iterable
from datetime import date

from pgedb.db.statements import Statements
from pgedb.loaders import dates
from pgedb.loaders.ages import Age, infant_days, may_exclude_its_start, parse_age
from pgedb.loaders.numbers import readings
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.staging.categories import is_throughout
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.staging.values import Values
from pgedb.loaders.text import fold, key

NO_AGE = {"age": r"9{2,}[789]|888", "mother_age": r"9+[5-9]|888?"}
_MISTAKEN_FOR_DATES = ((1, 4), (5, 9), (10, 14), (1, 9), (1, 14), (5, 14), (10, 19), (12, 14))
_PILE_CHANCE = 0.001
# Usual codes for unknown that may also be where an office ends its ages.
_OTHER_CODES = (88, 95, 96, 97)
_SQL = Statements(__file__)


def read_ages(values: Values) -> None:
    ages: dict[str, Age] = {}
    dated: dict[str, set[Age]] = {}
    for text in values.known:
        if re.fullmatch(NO_AGE[values.column], key(text)):
            values.flag("warning", "This can be no age, and was read as unknown.", text)
        elif is_throughout(values, text):
            values.flag("warning", "The rows are not broken down by age, so it is unknown.", text)
        elif (groups := _groups_behind_date(text, values.layout.sheet.serial_zero)) is not None:
            dated[text] = groups
        else:
            try:
                ages[text] = parse_age(text)
            except ValueProblem as problem:
                values.flag("error", str(problem), text)
    fractions = [text for text in ages if (found := readings(text)) and not min(found.values()).is_integer()]
    values.flag("warning", "An age with a fraction was read as its completed years.", *fractions)
    _separate_touching_groups(values, ages)
    _restore_groups(values, ages, dated)
    for text, age in ages.items():
        days = infant_days(text) if age == (0, 0) and text not in dated else None
        values.parsed[text] = (*age, *(days or (None, None))) if values.column == "age" else age


def _groups_behind_date(text: str, serial_zero: date | None) -> set[Age] | None:
    """The age groups that a spreadsheet would turn into this date. None if it is no date."""
    words = re.findall(r"[0-9]+|[a-z]+", key(text))
    months = [dates.month_number(word) for word in words if not word.isdigit()]
    if len(words) == 2 and len(months) == 1 and months[0]:
        pairs = [(months[0], int(next(word for word in words if word.isdigit())[:4]) % 100)]
    elif re.fullmatch(r"[3-5][0-9]{4}|[0-9]+([-/.])[0-9a-z]+\1[0-9]+( .*)?", key(text)):
        try:
            days = [
                each.day for each in dates.readings(text, lambda digits: 2000 + digits, serial_zero).values()
            ]
        except ValueProblem:
            return None
        pairs = [(day.month, day.year % 100 if day.day == 1 and day.month > 9 else day.day) for day in days]
    else:
        return None
    return {group for group in _MISTAKEN_FOR_DATES if group in pairs or group[::-1] in pairs}


def _restore_groups(values: Values, ages: dict[str, Age], dated: dict[str, set[Age]]) -> None:
    """Turns a date back into an age group, if just one such group fills a gap among the column's others."""
    sound = set(ages.values())
    has_groups = any(last is not None and last > first for first, last in sound)
    for text, groups in dated.items():
        fitting = [group for group in groups if not _overlaps(group, sound)]
        if has_groups and len(fitting) == 1:
            first, last = ages[text] = fitting[0]
            values.flag(
                "warning",
                f"A spreadsheet turned the group {first}-{last} into a date. It was restored.",
                text,
            )
        else:
            advice = values.how_to_code('"9-May" = "5-9"')
            values.flag(
                "error", f"This is a date: a spreadsheet may have made it of an age group. {advice}", text
            )


def _overlaps(group: Age, others: Iterable[Age]) -> bool:
    return any(
        first <= (group[1] or 0) and group[0] <= (math.inf if last is None else last)
        for first, last in others
    )


def _separate_touching_groups(values: Values, ages: dict[str, Age]) -> None:
    """`0-1, 1-5, 5-10` are exact ages, and `over 70` after `66-70` starts at 71."""
    starts = {first for first, last in ages.values() if last != first}
    ends = {last for first, last in ages.values() if last != first}
    exclusive = {text for text, (first, _) in ages.items() if may_exclude_its_start(text)}
    singles = {first for first, last in ages.values() if last == first}
    for text in exclusive:
        first = ages[text][0]
        if first in singles or (first in ends and (first - 4, first) in ages.values()):
            ages[text] = (first + 1, None)
            starts = starts - {first} | {first + 1}
    closed = {
        text: (first, last) for text, (first, last) in ages.items() if last is not None and last > first
    }
    touching = {text for text, (_, last) in closed.items() if last in starts and (last == 1 or last % 5 == 0)}
    if len({closed[text] for text in touching}) > 1:
        # The last group touches none above it, but is written as the others are.
        touching |= {text for text, (first, last) in closed.items() if first in ends and last % 5 == 0}
    for text in sorted(touching):
        if not fold(text).startswith(("<", "under")):
            ages[text] = (closed[text][0], closed[text][1] - 1)
            values.flag(
                "warning", "The group ends where the next begins, so its last age was left to the next.", text
            )


def flag_piles(stage: Stage, part: int) -> None:
    """Some real ages are also codes for unknown. A pile is refused, unless the ages may end there."""
    layout = stage.parts[part]
    found = stage.run(_SQL["oldest_ages"].format(table=layout.table.name), part)
    people = {age: round(count) for age, count, _, _ in found}
    for age, _, row, rows in sorted(found):
        if (age < 98 and age not in _OTHER_CODES) or str(age) in layout.settings.codes.get("age", {}):
            continue
        if age < 98 and people[age] <= 2 * min(people.get(age + 1, 0), people.get(age + 2, 0)):
            continue
        starts, end = ((age - 5,), age) if age < 98 else ((90, 95), 98)
        below = [[people.get(each, 0) for each in range(start, end)] for start in starts]
        detail = f"{people[age]:,} at this age, and {sum(below[0]):,} at {starts[0]} to {end - 1}"
        advice = (
            f'In the mapping, list it under `missing` or, if real, put {age} = "{age}" under [codes.age].'
        )
        if any(is_pile(people[age], neighbours) for neighbours in below):
            cause = f"Ages pile up at {age}, which is often a code for unknown. {advice}"
            # Where ages end at 99, those who are older are few beside the people in their nineties.
            may_be_real = age < 98 or (age == 99 and 2 * people[age] <= sum(below[0]))
            stage.flag("warning" if may_be_real else "error", cause, part, row, "age", age, detail, rows)
        elif age >= 98 and people[age] > max(sum(below[0]), 1):
            cause = f"{age} was read as an age, but may be a code for unknown. {advice}"
            stage.flag("warning", cause, part, row, "age", age, detail, rows)


def is_pile(count: int, neighbours: list[int]) -> bool:
    """Whether the count is over twice its neighbours' mean, and beyond chance if all were level."""
    total, share = count + sum(neighbours), 1 / (len(neighbours) + 1)
    if count <= 2 * sum(neighbours) / len(neighbours):
        return False
    if count > 100:
        return True
    chances = (math.comb(total, n) * share**n * (1 - share) ** (total - n) for n in range(count, total + 1))
    return sum(chances) < _PILE_CHANCE

"""Columns of dates: whether the day or the month comes first, and the century of a two-digit year."""

import re
from functools import partial

from pgedb.loaders.dates import AMBIGUOUS, ORDERS, Century, ParsedDate, readings
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.staging.values import Values

Readings = dict[str, dict[str, ParsedDate]]
# This many dates all fall on days 1 to 12 by chance less than once in ten thousand.
_TOO_MANY_FOR_CHANCE = 10
_HALF_CONVERTED = (
    "Only dates after the 12th are still text, so a spreadsheet has converted the others and may have "
    "swapped their day and month. Export them again or, if they are right, set `date_order` in the mapping."
)


def read_dates(values: Values) -> None:
    dates = _parse(values, partial(_full_year, values))
    for text, (day, precision) in dates.items():
        values.parsed[text] = (None, None, day.year) if precision == "year" else (day, precision, day.year)
    values.stage.years_seen.update(day.year for day, _ in dates.values())


def read_birth_dates(values: Values) -> None:
    """A year of birth with two digits is the latest that is possible, whatever `century` says."""
    newest = max(values.stage.years_seen, default=None)
    # A round that starts in one year can end in the next.
    newest = newest and newest + bool(values.stage.run("from staged_rounds where dayofyear(starts_on) > 1"))
    dates = _parse(values, lambda digits: newest and newest - (newest - digits) % 100)
    values.parsed.update(dates)
    if any(not re.search(r"\d{4}", text) for text in dates):
        cause = "Years of two digits were read as within the last hundred years, so nobody is 100 or older."
        values.stage.problems.append(
            values.layout.problem("warning", cause, values.layout.heading_of(values.column))
        )


def _parse(values: Values, century: Century) -> dict[str, ParsedDate]:
    found: Readings = {}
    for text in values.known:
        try:
            found[text] = readings(text, century, values.layout.sheet.serial_zero)
        except ValueProblem as problem:
            values.flag("error", str(problem), text)
    given = values.layout.date_order(values.column)
    orders = [given] if given else _orders_shown(values, found)
    if len(orders) == 1 and values.layout.table.name == "events" and values.column == "date":
        values.stage.date_orders_seen.add(orders[0])
    parsed = {}
    for text, reading in found.items():
        dates = {reading[order] for order in orders if order in reading}
        if len(dates) == 1:
            parsed[text] = dates.pop()
        elif dates:
            values.flag("error", AMBIGUOUS, text)
        else:
            basis = "as `date_order` says" if given else "as the column's other dates are"
            values.flag("error", f"This date is not in {orders[0]} order, {basis}.", text)
    return parsed


def _full_year(values: Values, digits: int) -> int | None:
    if century := values.layout.settings.century:
        return century + digits
    # Cards stray into the years next to a round's own.
    near = {year + step for year in values.stage.years_seen for step in (-1, 0, 1)}
    fitting = [year for year in near if year % 100 == digits]
    return fitting[0] if len(fitting) == 1 else None


def _orders_shown(values: Values, found: Readings) -> list[str]:
    """The orders that suit most of the dates."""
    suited = {order: sum(order in reading for reading in found.values()) for order in ORDERS}
    orders = [order for order in ORDERS if suited[order] == max(suited.values())]
    _refuse_half_converted(values, found)
    doubtful = [text for text, each in found.items() if len({each[o] for o in orders if o in each}) > 1]
    seen = [order for order in orders if {order} == values.stage.date_orders_seen]
    # Another column may have too few dates to show their order, so it follows the cards' dates.
    if doubtful and seen and values.column != "date":
        cause = (
            f"The date was read {seen[0]}, as the cards' dates are. If not, set `date_order` for this table."
        )
        values.flag("warning", cause, *doubtful)
        return seen
    return orders


def _refuse_half_converted(values: Values, found: Readings) -> None:
    days = {text: {each.day.day for each in reading.values()} for text, reading in found.items()}
    converted = [text for text, reading in found.items() if len(reading) == len(ORDERS)]
    left = [text for text, reading in found.items() if len(reading) < len(ORDERS)]
    if (
        len(converted) >= _TOO_MANY_FOR_CHANCE
        and all(max(days[text]) <= 12 for text in converted)
        and left
        and all(min(days[text]) > 12 for text in left)
    ):
        values.flag("error", _HALF_CONVERTED, *converted)

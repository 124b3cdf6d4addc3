"""Reads dates in the forms that offices and spreadsheets write."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal, NamedTuple

from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.text import fold

FIRST_YEAR, LAST_YEAR = 1801, 2200
ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
AMBIGUOUS = (
    "The date could be read in more than one way. In the mapping, set "
    'date_order = "day-first", "month-first" or "year-first".'
)
NO_CENTURY = "The year has no century. In the mapping, set century = 1900 or century = 2000."
_NOT_A_DATE = "This is not a date, such as 1962-07-31, 31/07/1962, 31 July 1962 or 1962-07."
OTHER_CALENDARS = "A year of another calendar must be converted, as `compute` in the mapping can."
_NO_SERIAL = (
    "A bare number in a Stata or SPSS file is not read as a date. "
    "Give the variable a date format, or turn it "
    "into a date with `compute` in the mapping."
)
_SERIAL_ZERO = date(1899, 12, 30)
_UNKNOWN_PARTS = ("0", "00", "98", "99")
_MONTH_NAMES = (
    "january জানুয়ারি জানুয়ারী جنوری",
    "february ফেব্রুয়ারি ফেব্রুয়ারী فروری",
    "march মার্চ مارچ",
    "april এপ্রিল اپریل",
    "may মে مئی",
    "june জুন جون",
    "july জুলাই جولائی",
    "august আগস্ট اگست",
    "september সেপ্টেম্বর ستمبر",
    "october অক্টোবর اکتوبر",
    "november নভেম্বর نومبر",
    "december ডিসেম্বর دسمبر",
)
_MONTHS = {fold(name): number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTHS |= {name[:size]: number for name, number in _MONTHS.items() if name.isascii() for size in (3, 4)}
_CLOCK = (
    r"(?:t|,? |(?<=[a-z]\d{4}):)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)?"
    r"|(?<=\d)t\d\d(?:\d\d){0,2}(?:[.,]\d+)?"
)
_ZONE = r" ?(?:z|[a-z]{2,4}t|utc|gmt)? ?(?:[+-]\d\d?(?::?\d\d){0,2})? ?(?:[\[(]?[a-z][a-z_/ ]+[\])]?)?"
_TIME = re.compile(rf"(?:{_CLOCK}){_ZONE}$|(?<=^\d{{4}}-\d\d-\d\d)(?:z|[+-]\d\d:\d\d)$")
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b|(?<=\d{4})m(?=\d)"
)

# Gives the full year that two digits stand for, if that is known.
Century = Callable[[int], int | None]


class ParsedDate(NamedTuple):
    """A date known only to the month is its 15th; one known only to the year, 1 July."""

    day: date
    precision: Literal["day", "month", "year"]


def parse_date(text: str, order: str | None = None, century: Century = lambda _: None) -> ParsedDate:
    """`order` is one of ORDERS. Without it, a date that could be read in two ways is refused."""
    found = readings(text, century)
    if order is not None:
        if order not in found:
            raise ValueProblem(f"This is not a date in {order} order.")
        return found[order]
    if len(set(found.values())) > 1:
        raise ValueProblem(AMBIGUOUS)
    return next(iter(found.values()))


def readings(
    text: str, century: Century = lambda _: None, serial_zero: date | None = _SERIAL_ZERO
) -> dict[str, ParsedDate]:
    """The date under each order that allows one. A form that shows its own order is allowed by all.

    A number of five digits counts days from `serial_zero`. A time and its zone are dropped, so the date is
    the one on that zone's clock.
    """
    folded = _TIME.sub("", fold(text)[:80])
    if number := re.fullmatch(r"(\d{4,6}|\d{7,8})(?:[.,](\d+))?", folded, re.ASCII):
        digits, fraction = number[1], (number[2] or "").strip("0")
        if len(digits) == 5:
            return dict.fromkeys(ORDERS, _from_serial(int(digits), serial_zero))
        if not fraction:
            return _from_digits(digits, century)
    parts = re.findall(r"[0-9]+|[^0-9\s/.,'-]+", _FILLER.sub(" ", folded))
    words = [part for part in parts if not (part.isascii() and part.isdigit())]
    if len(parts) not in (2, 3) or len(words) > 1 or (words and words[0] not in _MONTHS):
        raise ValueProblem(_NOT_A_DATE)
    return _readings(parts, _layouts(parts, parts.index(words[0]) if words else None), century)


def _from_serial(days: int, zero: date | None) -> ParsedDate:
    if zero is None:
        raise ValueProblem(_NO_SERIAL)
    day = zero + timedelta(days=days)
    _require_year(day.year)
    return ParsedDate(day, "day")


def month_number(text: str) -> int | None:
    return _MONTHS.get(fold(text).rstrip("."))


def _from_digits(digits: str, century: Century) -> dict[str, ParsedDate]:
    if len(digits) == 4:
        if not FIRST_YEAR <= int(digits) <= LAST_YEAR:
            raise ValueProblem(_NOT_A_DATE)
        return dict.fromkeys(ORDERS, ParsedDate(date(int(digits), 7, 1), "year"))
    if len(digits) == 6:
        return _readings([digits[:4], digits[4:]], dict.fromkeys(ORDERS, "ym"), century)
    digits = digits.zfill(8)
    with suppress(ValueProblem):
        return _readings([digits[:4], digits[4:6], digits[6:]], dict.fromkeys(ORDERS, "ymd"), century)
    parts = [digits[:2], digits[2:4], digits[4:]]
    return _readings(parts, _layouts(parts, None), century)


def _layouts(parts: list[str], month_at: int | None) -> dict[str, str]:
    """What each part would be, under each order."""
    leads_with_year = len(parts[0]) == 4
    if len(parts) == 2:
        if month_at is None and not leads_with_year and len(parts[1]) != 4:
            raise ValueProblem(_NOT_A_DATE)
        if month_at == 1 and not leads_with_year:
            raise ValueProblem("The date has no year.")
        return dict.fromkeys(ORDERS, "ym" if leads_with_year and month_at != 0 else "my")
    if month_at == 0:
        return dict.fromkeys(ORDERS, "mdy")
    if leads_with_year:
        return dict.fromkeys(ORDERS, "ymd")
    if month_at == 1:
        return dict.fromkeys(ORDERS, "dmy") | ({"year-first": "ymd"} if len(parts[2]) < 4 else {})
    return ORDERS


def _readings(parts: list[str], layouts: dict[str, str], century: Century) -> dict[str, ParsedDate]:
    found, causes = {}, []
    for order, layout in layouts.items():
        try:
            found[order] = _assemble(dict(zip(layout, parts, strict=True)), century)
        except ValueProblem as problem:
            causes.append(problem)
    if not found:
        raise causes[0]
    return found


def _assemble(parts: dict[str, str], century: Century) -> ParsedDate:
    month, day = str(_MONTHS.get(parts["m"], parts["m"])), parts.get("d", "0")
    if not (parts["y"] + month + day).isdigit() or not (parts["y"] + month + day).isascii():
        raise ValueProblem(_NOT_A_DATE)
    if len(parts["y"]) not in (2, 4) or max(len(month), len(day)) > 2:
        raise ValueProblem(_NOT_A_DATE)
    year = century(int(parts["y"])) if len(parts["y"]) == 2 else int(parts["y"])
    if year is None:
        raise ValueProblem(NO_CENTURY)
    _require_year(year)
    try:
        if day not in _UNKNOWN_PARTS:
            return ParsedDate(date(year, int(month), int(day)), "day")
        if month in _UNKNOWN_PARTS:
            return ParsedDate(date(year, 7, 1), "year")
        return ParsedDate(date(year, int(month), 15), "month")
    except ValueError:
        # Nepal's months have up to 32 days, and Ethiopia's year has 13 months.
        is_foreign = year > date.today().year + 1 or day == "32" or month == "13"
        raise ValueProblem("The calendar has no such date." + f" {OTHER_CALENDARS}" * is_foreign) from None


def _require_year(year: int) -> None:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueProblem(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}. {OTHER_CALENDARS}")

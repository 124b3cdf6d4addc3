"""How years, filters, breakdowns and age groups are written, in every method and command alike.

`1962` is one round. `"1962-65"` and `"1962-1965"` are a span. A list, set or range is the years in it.
A pair such as `(1962, 1965)` is an older form, and each function here says what it makes of one.
"""

import difflib
import operator
import re
from collections.abc import Collection, Iterable
from typing import Any, TypeAlias

from pgedb.errors import QueryError

Years: TypeAlias = int | str | Iterable[int | str] | None
Choice: TypeAlias = str | Iterable[str] | None
Ages: TypeAlias = str | Iterable[int] | None
AgeSpan: TypeAlias = str | Iterable[int]
Period: TypeAlias = tuple[int, int]

_OLDEST_CUT = 130
_SPAN = re.compile(r"(\d{4})(?:\s*[-–:]\s*(\d{2}|\d{4}))?")


def parse_span(year_or_span: Any) -> Period:
    """The first and last year of `1962`, `"1962"`, `"1962-65"` or `"1962-1965"`."""
    if isinstance(year_or_span, float) and year_or_span.is_integer():
        year_or_span = int(year_or_span)
    if hasattr(year_or_span, "__index__"):
        return operator.index(year_or_span), operator.index(year_or_span)
    span = _SPAN.fullmatch(str(year_or_span).strip())
    if not span:
        raise QueryError(f"'{year_or_span}' is not a year or a span such as 1962-65.")
    ending = span[2] or span[1]
    return _ordered(int(span[1]), int(span[1][: -len(ending)] + ending))


def span_text(span: Period) -> str:
    return "-".join(map(str, dict.fromkeys(span)))


def listed_spans(years: Years) -> list[Period]:
    """Each year or span that is named, as a first and a last year. A pair names two years."""
    if years is None:
        return []
    items = years if isinstance(years, Iterable) and not isinstance(years, str) else [years]
    return sorted({parse_span(item) for item in items})


def year_set(years: Years) -> set[int]:
    """Every year that is named or lies in a named span. A pair names two years, and none between them."""
    return {year for first, last in listed_spans(years) for year in range(first, last + 1)}


def periods_of(years: Years) -> list[Period]:
    """What an analysis that can pool rounds is asked for: one span to pool, or rounds to take one by one.

    No periods means every round. A tuple or list of exactly two years is a span, as it has always been.
    """
    periods = listed_spans(years)
    if isinstance(years, tuple | list) and len(years) == 2 and all(first == last for first, last in periods):
        return [_ordered(parse_span(years[0])[0], parse_span(years[1])[0])]
    if years is not None and not periods:
        raise QueryError("The list of years is empty.")
    if len(periods) > 1 and any(first < last for first, last in periods):
        raise QueryError("A span is pooled, so it cannot be listed with other years. Ask for each in turn.")
    return periods


def one_year(year: int | str) -> int:
    first, last = parse_span(year)
    if first != last:
        raise QueryError(f"Name one round, not the span {year}.")
    return first


def require_rounds(years: Iterable[int], stored: Collection[int]) -> None:
    """Refuses the first of `years` that is not among the `stored` rounds."""
    if missing := sorted(set(years) - set(stored)):
        listed = ", ".join(map(str, sorted(set(stored)))) or "none"
        raise QueryError(f"The warehouse has no round for {missing[0]}. Its rounds: {listed}.")


def rounds_within(spans: Collection[Period], stored: Collection[int]) -> list[int]:
    """The stored rounds that lie in the spans. A span may have gaps, but both of its ends must be stored."""
    require_rounds((year for span in spans for year in span), stored)
    return sorted(year for year in stored if any(first <= year <= last for first, last in spans))


def values_of_choice(choice: object) -> list[str]:
    """A filter as a list. An empty list filters nothing."""
    if choice is None:
        return []
    items = choice if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
    return [str(item) for item in items]


def resolve_choice(name: str, choice: Choice, known: Collection[str]) -> list[str]:
    """A filter's values as `known` spells them. A misspelt value is refused, not answered with no rows."""
    values, by_folded = values_of_choice(choice), {value.casefold(): value for value in known}
    for value in values:
        if value.casefold() not in by_folded:
            close = closest(value, known)
            hint = f"Did you mean '{close}'?" if close else f"Choose from: {', '.join(known)}."
            raise QueryError(f"There is no {name} '{value}'. {hint}")
    return [value if value in known else by_folded[value.casefold()] for value in values]


def age_cuts(ages: Ages) -> list[int]:
    """The first age of each group, from "0,5,15,60" or a list."""
    given = [part.strip() for item in values_of_choice(ages) for part in item.split(",")]
    cuts = [int(age) for age in given if age.isdecimal() and len(age) < 4]
    if len(cuts) < len(given) or cuts != sorted(set(cuts)) or any(age > _OLDEST_CUT for age in cuts):
        raise QueryError(
            f"'{','.join(given)}' is not a list of ages. Give each group's first age, as in 0,5,15,60."
        )
    return cuts


def age_span(ages: AgeSpan) -> tuple[int, int]:
    """The first and last age of "10-89" or `(10, 89)`."""
    text = ages if isinstance(ages, str) else "-".join(f"{age:g}" for age in ages)
    if not (span := re.fullmatch(r"(\d{1,3})[-–:](\d{1,3})", text.strip())):
        raise QueryError(f"'{text}' is not a range of ages such as 10-89.")
    return int(span[1]), int(span[2])


def breakdown_of(by: Choice) -> dict[str, str | None]:
    """The columns of "type", "type,cause" or "type=urban", each with any one value that is asked for."""
    columns: dict[str, str | None] = {}
    for item in values_of_choice(by):
        names, has_value, value = item.partition("=")
        for name in names.split(","):
            columns[last := name.strip().casefold()] = None
        if has_value:
            columns[last] = value.strip()
    return columns


def closest(typed: str, known: Collection[str]) -> str | None:
    """The name probably meant: one spelt almost alike, else one with `typed` as a part or as initials."""
    typed, by_folded = typed.casefold(), {name.casefold(): name for name in known}
    longer = [
        name
        for name in by_folded
        if (len(typed) > 2 and typed in name) or typed == "".join(re.findall(r"(?<![^_ ])\w", name))
    ]
    close = (
        difflib.get_close_matches(typed, by_folded, n=1, cutoff=0.8)
        or sorted(longer, key=len)
        or difflib.get_close_matches(typed, by_folded, n=1)
    )
    return by_folded[close[0]] if close else None


def _ordered(first: int, last: int) -> Period:
    if last < first:
        raise QueryError(f"The span {first}-{last} ends before it begins.")
    return first, last

"""How to read the file that `--from` names, and which of its places and years to take."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import pandas as pd

from pgedb.db.choices import Choice, Period, Years, periods_of, span_text, values_of_choice
from pgedb.loaders.mapping import MappingSource
from pgedb.loaders.readers.sheet import Row
from pgedb.loaders.readers.table import TextTable
from pgedb.loaders.text import fold
from pgedb.services.demography.column_names import PLACES

_YEAR_COLUMNS = ("year", "period")
_LISTED = 12


@dataclass(frozen=True)
class TableChoices:
    """`optional` has `year` or `province` if a table without such a column is to be taken whole."""

    years: Years = None
    province: Choice = None
    mapping: MappingSource = None
    encoding: str | None = None
    sheet: str | None = None
    optional: Collection[str] = ()

    def for_second_file(self) -> "TableChoices":
        return TableChoices(self.years, self.province, encoding=self.encoding, optional=("year", "province"))

    def thinned(self, rows: Iterable[Row], columns: Mapping[int, str]) -> Iterator[Row]:
        """Spares memory on a file of every country. A row of each place and year stays, to be listed."""
        places, tests = {name: place for place, name in columns.items()}, dict[int, Callable[[str], bool]]()
        spans, wanted = periods_of(self.years), set(map(_place, values_of_choice(self.province)))
        pickable = pickable_columns(places)
        if "year" in pickable:
            tests[places[pickable["year"]]] = (lambda text: _overlaps(text, spans)) if spans else _is_first()
        if "province" in pickable:
            tests[places[pickable["province"]]] = (
                (lambda text: _place(text) in wanted) if wanted else _is_first()
            )
        tests = {place: cache(test) for place, test in tests.items()}
        seen: set[tuple[int, str]] = set()
        for number, cells in rows:
            own = {(place, cells[place]) for place in tests}
            passed = [tests[place](text) for place, text in own]
            if all(passed) or not own <= seen:
                seen |= own
                yield number, cells

    def picked(self, table: TextTable, *, must_pick: bool) -> pd.DataFrame:
        """The rows of the chosen places and years. With `must_pick`, several of either need a choice."""
        pickable, keep = pickable_columns(table.cells), pd.Series(True, range(len(table.cells)))
        spans, places = periods_of(self.years), values_of_choice(self.province)
        unpicked = []
        for option, wanted in (("province", places), ("year", list(map(span_text, spans)))):
            if (column := pickable.get(option)) is None:
                if wanted and option not in self.optional:
                    raise table.lacks(f"a column '{option}' to choose by")
                continue
            held = list(table.cells[column].dropna().unique())
            if must_pick and not wanted and len(held) > 1:
                noun = "places" if option == "province" else "years"
                unpicked.append(f"It holds {len(held):,} {noun} ({_listed(held)}). Pick one with --{option}.")
            fitting = [[text for text in held if _place(text) == _place(place)] for place in places]
            fitting = fitting if option == "province" else [_years_in(span, held) for span in spans]
            for value in (value for value, texts in zip(wanted, fitting, strict=True) if not texts):
                alike = [text for text in held if fold(value) in fold(text)]
                raise table.error(f"no row has the {column} '{value}'. It has: {_listed(alike or held)}.")
            if wanted:
                keep &= table.cells[column].isin([text for texts in fitting for text in texts]).to_numpy()
        if unpicked or not keep.any():
            raise table.error(" ".join(unpicked) or "no row has both that place and that year.")
        return table.cells[keep.to_numpy()]


def pickable_columns(columns: Iterable[object]) -> dict[str, str]:
    """The column that `--year` picks by, and that of `--province`, where the table has them."""
    held = set(columns)
    found = {"year": _YEAR_COLUMNS, "province": PLACES}
    return {option: name for option, names in found.items() for name in reversed(names) if name in held}


def _place(text: str) -> str:
    return fold(text).rstrip(".")


def _span(text: str) -> Period:
    """Of `2019`, `2015-2020` or `2019/20`. What is no year spans nothing."""
    if not (found := re.match(r"(\d{4})(?:[-/](\d{4}|\d\d))?", re.sub(r"^(\d)[,. ]", r"\1", fold(text)))):
        return 0, -1
    ending = found[2] or found[1]
    return int(found[1]), int(found[1][: -len(ending)] + ending)


def _overlaps(text: str, spans: Iterable[Period]) -> bool:
    first, last = _span(text)
    return any(first <= end and start <= last for start, end in spans)


def _years_in(span: Period, held: list[str]) -> list[str]:
    """Those that are the span or lie in it. Failing any, the latest period that holds it."""
    own = {text: _span(text) for text in held}
    within = [text for text, (first, last) in own.items() if span[0] <= first <= last <= span[1]]
    around = [text for text, (first, last) in own.items() if first <= span[0] and span[1] <= last]
    return [text for text in within if own[text] == span] or within or sorted(around, key=_span)[-1:]


def _is_first() -> Callable[[str], bool]:
    """A test that passes only the first value that it is given."""
    first: dict[None, str] = {}
    return lambda text: not fold(text) or fold(text) == first.setdefault(None, fold(text))


def _listed(texts: list[str]) -> str:
    return ", ".join(texts if len(texts) <= _LISTED else [*texts[: _LISTED - 1], "...", texts[-1]])

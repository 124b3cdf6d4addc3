"""Reads one table, from a file of any format or a DataFrame, for the commands that take no whole round."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from pgedb.errors import PgedbError
from pgedb.loaders.mapping import Settings, read_table_settings
from pgedb.loaders.numbers import choose, is_ambiguous, readings, shown_marks
from pgedb.loaders.problems import LoadError, refusal
from pgedb.loaders.readers import best_sheets, open_sheets
from pgedb.loaders.readers.frames import FrameSheet
from pgedb.loaders.readers.sheet import Header, Row, Sheet
from pgedb.loaders.text import clean, heading, is_missing, key

Source = str | os.PathLike[str] | pd.DataFrame
MappingSource = str | os.PathLike[str] | Mapping[str, Any] | None


class TableError(PgedbError):
    """A table was read, but does not hold what the command needs."""


@dataclass
class FoundTable:
    """A table whose header has been found, and whose rows are yet to be read."""

    name: str
    sheet: Sheet
    header: Header
    settings: Settings
    expected: set[str]
    # The name that each column will have, by its position.
    columns: dict[int, str]

    @classmethod
    def find(
        cls,
        source: Source,
        columns: Iterable[str],
        mapping: MappingSource = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> FoundTable:
        """`columns` are headings to expect. They tell the header from a title, and choose the sheet."""
        settings = read_table_settings(mapping, encoding=encoding, sheet=sheet)
        sheets, expected = _open(source, settings), set(map(column_name, columns))
        if settings.sheet is not None:
            listed = ", ".join(each.name for each in sheets if each.name) or "none, as it is no workbook"
            sheets = [each for each in sheets if each.name and heading(each.name) == heading(settings.sheet)]
            if not sheets:
                raise refusal(f"There is no sheet '{settings.sheet}'. Its sheets: {listed}.", name_of(source))
        known = expected | {column_name(text) for texts in settings.columns.values() for text in texts}
        if not (found := best_sheets(sheets, lambda text: column_name(text) in known)):
            raise refusal("There is no sheet with a table.", name_of(source))
        return cls.under(name_of(source), *found[0], settings, expected)

    @classmethod
    def under(
        cls, name: str, sheet: Sheet, header: Header, settings: Settings, expected: set[str]
    ) -> FoundTable:
        own = {place: column_name(text) for place, text in enumerate(header.names) if column_name(text)}
        mapped = {}
        for column, headings in settings.columns.items():
            places = [place for place in own if own[place] in map(column_name, headings)]
            if not places and column_name(column) in expected and column_name(column) not in own.values():
                raise sheet.refusal(
                    f"The mapping has `{column}` under '{headings[0]}', which is no heading here."
                )
            mapped |= dict.fromkeys(places, column_name(column))
        unmapped = {place: text for place, text in own.items() if text not in mapped.values()}
        return cls(name, sheet, header, settings, expected, dict(sorted((unmapped | mapped).items())))

    def cells(self, rows: Iterable[Row]) -> pd.DataFrame:
        names = list(self.columns.values())
        if repeated := [name for name in names if names.count(name) > 1 and name in self.expected]:
            raise self.sheet.refusal(f"Two columns are headed {repeated[0]}.", self.header.row or None)
        columns = {place: name for place, name in self.columns.items() if names.count(name) == 1}
        labels = {place: self.sheet.value_labels(place) for place in columns}
        codes = {column_name(name): each for name, each in self.settings.codes.items()}
        missing = {column_name(name): each for name, each in self.settings.missing.items()}

        @lru_cache(maxsize=100_000)
        def meaning(place: int, text: str) -> str | None:
            name, label = columns[place], clean(labels[place].get(text, text))
            if name in missing and key(text) in missing[name]:
                return "unknown" if name == "age" else None
            return (codes[name].get(key(text), label) if name in codes else label) or None

        texts = ((number, [meaning(place, cells[place]) for place in columns]) for number, cells in rows)
        filled = {number: row for number, row in texts if any(row)}
        if errors := [problem for problem in self.sheet.problems if problem.severity == "error"]:
            raise LoadError(errors)
        frame = pd.DataFrame(list(filled.values()), list(filled), list(columns.values()), dtype="str")
        return frame.assign(**{column_name(name): text for name, text in self.settings.constants.items()})


@dataclass
class TextTable:
    """Trimmed text, missing where blank, under snake_case headings and indexed by the file's row numbers."""

    name: str
    cells: pd.DataFrame
    # The decimal marks that the table's numbers show: 0.5 and 1,234,567 show a point, 1.234 shows nothing.
    decimal_marks: set[str]
    error_type: ClassVar[type[PgedbError]] = TableError

    @classmethod
    def from_source(
        cls,
        source: Source,
        columns: Iterable[str],
        *,
        mapping: MappingSource = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> Self:
        """`columns` are headings to expect, and `mapping` is a TOML file or its content."""
        return cls.of(FoundTable.find(source, columns, mapping, encoding, sheet))

    @classmethod
    def from_each_sheet(cls, source: Source, columns: Iterable[str], encoding: str | None) -> Iterator[Self]:
        expected, settings = set(map(column_name, columns)), read_table_settings(None, encoding=encoding)
        for sheet in _open(source, settings):
            name = sheet.file + (f", sheet {sheet.name}" if sheet.name else "")
            header = sheet.header(lambda text: column_name(text) in expected)
            yield cls.of(FoundTable.under(name, sheet, header, settings, expected))

    @classmethod
    def of(cls, found: FoundTable, rows: Iterable[Row] | None = None) -> Self:
        """Reads the table's rows, or only `rows` of them."""
        cells = found.cells(found.sheet.rows(found.header) if rows is None else rows)
        mark = found.settings.decimal_mark or (
            "." if any(map(found.sheet.holds_fractions, found.columns)) else ""
        )
        return cls(found.name, cells, set(mark) or marks_shown(cells.to_numpy().flat))

    def error(self, cause: str, row: object = None) -> PgedbError:
        return self.error_type(f"{self.name}{'' if row is None else f', row {row}'}: {cause}")

    def lacks(self, wanted: str) -> PgedbError:
        held = (name if self.cells[name].notna().any() else f"{name} (empty)" for name in self.cells.columns)
        return self.error(f"it needs {wanted}. Its columns are: {', '.join(held)}.")

    def require(self, column: str, purpose: str) -> None:
        if column not in self.cells:
            raise self.lacks(f"a column '{column}' {purpose}")

    def refuse_any(self, faulty: pd.Series[bool], column: str, cause: str) -> None:
        """Refuses the first faulty row, and shows what it has in the column."""
        if faulty.any():
            value = self.cells.loc[faulty, column].iloc[0]
            shown = column if pd.isna(value) else f"{column} '{value}'"
            raise self.error(f"{shown} {cause}.", faulty.idxmax())

    def parse_numbers(
        self, column: str, *, are_counts: bool = True, blanks: bool = False, signed: bool = False
    ) -> pd.Series[float]:
        """Where nothing shows the decimal mark, a count of 1,234 is over a thousand, and a rate is not."""
        mark = next(iter(self.decimal_marks)) if len(self.decimal_marks) == 1 else None

        def parse(row: object, text: str) -> float:
            if blanks and is_missing(text):
                return np.nan
            if not (found := readings(text)):
                raise self.error(
                    f"{column} is '{text}', not a number." if text else f"{column} is empty.", row
                )
            if is_ambiguous(found) and not mark and (self.decimal_marks or (are_counts and "." in text)):
                raise self.error(
                    f"{column} is {text}, and no number in the table shows whether that marks thousands "
                    "or decimals. Write the numbers without thousands marks, or with a fourth decimal.",
                    row,
                )
            number = choose(found, mark or ("," if "," in text and not are_counts else "."))
            if number < 0 and not signed:
                raise self.error(f"{column} is {text}, but must be a number of zero or more.", row)
            return number

        numbers = [parse(row, text) for row, text in self.cells[column].fillna("").items()]
        return pd.Series(numbers, self.cells.index, dtype=float)


def column_name(text: str) -> str:
    # In a life table, Lx and lx are different columns.
    return "nlx" if text == "Lx" else heading(text)


def marks_shown(texts: Iterable[object]) -> set[str]:
    return shown_marks(readings(text) for text in set(texts) if isinstance(text, str))


def name_of(source: Source) -> str:
    return "The table" if isinstance(source, pd.DataFrame) else Path(source).name


def _open(source: Source, settings: Settings) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        return [FrameSheet(source, name_of(source))]
    return list(
        open_sheets(Path(source).expanduser(), encoding=settings.encoding, separator=settings.separator)
    )

"""Reads one table, from a file of any format or a DataFrame, for the commands that take no whole round."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from pgedb.errors import PgedbError
from pgedb.loaders.numbers import choose, is_ambiguous, readings, shown_marks
from pgedb.loaders.problems import LoadError, refusal
from pgedb.loaders.readers import best_sheets, open_sheets
from pgedb.loaders.readers.frames import FrameSheet
from pgedb.loaders.readers.sheet import Header, Sheet
from pgedb.loaders.text import clean, heading

Source = str | os.PathLike[str] | pd.DataFrame


class TableError(PgedbError):
    """A table was read, but does not hold what the command needs."""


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
        cls, source: Source, columns: Iterable[str], *, sheet: str | None = None, encoding: str | None = None
    ) -> Self:
        """`columns` are headings to expect. They tell the header from a title, and choose the sheet."""
        expected, sheets = set(map(column_name, columns)), _open(source, encoding)
        if sheet is not None:
            sheets = [each for each in sheets if each.name is None or heading(each.name) == heading(sheet)]
        if not (found := best_sheets(sheets, lambda text: column_name(text) in expected)):
            raise refusal(f"There is no sheet {sheet or 'with a table'}.", name_of(source))
        return cls._of(name_of(source), *found[0], expected)

    @classmethod
    def from_each_sheet(cls, source: Source, columns: Iterable[str], encoding: str | None) -> Iterator[Self]:
        expected = set(map(column_name, columns))
        for sheet in _open(source, encoding):
            name = sheet.file + (f", sheet {sheet.name}" if sheet.name else "")
            yield cls._of(name, sheet, sheet.header(lambda text: column_name(text) in expected), expected)

    @classmethod
    def _of(cls, name: str, sheet: Sheet, header: Header, expected: set[str]) -> Self:
        names = [column_name(text) for text in header.names]
        if repeated := [each for each in names if names.count(each) > 1 and each in expected]:
            raise sheet.refusal(f"Two columns are headed {repeated[0]}.", header.row or None)
        labels = {at: sheet.value_labels(at) for at, own in enumerate(names) if own and names.count(own) == 1}
        rows = {}
        for number, cells in sheet.rows(header):
            texts = [clean(labels[at].get(cells[at], cells[at])) or None for at in labels]
            if any(texts):
                rows[number] = texts
        if errors := [problem for problem in sheet.problems if problem.severity == "error"]:
            raise LoadError(errors)
        frame = pd.DataFrame(list(rows.values()), list(rows), [names[at] for at in labels], dtype="str")
        if any(map(sheet.holds_fractions, labels)):
            return cls(name, frame, {"."})
        return cls(name, frame, marks_shown(frame.to_numpy().flat))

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
            if not text and blanks:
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


def _open(source: Source, encoding: str | None) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        return [FrameSheet(source, name_of(source))]
    return list(open_sheets(Path(source), encoding=encoding))

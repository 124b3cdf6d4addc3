"""Reads one table, from a file of any format or a DataFrame, for the commands that take no whole round."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from pgedb.errors import PgedbError
from pgedb.loaders.mapping import read_table_settings
from pgedb.loaders.numbers import choose, is_ambiguous, readings, shown_marks
from pgedb.loaders.readers.found_table import FoundTable, Source, column_name, sheets_of
from pgedb.loaders.readers.sheet import Row
from pgedb.loaders.text import is_missing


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
    def from_source(cls, source: Source, columns: Iterable[str], **reading: Any) -> Self:
        """The arguments are those of `FoundTable.find`."""
        return cls.of(FoundTable.find(source, columns, **reading))

    @classmethod
    def from_each_sheet(cls, source: Source, columns: Iterable[str], encoding: str | None) -> Iterator[Self]:
        expected, settings = set(map(column_name, columns)), read_table_settings(None, encoding=encoding)
        for sheet in sheets_of(source, settings):
            name = sheet.file + (f", sheet {sheet.name}" if sheet.name else "")
            header = sheet.header(lambda text: column_name(text) in expected)
            yield cls.of(FoundTable.under(name, sheet, header, settings, expected))

    @classmethod
    def of(cls, found: FoundTable, rows: Iterable[Row] | None = None) -> Self:
        """Reads the table's rows, or only `rows` of them."""
        cells = found.cells(found.rows() if rows is None else rows)
        mark = found.settings.decimal_mark or (
            "." if any(map(found.sheet.holds_fractions, found.places_in_file)) else ""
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
                    "or decimals. Write the numbers without thousands marks or with a fourth decimal, "
                    "or set `decimal_mark` in a mapping.",
                    row,
                )
            number = choose(found, mark or ("," if "," in text and not are_counts else "."))
            if number < 0 and not signed:
                raise self.error(f"{column} is {text}, but must be a number of zero or more.", row)
            return number

        numbers = [parse(row, text) for row, text in self.cells[column].fillna("").items()]
        return pd.Series(numbers, self.cells.index, dtype=float)


def marks_shown(texts: Iterable[object]) -> set[str]:
    return shown_marks(readings(text) for text in set(texts) if isinstance(text, str))

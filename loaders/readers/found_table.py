"""Finds one table in a file or DataFrame, and applies a mapping to its rows."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from pgedb.loaders.expressions import ExpressionError, evaluate
from pgedb.loaders.mapping import MappingSource, Settings, read_table_settings
from pgedb.loaders.problems import LoadError, refusal
from pgedb.loaders.readers import best_sheets, open_sheets
from pgedb.loaders.readers.frames import FrameSheet
from pgedb.loaders.readers.sheet import Header, Row, Sheet
from pgedb.loaders.text import clean, heading, key

Source = str | os.PathLike[str] | pd.DataFrame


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
        sheets, expected = sheets_of(source, settings), set(map(column_name, columns))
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
        mapped: dict[int, str] = {}
        for column, headings in settings.columns.items():
            places = [place for place in own if own[place] in map(column_name, headings)]
            if not places and column_name(column) in expected and column_name(column) not in own.values():
                raise sheet.refusal(
                    f"The mapping has `{column}` under '{headings[0]}', which is no heading here."
                )
            mapped |= dict.fromkeys(places, column_name(column))
        unmapped = {place: text for place, text in own.items() if text not in mapped.values()}
        return cls(name, sheet, header, settings, expected, dict(sorted((unmapped | mapped).items())))

    @property
    def places_in_file(self) -> list[int]:
        return [place for place in self.columns if place < len(self.header.names)]

    def rows(self) -> Iterator[Row]:
        """The rows that `where` keeps. What `compute` makes is added to each, and to `columns`."""
        rows, where, compute = self.sheet.rows(self.header), self.settings.where, self.settings.compute
        if not (where or compute):
            return rows
        held = dict(rows)
        places = {
            form: at for at, text in enumerate(self.header.names) for form in (heading(text), text.lower())
        }
        given: dict[str, list[Any]] = {"pgedb_row": list(held)}
        for expression in filter(None, [where, *compute.values()]):
            for name in expression.columns:
                if name not in places:
                    raise self.sheet.refusal(
                        f"`{expression.setting}` names '{name}', which is no heading here."
                    )
                given[name] = [clean(cells[places[name]]) or None for cells in held.values()]
        with duckdb.connect() as database:
            database.register("given", pd.DataFrame(given, dtype="str").astype({"pgedb_row": int}))
            try:
                evaluate(database, "select * from given", where, compute)
            except ExpressionError as error:
                raise self.sheet.refusal(str(error), next(iter(error.rows), None)) from None
            computed = database.execute("select * from computed order by pgedb_row").fetchall()
        added = dict(enumerate(map(column_name, compute), len(self.header.names)))
        self.columns = {at: name for at, name in self.columns.items() if name not in added.values()} | added
        return ((number, [*held[number], *(text or "" for text in texts)]) for number, *texts in computed)

    def cells(self, rows: Iterable[Row]) -> pd.DataFrame:
        names = list(self.columns.values())
        if repeated := [name for name in names if names.count(name) > 1 and name in self.expected]:
            raise self.sheet.refusal(f"Two columns are headed {repeated[0]}.", self.header.row or None)
        columns = {place: name for place, name in self.columns.items() if names.count(name) == 1}
        labels = {place: self.sheet.value_labels(place) for place in self.places_in_file}
        codes = {column_name(name): each for name, each in self.settings.codes.items()}
        missing = {column_name(name): each for name, each in self.settings.missing.items()}

        @lru_cache(maxsize=100_000)
        def meaning(place: int, text: str) -> str | None:
            name, label = columns[place], clean(labels.get(place, {}).get(text, text))
            if name in missing and key(text) in missing[name]:
                return "unknown" if name == "age" else None
            return (codes[name].get(key(text), label) if name in codes else label) or None

        texts = ((number, [meaning(place, cells[place]) for place in columns]) for number, cells in rows)
        filled = {number: row for number, row in texts if any(row)}
        if errors := [problem for problem in self.sheet.problems if problem.severity == "error"]:
            raise LoadError(errors)
        frame = pd.DataFrame(list(filled.values()), list(filled), list(columns.values()), dtype="str")
        return frame.assign(**{column_name(name): text for name, text in self.settings.constants.items()})


def column_name(text: str) -> str:
    # In a life table, Lx and lx are different columns.
    return "nlx" if text == "Lx" else heading(text)


def name_of(source: Source) -> str:
    return "The table" if isinstance(source, pd.DataFrame) else Path(source).name


def sheets_of(source: Source, settings: Settings) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        return [FrameSheet(source, name_of(source))]
    return list(
        open_sheets(Path(source).expanduser(), encoding=settings.encoding, separator=settings.separator)
    )

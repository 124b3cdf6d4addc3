"""A user's table of rates or counts, as `--from FILE` reads it.

Columns such as `province` and `sex` split one file into several tables.
"""

import datetime
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from pgedb.errors import PgedbError
from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.services.demography.column_names import LABELS, NAMES, find_column
from pgedb.services.estimates import Choice

Source = str | os.PathLike[str] | pd.DataFrame
AgeRange = tuple[int, int | None]

_TOTAL = re.compile(r"all( ages)?|totals?|sum", re.IGNORECASE)
_UNKNOWN = re.compile(r"|unknown|unk|not (stated|known|reported)|n/?[as]|missing|dk|\?", re.IGNORECASE)
_SEXES = {
    "male": {"male", "males", "m", "men", "1"},
    "female": {"female", "females", "f", "women", "2"},
    "both": {"both", "both sexes", "b", "total", "t", "all", "persons"},
}


class TableError(PgedbError):
    """A table given to a demographic service cannot be read."""


def _as_cells(frame: pd.DataFrame) -> pd.DataFrame:
    """As a file's reader gives them. A named index, such as the age, is a column too."""
    named = frame.reset_index(drop=not any(frame.index.names))
    names = [str(name).strip() for name in named]
    names = ["nlx" if name == "Lx" else re.sub(r"\W+", "_", name.lower()) for name in names]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise TableError(f"The table has two columns called '{repeated[0]}'.")
    cells = named.set_axis(names, axis="columns").convert_dtypes().astype("str")
    return (
        cells.apply(lambda column: column.str.strip()).replace("", np.nan).set_axis(range(1, len(cells) + 1))
    )


@dataclass(frozen=True)
class PlainTable:
    """`cells` is text, indexed by the file's row numbers."""

    name: str
    cells: pd.DataFrame
    labels: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Source, *roles: str) -> "PlainTable":
        if isinstance(source, pd.DataFrame):
            table = cls("The table", _as_cells(source))
        else:
            from pgedb.loaders import read_table

            expected = [name for role in roles for name in NAMES[role].split()]
            table = cls(Path(source).name, read_table(Path(source), columns=expected))
        if table.cells.empty:
            raise table.error("there are no rows.")
        return table

    def error(self, cause: str, row: object = None) -> TableError:
        where = [self.name, *self.labels.values(), *([] if row is None else [f"row {row}"])]
        return TableError(f"{', '.join(where)}: {cause}")

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except MethodError as refusal:
            raise self.error(str(refusal)) from refusal

    def column(self, role: str) -> str | None:
        found = find_column([name for name in self.cells if self.cells[name].notna().any()], role)
        return found and found[0]

    def has(self, *roles: str) -> bool:
        return all(self.column(role) for role in roles)

    def lacks(self, wanted: str) -> TableError:
        return self.error(f"it needs {wanted}. Its columns are: {', '.join(map(str, self.cells))}.")

    def numbers(self, role: str, *, blanks: bool = False, signed: bool = False, per: float = 1) -> Floats:
        """Divided by `per`, or by the multiplier in the column's name or in a column `unit`."""
        from pgedb.loaders.numbers import parse_numbers

        if not 0 < per < np.inf:
            raise TableError("The number of people that rates are given for must be above zero.")
        name = self.column(role)
        if name is None:
            raise self.lacks(f"a column '{NAMES[role].split()[0]}'")
        texts = self.cells[name].fillna("")
        try:
            values = floats([np.nan if value is None else value for value in parse_numbers(list(texts))])
        except ValueError:
            values = floats([self._number(row, name, text) for row, text in texts.items()])
        for (row, text), value in zip(texts.items(), values, strict=True):
            if np.isnan(value) and not (blanks and not text):
                raise self.error(f"{name} is '{text}', not a number." if text else f"{name} is empty.", row)
            if np.isinf(value) or (value < 0 and not signed):
                raise self.error(f"{name} is {text}, but must be a number of zero or more.", row)
        _, named = find_column([name], role) or (name, 1.0)
        if name == "estimate" and "unit" in self.cells and self.cells["unit"].str.contains("1,?000").all():
            named = 1000
        return values / (named if named != 1 else per)

    def _number(self, row: object, name: str, text: str) -> float:
        from pgedb.loaders.numbers import parse_number

        try:
            return parse_number(text) if text else np.nan
        except ValueError as problem:
            raise self.error(f"{name}: {problem}", row) from problem

    def date(self, role: str) -> datetime.date:
        row, text = next(iter(self.cells[str(self.column(role))].dropna().items()))
        try:
            return datetime.date.fromisoformat(text[:10])
        except ValueError as problem:
            raise self.error(f"'{text}' is not a date such as 2001-10-31.", row) from problem

    def with_sexes_in_rows(self) -> "PlainTable":
        """Turns counts under the headings `male` and `female` into a column of counts and one of sexes."""
        sexes = [name for name in self.cells if name in _SEXES["male"] | _SEXES["female"]]
        if len(sexes) != 2 or "sex" in self.cells:
            return self
        kept = [name for name in self.cells if name in LABELS or name == self.column("age")]
        long = self.cells.melt(kept, sexes, var_name="sex", value_name="count", ignore_index=False)
        return replace(self, cells=long)

    def split(self, only: Mapping[str, Choice], *, across: tuple[str, ...] = ()) -> list["PlainTable"]:
        """One table for each set of labels, leaving out those that differ from `only`.

        Labels in `across` stay as columns. A sex asked of a file with no such column is taken on trust.
        """
        cells = self.cells.rename(columns={} if "sex" in self.cells else {"gender": "sex"})
        if "sex" in cells:
            cells = cells.assign(sex=[self._sex(row, text) for row, text in cells["sex"].fillna("").items()])
        for label, wanted in only.items():
            if not wanted or (label == "sex" and label not in cells):
                continue
            if label not in cells:
                raise self.lacks(f"a column '{label}' to choose by")
            held, values = cells[label].str.casefold(), [wanted] if isinstance(wanted, str) else list(wanted)
            if absent := [value for value in values if value.casefold() not in set(held)]:
                choices = ", ".join(cells[label].dropna().unique())
                raise self.error(f"no row has the {label} '{absent[0]}'. It has: {choices}.")
            cells = cells[held.isin([value.casefold() for value in values])]
        names = [name for name in self.label_columns(cells) if name not in across]
        if not names:
            return [replace(self, cells=cells)]
        groups = cells.fillna(dict.fromkeys(names, "")).groupby(names, sort=False)
        return [
            replace(self, cells=rows, labels=dict(zip(names, map(str, values), strict=True)))
            for values, rows in groups
        ]

    @staticmethod
    def label_columns(cells: pd.DataFrame) -> list[str]:
        return [name for name in cells.columns if name in LABELS]

    def matching(self, labels: Mapping[str, Choice]) -> "PlainTable":
        """The one table in this file that goes with another file's labels."""
        shared = {name: label for name, label in labels.items() if name in self.cells or name == "sex"}
        first, *others = self.split(shared)
        if others:
            differing = next(name for name, label in first.labels.items() if label != others[0].labels[name])
            raise self.error(f"several tables would do. Keep one {differing}.")
        return first

    def _sex(self, row: object, text: str) -> str:
        for sex, spellings in _SEXES.items():
            if text.casefold() in spellings:
                return sex
        raise self.error(f"sex is '{text}', not male, female or both.", row)

    def by_age(self) -> "AgeTable":
        """The rows in order of age, without their total."""
        column = self.column("age")
        if column is None:
            raise self.lacks("a column 'age'")
        texts = self.cells[column].fillna("")
        unknown = texts.map(lambda text: bool(_UNKNOWN.fullmatch(text)))
        known = ~unknown & ~texts.map(lambda text: bool(_TOTAL.fullmatch(text)))
        ranges = [self._age(row, text) for row, text in texts[known].items()]
        if not ranges:
            raise self.error("no row has an age.")
        order = sorted(range(len(ranges)), key=lambda place: ranges[place][0])
        cells, ranges = self.cells[known].iloc[order], [ranges[place] for place in order]
        for (above, row), ((first, last), (following, _)) in zip(
            pairwise(cells.index), pairwise(ranges), strict=True
        ):
            if last is None or following <= last:
                raise self.error(f"age {texts[row]} repeats or overlaps {texts[above]} in row {above}.", row)
            if first < last < following - 1:
                raise self.error(f"no row covers the ages between {texts[above]} and {texts[row]}.", row)
        # A row with no age is often a total or a remark, so only a stated "unknown" is spread.
        return AgeTable(self.name, cells, self.labels, ranges, self.cells[unknown & (texts != "")])

    def _age(self, row: object, text: str) -> AgeRange:
        from pgedb.loaders.ages import parse_age

        try:
            first, last = parse_age(text)
        except ValueError as problem:
            raise self.error(f"age: {problem}", row) from problem
        return first, last


@dataclass(frozen=True)
class AgeTable(PlainTable):
    """A bare number stands for the ages from it to the next row's."""

    ranges: list[AgeRange] = field(default_factory=list)
    unknown: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def ages(self) -> Floats:
        return floats([first for first, _ in self.ranges])

    def counts(self, role: str) -> Floats:
        """With those of unknown age spread in proportion."""
        known, rest = self.numbers(role), PlainTable(self.name, self.unknown, self.labels)
        if rest.column(role) != self.column(role) or known.sum() == 0:
            return known
        return floats(known * (1 + np.nansum(rest.numbers(role, blanks=True)) / known.sum()))

    def rates(self, events: str, exposure: str) -> Floats:
        numerators, denominators = self.counts(events), self.counts(exposure)
        if (empty := np.flatnonzero(denominators == 0)).size:
            raise self.error(
                f"{self.column(exposure)} is 0, so there is no rate.", self.cells.index[empty[0]]
            )
        return numerators / denominators

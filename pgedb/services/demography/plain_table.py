"""A user's table of rates or counts, as `--from FILE` reads it.

Columns such as `province` and `sex` split one file into several tables.
"""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice, pairwise

import numpy as np
import pandas as pd

from pgedb.db.choices import Choice, resolve_choice, values_of_choice
from pgedb.errors import PgedbError
from pgedb.loaders import ValueProblem
from pgedb.loaders.ages import Age, parse_age
from pgedb.loaders.dates import parse_date
from pgedb.loaders.numbers import readings
from pgedb.loaders.readers.found_table import FoundTable
from pgedb.loaders.readers.found_table import Source as Source
from pgedb.loaders.readers.table import TableError, TextTable
from pgedb.loaders.text import fold, is_missing
from pgedb.methods.checks import SEXES, Floats, MethodError, floats
from pgedb.services.demography import published_tables
from pgedb.services.demography.column_names import COUNTS, LABELS, NAMES, find_column, sex_named
from pgedb.services.demography.table_choices import TableChoices

_TOTAL = re.compile(r"all( ages)?|(grand |sub-?)?totals?|sum")
# What a column headed only `male` or `female` holds, by the first role that the command reads.
_UNDER_A_SEX = {"people": "count", "mx": "mx"}


@dataclass
class PlainTable(TextTable):
    """Its columns are known by the roles in column_names.py. `labels` say whose figures it holds."""

    labels: dict[str, str] = field(default_factory=dict)
    # What had to be assumed in reading it.
    note: str | None = None
    # Whose figures it holds: as its label says, else as `split` was told.
    sex: str = field(default="both", kw_only=True)

    @classmethod
    def read(cls, source: Source, choices: TableChoices, key: str, *roles: str) -> "PlainTable":
        """`key` is the role of the column that every row needs; the other roles help to find the headings."""
        names = [name for role in (key, *roles) for name in NAMES[role].split()]
        found = FoundTable.find(
            source, [*names, *published_tables.HEADINGS], choices.mapping, choices.encoding, choices.sheet
        )
        # Two columns of one of these names are refused. Two of lx may be lx and Lx, and are both left out.
        found.expected = {*names, "year", "sex"} - {"lx"}
        rows = found.rows()
        top = list(islice(rows, 100))
        if agency := published_tables.recognise(found, top) if key == "age" else None:
            # Some of the WHO's files have a row of tags, such as #date+year, under the header.
            top = [row for row in top if not row[1][0].startswith("#")]
            table = cls.of(found, choices.thinned(chain(top, rows), found.columns))
            table.cells = published_tables.made_plain(agency, found, table.cells)
        else:
            table = cls.of(found, chain(top, rows))
        if not found.settings.decimal_mark and (
            isinstance(source, pd.DataFrame) or (agency and not table.decimal_marks)
        ):
            table.decimal_marks = {"."}
        table._keep_data_rows(key)
        table.cells = choices.picked(table, must_pick=bool(agency))
        if not agency and roles[0] in _UNDER_A_SEX:
            table._stack_sexes(roles)
        if not found.sheet.visible:
            table.note = " ".join(filter(None, [table.note, f"The sheet {found.sheet.name} is hidden."]))
        return table

    def _keep_data_rows(self, key: str) -> None:
        if self.cells.empty:
            raise self.error("there are no rows.")
        if (column := self.column(key)) is None:
            raise self.lacks(f"a column '{key}'")
        texts = self.cells.fillna("")
        self.cells = self.cells.loc[list(map(_is_data, texts.pop(column), texts.to_numpy()))]
        if self.cells.empty:
            raise self.error(f"no row has both {column} and a number.")
        for row in self.cells.index[self.cells[column].isna()]:
            raise self.error(f"{column} is empty. Fill it in, or write 'total' or 'unknown'.", row)

    def _stack_sexes(self, roles: tuple[str, ...]) -> None:
        """Counts by sex take the place of a total. Rates by sex serve only where nothing else would."""
        bare = [name for name in self.cells.columns if sex_named(name) in {"male", "female"}]
        others = replace(self, cells=self.cells.drop(columns=bare if len(bare) == 2 else []))
        are_counts = roles[0] == "people"
        if (are_counts and len(bare) == 2) or not any(map(others.has, roles)):
            with_total = len(bare) == 2 and not are_counts
            stacked = published_tables.sexes_in_rows(self.cells, _UNDER_A_SEX[roles[0]], totals=with_total)
            if stacked is not self.cells and bare and not are_counts:
                self.note = "The columns for each sex are taken to be death rates."
            self.cells = stacked

    def error(self, cause: str, row: object = None) -> PgedbError:
        return TextTable.error(replace(self, name=", ".join([self.name, *self.labels.values()])), cause, row)

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except MethodError as refusal:
            raise self.error(str(refusal)) from refusal

    def column(self, role: str) -> str | None:
        found = find_column([name for name in self.cells.columns if self.cells[name].notna().any()], role)
        return found and found[0]

    def has(self, *roles: str) -> bool:
        return all(self.column(role) for role in roles)

    def numbers(self, role: str, *, blanks: bool = False, signed: bool = False, per: float = 1) -> Floats:
        """Divided by `per`, or by the multiplier in the column's name or in a column `unit`."""
        if not 0 < per < np.inf:
            raise TableError("The number of people that rates are given for must be above zero.")
        name = self.column(role)
        if name is None:
            raise self.lacks(f"a column '{NAMES[role].split()[0]}'")
        values = floats(self.parse_numbers(name, are_counts=role in COUNTS, blanks=blanks, signed=signed))
        _, named = find_column([name], role) or (name, 1.0)
        if name == "estimate" and "unit" in self.cells and self.cells["unit"].str.contains("1,?000").all():
            named = 1000
        return values / (named if named != 1 else per)

    def years_between_counts(self) -> float:
        if not self.has("first_date", "last_date"):
            raise self.lacks("the counts' dates in columns 'date1' and 'date2', or else --interval")
        return (self._date("last_date") - self._date("first_date")).days / 365.25

    def _date(self, role: str) -> datetime.date:
        row, text = next(iter(self.cells[str(self.column(role))].dropna().items()))
        try:
            return parse_date(text).day
        except ValueProblem as problem:
            raise self.error(f"the date is '{text}'. {problem} Write it as in 2001-10-31.", row) from problem

    def split(self, only: Mapping[str, Choice], *, across: tuple[str, ...] = ()) -> list["PlainTable"]:
        """One table for each set of labels, leaving out those that differ from `only`.

        Labels in `across` stay as columns. A sex asked of a file with no such column is taken on trust.
        """
        cells = self.cells.rename(columns={} if "sex" in self.cells else {"gender": "sex"})
        if "sex" in cells:
            cells = cells.assign(sex=[self._sex(row, text) for row, text in cells["sex"].fillna("").items()])
        sex = self.sex
        for label, wanted in only.items():
            if not wanted:
                continue
            if label == "sex" and label not in cells and len(values_of_choice(wanted)) == 1:
                (sex,) = resolve_choice("sex", wanted, SEXES)
                continue
            if label not in cells:
                raise self.lacks(f"a column '{label}' to choose by")
            held, values = cells[label].str.casefold(), values_of_choice(wanted)
            if absent := [value for value in values if value.casefold() not in set(held)]:
                choices = ", ".join(cells[label].dropna().unique())
                raise self.error(f"no row has the {label} '{absent[0]}'. It has: {choices}.")
            cells = cells[held.isin([value.casefold() for value in values])]
        names = [
            name for name in self.label_columns(cells) if name not in across and cells[name].notna().any()
        ]
        if not names:
            return [replace(self, cells=cells, sex=sex)]
        groups = cells.assign(**{name: self._one_spelling(cells[name]) for name in names}).groupby(
            names, sort=False
        )
        parts = ((dict(zip(names, map(str, values), strict=True)), rows) for values, rows in groups)
        return [replace(self, cells=rows, labels=own, sex=own.get("sex", sex)) for own, rows in parts]

    def _one_spelling(self, labels: "pd.Series[str]") -> "pd.Series[str]":
        for row in labels.index[labels.isna()]:
            raise self.error(f"{labels.name} is empty.", row)
        return labels.groupby(labels.map(fold).str.rstrip(".").to_numpy()).transform("first")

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
        if sex := sex_named(text):
            return sex
        raise self.error(f"sex is '{text}', not male, female or both.", row)

    def by_age(self) -> "AgeTable":
        """The rows in order of age."""
        texts = self.cells[str(self.column("age"))]
        known = ~texts.map(is_missing).astype(bool)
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
        return AgeTable(
            self.name, cells, self.decimal_marks, self.labels, self.note, ranges, self.cells[~known]
        )

    def _age(self, row: object, text: str) -> Age:
        try:
            return parse_age(text)
        except ValueProblem as problem:
            raise self.error(f"age is '{text}'. {problem}", row) from problem


@dataclass
class AgeTable(PlainTable):
    """A bare number stands for the ages from it to the next row's."""

    ranges: list[Age] = field(default_factory=list)
    unknown: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def ages(self) -> Floats:
        return floats([first for first, _ in self.ranges])

    def counts(self, role: str) -> Floats:
        """With those of unknown age spread in proportion."""
        known, rest = self.numbers(role), replace(self, cells=self.unknown)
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


def _is_data(key: str, others: Iterable[str]) -> bool:
    """Whether a row is neither a total nor a remark. `key` is its age or year."""
    if any(character.isdigit() for character in key):
        return True
    is_total = any(_TOTAL.fullmatch(fold(text)) for text in ([key] if key else others))
    return not is_total and any(map(readings, others))

"""The tables and columns that a load reads.

The loader's headings and parsing, the columns that it writes, their comments in the database, the template
and the reference in docs/loading.md all come from the TOML files of this folder.
"""

from collections import Counter
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from pgedb.catalogue.reading import Entry, mistake_in, read_entries
from pgedb.errors import BuildError

# Each kind has its reader in `loaders/staging/kinds.py`. A folded column becomes part of another.
ColumnKind = Literal[
    "code", "label", "reference", "match", "text",
    "system", "systems", "event", "raised", "deck", "sex", "residence", "estimator", "ratio", "yes_no",
    "cards", "clusters", "people", "amount", "size", "factor", "share", "weight", "parity",
    "year", "month", "day", "date", "birth_date", "age", "mother_age", "folded",
]  # fmt: skip
PRIVATE_TABLE = "card_identities"


class InputColumn(Entry, frozen=True):
    # How its cells are read.
    kind: ColumnKind
    # Whole sentences, for the template, the docs and the column's comment.
    meaning: str
    # Other headings that it goes by, in lower case with underscores.
    aliases: tuple[str, ...] = ()
    # Whether the table must have the column, with no empty cell.
    required: bool = False
    # What is stored for an empty cell.
    default: bool | int | float | str | None = None
    # Whether it identifies a person, and so is stored apart from the card.
    private: bool = False
    # False if the loader works out what to store, as it turns an area's code into the area's key.
    stored_as_read: bool = True
    # The heading of its section.
    name: str = ""

    @property
    def stored_columns(self) -> dict[str, str]:
        """The warehouse's columns that take this column's values as they were read, with their comments."""
        if not self.stored_as_read or self.kind == "folded":
            return {}
        if self.kind in ("age", "mother_age"):
            return {
                f"{self.name}_from": f"{self.meaning} This is the age, or the group's first.",
                f"{self.name}_to": f"The last age of the group from {self.name}_from; empty if open.",
            }
        return {self.name: self.meaning}


class InputTable(Entry, frozen=True):
    # What one row is.
    row: str
    # The warehouse's table that takes the rows.
    stored_in: str
    # The columns that say what a row is about. A row of totals says "Total" in one of them.
    labels: tuple[str, ...]
    # The column that a row of totals sums.
    measure: str | None = None
    # A pattern of the headings that pgedb's own outputs put beside the columns. They need no warning.
    ignored_headings: str = ""
    # The heading of its section, and the entries in the file of that name.
    name: str = ""
    columns: tuple[InputColumn, ...] = ()

    def __getitem__(self, name: str) -> InputColumn:
        return next(column for column in self.columns if column.name == name)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def parsed_columns(self) -> list[InputColumn]:
        return [column for column in self.columns if column.kind != "folded"]


def read_input_tables(folder: Path) -> dict[str, InputTable]:
    tables = {}
    for name, table in read_entries(folder / "tables.toml", InputTable).items():
        entries = read_entries(folder / f"{name}.toml", InputColumn)
        if unknown := {*table.labels, table.measure} - {*entries, None}:
            raise mistake_in(folder / "tables.toml", name, f"{name}.toml has no column {unknown.pop()}.")
        headings = Counter(each for column, entry in entries.items() for each in (column, *entry.aliases))
        if repeated := [heading for heading, count in headings.items() if count > 1]:
            raise BuildError(f"{name}.toml: two columns go by the heading {repeated[0]}.")
        columns = tuple(replace(entry, name=column) for column, entry in entries.items())
        tables[name] = replace(table, name=name, columns=columns)
    return tables


INPUT_TABLES = read_input_tables(Path(__file__).parent)


def columns_stored_in(relation: str) -> list[InputColumn]:
    """The input columns whose values a table of the warehouse takes."""
    return [
        column
        for table in INPUT_TABLES.values()
        for column in table.columns
        if column.stored_columns and relation == (PRIVATE_TABLE if column.private else table.stored_in)
    ]


def stored_comments(relation: str) -> dict[str, str]:
    return {name: text for each in columns_stored_in(relation) for name, text in each.stored_columns.items()}

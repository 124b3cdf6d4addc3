"""Where the columns of an input table are in one file or sheet, and what the file says about them."""

import re
from dataclasses import dataclass, field

from msgspec.structs import replace

from pgedb.catalogue.inputs import INPUT_TABLES, InputColumn, InputTable
from pgedb.loaders.dates import ORDERS
from pgedb.loaders.expressions import Expression
from pgedb.loaders.further_columns import identifies_a_person
from pgedb.loaders.mapping import Settings
from pgedb.loaders.problems import Problem, Severity
from pgedb.loaders.readers.sheet import Header, Sheet
from pgedb.loaders.text import fold, heading

_LEGEND = re.compile(r"(\d+) ?= ?([^\d,;/)\]]+)|([^\d\s,;/(\[]+) ?= ?(\d+)")
# A population table may have a count for each sex, in place of `sex` and `count`.
SEX_COUNTS = ("male", "female", "unknown_sex")


@dataclass
class Layout:
    """Where each column is in a sheet."""

    table: InputTable
    sheet: Sheet
    header: Header
    settings: Settings
    positions: dict[str, int] = field(default_factory=dict)
    # The mapping's expressions that apply here, and the positions of the office's columns that they name.
    where: Expression | None = None
    computed: dict[str, Expression] = field(default_factory=dict)
    named: dict[str, int] = field(default_factory=dict)
    computed_fractions: set[str] = field(default_factory=set)

    @property
    def further_columns(self) -> list[InputColumn]:
        """The kept columns and the identifiers that the sheet has."""
        own = INPUT_TABLES[self.table.name].names
        return [column for column in self.table.columns if column.name not in own and self.has(column.name)]

    @property
    def kept(self) -> list[str]:
        return [column.name for column in self.further_columns if not column.private]

    @property
    def positions_read(self) -> list[int]:
        return sorted({*self.positions.values(), *self.named.values()})

    @property
    def has_sexes_in_columns(self) -> bool:
        return any(name in self.positions or name in self.computed for name in SEX_COUNTS)

    def has(self, column: str) -> bool:
        return column in self.positions or column in self.computed or column in self.settings.constants

    def leave_out(self, names: list[str]) -> None:
        columns = tuple(column for column in self.table.columns if column.name not in names)
        labels = tuple(name for name in self.table.labels if name not in names)
        self.table = replace(self.table, columns=columns, labels=labels)

    def sources_of(self, column: str) -> set[int]:
        """The positions of the office's columns that a column is read or computed from."""
        if column in self.computed:
            return {self.named[name] for name in self.computed[column].columns}
        return {self.positions[column]} if column in self.positions else set()

    def is_private(self, column: str | None) -> bool:
        """Whether a column's values may identify a person, and so must not be shown."""
        return any(each.private for each in self.table.columns if each.name == column)

    @property
    def holds_names(self) -> bool:
        """Whether any of the office's columns, read or not, may identify a person."""
        is_read = any(each.private and self.has(each.name) for each in self.table.columns)
        is_of_people = self.table.name in ("events", "population")
        return is_read or (
            is_of_people and any(identifies_a_person(heading(name)) for name in self.header.names)
        )

    def heading_of(self, column: str) -> str:
        return self.header.names[self.positions[column]] if column in self.positions else column

    def labels(self, column: str) -> dict[str, str]:
        """Value labels, or a legend in the heading such as `Sex (1=male, 2=female)`."""
        if column not in self.positions:
            return {}
        legend = {a or d: (b or c).strip() for a, b, c, d in _LEGEND.findall(fold(self.heading_of(column)))}
        return legend | self.sheet.value_labels(self.positions[column])

    def labels_to_apply(self, column: str) -> dict[str, str]:
        """The value labels, unless they only describe codes: area 110 stays 110, whatever its village."""
        labels = self.labels(column)
        if self.table[column].kind != "code":
            return labels
        # Stata's `encode` numbers each file's codes afresh from 1, and keeps the real ones as labels.
        is_encoded = labels.keys() == set(map(str, range(1, len(labels) + 1)))
        is_wanted = is_encoded or column == "province" or all(map(str.isdigit, labels.values()))
        return labels if is_wanted and len(set(labels.values())) == len(labels) else {}

    def holds_fractions(self, column: str) -> bool:
        sources = SEX_COUNTS if column == "count" and self.has_sexes_in_columns else [column]
        return bool(self.computed_fractions.intersection(sources)) or any(
            self.sheet.holds_fractions(self.positions[name]) for name in sources if name in self.positions
        )

    def date_order(self, column: str) -> str | None:
        """As set, or as in a heading such as `Date (dd/mm/yyyy)`."""
        pattern = re.search(r"\b([dmy])\1+\W([dmy])\2+\W([dmy])\3+", fold(self.heading_of(column)))
        headed = [
            order for order, letters in ORDERS.items() if pattern and letters == "".join(pattern.groups())
        ]
        return self.settings.date_order or next(iter(headed), None)

    def problem(self, severity: Severity, cause: str, column: str | None = None) -> Problem:
        return Problem(severity, cause, self.sheet.file, self.sheet.name, column=column)

"""Reads a reviewer's decisions from a workbook, another table file or a DataFrame."""

import re
from dataclasses import dataclass

from pgedb.loaders.readers.table import Source, TextTable, name_of
from pgedb.services.matching.ledger import MatchError

# Each decision, with the other ways in which people write it.
PAIR_DECISIONS = {
    "match": ("matched", "accept", "accepted", "same", "yes", "y", "true", "1"),
    "no match": (
        "not a match",
        "non match",
        "nonmatch",
        "unmatched",
        "reject",
        "rejected",
        "no",
        "n",
        "false",
        "0",
    ),
    "LR out of scope": (),
    "CS out of scope": (),
    "both out of scope": ("out of scope",),
}
DUPLICATE_DECISIONS = {
    "duplicate": ("out of scope", "yes", "y", "true", "1"),
    "not a duplicate": ("not duplicate", "keep", "no", "n", "false", "0"),
}
CARD_DECISIONS: dict[str, tuple[str, ...]] = {"out of scope": (), "in scope": ()}
_COLUMNS = ("decision", "year", "lr_card", "cs_card", "system", "card")


@dataclass(frozen=True)
class DecisionRow:
    """`cells` leaves out those that are blank."""

    where: str
    cells: dict[str, str]

    @property
    def is_pair(self) -> bool:
        return "lr_card" in self.cells or "cs_card" in self.cells

    def decision(self) -> str:
        known = (
            PAIR_DECISIONS
            if self.is_pair
            else DUPLICATE_DECISIONS
            if "other_card" in self.cells
            else CARD_DECISIONS
        )
        written = re.sub(r"[\s_-]+", " ", self.cells["decision"].casefold()).removesuffix(".0")
        for decision, spellings in known.items():
            if written == decision.casefold() or written in spellings:
                return decision
        raise MatchError(f"the decision '{self.cells['decision']}' is none of: {', '.join(known)}.")

    def year(self, column: str) -> int | None:
        if column not in self.cells:
            return None
        digits = re.fullmatch(r"(\d)[,. ]?(\d{3})(?:[.,]0+)?", self.cells[column])
        if not digits:
            raise MatchError(f"{column} is '{self.cells[column]}', which is not a year.")
        return int(digits[1] + digits[2])


def read_decisions(source: Source, encoding: str | None) -> list[DecisionRow]:
    """The rows that have a decision, from every sheet with such a column."""
    tables = [
        table for table in TextTable.from_each_sheet(source, _COLUMNS, encoding) if "decision" in table.cells
    ]
    if not tables:
        raise MatchError(f"{name_of(source)} has no column `decision`. Start from `pgedb review export`.")
    return [
        DecisionRow(f"{table.name}, row {number}", {str(name): text for name, text in cells.dropna().items()})
        for table in tables
        for number, cells in table.cells.dropna(subset="decision").iterrows()
    ]

"""Reads a reviewer's decisions from a workbook, another table file or a DataFrame."""

import re
from dataclasses import dataclass, field

from pgedb.loaders.readers.found_table import Source, name_of
from pgedb.loaders.readers.table import TextTable
from pgedb.loaders.text import fold
from pgedb.services.matching.ledger import MatchError

_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
# Each decision, with the other ways in which people write it.
LINK_DECISIONS: dict[str, tuple[str, ...]] = {
    "match": ("matched", "accept", "accepted", "same", *_YES),
    "no match": ("not a match", "non match", "nonmatch", "unmatched", "reject", "rejected", *_NO),
}
PAIR_DECISIONS = LINK_DECISIONS | {
    "LR out of scope": (),
    "CS out of scope": (),
    "both out of scope": ("out of scope",),
}
DUPLICATE_DECISIONS = {
    "duplicate": ("out of scope", *_YES),
    "not a duplicate": ("not duplicate", "keep", *_NO),
}
FIELD_OUTCOMES = {
    "confirmed": ("confirm", "verified"),
    "out of scope": (),
    "did not happen": ("didn't happen", "never happened", "did not occur"),
    "matches card": ("match", "matches", "matched"),
}
CARD_DECISIONS = FIELD_OUTCOMES | {"in scope": ()}
CARD_COLUMNS = ("lr_card", "cs_card", "card", "other_card", "matches_card")
_COLUMNS = ("decision", "outcome", "year", "system", *CARD_COLUMNS)
_MATCHES_CARD = re.compile(
    r"match(?:es|ed)?(?: with)?[ _]+(?:(?:LR |CS )?card\b[ :]*|(?!card\b))(\S.*)", re.I
)


@dataclass(frozen=True)
class DecisionRow:
    """`cells` leaves out those that are blank."""

    where: str
    cells: dict[str, str] = field(repr=False)

    @property
    def is_pair(self) -> bool:
        return "lr_card" in self.cells or "cs_card" in self.cells

    @property
    def is_list_link(self) -> bool:
        return fold(self.cells.get("other_system", "")) not in ("", fold(self.cells.get("system", "")))

    def decision(self) -> str:
        if self.is_pair or self.is_list_link:
            known = PAIR_DECISIONS if self.is_pair else LINK_DECISIONS
        else:
            known = DUPLICATE_DECISIONS if "other_card" in self.cells else CARD_DECISIONS
        written = re.sub(r"[\s_-]+", " ", fold(self.cells["decision"])).removesuffix(".0").rstrip(".")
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
    """The rows that have a decision, from every sheet with a column `decision` or `outcome`."""
    tables = TextTable.from_each_sheet(source, _COLUMNS, encoding)
    deciding = [table for table in tables if "decision" in table.cells or "outcome" in table.cells]
    if not deciding:
        raise MatchError(f"{name_of(source)} has no column `decision`. Start from `pgedb review export`.")
    rows = []
    for table in deciding:
        frame = (
            table.cells if "decision" in table.cells else table.cells.rename(columns={"outcome": "decision"})
        )
        decided = frame.filter(["decision", "matches_card"]).notna().any(axis="columns")
        for number, row in frame[decided].iterrows():
            cells = {"decision": "matches card"} | {str(name): text for name, text in row.dropna().items()}
            where = f"{table.name}, row {number}"
            if "card" in cells and (named := _MATCHES_CARD.fullmatch(cells["decision"])):
                if cells.setdefault("matches_card", named[1]) != named[1]:
                    raise MatchError(f"{where}: `decision` and `matches_card` name different cards.")
                cells["decision"] = "matches card"
            rows.append(DecisionRow(where, cells))
    return rows

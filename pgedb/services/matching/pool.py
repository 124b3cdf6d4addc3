"""The cards that a run of the matcher may link, and whether they say enough for that."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING

import pandas as pd

from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.services.matching.cards import SYSTEMS
from pgedb.services.matching.ledger import Ledger
from pgedb.services.matching.reach import Reach

if TYPE_CHECKING:
    from pgedb.linkage.linkage import Linkage
    from pgedb.linkage.lists import IdPairs

_SQL = Statements(__file__)
_IDENTIFYING = ["name", "head_name", "household", "address", "event_date", "birth_date", "mother_birth_date"]
_MOST_TABULATED = 0.1


def _linkable_cards(reader: Reader, year: int) -> tuple[pd.DataFrame, dict[str, str]]:
    """The cards of every list that can be linked in a round, and the kind of each identifier's column."""
    from pgedb.linkage.lists import MONTHS_ACROSS_ROUNDS

    [(starts_on,)] = reader.rows("select starts_on from rounds where year = ?", [year]).rows
    start = starts_on or date(year, 1, 1)
    edges = [_months_after(start, months) for months in (-MONTHS_ACROSS_ROUNDS, 12 + MONTHS_ACROSS_ROUNDS)]
    cards = reader.frame(_SQL["cards"], [year, year - 1, year + 1, *edges])
    cards["event_date"] = cards["event_date"].astype("datetime64[s]").where(cards["date_precision"] != "year")

    values = reader.frame(_SQL["identifiers"], [year - 1, year + 1])
    kinds = {}
    for (identifier, kind), rows in values.groupby(["identifier", "kind"]):
        if (rows["year"] == year).any():
            column = f"identifier_{identifier}"
            kinds[column], cards[column] = str(kind), cards["card_id"].map(rows.set_index("card_id")["value"])
    return cards, kinds


def _months_after(day: date, months: int) -> date:
    years, month = divmod(day.month - 1 + months, 12)
    return date(min(day.year + years, date.max.year), month + 1, min(day.day, 28))


class Pool:
    """A round's `cards`, with the pairs that clerks have `settled` as one event or `rejected` as two.

    `own` has the card_id of those that are not a neighbouring round's.
    """

    def __init__(self, reader: Reader, ledger: Ledger, reach: Reach, threshold: float | None) -> None:
        self.year, self._reach, self._threshold = ledger.year, reach, threshold
        self.cards, self.identifiers = _linkable_cards(reader, ledger.year)
        present = set(self.cards["card_id"])
        self.own = own = set(self.cards["card_id"][self.cards["year"] == self.year])
        self.settled: list[tuple[int, int]] = []
        self.rejected = ledger.links("pair", "rejected")
        # These cards have a partner that this run cannot see, in a link that it does not replace.
        self._taken: set[int] = set()
        for (_, lr, cs), state in ledger.items("pair"):
            assert cs is not None
            if state.status == "matched" and lr in present and cs in present:
                if state.source != "automatic":
                    self.settled.append((lr, cs))
            elif state.status == "matched" and (state.source != "automatic" or not (lr in own or cs in own)):
                self._taken |= {lr, cs}
        self._settled_cards = {card for pair in self.settled for card in pair}

    def by_event(self) -> Iterator[tuple[str, pd.DataFrame]]:
        """The register's and the survey's cards, for each event type that the round has."""
        wanted = self.cards["system"].isin(SYSTEMS) & ~self.cards["card_id"].isin(self._taken)
        for event in sorted(self.cards["event"][wanted & (self.cards["year"] == self.year)].unique()):
            yield event, self.cards[wanted & (self.cards["event"] == event)]

    def link(
        self, left: pd.DataFrame, right: pd.DataFrame, settled: "IdPairs", rejected: "IdPairs"
    ) -> "Linkage":
        """Links two lists of the pool's cards. A tabulated row stands for no one event, so it is left out."""
        from pgedb.linkage.linkage import link_lists

        return link_lists(
            *(self._reach.with_zones(cards[cards["count"] == 1]) for cards in (left, right)),
            identifiers=self.identifiers,
            year=self.year,
            settled=settled,
            rejected=rejected,
            threshold=self._threshold,
            borders=self._reach.borders,
        )

    def open_cards(self, cards: pd.DataFrame) -> pd.DataFrame:
        """Those that are the round's own, and could yet get a partner."""
        settled = cards["card_id"].isin(self._settled_cards)
        return cards[(cards["year"] == self.year) & (cards["systems"] == "LR+CS") & ~settled]

    def has_settled_pairs(self, cards: pd.DataFrame) -> bool:
        return bool(cards["card_id"].isin(self._settled_cards).any())


def why_unmatchable(cards: pd.DataFrame, identifiers: Mapping[str, str]) -> str | None:
    """Why linking these open cards of one event type would give a meaningless count of matches."""
    if cards["system"].nunique() < 2:
        return None
    if cards["count"][cards["count"] > 1].sum() > _MOST_TABULATED * cards["count"].sum():
        return "they are tabulated, with a `count` above 1, and matching needs a row for each event"
    identifying = [*_IDENTIFYING, *(column for column, kind in identifiers.items() if kind != "category")]
    if not cards[identifying].notna().groupby(cards["system"]).any().all().any():
        return "the two lists share none of name, head_name, household, address, date and `identifiers`"
    return None

"""Finds the stored cards again among those that are about to replace them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements

_SQL = Statements(__file__)
# A card that came without a number is named after its row, which changes when a row is added above it.
_NAMED_AFTER_ROW = re.compile(r"(part \d+ )?row \d+")


class Card(NamedTuple):
    """`place` is the year, area, system, event and count. `fields` is what a reviewer saw, less blanks."""

    card_id: int
    number: str
    place: tuple[Any, ...]
    fields: dict[int | str, Any]

    @property
    def system(self) -> str:
        return str(self.place[2])

    def __repr__(self) -> str:
        return f"{self.system} card {self.number}"


def read_cards(fetch: Fetch, years: Collection[int]) -> list[Card]:
    cards = {
        row[0]: Card(
            row[0],
            row[1],
            tuple(row[2:7]),
            {column: value for column, value in enumerate(row[7:]) if value is not None},
        )
        for row in fetch(_SQL["cards"].format(years=", ".join(map(str, years))))
    }
    for card_id, identifier, value in fetch(_SQL["identifiers"]):
        if card_id in cards:
            cards[card_id].fields[identifier] = value
    return list(cards.values())


def unchanged_cards(stored: list[Card], staged: list[Card]) -> dict[int, int]:
    """The new id of each stored card that is unchanged.

    A field that only one of a round's two loads records at all is no change, so a mapping can gain a column.
    """
    recorded = _recorded_fields(stored) & _recorded_fields(staged)

    def grouped(cards: Iterable[Card]) -> dict[object, list[Card]]:
        groups = defaultdict(list)
        for card in cards:
            compared = frozenset(item for item in card.fields.items() if (card.place[0], item[0]) in recorded)
            number = None if _NAMED_AFTER_ROW.fullmatch(card.number) else card.number
            groups[number, card.place, compared].append(card)
        return dict(groups.items())

    now = grouped(staged)
    new_ids: dict[int, int] = {}
    for key, before in grouped(stored).items():
        # Cards that are wholly alike are paired in order. If one of them has gone, nothing shows which.
        if len(now.get(key, ())) >= len(before) and all(card.fields == before[0].fields for card in before):
            new_ids |= {old.card_id: new.card_id for old, new in zip(before, now[key], strict=False)}
    return new_ids


def _recorded_fields(cards: Iterable[Card]) -> set[tuple[int, int | str]]:
    return {(card.place[0], field) for card in cards for field in card.fields}

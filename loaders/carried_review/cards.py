"""Finds stored cards again among those that are about to replace them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from pgedb.db.quoting import literal
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements

_SQL = Statements(__file__)
# What a reviewer sees of a card, apart from its identifiers.
_FIELDS = (
    *("name", "head_name", "household", "address", "event_date", "date_precision", "residence", "sex"),
    *("age_from", "age_to", "age_days_from", "age_days_to", "mother_age_from", "mother_age_to", "parity"),
    *("birth_date", "mother_birth_date"),
)
# A card that came without a number is named after its row, which changes when a row is added above it.
_NAMED_AFTER_ROW = re.compile(r"(part \d+ )?row \d+")


class Card(NamedTuple):
    """`fields` has those of `_FIELDS` and the identifiers that are not blank."""

    card_id: int
    number: str
    year: int
    area: str
    system: str
    event: str
    events: int
    fields: dict[str, Any]

    @property
    def own_number(self) -> str | None:
        return None if _NAMED_AFTER_ROW.fullmatch(self.number) else self.number

    def __repr__(self) -> str:
        return f"{self.system} card {self.number}"


def cards_by_id(fetch: Fetch, card_ids: Iterable[int | None]) -> dict[int, Card]:
    return _read_cards(fetch, is_among("card_id", card_ids))


def unchanged_cards(stored: Fetch, staged: Fetch, cards: Collection[Card]) -> dict[int, int]:
    """The new id of each of these stored cards that is unchanged.

    A field that only one of a round's two loads records at all is no change, so a mapping can gain a column.
    """
    if not cards:
        return {}
    years = ", ".join({str(card.year) for card in cards})
    recorded = _recorded_fields(stored, years) & _recorded_fields(staged, years)
    numbers = is_among("card", (card.own_number for card in cards))
    areas = is_among("area", (card.area for card in cards if not card.own_number))

    def grouped(fetch: Fetch) -> dict[object, list[Card]]:
        """The cards that could be among ours, with those that nothing tells apart in one group."""
        groups = defaultdict[object, list[Card]](list)
        for card in _read_cards(fetch, f"year in ({years}) and ({numbers} or {areas})").values():
            compared = frozenset(item for item in card.fields.items() if (card.year, item[0]) in recorded)
            place = (card.own_number, card.year, card.area, card.system, card.event)
            groups[place, card.events, compared].append(card)
        return groups

    now = grouped(staged)
    new_ids: dict[int, int] = {}
    for key, before in grouped(stored).items():
        # Cards that are wholly alike are paired in order. If one of them has gone, nothing shows which.
        if len(now[key]) >= len(before) and all(card.fields == before[0].fields for card in before):
            new_ids |= {old.card_id: new.card_id for old, new in zip(before, now[key], strict=False)}
    return new_ids


def is_among(column: str, values: Iterable[int | str | None]) -> str:
    """A condition in SQL. Blank values are left out."""
    listed = {
        literal(value) if isinstance(value, str) else str(value) for value in values if value is not None
    }
    return f"{column} in ({', '.join(sorted(listed))})" if listed else "false"


def _read_cards(fetch: Fetch, chosen: str) -> dict[int, Card]:
    cards = {}
    for row in fetch(_SQL["cards"].format(fields=", ".join(_FIELDS), chosen=chosen)):
        values = zip(_FIELDS, row[-len(_FIELDS) :], strict=True)
        fields = {name: value for name, value in values if value is not None}
        cards[row[0]] = Card._make((*row[: -len(_FIELDS)], fields))
    for card_id, identifier, value in fetch(_SQL["identifiers"].format(chosen=chosen)):
        cards[card_id].fields[identifier] = value
    return cards


def _recorded_fields(fetch: Fetch, years: str) -> set[tuple[int, str]]:
    """Each year, with each field that any of its cards has."""
    counts = ", ".join(f"count({field})" for field in _FIELDS)
    recorded = {(year, name) for year, name in fetch(_SQL["recorded_identifiers"].format(years=years))}
    for year, *filled in fetch(_SQL["field_counts"].format(counts=counts, years=years)):
        recorded |= {(year, field) for field, cards in zip(_FIELDS, filled, strict=True) if cards}
    return recorded

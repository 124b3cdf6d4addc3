"""Cards as a reviewer sees them."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.methods.measures import age_label

SYSTEMS = ("LR", "CS")
_SQL = Statements(__file__)
_VALUES_IN_A_QUERY = 5_000


@dataclass(frozen=True)
class Card:
    """`fields` has the text of the usual fields, blank or not, and `further_fields` of any others it has.

    Neither is in the card's repr, so that no message or log can show a name.
    """

    card_id: int
    year: int
    area: str
    systems: str
    event: str
    system: str
    card: str
    residence: str | None
    count: int
    fields: dict[str, str | None] = field(repr=False, compare=False)
    further_fields: dict[str, str] = field(repr=False, compare=False)

    def __str__(self) -> str:
        return f"{self.system} card {self.card}"


def read_cards(reader: Reader, column: str, values: Iterable[object]) -> list[Card]:
    """The cards whose `card` or `card_id` is among the values."""
    wanted, cards = list(dict.fromkeys(values)), []
    for start in range(0, len(wanted), _VALUES_IN_A_QUERY):
        some = wanted[start : start + _VALUES_IN_A_QUERY]
        where = {"column": column, "values": ", ".join("?" * len(some))}
        identifiers = defaultdict[int, dict[str, str]](dict)
        for card_id, identifier, value in reader.rows(_SQL["identifiers"].format(**where), some).rows:
            identifiers[card_id][identifier] = value
        found = reader.rows(_SQL["cards"].format(**where), some)
        cards += [_card(row, identifiers[row["card_id"]]) for row in found.records()]
    return cards


def check_code(*cards: Card) -> str:
    """Tells whether a workbook's row still shows the warehouse's cards. It survives reloading the same files.

    It starts with a letter so that a spreadsheet cannot take it for a number. The part after a dash covers
    the further fields, so a code that was written before the round had any still holds.
    """
    contents = [(card.year, card.area, card.event, card.card, tuple(card.fields.values())) for card in cards]
    further = [card.further_fields for card in cards]
    return f"k{_digest(contents)[:10]}" + (f"-{_digest(further)[:4]}" if any(further) else "")


def list_rank(system: str) -> tuple[int, str]:
    """The order of a round's lists. A link runs from a card of a later list to one of an earlier."""
    return SYSTEMS.index(system) if system in SYSTEMS else len(SYSTEMS), system


def _digest(contents: object) -> str:
    return hashlib.sha256(ascii(contents).encode()).hexdigest()


def _card(row: dict[str, Any], identifiers: dict[str, str]) -> Card:
    date_length = {"month": 7, "year": 4}.get(row["date_precision"])
    fields = {
        **{name: row[name] for name in ("name", "head_name", "household", "address")},
        "date": row["event_date"] and row["event_date"].isoformat()[:date_length],
        "sex": row["sex"],
        "age": _range(row["age_from"], row["age_to"]),
        "mother_age": _range(row["mother_age_from"], row["mother_age_to"]),
        "parity": _range(row["parity"], row["parity"]),
    }
    further = {
        "age_days": _range(row["age_days_from"], row["age_days_to"]),
        **{name: row[name] and row[name].isoformat() for name in ("birth_date", "mother_birth_date")},
    }
    place = ("card_id", "year", "area", "systems", "event", "system", "card", "residence", "count")
    return Card(
        **{name: row[name] for name in place},
        fields=fields,
        further_fields={name: text for name, text in further.items() if text} | identifiers,
    )


def _range(first: int | None, last: int | None) -> str | None:
    return None if first is None else age_label(first, last)

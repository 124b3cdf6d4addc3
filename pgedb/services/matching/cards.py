"""Cards as a reviewer sees them."""

import hashlib
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from pgedb.db.reading import Reader
from pgedb.db.views import compose

_VALUES_IN_A_QUERY = 5_000
SHOWN_FIELDS = ("name", "head_name", "household", "address", "date", "sex", "age", "mother_age", "parity")


class Card(NamedTuple):
    """Columns of the step `named_cards`."""

    card_id: int
    year: int
    area: str
    systems: str
    event: str
    system: str
    card: str
    residence: str | None
    name: str | None
    head_name: str | None
    household: str | None
    address: str | None
    event_date: date | None
    date_precision: str | None
    sex: str | None
    age_from: int | None
    age_to: int | None
    mother_age_from: int | None
    mother_age_to: int | None
    parity: int | None
    events: int

    def __str__(self) -> str:
        return f"{self.system} card {self.card}"

    def shown(self) -> tuple[str | None, ...]:
        """The text for each of `SHOWN_FIELDS`."""
        length = {"month": 7, "year": 4}.get(self.date_precision or "day")
        return (
            *(self.name, self.head_name, self.household, self.address),
            self.event_date.isoformat()[:length] if self.event_date else None,
            self.sex,
            _age(self.age_from, self.age_to),
            _age(self.mother_age_from, self.mother_age_to),
            None if self.parity is None else str(self.parity),
        )


def read_cards(reader: Reader, column: str, values: Iterable[object]) -> list[Card]:
    """The cards whose `card` or `card_id` is among the values."""
    wanted = list(dict.fromkeys(values))
    fields = ", ".join(Card._fields).replace(", events", ", count")
    cards = []
    for start in range(0, len(wanted), _VALUES_IN_A_QUERY):
        some = wanted[start : start + _VALUES_IN_A_QUERY]
        query = f"select {fields} from ({compose('named_cards')}) as cards where {column} in"
        cards += [Card(*row) for row in reader.rows(f"{query} ({', '.join('?' * len(some))})", some).rows]
    return cards


def check_code(*cards: Card) -> str:
    """Tells whether a workbook's row still shows the warehouse's cards. It survives reloading the same files.

    It starts with a letter so that a spreadsheet cannot take it for a number.
    """
    contents = [(card.year, card.area, card.event, card.card, card.shown()) for card in cards]
    return "k" + hashlib.sha256(ascii(contents).encode()).hexdigest()[:10]


def _age(first: int | None, last: int | None) -> str | None:
    if first is None:
        return None
    return f"{first}+" if last is None else str(first) if first == last else f"{first}-{last}"

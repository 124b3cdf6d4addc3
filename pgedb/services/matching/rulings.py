"""Finds the cards that a row of decisions names, and says what the row rules about them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pgedb.db.reading import Reader
from pgedb.loaders.text import fold
from pgedb.services.matching.cards import SYSTEMS, Card, check_code, list_rank, read_cards
from pgedb.services.matching.decision_rows import CARD_COLUMNS, DecisionRow
from pgedb.services.matching.ledger import OUT_OF_SCOPE, MatchError, Subject


class Ruling(NamedTuple):
    """A status for one subject. For a duplicate put out of scope, `cards` also has the card that is kept."""

    row: DecisionRow
    subject: Subject
    status: str | None
    cards: tuple[Card, ...]


class NamedCards:
    """The cards whose numbers appear in a review of one round."""

    def __init__(self, reader: Reader, rows: Iterable[DecisionRow], year: int) -> None:
        self._year = year
        self._by_number = defaultdict[str, list[Card]](list)
        numbers = (row.cells[column] for row in rows for column in CARD_COLUMNS if column in row.cells)
        for card in read_cards(reader, "card", numbers):
            self._by_number[card.card].append(card)

    def rulings_of(self, row: DecisionRow) -> list[Ruling]:
        cards, decision = self._cards_of(row), row.decision()
        if decision == "matches card":
            decision, cards = "match", (*cards, self._partner_of(row, cards[0]))
        elif "matches_card" in row.cells:
            raise MatchError(f"matches_card is filled in, but the decision is `{decision}`.")
        if status := {"match": "matched", "no match": "rejected"}.get(decision):
            first, second = sorted(cards, key=lambda card: list_rank(card.system))
            if second.system in SYSTEMS:
                return [Ruling(row, Subject("pair", first.card_id, second.card_id), status, (first, second))]
            return [Ruling(row, Subject("list link", second.card_id, first.card_id), status, (second, first))]
        if decision == "not a duplicate":
            return [Ruling(row, Subject("duplicate", cards[0].card_id, cards[1].card_id), "dismissed", cards)]
        if decision == "duplicate":
            return [Ruling(row, Subject("card", cards[0].card_id), OUT_OF_SCOPE.status, cards)]
        moved = {"CS out of scope": cards[1:], "both out of scope": cards}.get(decision, cards[:1])
        status = OUT_OF_SCOPE.status if row.is_pair else decision
        return [Ruling(row, Subject("card", card.card_id), status, (card,)) for card in moved]

    def _cards_of(self, row: DecisionRow) -> tuple[Card, ...]:
        if not any(column in row.cells for column in CARD_COLUMNS):
            raise MatchError(f"it says '{row.cells['decision']}' under `decision`, but names no card.")
        if row.is_pair:
            cards: tuple[Card, ...] = (self._find(row, "lr_", "LR"), self._find(row, "cs_", "CS"))
        else:
            cards = (self._find(row, "", row.cells.get("system")),)
            if row.is_list_link or "other_card" in row.cells:
                cards += (self._find(row, "other_", row.cells.get("other_system", cards[0].system)),)
        code = check_code(*cards)
        if row.cells.get("check", code).lower() not in (code, code.partition("-")[0]):
            raise MatchError(
                "these are not the cards that were exported. If the round was reloaded with changes,"
                " export it again. If you changed a card number, clear the row's `check`."
            )
        if all(card.year != self._year for card in cards):
            raise MatchError(f"neither card belongs to the round of {self._year}.")
        if len(set(cards)) < len(cards):
            raise MatchError("a card cannot be its own duplicate.")
        if row.is_list_link and cards[0].system == cards[1].system:
            raise MatchError(
                f"both cards are of {cards[0].system}. Leave other_system empty for a duplicate."
            )
        return cards

    def _partner_of(self, row: DecisionRow, card: Card) -> Card:
        """The card of the other system that `matches_card` names: in this round, or else in a neighbour."""
        system = "CS" if card.system == "LR" else "LR" if card.system == "CS" else None
        numbered = self._by_number[row.cells.get("matches_card", "")]
        others = [each for each in numbered if each.system != card.system and system in (None, each.system)]
        years = {each.year for each in others if abs(each.year - self._year) <= 1}
        if len(years) > 1 and self._year not in years and "matches_year" not in row.cells:
            raise MatchError("both neighbouring rounds have such a card. Give its year under matches_year.")
        place = {"area": card.area, "event": card.event}
        place |= {"year": str(years.pop())} if len(years) == 1 else {}
        place = {f"matches_{name}": text for name, text in place.items()}
        partner = self._find(DecisionRow(row.where, place | row.cells), "matches_", system)
        if partner.system == card.system:
            raise MatchError(f"{partner} is of the same list. Mark one of the two as a duplicate instead.")
        return partner

    def _find(self, row: DecisionRow, prefix: str, system: str | None) -> Card:
        number = row.cells.get(f"{prefix}card")
        if number is None:
            raise MatchError(f"{prefix}card is empty.")
        year = row.year(f"{prefix or 'card_'}year") or self._year
        if abs(year - self._year) > 1:
            raise MatchError(f"a card of {year} cannot be reviewed with the round of {self._year}.")
        found = [card for card in self._by_number[number] if card.year == year]
        if system:
            found = [card for card in found if fold(card.system) == fold(system)]
        for name in ("event", "area"):
            wanted = row.cells.get(prefix + name, row.cells.get(name, "")).casefold()
            found = [card for card in found if getattr(card, name).casefold() == wanted] or found
        if len(found) > 1:
            raise MatchError(f"{year} has several cards {number}. Give its system, area and event.")
        if not found:
            raise MatchError(f"{year} has no {f'{system} ' if system else ''}card {number}.")
        return found[0]

"""Works out which decisions still hold for the new cards, and stores them again with their history."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert

from pgedb.db.bulk import insert_frame
from pgedb.db.changes import mark_changed
from pgedb.db.decisions import KEPT_CARDS, apply_decisions
from pgedb.db.execution import run
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.loaders.carried_review.cards import Card, cards_by_id, is_among, unchanged_cards
from pgedb.models import MatchBatch, MatchDecision

_SQL = Statements(__file__)
_LINK_TABLES = {
    "pair": ("card_links", "lr_card_id, cs_card_id"),
    "list link": ("list_links", "card_id, other_card_id"),
}
Subject = tuple[str, int, int | None]


class _Batch(NamedTuple):
    batch: int
    year: int
    action: str
    made_at: Any
    made_by: str | None
    description: str | None
    undoes: int | None
    was_matched: bool


@dataclass
class _Decision:
    """A row of `match_decisions`."""

    batch: int
    step: int
    subject: str
    card_id: int
    other_card_id: int | None
    previous_status: str | None = None
    previous_source: str | None = None
    previous_probability: float | None = None
    status: str | None = None
    source: str | None = None
    probability: float | None = None
    comment: str | None = None

    @property
    def about(self) -> Subject:
        """A card's other card is the one that it repeats, which is no part of the subject."""
        return self.subject, self.card_id, None if self.subject == "card" else self.other_card_id


class CarriedReview:
    """Made before the `years` are deleted. `stored` reads the warehouse, and `staged` the rows to be written.

    `warnings` name each decision that is lost, and each loaded link that a decision newly sets aside.
    """

    def __init__(self, stored: Fetch, staged: Fetch, years: Collection[int]) -> None:
        self.warnings: list[str] = []
        self._years = years
        found = stored(_SQL["batches"].format(years=", ".join(map(str, years))))
        self._batches = {row[0]: _Batch(*row) for row in found}
        if not self._batches:
            return
        batches = ", ".join(map(str, self._batches))
        decisions = [_Decision(*row) for row in stored(_SQL["decisions"].format(batches=batches))]
        decided = cards_by_id(
            stored, (card for each in decisions for card in (each.card_id, each.other_card_id))
        )
        old = {card_id: card for card_id, card in decided.items() if card.year in years}
        new_ids = unchanged_cards(stored, staged, old.values())
        changed = old.keys() - new_ids.keys()
        self._history = [
            replace(
                each,
                card_id=new_ids.get(each.card_id, each.card_id),
                other_card_id=each.other_card_id and new_ids.get(each.other_card_id, each.other_card_id),
            )
            for each in decisions
            if not changed.intersection((each.card_id, each.other_card_id))
        ]
        # A neighbouring round's card returns to scope if the card that it repeated has changed.
        self._freed: list[int] = []
        self._report(stored(_SQL["standing"].format(batches=batches)), old, changed)

        kept_ids = [new_ids[card_id] for card_id in old.keys() - changed]
        touching = f"{is_among('card_id', kept_ids)} or {is_among('other_card_id', kept_ids)}"
        loaded = {tuple(row) for row in staged(_SQL["loaded_links"].format(chosen=touching))}
        self._new = cards_by_id(staged, [*kept_ids, *(card_id for link in loaded for card_id in link[1:])])
        self._set_aside = list(self._overruled_links(loaded))
        self._start_history_from(loaded)

    def restore(self, connection: Connection) -> None:
        """Called once the new cards and their loaded links are written."""
        if not self._batches:
            return
        import pandas as pd  # A load with no review to carry need not wait for it.

        # A neighbouring round's batch is still stored. One of these rounds goes if nothing is left of it.
        surviving = {decision.batch for decision in self._history}
        replaced = [batch for batch in self._batches.values() if batch.year in self._years]
        emptied = {batch.batch for batch in replaced if (batch.undoes or batch.batch) not in surviving}
        if rows := [batch._asdict() for batch in replaced if batch.batch not in emptied]:
            connection.execute(insert(MatchBatch).values(rows))
        connection.execute(delete(MatchDecision).where(MatchDecision.batch.in_(self._batches)))
        if history := [vars(decision) for decision in self._history if decision.batch not in emptied]:
            types: dict[str, Any] = {
                "other_card_id": "Int64",
                "previous_probability": "float",
                "probability": "float",
            }
            insert_frame(connection, "match_decisions", pd.DataFrame(history).astype(types))

        for kind, (table, columns) in _LINK_TABLES.items():
            if keys := ", ".join(str(link[1:]) for link in self._set_aside if link[0] == kind):
                run(connection, _SQL["remove_link"].format(table=table, columns=columns, keys=keys))
        if steps := ", ".join(f"({each.batch}, {each.step})" for each in self._standing()):
            apply_decisions(connection, f"(batch, step) in (values {steps})")
        if self._freed:
            run(connection, _SQL["restore_scope"].format(card_ids=", ".join(map(str, self._freed))))
            mark_changed(connection, [year + step for year in self._years for step in (-1, 1)])

    def _report(self, standing: Iterable[Sequence[Any]], old: dict[int, Card], changed: set[int]) -> None:
        kept = 0
        for subject, *cards, year, area, decision, made_by, batch in standing:
            if lost := [str(old[card]) for card in cards if card in changed]:
                by = f", by {made_by}" if made_by else ""
                self.warnings.append(
                    f"A reviewed decision is lost, as the input changes or lacks {' and '.join(lost)}:"
                    f" {decision}, in area {area} of {year} (batch {batch}{by})."
                )
                if subject == "card" and cards[0] not in old:
                    self._freed.append(cards[0])
            elif any(card in old for card in cards):
                kept += 1
        if kept:
            self.warnings.insert(0, f"{kept:,} reviewed decision(s) are kept, as their cards are unchanged.")

    def _reviews(self) -> list[_Decision]:
        """The history, without the undos and what they took back."""
        undone = {
            number for each in self._batches.values() if each.undoes for number in (each.batch, each.undoes)
        }
        return [decision for decision in self._history if decision.batch not in undone]

    def _standing(self) -> list[_Decision]:
        """The last word on each subject that involves a new card."""
        latest = {decision.about: decision for decision in self._reviews()}
        return [each for about, each in latest.items() if each.status and self._new.keys() & about[1:]]

    def _overruled_links(self, loaded: set[Subject]) -> Iterator[Subject]:
        """The loaded links that a decision sets aside. They enter its history, for an undo to restore."""
        standing, reviews = {each.about: each for each in self._standing()}, self._reviews()
        holders: dict[object, _Decision] = {}
        for about, each in standing.items():
            if each.status == "matched":
                holders |= dict.fromkeys(self._places(about), each)
            elif each.subject == "card" and each.status not in KEPT_CARDS:
                holders[each.card_id] = each
        recorded = {(decision.batch, decision.about) for decision in reviews}
        was_loaded = {decision.about for decision in reviews if decision.previous_source == "loaded"}
        step = max((decision.step for decision in self._history), default=0)
        for link in sorted(loaded) if standing else ():
            rivals = (holders[place] for place in (*self._places(link), *link[1:]) if place in holders)
            decision = standing.get(link) or next(rivals, None)
            if decision is None or (decision.about == link and decision.status == "matched"):
                continue
            yield link
            if (decision.batch, link) not in recorded:
                step += 1
                self._history.append(_Decision(decision.batch, step, *link))
            if link not in was_loaded:
                cards = " and ".join(str(self._new[card]) for card in link[1:] if card)
                self.warnings.append(
                    f"The input matches {cards}, but the review in batch {decision.batch} overrules that."
                )
        self._history.sort(key=lambda decision: (decision.batch, decision.step))

    def _start_history_from(self, loaded: set[Subject]) -> None:
        """An undo must go back to the links of this input, not of the one that it replaces."""
        for first in {each.about: each for each in reversed(self._reviews())}.values():
            if first.about in loaded:
                first.previous_status, first.previous_source = "matched", "loaded"
                first.previous_probability = None
            elif first.previous_source == "loaded" and self._new.keys() & first.about[1:]:
                first.previous_status = first.previous_source = None

    def _places(self, link: Subject) -> list[object]:
        """What a link takes up. A card has one link to an earlier list, and one from each later list."""
        kind, card_id, other_card_id = link
        if kind == "pair":
            return [("from", other_card_id), ("CS", card_id)]
        card = self._new.get(card_id)
        return [("from", card_id), *([(card.system, other_card_id)] if card else [])]

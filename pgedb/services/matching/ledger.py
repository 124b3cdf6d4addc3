"""The one way in which links, duplicates and scope change: as a batch of recorded decisions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

import pandas as pd
from sqlalchemy import Connection, insert, select, update

from pgedb.db.bulk import insert_frame
from pgedb.db.changes import mark_changed
from pgedb.db.choices import require_rounds
from pgedb.db.decisions import KEPT_CARDS, apply_decisions
from pgedb.db.execution import fetcher
from pgedb.db.reading import Reader
from pgedb.db.references import highest_key_query
from pgedb.db.statements import Statements
from pgedb.errors import PgedbError
from pgedb.models import MatchBatch, Round

_SQL = Statements(__file__)


class MatchError(PgedbError):
    """Matching or review was refused, and the warehouse is unchanged."""


class Subject(NamedTuple):
    """What a decision is about: a 'card', a 'duplicate', a 'pair' (its LR card first) or a 'list link'.

    A list link runs from a card of another list to the card that stands for its event.
    """

    kind: str
    card_id: int
    other_card_id: int | None = None

    @property
    def is_link(self) -> bool:
        return self.kind in ("pair", "list link")


class State(NamedTuple):
    """What holds of a subject. A pair or duplicate with no status is not stored."""

    status: str | None = None
    source: str | None = None
    probability: float | None = None


ABSENT, IN_SCOPE, OUT_OF_SCOPE = State(), State("in scope"), State("out of scope")
# A card has one such link at most. It may also have any number of rejected ones.
_PARTNERED = ("matched", "doubtful")
_DECISION_COLUMNS = [
    *("subject", "card_id", "other_card_id"),
    *(f"previous_{name}" for name in State._fields),
    *State._fields,
    "comment",
]


@dataclass(frozen=True)
class ReviewReport:
    """`batch` numbers the changes in `match_history`, and is None if there were none."""

    batch: int | None
    changes: int
    notes: list[str]


class Ledger:
    """A round's links and its neighbours', read at one moment, with changes that are yet to be saved."""

    def __init__(self, reader: Reader, year: int) -> None:
        self.year = year
        rounds = reader.rows("select year, revision, matched from rounds order by year").rows
        require_rounds([year], [row[0] for row in rounds])
        self._revisions = {each: revision for each, revision, _ in rounds if abs(each - year) <= 1}
        self.was_matched = any(matched for each, _, matched in rounds if each == year)
        states = reader.rows(_SQL["states"], [year - 1, year + 1]).rows
        # Each row is a subject, its state and, for a list link, the list of its card.
        self._saved = {Subject(*row[:3]): State(*row[3:6]) for row in states}
        self.list_of: dict[int, str] = {row[1]: row[6] for row in states if row[0] == "list link"}
        self._changed: dict[Subject, State] = {}
        self._comments: dict[Subject, str | None] = {}
        self._repeats: dict[Subject, int | None] = {}
        self._links: defaultdict[int | None, list[Subject]] = defaultdict(list)
        for subject in self._saved:
            self._index(subject)

    def __getitem__(self, subject: Subject) -> State:
        return self._changed.get(subject, self._before(subject))

    def set(
        self, subject: Subject, state: State, comment: str | None = None, *, repeats: int | None = None
    ) -> None:
        """`repeats` is the card that is kept, where `subject` is a card removed as its duplicate."""
        self._index(subject)
        self._changed[subject], self._comments[subject], self._repeats[subject] = state, comment, repeats

    def flag_duplicate(self, card_id: int, other_card_id: int, probability: float) -> None:
        """Records a likely duplicate, unless the two cards were already flagged or dismissed."""
        either_way = (
            Subject("duplicate", card_id, other_card_id),
            Subject("duplicate", other_card_id, card_id),
        )
        if all(self[each] == ABSENT for each in either_way):
            self.set(either_way[0], State("likely", "automatic", probability))

    def is_in_scope(self, card_id: int) -> bool:
        return self[Subject("card", card_id)].status in KEPT_CARDS

    def items(self, kind: str) -> list[tuple[Subject, State]]:
        return [
            (subject, state)
            for subject, state in (self._saved | self._changed).items()
            if subject.kind == kind
        ]

    def links(self, kind: str, status: str) -> list[tuple[int, int]]:
        """The two cards of each pair or list link that has this status."""
        found = (subject for subject, state in self.items(kind) if state.status == status)
        return [(card, other) for _, card, other in found if other is not None]

    def links_of(self, *card_ids: int | None) -> list[Subject]:
        """The matched or doubtful pairs that hold any of these cards."""
        return self._partnered("pair", card_ids)

    def list_links_of(self, *card_ids: int | None) -> list[Subject]:
        return self._partnered("list link", card_ids)

    def rivals_of(self, link: Subject) -> list[Subject]:
        """The links that cannot stand beside this one, as an event has at most one card of each list."""
        others = [other for other in self._partnered(link.kind, link[1:]) if other != link]
        if link.kind == "pair":
            return others
        return [
            other
            for other in others
            if other.card_id == link.card_id
            or (
                other.other_card_id == link.other_card_id
                and self.list_of.get(other.card_id) == self.list_of.get(link.card_id)
            )
        ]

    def changes(self) -> Mapping[Subject, State]:
        return {subject: state for subject, state in self._changed.items() if state != self._before(subject)}

    def save(self, connection: Connection, action: str, *, matched: bool | None = None, **about: Any) -> int:
        """Writes the changes as a batch, and returns its number. `matched` sets the round's flag."""
        now = connection.execute(
            select(Round.year, Round.revision).where(Round.year.between(self.year - 1, self.year + 1))
        )
        if dict(now.tuples().all()) != self._revisions:
            raise MatchError(f"The round of {self.year} or a neighbour was changed meanwhile. Try again.")
        batch = int(fetcher(connection)(f"select {highest_key_query('match_batches', 'batch')}")[0][0]) + 1
        made_at = datetime.now(UTC).replace(tzinfo=None)
        row = {"year": self.year, "action": action, "made_at": made_at, "was_matched": self.was_matched}
        connection.execute(insert(MatchBatch).values(batch=batch, **row, **about))
        decisions = pd.DataFrame(
            [
                (
                    *each[:2],
                    each.other_card_id or self._repeats[each],
                    *self._before(each),
                    *state,
                    self._comments[each],
                )
                for each, state in self.changes().items()
            ],
            columns=_DECISION_COLUMNS,
        ).astype({"other_card_id": "Int64", "previous_probability": float, "probability": float})
        insert_frame(connection, "match_decisions", decisions.assign(batch=batch, step=decisions.index + 1))
        apply_decisions(connection, f"batch = {batch}")
        years = {row[0] for row in fetcher(connection)(_SQL["years_affected"].format(batch=batch))}
        if matched is not None and matched != self.was_matched:
            connection.execute(update(Round).where(Round.year == self.year).values(matched=matched))
            years.add(self.year)
        mark_changed(connection, years)
        return batch

    def _before(self, subject: Subject) -> State:
        return self._saved.get(subject, IN_SCOPE if subject.kind == "card" else ABSENT)

    def _index(self, subject: Subject) -> None:
        if subject.is_link:
            self._links[subject.card_id].append(subject)
            self._links[subject.other_card_id].append(subject)

    def _partnered(self, kind: str, card_ids: Iterable[int | None]) -> list[Subject]:
        links = dict.fromkeys(link for card_id in card_ids for link in self._links.get(card_id, ()))
        return [link for link in links if link.kind == kind and self[link].status in _PARTNERED]

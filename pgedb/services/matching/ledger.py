"""The one way in which links, duplicates and scope change: as a batch of recorded decisions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

import pandas as pd
from sqlalchemy import Connection, Select, delete, func, insert, select, tuple_, update
from sqlalchemy.orm import aliased

from pgedb.db.bulk import insert_frame
from pgedb.db.choices import require_rounds
from pgedb.db.reading import Reader
from pgedb.db.writing import mark_changed
from pgedb.errors import PgedbError
from pgedb.models import CardDuplicate, CardLink, EventCard, MatchBatch, MatchDecision, Round


class MatchError(PgedbError):
    """Matching or review was refused, and the warehouse is unchanged."""


class Subject(NamedTuple):
    """A 'pair' (its LR card first), a 'duplicate' or a 'card'."""

    kind: str
    card_id: int
    other_card_id: int | None = None


class State(NamedTuple):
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
        self._near = [year - 1, year + 1]
        rounds = reader.rows("select year, revision, matched from rounds order by year").rows
        require_rounds([year], [row[0] for row in rounds])
        self._revisions = {row[0]: row[1] for row in rounds if abs(row[0] - year) <= 1}
        self.was_matched: bool = next(row[2] for row in rounds if row[0] == year)
        self._saved = dict(self._read(reader))
        self._changed: dict[Subject, State] = {}
        self._comments: dict[Subject, str | None] = {}
        self._pairs: defaultdict[int | None, list[Subject]] = defaultdict(list)
        for subject in self._saved:
            self._index(subject)

    def __getitem__(self, subject: Subject) -> State:
        return self._changed.get(subject, self._before(subject))

    def set(self, subject: Subject, state: State, comment: str | None = None) -> None:
        self._index(subject)
        self._changed[subject], self._comments[subject] = state, comment

    def items(self, kind: str) -> list[tuple[Subject, State]]:
        return [
            (subject, state)
            for subject, state in (self._saved | self._changed).items()
            if subject.kind == kind
        ]

    def links_of(self, *card_ids: int | None) -> list[Subject]:
        """The matched or doubtful pairs that hold any of these cards."""
        pairs = dict.fromkeys(pair for card_id in card_ids for pair in self._pairs.get(card_id, ()))
        return [pair for pair in pairs if self[pair].status in _PARTNERED]

    def changes(self) -> Mapping[Subject, State]:
        return {subject: state for subject, state in self._changed.items() if state != self._before(subject)}

    def save(self, connection: Connection, action: str, *, matched: bool | None = None, **about: Any) -> int:
        """Writes the changes as a batch, and returns its number. `matched` sets the round's flag."""
        now = connection.execute(
            select(Round.year, Round.revision).where(Round.year.between(self.year - 1, self.year + 1))
        )
        if dict(now.tuples().all()) != self._revisions:
            raise MatchError(f"The round of {self.year} or a neighbour was changed meanwhile. Try again.")
        batch = (connection.scalar(select(func.max(MatchBatch.batch))) or 0) + 1
        made_at = datetime.now(UTC).replace(tzinfo=None)
        row = {"year": self.year, "action": action, "made_at": made_at, "was_matched": self.was_matched}
        connection.execute(insert(MatchBatch).values(batch=batch, **row, **about))
        decisions = pd.DataFrame(
            [
                (*each, *self._before(each), *state, self._comments[each])
                for each, state in self.changes().items()
            ],
            columns=_DECISION_COLUMNS,
        ).astype({"other_card_id": "Int64", "previous_probability": float, "probability": float})
        insert_frame(connection, "match_decisions", decisions.assign(batch=batch, step=decisions.index + 1))
        _apply(connection, batch)
        years = _years_affected(connection, batch)
        if matched is not None and matched != self.was_matched:
            connection.execute(update(Round).where(Round.year == self.year).values(matched=matched))
            years.add(self.year)
        mark_changed(connection, years)
        return batch

    def _before(self, subject: Subject) -> State:
        return self._saved.get(subject, IN_SCOPE if subject.kind == "card" else ABSENT)

    def _index(self, subject: Subject) -> None:
        if subject.kind == "pair":
            self._pairs[subject.card_id].append(subject)
            self._pairs[subject.other_card_id].append(subject)

    def _read(self, reader: Reader) -> Iterable[tuple[Subject, State]]:
        near = "select card_id from event_cards where year between ? and ?"
        for kind, table, first, second in (
            ("pair", "card_links", "lr_card_id", "cs_card_id"),
            ("duplicate", "card_duplicates", "card_id", "other_card_id"),
        ):
            query = (
                f"select {first}, {second}, status, source, probability from {table}"
                f" where {first} in ({near}) or {second} in ({near}) order by 1, 2"
            )
            for row in reader.rows(query, self._near * 2).rows:
                yield Subject(kind, *row[:2]), State(*row[2:])
        for (card_id,) in reader.rows(f"{near} and not in_scope", self._near).rows:
            yield Subject("card", card_id), OUT_OF_SCOPE


def _apply(connection: Connection, batch: int) -> None:
    """Brings the tables to what the batch's decisions say."""
    decided = MatchDecision
    cards, state = (
        (decided.card_id, decided.other_card_id),
        (decided.status, decided.source, decided.probability),
    )

    def rows(kind: str, *columns: Any) -> Select[Any]:
        return select(*columns).select_from(decided).where(decided.batch == batch, decided.subject == kind)

    lr, cs = aliased(EventCard), aliased(EventCard)
    links = rows("pair", *cards, *state, lr.year, cs.year)
    links = links.join(lr, lr.card_id == decided.card_id).join(cs, cs.card_id == decided.other_card_id)
    for kind, table, keys, new_rows, others in (
        ("pair", CardLink, (CardLink.lr_card_id, CardLink.cs_card_id), links, ("lr_year", "cs_year")),
        (
            "duplicate",
            CardDuplicate,
            (CardDuplicate.card_id, CardDuplicate.other_card_id),
            rows("duplicate", *cards, *state),
            (),
        ),
    ):
        connection.execute(delete(table).where(tuple_(*keys).in_(rows(kind, *cards))))
        columns = [*(key.key for key in keys), *State._fields, *others]
        connection.execute(insert(table).from_select(columns, new_rows.where(decided.status.is_not(None))))
    for scope in (IN_SCOPE, OUT_OF_SCOPE):
        moved = rows("card", decided.card_id).where(decided.status == scope.status)
        connection.execute(
            update(EventCard).where(EventCard.card_id.in_(moved)).values(in_scope=scope == IN_SCOPE)
        )


def _years_affected(connection: Connection, batch: int) -> set[int]:
    touched = (
        select(column).where(MatchDecision.batch == batch, MatchDecision.subject != "duplicate")
        for column in (MatchDecision.card_id, MatchDecision.other_card_id)
    )
    queries = (select(EventCard.year).where(EventCard.card_id.in_(cards)).distinct() for cards in touched)
    return {year for query in queries for year in connection.scalars(query)}

"""The one way in which links, duplicates and scope change: as a batch of recorded decisions."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

import pandas as pd
from sqlalchemy import Connection, func, insert, select, update

from pgedb.db.bulk import insert_frame
from pgedb.db.choices import require_rounds
from pgedb.db.reading import Reader
from pgedb.db.schema import fetcher, run
from pgedb.db.statements import Statements
from pgedb.db.writing import mark_changed
from pgedb.errors import PgedbError
from pgedb.models import MatchBatch, Round

_SQL = Statements(__file__)


class MatchError(PgedbError):
    """Matching or review was refused, and the warehouse is unchanged."""


class Subject(NamedTuple):
    """What a decision is about. Its `kind` is 'pair' (the LR card first), 'duplicate' or 'card'."""

    kind: str
    card_id: int
    other_card_id: int | None = None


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
        self._revisions = {row[0]: row[1] for row in rounds if abs(row[0] - year) <= 1}
        self.was_matched: bool = next(row[2] for row in rounds if row[0] == year)
        states = reader.rows(_SQL["states"], [year - 1, year + 1]).rows
        self._saved = {Subject(*row[:3]): State(*row[3:]) for row in states}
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
        run(connection, _SQL["apply_batch"].format(batch=batch))
        years = {row[0] for row in fetcher(connection)(_SQL["years_affected"].format(batch=batch))}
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

"""Lists the batches of match decisions, and takes one back."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.db.views import compose
from pgedb.services.matching.fits import undo_fits
from pgedb.services.matching.ledger import ABSENT, Ledger, MatchError, ReviewReport, State, Subject

_SQL = Statements(__file__)


class _Batch(NamedTuple):
    number: int
    year: int
    action: str
    was_matched: bool
    undoes: int | None


def history(warehouse: Database) -> pd.DataFrame:
    """Lists the runs of the matcher, the reviews and the undos. The view `match_history` has their decisions.

    Returns:
        One row a batch, with its number of changes, who made it and when.
    Example:
        warehouse.history()
    """
    batches = warehouse.query(f"{compose('batch_summary')} order by batch")
    return batches.astype({"undoes": "Int64", "undone_by": "Int64"})


def undo(warehouse: Database, batch: int | None = None, *, reviewer: str | None = None) -> ReviewReport:
    """Takes back a review or a run of the matcher. The undo is itself a batch, so the history keeps both.

    Args:
        batch: Its number in the history. By default, the last review that stands.
        reviewer: Who takes it back.
    Returns:
        The undo's own batch and number of changes.
    Example:
        warehouse.undo(3, reviewer="desk 2")
    """
    with warehouse.reader() as reader:
        batch, year, action, was_matched, _ = _batch_to_undo(reader, batch)
        decisions = reader.rows(_SQL["states_before"], [batch]).rows
        ledger = Ledger(reader, year)
    restored = {Subject(*row[:3]): State(*row[3:]) for row in decisions}
    for subject, state in restored.items():
        ledger.set(subject, state)
    for subject in restored:
        _clear_rivals(ledger, subject, restored)
    with warehouse.transaction() as connection:
        matched = was_matched if action == "match" else None
        number = ledger.save(connection, "undo", matched=matched, made_by=reviewer, undoes=batch)
        if action == "match":
            undo_fits(connection, batch, year)
    return ReviewReport(number, len(ledger.changes()), [f"Batch {batch}, a {action} of {year}, is undone."])


def _clear_rivals(ledger: Ledger, subject: Subject, restored: Collection[Subject]) -> None:
    """A later run of the matcher, or a reload, may have linked cards that the review had freed."""
    rivals = []
    if subject.is_link and ledger[subject].status in ("matched", "doubtful"):
        rivals = ledger.rivals_of(subject)
    elif subject.kind == "card" and not ledger.is_in_scope(subject.card_id):
        rivals = [*ledger.links_of(subject.card_id), *ledger.list_links_of(subject.card_id)]
    for rival in (rival for rival in rivals if rival not in restored):
        if ledger[rival].source == "automatic" or subject.kind == "card":
            ledger.set(rival, ABSENT)
        elif ledger[subject].source == "automatic":
            ledger.set(subject, ABSENT)
        else:
            raise MatchError(
                "The undo would restore a match, and a reload has since matched its card to another."
            )


def _batch_to_undo(reader: Reader, number: int | None) -> _Batch:
    """That batch, or by default the last review, if nothing later rests on it."""
    batches = [_Batch(*row) for row in reader.rows(_SQL["batches"]).rows]
    undone = {each.undoes for each in batches}
    standing = {each.number: each for each in batches if each.action != "undo" and each.number not in undone}
    if number is None:
        number = max((each.number for each in standing.values() if each.action == "review"), default=None)
        if number is None:
            raise MatchError("There is no review to undo. `pgedb review history` lists the batches.")
    if number not in standing:
        cause = "is already undone" if number in undone else "is no review or run of the matcher"
        raise MatchError(f"Batch {number} {cause}. `pgedb review history` lists the batches.")
    batch = standing[number]
    on_same_cards = {row[0] for row in reader.rows(_SQL["later_batches"], [number, number]).rows}
    for other in reversed(standing.values()):
        is_rerun = batch.action == other.action == "match" and other.year == batch.year
        # The automatic links that were made since a review give way to its undo.
        gives_way = (batch.action, other.action) == ("review", "match")
        if other.number > number and (is_rerun or (other.number in on_same_cards and not gives_way)):
            raise MatchError(f"Batch {other.number} decided on the same cards since. Undo it first.")
    return batch

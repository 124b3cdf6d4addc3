"""Lists the batches of match decisions, and takes one back."""

from collections.abc import Collection

import pandas as pd

from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.db.views import compose
from pgedb.services.matching.fits import undo_fits
from pgedb.services.matching.ledger import ABSENT, Ledger, MatchError, ReviewReport, State, Subject

_SQL = Statements(__file__)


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
        batch, year, action, was_matched = _target(reader, batch)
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


def _target(reader: Reader, batch: int | None) -> tuple[int, int, str, bool]:
    """The batch to undo, with its year, action and `was_matched`, if nothing later rests on it."""
    batches = reader.rows(_SQL["batches"]).rows
    undone = {row[4] for row in batches}
    standing = {row[0]: row for row in batches if row[2] != "undo" and row[0] not in undone}
    if batch is None:
        batch = max((number for number, row in standing.items() if row[2] == "review"), default=None)
        if batch is None:
            raise MatchError("There is no review to undo. `pgedb review history` lists the batches.")
    if batch not in standing:
        cause = "is already undone" if batch in undone else "is no review or run of the matcher"
        raise MatchError(f"Batch {batch} {cause}. `pgedb review history` lists the batches.")
    _, year, action, was_matched, _ = standing[batch]
    overlapping = {row[0] for row in reader.rows(_SQL["later_batches"], [batch, batch]).rows}
    for later, its_year, its_action, *_ in reversed(standing.values()):
        rerun = action == its_action == "match" and its_year == year and later > batch
        if rerun or (later in overlapping and (action, its_action) != ("review", "match")):
            raise MatchError(f"Batch {later} decided on the same cards since. Undo it first.")
    return batch, year, action, was_matched

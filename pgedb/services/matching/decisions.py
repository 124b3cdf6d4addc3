"""Applies a reviewer's decisions, and shows where they go against another reviewer's."""

from collections.abc import Iterator
from contextlib import contextmanager

from pgedb.db.database import Database
from pgedb.db.decisions import KEPT_CARDS
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.loaders.readers.found_table import Source, name_of
from pgedb.loaders.text import fold
from pgedb.services.matching.cards import Card
from pgedb.services.matching.decision_rows import DecisionRow, read_decisions
from pgedb.services.matching.ledger import ABSENT, IN_SCOPE, Ledger, MatchError, ReviewReport, State, Subject
from pgedb.services.matching.rulings import NamedCards, Ruling

_SQL = Statements(__file__)
_PROBLEMS_SHOWN = 20


def import_review(
    warehouse: Database,
    source: Source,
    *,
    reviewer: str | None = None,
    encoding: str | None = None,
    overrule: bool = False,
) -> ReviewReport:
    """Applies all the decisions in a table, or refuses them all and names each row at fault.

    Args:
        source: A review workbook, another table file or a DataFrame, as docs/review.md describes it.
        reviewer: Who decided, for the history.
        encoding: The code page of a text file that is not Unicode.
        overrule: Apply even the decisions that contradict another reviewer's. The notes then list them.
    Returns:
        The batch that holds the changes, their number, and any advice.
    Example:
        warehouse.import_review("doubtful.xlsx", reviewer="desk 2")
    """
    rows = read_decisions(source, encoding)
    if not rows:
        return ReviewReport(None, 0, [f"{name_of(source)} has no decisions."])
    with warehouse.reader() as reader:
        ledger = Ledger(reader, _round_of(reader, rows, name_of(source)))
        cards, review = NamedCards(reader, rows, ledger.year), _Review(reader, ledger, reviewer)
    review.apply(rows, cards)

    problems, contradictions = review.problems, list(review.contradictions.values())
    if len(problems) > _PROBLEMS_SHOWN:
        problems = [*problems[:_PROBLEMS_SHOWN], f"and {len(problems) - _PROBLEMS_SHOWN:,} more."]
    if contradictions and not overrule:
        problems += [*contradictions, "Clear the rows that contradict another reviewer, or use --overrule."]
    if problems:
        raise MatchError("\n".join(["No decision was applied.", *problems]))
    changes = ledger.changes()
    if not changes:
        return ReviewReport(None, 0, ["The warehouse already holds these decisions."])
    with warehouse.transaction() as connection:
        batch = ledger.save(connection, "review", made_by=reviewer, description=name_of(source))
    notes = [*(f"Overruled: {each}" for each in contradictions), *review.remarks]
    parted = any(each.is_link and state.status != "matched" for each, state in changes.items())
    if parted or not ledger.was_matched:
        notes.append(
            f"Run `pgedb match --year {ledger.year}` to look for partners for the cards left without."
        )
    return ReviewReport(batch, len(changes), notes)


def _round_of(reader: Reader, rows: list[DecisionRow], name: str) -> int:
    years = set()
    for row in rows:
        try:
            years.add(row.year("year"))
        except MatchError as problem:
            raise MatchError(f"{row.where}: {problem}") from None
    named = {year for year in years if year} or set(reader.stored_years())
    if len(named) != 1:
        raise MatchError(f"{name} must be about one round, and give it in a column `year`.")
    return named.pop()


class _Review:
    """Sets one file's rulings on the ledger, and collects what stands in their way."""

    def __init__(self, reader: Reader, ledger: Ledger, reviewer: str | None) -> None:
        self.problems: list[str] = []
        self.remarks: list[str] = []
        self.contradictions: dict[Subject, str] = {}
        self._ledger = ledger
        self._rulings: dict[Subject, Ruling] = {}
        # What other reviewers decided, in words, and the card that each removed duplicate repeats.
        self._by_others: dict[Subject, str] = {}
        self._repeats: dict[int, int | None] = {}
        standing = reader.rows(_SQL["standing"], [ledger.year - 2, ledger.year + 2]).rows
        for kind, card_id, other_card_id, decision, made_by, batch in standing:
            subject = Subject(kind, card_id, None if kind == "card" else other_card_id)
            if kind == "card":
                self._repeats[card_id] = other_card_id
            if fold(made_by or "") != fold(reviewer or ""):
                self._by_others[subject] = f"{made_by or 'an unnamed reviewer'} (batch {batch}): {decision}"

    def apply(self, rows: list[DecisionRow], cards: NamedCards) -> None:
        for row in rows:
            with self._noting_problems(row):
                for ruling in cards.rulings_of(row):
                    earlier = self._rulings.setdefault(ruling.subject, ruling)
                    if earlier.status != ruling.status:
                        raise MatchError(f"this contradicts {earlier.row.where}.")
        # Matches come last, so that one file can part a pair and link its cards anew.
        for ruling in sorted(self._rulings.values(), key=lambda ruling: ruling.status == "matched"):
            with self._noting_problems(ruling.row):
                if ruling.subject.kind == "card":
                    self._rule_on_card(ruling)
                else:
                    self._rule_on_two_cards(ruling)

    @contextmanager
    def _noting_problems(self, row: DecisionRow) -> Iterator[None]:
        try:
            yield
        except MatchError as problem:
            self.problems.append(f"{row.where}: {problem}")

    def _set(self, subject: Subject, state: State, ruling: Ruling) -> None:
        """Every change goes through here, so that none can undo another reviewer's decision unseen."""
        before = self._ledger[subject].status
        if subject in self._by_others and before != state.status and {before, state.status} != KEPT_CARDS:
            said = f"{ruling.row.where}: `{ruling.row.decision()}` contradicts {self._by_others[subject]}."
            self.contradictions.setdefault(subject, said)
        is_ruled = subject == ruling.subject
        comment = ruling.row.cells.get("comment") if is_ruled else None
        is_duplicate = is_ruled and subject.kind == "card" and len(ruling.cards) == 2
        self._ledger.set(subject, state, comment, repeats=ruling.cards[1].card_id if is_duplicate else None)

    def _rule_on_card(self, ruling: Ruling) -> None:
        subject, ledger = ruling.subject, self._ledger
        if ruling.status == IN_SCOPE.status and ledger.is_in_scope(subject.card_id):
            return
        if len(ruling.cards) == 2:
            duplicate, kept = (card.card_id for card in ruling.cards)
            self._restore_if_repeat(kept, duplicate, ruling)
            self._repeats[duplicate] = kept
            for pair in (Subject("duplicate", duplicate, kept), Subject("duplicate", kept, duplicate)):
                if pair in self._rulings:
                    raise MatchError(f"this contradicts {self._rulings[pair].row.where}.")
                if ledger[pair].status == "dismissed":
                    self._set(pair, ABSENT, ruling)
        self._set(subject, State(ruling.status), ruling)
        if not ledger.is_in_scope(subject.card_id):
            for link in (*ledger.links_of(subject.card_id), *ledger.list_links_of(subject.card_id)):
                self._set(link, ABSENT, ruling)

    def _rule_on_two_cards(self, ruling: Ruling) -> None:
        subject, (first, second) = ruling.subject, ruling.cards
        if subject.kind == "duplicate":
            self._restore_if_repeat(first.card_id, second.card_id, ruling)
            self._restore_if_repeat(second.card_id, first.card_id, ruling)
        elif ruling.status == "matched":
            self._make_way(ruling, first, second)
        self._set(subject, State(ruling.status, "reviewed", self._ledger[subject].probability), ruling)

    def _restore_if_repeat(self, card_id: int, other_card_id: int, ruling: Ruling) -> None:
        """Brings back a card that was removed as the other's duplicate."""
        if self._repeats.get(card_id) == other_card_id:
            card = Subject("card", card_id)
            if card in self._rulings and self._rulings[card].status not in KEPT_CARDS:
                raise MatchError(f"this contradicts {self._rulings[card].row.where}.")
            if not self._ledger.is_in_scope(card_id):
                self._set(card, IN_SCOPE, ruling)

    def _make_way(self, ruling: Ruling, first: Card, second: Card) -> None:
        """Withdraws the cards' other links, if the two can be one event."""
        ledger, link = self._ledger, ruling.subject
        if first.event != second.event:
            raise MatchError(f"{first} is a {first.event} and {second} is a {second.event}.")
        if first.count != second.count:
            raise MatchError(f"{first} counts {first.count} event(s) and {second} counts {second.count}.")
        for card in (first, second):
            if card.systems != "LR+CS" and link.kind == "pair":
                raise MatchError(f"{card} is in area {card.area}, which has only one system.")
            if card.residence == "absent":
                raise MatchError(f"{card} is an absent resident's event, which happened outside the area.")
            if not ledger.is_in_scope(card.card_id):
                if not self._is_anothers(Subject("card", card.card_id)):
                    raise MatchError(f"{card} is out of scope, so it cannot be matched.")
                self._set(Subject("card", card.card_id), IN_SCOPE, ruling)
        ledger.list_of[first.card_id] = first.system
        for rival in ledger.rivals_of(link):
            if ledger[rival].source == "automatic":
                self._set(rival, ABSENT, ruling)
            elif self._is_anothers(rival):
                self._set(rival, ledger[rival]._replace(status="rejected"), ruling)
            else:
                raise MatchError(
                    f"{first if first.card_id in rival[1:] else second} has a {ledger[rival].source} match"
                    " with another card. Add a row that gives that pair the decision `no match`."
                )
        if first.area != second.area and ledger[link] == ABSENT:
            self.remarks.append(f"{ruling.row.where} links cards of areas {first.area} and {second.area}.")

    def _is_anothers(self, subject: Subject) -> bool:
        """Whether another reviewer decided on it, and this file does not."""
        return subject in self._by_others and subject not in self._rulings

"""Applies a reviewer's decisions."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.loaders.readers.table import Source, name_of
from pgedb.services.matching.cards import Card, check_code, read_cards
from pgedb.services.matching.decision_rows import DecisionRow, read_decisions
from pgedb.services.matching.ledger import (
    ABSENT,
    IN_SCOPE,
    OUT_OF_SCOPE,
    Ledger,
    MatchError,
    ReviewReport,
    State,
    Subject,
)

_CARD_COLUMNS = ("lr_card", "cs_card", "card", "other_card")
_PROBLEMS_SHOWN = 20


class Ruling(NamedTuple):
    row: DecisionRow
    subject: Subject
    status: str | None
    cards: tuple[Card, ...]


def import_review(
    warehouse: Database, source: Source, *, reviewer: str | None = None, encoding: str | None = None
) -> ReviewReport:
    """Applies all the decisions in a table, or refuses them all and names each row at fault.

    Args:
        source: A review workbook, another table file or a DataFrame, as docs/review.md describes it.
        reviewer: Who decided, for the history.
        encoding: The code page of a text file that is not Unicode.
    Returns:
        The batch that holds the changes, their number, and any advice.
    Example:
        warehouse.import_review("doubtful.xlsx", reviewer="desk 2")
    """
    rows = read_decisions(source, encoding)
    if not rows:
        return ReviewReport(None, 0, [f"{name_of(source)} has no decisions."])
    problems: list[str] = []

    @contextmanager
    def noting(row: DecisionRow) -> Iterator[None]:
        try:
            yield
        except MatchError as problem:
            problems.append(f"{row.where}: {problem}")

    with warehouse.reader() as reader:
        ledger = Ledger(reader, _round_of(reader, rows, name_of(source)))
        by_number = defaultdict(list)
        for card in read_cards(
            reader, "card", (r.cells[c] for r in rows for c in _CARD_COLUMNS if c in r.cells)
        ):
            by_number[card.card].append(card)
    rulings: dict[Subject, Ruling] = {}
    for row in rows:
        with noting(row):
            for ruling in _rulings(row, _cards_of(row, by_number, ledger.year)):
                if (earlier := rulings.setdefault(ruling.subject, ruling)).status != ruling.status:
                    raise MatchError(f"this contradicts {earlier.row.where}.")
    # Matches come last, so that one file can part a pair and link its cards anew.
    for ruling in sorted(rulings.values(), key=lambda ruling: ruling.status == "matched"):
        with noting(ruling.row):
            _apply(ledger, ruling)
    if problems:
        more = [f"and {len(problems) - _PROBLEMS_SHOWN:,} more."] * (len(problems) > _PROBLEMS_SHOWN)
        raise MatchError("\n".join(["No decision was applied.", *problems[:_PROBLEMS_SHOWN], *more]))

    changes = ledger.changes()
    if not changes:
        return ReviewReport(None, 0, ["The warehouse already holds these decisions."])
    with warehouse.transaction() as connection:
        batch = ledger.save(connection, "review", made_by=reviewer, description=name_of(source))
    parted = any(pair.kind == "pair" and state.status != "matched" for pair, state in changes.items())
    advice = f"Run `pgedb match --year {ledger.year}` to look for partners for the cards left without."
    return ReviewReport(batch, len(changes), [advice] if parted or not ledger.was_matched else [])


def _round_of(reader: Reader, rows: list[DecisionRow], name: str) -> int:
    years = set()
    for row in rows:
        try:
            years.add(row.year("year"))
        except MatchError as problem:
            raise MatchError(f"{row.where}: {problem}") from None
    named = {year for year in years if year} or {
        row[0] for row in reader.rows("select year from rounds").rows
    }
    if len(named) != 1:
        raise MatchError(f"{name} must be about one round, and give it in a column `year`.")
    return int(named.pop())


def _cards_of(row: DecisionRow, by_number: dict[str, list[Card]], year: int) -> tuple[Card, ...]:
    def find(prefix: str, system: str | None) -> Card:
        number = row.cells.get(f"{prefix}card")
        if number is None:
            raise MatchError(f"{prefix}card is empty.")
        its_year = row.year(f"{prefix}year") or year
        if abs(its_year - year) > 1:
            raise MatchError(f"a card of {its_year} cannot be reviewed with the round of {year}.")
        found = [
            card for card in by_number[number] if card.year == its_year and system in (None, card.system)
        ]
        if len(found) > 1:
            place = [(name, row.cells[name].casefold()) for name in ("area", "event") if name in row.cells]
            found = [
                card for card in found if all(getattr(card, name).casefold() == text for name, text in place)
            ] or found
        if len(found) > 1:
            raise MatchError(f"{its_year} has several cards {number}. Give its system, area and event.")
        if not found:
            raise MatchError(f"{its_year} has no {f'{system} ' if system else ''}card {number}.")
        return found[0]

    if not any(column in row.cells for column in _CARD_COLUMNS):
        raise MatchError(f"it says '{row.cells['decision']}' under `decision`, but names no card.")
    system = row.cells.get("system", "").upper() or None
    if row.is_pair:
        cards: tuple[Card, ...] = (find("lr_", "LR"), find("cs_", "CS"))
    else:
        cards = (find("", system),)
        cards += (find("other_", cards[0].system),) if "other_card" in row.cells else ()
    if row.cells.get("check", check_code(*cards)).lower() != check_code(*cards):
        raise MatchError(
            "these are not the cards that were exported. If the round was reloaded with changes, export it"
            " again. If you changed a card number, clear the row's `check`."
        )
    if all(card.year != year for card in cards):
        raise MatchError(f"neither card belongs to the round of {year}.")
    if len(set(cards)) < len(cards):
        raise MatchError("a card cannot be its own duplicate.")
    return cards


def _rulings(row: DecisionRow, cards: tuple[Card, ...]) -> list[Ruling]:
    decision, card_ids = row.decision(), [card.card_id for card in cards]
    if status := {"match": "matched", "no match": "rejected"}.get(decision):
        return [Ruling(row, Subject("pair", *card_ids), status, cards)]
    if decision == "not a duplicate":
        return [Ruling(row, Subject("duplicate", *card_ids), "dismissed", cards)]
    moved = {"CS out of scope": cards[1:], "both out of scope": cards}.get(decision, cards[:1])
    scope = IN_SCOPE if decision == "in scope" else OUT_OF_SCOPE
    return [Ruling(row, Subject("card", card.card_id), scope.status, (card,)) for card in moved]


def _apply(ledger: Ledger, ruling: Ruling) -> None:
    subject, comment = ruling.subject, ruling.row.cells.get("comment")
    if subject.kind == "card":
        ledger.set(subject, State(ruling.status), comment)
        if ruling.status == OUT_OF_SCOPE.status:
            for pair in ledger.links_of(subject.card_id):
                ledger.set(pair, ABSENT)
        return
    if ruling.status == "matched":
        _make_way(ledger, subject, *ruling.cards)
    ledger.set(subject, State(ruling.status, "reviewed", ledger[subject].probability), comment)


def _make_way(ledger: Ledger, pair: Subject, lr: Card, cs: Card) -> None:
    """Withdraws the cards' other automatic links, if the two can be one event."""
    if lr.event != cs.event:
        raise MatchError(f"{lr} is a {lr.event} and {cs} is a {cs.event}.")
    if lr.events != cs.events:
        raise MatchError(f"{lr} counts {lr.events} event(s) and {cs} counts {cs.events}.")
    for card in (lr, cs):
        if ledger[Subject("card", card.card_id)] == OUT_OF_SCOPE:
            raise MatchError(f"{card} is out of scope, so it cannot be matched.")
        if card.systems != "LR+CS":
            raise MatchError(f"{card} is in area {card.area}, which has only one system.")
        if card.residence == "absent":
            raise MatchError(f"{card} is an absent resident's event, which happened outside the area.")
        for rival in ledger.links_of(card.card_id):
            if rival == pair:
                continue
            if ledger[rival].source != "automatic":
                raise MatchError(
                    f"{card} has a {ledger[rival].source} match with another card."
                    " Add a row that gives that pair the decision `no match`."
                )
            ledger.set(rival, ABSENT)

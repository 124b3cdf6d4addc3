"""Links the cards of a round's other lists to the events that the register and the survey have found.

A card is linked to its event's first card and moves no other link, so no LR, CS or CD figure changes.
"""

from collections.abc import Callable, Iterator

import pandas as pd

from pgedb.services.matching.cards import SYSTEMS, list_rank
from pgedb.services.matching.ledger import ABSENT, Ledger, State, Subject
from pgedb.services.matching.pool import Pool, why_unmatchable

_OLDEST = 130


def link_other_lists(pool: Pool, ledger: Ledger, progress: Callable[[str], None]) -> list[str]:
    """Replaces the automatic links of the round's own cards on `ledger`, and returns remarks on the run."""
    for link, state in ledger.items("list link"):
        if state.source == "automatic" and link.card_id in pool.own:
            ledger.set(link, ABSENT)
    notes: list[str] = []
    own = pool.cards[pool.cards["year"] == pool.year]
    for (name, event), cards in own[~own["system"].isin(SYSTEMS)].groupby(["system", "event"]):
        progress(f"Comparing {len(cards):,} {event} cards of the list {name}")
        notes += _link_list(pool, ledger, str(name), str(event))
    return notes


def _link_list(pool: Pool, ledger: Ledger, name: str, event: str) -> Iterator[str]:
    cards = pool.cards[pool.cards["event"] == event]
    earlier_lists = [each for each in cards["system"].unique() if list_rank(each) < list_rank(name)]
    earlier, listed = cards[cards["system"].isin(earlier_lists)], cards[cards["system"] == name]
    first_card = _first_cards(ledger, set(earlier["card_id"]))
    events = _one_card_an_event(earlier, first_card)

    settled, rejected = (
        [(first_card.get(other, other), card) for card, other in ledger.links("list link", status)]
        for status in ("matched", "rejected")
    )
    has_link = listed["card_id"].isin([card for _, card in settled])
    is_settled = listed["card_id"].isin([card for first, card in settled if first in first_card])
    # A neighbouring round's cards are linked by that round's run.
    is_open = ~has_link & (listed["year"] == pool.year)
    if not is_open.any():
        return
    unlinked = f"The {event}s of the list {name} were not linked"
    if cause := why_unmatchable(pd.concat([events.assign(system=""), listed[is_open]]), pool.identifiers):
        yield f"{unlinked}: {cause}."
        return

    linkage = pool.link(events, listed[is_open | is_settled], settled, rejected)
    if linkage.refusal:
        if not is_settled.any() or linkage.has_matches:
            yield f"{unlinked}. {linkage.refusal}"
        return
    for first, card, status, probability in linkage.link_rows():
        ledger.set(Subject("list link", card, first), State(status, "automatic", probability))
    counts = linkage.links["status"].value_counts()
    yield (
        f"Of the {is_open.sum():,} unlinked {event} card(s) of the list {name}, {counts.get('matched', 0):,}"
        f" are now linked, and {counts.get('doubtful', 0):,} more have a doubtful link."
    )
    yield from (f"Warning about the {event}s of the list {name}: {each}" for each in linkage.warnings)


def _first_cards(ledger: Ledger, card_ids: set[int]) -> dict[int, int]:
    """For each of these cards, the one among them that stands for its event."""
    earlier_card = {cs: lr for lr, cs in ledger.links("pair", "matched")}
    earlier_card |= dict(ledger.links("list link", "matched"))

    def first(card_id: int) -> int:
        return first(earlier_card[card_id]) if earlier_card.get(card_id) in card_ids else card_id

    return {card_id: first(card_id) for card_id in card_ids}


def _one_card_an_event(cards: pd.DataFrame, first_card: dict[int, int]) -> pd.DataFrame:
    """Each event's first card, with its blanks filled in from the event's other cards."""
    first = cards["card_id"].map(first_card)
    # The two halves of a date or an age must come from one card.
    whole = cards.assign(
        date_precision=cards["date_precision"].where(cards["event_date"].notna()),
        **{
            f"{age}_to": cards[f"{age}_to"].fillna(_OLDEST).where(cards[f"{age}_from"].notna())
            for age in ("age", "mother_age")
        },
    )
    is_first = first == cards["card_id"]
    return pd.concat([whole[is_first], whole[~is_first]]).groupby(first.rename("event_id")).first()

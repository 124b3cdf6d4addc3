"""Links a round's unmatched cards."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd
from sqlalchemy import Connection, select

from pgedb.db.bulk import insert_frame
from pgedb.db.choices import one_year
from pgedb.db.database import Database
from pgedb.models import LinkAgreement
from pgedb.services.matching.ledger import ABSENT, Ledger, MatchError, State, Subject
from pgedb.services.matching.pool import open_cards, read_pool, why_unmatchable

if TYPE_CHECKING:
    from pgedb.linkage.linkage import Linkage

# Shares of the expected matches that may be left without a link, before a remark and before a refusal.
_NOTABLE_SHORTFALL, _WORST_SHORTFALL, _FEWEST_SHORT = 0.01, 0.1, 5
_MOST_DOUBTFUL = 0.2


@dataclass(frozen=True)
class MatchReport:
    """`summary` is the round's rows of the view `match_summary`. `batch` numbers the run in the history."""

    batch: int
    summary: pd.DataFrame
    notes: list[str]


def match(
    warehouse: Database,
    year: int | str,
    *,
    threshold: float | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> MatchReport:
    """Replaces the round's automatic links. Loaded and reviewed ones stay as they are.

    Args:
        year: The round.
        threshold: Count the links at least this likely. By default, as many count as the model expects.
        progress: Called with a few words as each event type is begun.

    Returns:
        The cards by status, and remarks on the run.

    Example:
        warehouse.match(1963).summary
    """
    year = one_year(year)
    if threshold is not None and not 0 < threshold <= 1:
        raise MatchError(f"The threshold is {threshold:g}; it must be above 0 and at most 1.")
    try:
        from pgedb.linkage.linkage import link_cards
    except ImportError as missing:
        raise MatchError(
            f"Matching needs the extra `match` ({missing}): run `pip install '.[match]'` in pgedb's folder."
        ) from missing

    # Nothing is locked while the cards are compared. Saving checks that they have not changed.
    with warehouse.reader() as reader:
        ledger = Ledger(reader, year)
        pool = read_pool(reader, ledger)
        [(allowance,)] = reader.rows("select false_nonmatch_share from rounds where year = ?", [year]).rows
    rejected = [(lr, cs or 0) for (_, lr, cs), state in ledger.items("pair") if state.status == "rejected"]

    notes: list[str] = []
    linkages = []
    for event, cards in pool.groupby("event"):
        unmatched = open_cards(cards, year)
        if cause := why_unmatchable(unmatched):
            notes.append(f"The unmatched {event}s of {year} cannot be linked: {cause}.")
            if not ledger.was_matched:
                raise MatchError(f"{notes[-1]} Add that, or load the pairs with `match` or as system `both`.")
        elif (cards["year"] == year).any():
            progress(f"Comparing {len(cards):,} {event} cards")
            linkages.append(link_cards(cards[cards["count"] == 1], year, rejected, threshold))
            notes += _remarks(str(event), unmatched, linkages[-1], threshold)

    own = set(pool["card_id"][pool["year"] == year])
    _replace_links(ledger, linkages, own)
    _replace_duplicates(ledger, linkages, own)
    if allowance and any(len(linkage.links) for linkage in linkages):
        notes.append(
            f"The round's false_nonmatch_share of {allowance:g} still applies, so links found here may be"
            " allowed for twice. If it stood for them, set it to 0 in the table `rounds`."
        )
    with warehouse.transaction() as connection:
        settings = None if threshold is None else f"threshold {threshold:g}"
        batch = ledger.save(connection, "match", matched=True, description=settings)
        _save_agreements(connection, ledger, linkages)
    summary = warehouse.query(
        "select * from match_summary where year = ? order by event, system desc", [year]
    )
    return MatchReport(batch, summary, [*notes, *_review_advice(summary)])


def _remarks(event: str, cards: pd.DataFrame, linkage: "Linkage", threshold: float | None) -> Iterator[str]:
    if tabulated := int((cards["count"] > 1).sum()):
        yield f"{tabulated:,} {event} row(s) with a `count` above 1 stay unmatched: give each event a row."
    if not linkage.pairs_compared:
        yield f"There are no {event}s to compare: no area has unmatched cards of both systems."
    elif not linkage.trained:
        yield f"There are too few {event}s to train on, so the default chances of agreement were used."
    expected, counted = linkage.expected_matches, int((linkage.links["status"] == "matched").sum())
    if expected - counted > max(_NOTABLE_SHORTFALL * expected, _FEWEST_SHORT):
        remark = f"About {expected:,.0f} {event}s should match, but only {counted:,} can be linked"
        if threshold is None and expected - counted > _WORST_SHORTFALL * expected:
            raise MatchError(
                f"{remark}: the cards say too little, and the estimate would be much too high."
                " Add names or households, or give a threshold to link the surer pairs all the same."
            )
        yield f"{remark}, so the estimate runs high."


def _replace_links(ledger: Ledger, linkages: list["Linkage"], own: set[int]) -> None:
    for pair, state in ledger.items("pair"):
        if state.source == "automatic" and (pair.card_id in own or pair.other_card_id in own):
            ledger.set(pair, ABSENT)
    for linkage in linkages:
        links = linkage.links[linkage.links[["lr_card_id", "cs_card_id"]].isin(own).any(axis="columns")]
        columns = (links[name].tolist() for name in ("lr_card_id", "cs_card_id", "status", "probability"))
        for lr, cs, status, probability in zip(*columns, strict=True):
            # Only a neighbouring round's card can still have a link. It yields to one that counts.
            rivals = ledger.links_of(lr, cs)
            if status == "matched" or not rivals:
                for rival in rivals:
                    ledger.set(rival, ABSENT)
                ledger.set(Subject("pair", lr, cs), State(status, "automatic", probability))


def _replace_duplicates(ledger: Ledger, linkages: list["Linkage"], own: set[int]) -> None:
    for duplicate, state in ledger.items("duplicate"):
        if state.source == "automatic" and (duplicate.card_id in own or duplicate.other_card_id in own):
            ledger.set(duplicate, ABSENT)
    for linkage in linkages:
        for card, other, probability in linkage.duplicates.itertuples(index=False):
            either_way = Subject("duplicate", card, other), Subject("duplicate", other, card)
            if (card in own or other in own) and all(ledger[each] == ABSENT for each in either_way):
                ledger.set(either_way[0], State("likely", "automatic", probability))


def _save_agreements(connection: Connection, ledger: Ledger, linkages: list["Linkage"]) -> None:
    """Agreement depends on the cards alone, so it is written once and outlives a review."""
    changed = {(pair.card_id, pair.other_card_id) for pair in ledger.changes() if pair.kind == "pair"}
    changed -= set(connection.execute(select(LinkAgreement.lr_card_id, LinkAgreement.cs_card_id)).tuples())
    for linkage in linkages:
        links = linkage.links.drop(columns=["status", "probability"])
        pairs = zip(links["lr_card_id"].tolist(), links["cs_card_id"].tolist(), strict=True)
        insert_frame(connection, "link_agreements", links.loc[[pair in changed for pair in pairs]])


def _review_advice(summary: pd.DataFrame) -> Iterator[str]:
    register = summary[summary["system"] == "LR"]
    for event, matched, doubtful in register[["event", "matched", "doubtful"]].itertuples(index=False):
        if doubtful > max(_MOST_DOUBTFUL * (matched + doubtful), _FEWEST_SHORT):
            share = doubtful / (matched + doubtful)
            yield f"{share:.0%} of the {event} links are doubtful. See what that does with `pgedb trust`."
    if summary[["doubtful", "likely_duplicates"]].to_numpy().any():
        yield "`pgedb review export` writes the doubtful pairs and likely duplicates to a workbook."

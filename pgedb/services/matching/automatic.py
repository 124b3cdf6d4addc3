"""Links a round's unmatched cards."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

import pandas as pd
from sqlalchemy import Connection, select

from pgedb.db.bulk import insert_frame
from pgedb.db.choices import one_year
from pgedb.db.database import Database
from pgedb.models import LinkAgreement
from pgedb.services.matching.cards import SYSTEMS
from pgedb.services.matching.fits import save_fits
from pgedb.services.matching.ledger import ABSENT, Ledger, MatchError, State, Subject
from pgedb.services.matching.other_lists import link_other_lists
from pgedb.services.matching.pool import Pool, why_unmatchable
from pgedb.services.matching.reach import read_reach

if TYPE_CHECKING:
    from pgedb.linkage.linkage import Linkage
    from pgedb.loaders.readers.found_table import Source

_MOST_DOUBTFUL, _FEW_DOUBTFUL = 0.2, 5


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
    within: str = "area",
    neighbours: "Source | None" = None,
) -> MatchReport:
    """Replaces the round's automatic links. Loaded and reviewed ones stay as they are.

    Args:
        year: The round.
        threshold: Count the links at least this likely. By default, as many count as the model expects.
        progress: Called with a few words as each event type is begun.
        within: Compare cards within each 'area', 'district' or 'stratum'.
        neighbours: A file or DataFrame with the columns `area` and `neighbour`. Each area's cards are
            compared with its neighbours' too.

    Returns:
        The cards by status, and remarks on the run.

    Example:
        warehouse.match(1963).summary
    """
    year = one_year(year)
    if threshold is not None and not 0 < threshold <= 1:
        raise MatchError(f"The threshold is {threshold:g}; it must be above 0 and at most 1.")
    try:
        import_module("pgedb.linkage.linkage")
    except ImportError as missing:
        raise MatchError(
            f"Matching needs the extra `match` ({missing}): run `pip install '.[match]'` in pgedb's folder."
        ) from missing

    # Nothing is locked while the cards are compared. Saving checks that they have not changed.
    with warehouse.reader() as reader:
        ledger = Ledger(reader, year)
        reach = read_reach(reader, year, within, neighbours)
        pool = Pool(reader, ledger, reach, threshold)
        [(allowance,)] = reader.rows("select false_nonmatch_share from rounds where year = ?", [year]).rows

    notes: list[str] = []
    linkages, doubts = [], {}
    for event, cards in pool.by_event():
        if cause := why_unmatchable(pool.open_cards(cards), pool.identifiers):
            notes.append(f"The unmatched {event}s of {year} cannot be linked: {cause}.")
            if not ledger.was_matched:
                raise MatchError(f"{notes[-1]} Add that, or load the pairs with `match` or as system `both`.")
            continue
        progress(f"Comparing {len(cards):,} {event} cards")
        register, survey = (cards[cards["system"] == system] for system in SYSTEMS)
        linkage = pool.link(register, survey, pool.settled, pool.rejected)
        # Where clerks have matched the round, it is no fault that they left nothing to find.
        if linkage.refusal and (linkage.has_matches or not pool.has_settled_pairs(cards)):
            kept = "Its links stay as they were" if ledger.was_matched else "Its CD figures stay withheld"
            raise MatchError(
                f"The {event}s of {year} were not linked. {linkage.refusal} The round is unchanged. {kept}."
                " To take the surer pairs all the same, give a threshold."
            )
        linkages.append(linkage)
        if linkage.pairs_compared:
            doubts[event] = linkage.doubts[0].cause if linkage.doubts else None
        notes += _remarks(event, pool.open_cards(cards), linkage)

    _replace_links(ledger, linkages, pool.own)
    _replace_duplicates(ledger, linkages, pool.own)
    notes += link_other_lists(pool, ledger, progress)
    if allowance and any(len(linkage.links) for linkage in linkages):
        notes.append(
            f"The round's false_nonmatch_share of {allowance:g} still applies, so links found here may be"
            " allowed for twice. If it stood for them, set it to 0 in the table `rounds`."
        )
    with warehouse.transaction() as connection:
        settings = [*([f"threshold {threshold:g}"] if threshold else []), *reach.settings]
        batch = ledger.save(connection, "match", matched=True, description=", ".join(settings) or None)
        _save_agreements(connection, ledger, linkages)
        save_fits(connection, batch, year, doubts)
    summary = warehouse.query(
        "select * from match_summary where year = ? order by event, system desc", [year]
    )
    return MatchReport(batch, summary, [*notes, *_review_advice(summary)])


def _remarks(event: str, cards: pd.DataFrame, linkage: "Linkage") -> Iterator[str]:
    if tabulated := int((cards["count"] > 1).sum()):
        yield f"{tabulated:,} {event} row(s) with a `count` above 1 stay unmatched: give each event a row."
    if not linkage.pairs_compared:
        yield f"There are no {event}s to compare: no area has unmatched cards of both systems."
    yield from (f"Warning about the {event}s: {warning}" for warning in linkage.warnings)


def _withdraw_automatic(ledger: Ledger, kind: str, own: set[int]) -> None:
    for subject, state in ledger.items(kind):
        if state.source == "automatic" and (subject.card_id in own or subject.other_card_id in own):
            ledger.set(subject, ABSENT)


def _replace_links(ledger: Ledger, linkages: list["Linkage"], own: set[int]) -> None:
    _withdraw_automatic(ledger, "pair", own)
    for linkage in linkages:
        for lr, cs, status, probability in linkage.link_rows():
            if lr not in own and cs not in own:
                continue
            # Only a neighbouring round's card can still have a link. It yields to one that counts.
            rivals = ledger.links_of(lr, cs)
            if status == "matched" or not rivals:
                for rival in rivals:
                    ledger.set(rival, ABSENT)
                ledger.set(Subject("pair", lr, cs), State(status, "automatic", probability))


def _replace_duplicates(ledger: Ledger, linkages: list["Linkage"], own: set[int]) -> None:
    _withdraw_automatic(ledger, "duplicate", own)
    for linkage in linkages:
        for card, other, probability in linkage.duplicates.itertuples(index=False):
            if card in own or other in own:
                ledger.flag_duplicate(card, other, probability)


def _save_agreements(connection: Connection, ledger: Ledger, linkages: list["Linkage"]) -> None:
    """Agreement depends on the cards alone, so it is written once and outlives a review."""
    changed = {(pair.card_id, pair.other_card_id) for pair in ledger.changes() if pair.kind == "pair"}
    changed -= set(connection.execute(select(LinkAgreement.lr_card_id, LinkAgreement.cs_card_id)).tuples())
    for linkage in linkages:
        links = linkage.links.drop(columns=["status", "probability"])
        links = links.rename(columns={"left_card_id": "lr_card_id", "right_card_id": "cs_card_id"})
        pairs = zip(links["lr_card_id"].tolist(), links["cs_card_id"].tolist(), strict=True)
        insert_frame(connection, "link_agreements", links.loc[[pair in changed for pair in pairs]])


def _review_advice(summary: pd.DataFrame) -> Iterator[str]:
    register = summary[summary["system"] == "LR"]
    for event, matched, doubtful in register[["event", "matched", "doubtful"]].itertuples(index=False):
        if doubtful > max(_MOST_DOUBTFUL * (matched + doubtful), _FEW_DOUBTFUL):
            share = doubtful / (matched + doubtful)
            yield f"{share:.0%} of the {event} links are doubtful. See what that does with `pgedb trust`."
    if summary[["doubtful", "likely_duplicates"]].to_numpy().any():
        yield "`pgedb review export` writes the doubtful pairs and likely duplicates to a workbook."

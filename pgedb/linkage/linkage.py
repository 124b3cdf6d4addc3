"""Links the cards of any two lists, and finds the cards that one list holds twice."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pgedb.linkage.agreement import agreement
from pgedb.linkage.arrays import Flags, Floats, Integers
from pgedb.linkage.assignment import best_assignment
from pgedb.linkage.candidates import candidate_pairs
from pgedb.linkage.comparison import Comparison, Evidence
from pgedb.linkage.lists import Borders, IdPairs, Lists, batches
from pgedb.linkage.model import Candidates, plausible_pairs
from pgedb.linkage.parts import Pairs
from pgedb.linkage.safeguards import Doubt, Outcome, doubts
from pgedb.linkage.training import Training

_LEAST_DOUBTFUL = 0.05
_LEAST_COUNTED, _ALWAYS_COUNTED = 0.2, 0.9
_LIKELY_DUPLICATE = 0.5


@dataclass(frozen=True)
class Linkage:
    """`links` has left_card_id, right_card_id, status, probability and each field's agreement. Its status is
    'matched' for a pair to count, else 'doubtful'. `duplicates` has card_id, other_card_id and probability.

    `doubts` has the gravest first. `refusal` says why the links must not be used, and is None if they may be.
    """

    links: pd.DataFrame
    duplicates: pd.DataFrame
    pairs_compared: int
    doubts: list[Doubt]
    refusal: str | None

    @property
    def warnings(self) -> list[str]:
        return [doubt.sentences for doubt in self.doubts]

    @property
    def has_matches(self) -> bool:
        return bool((self.links["status"] == "matched").any())

    def link_rows(self) -> Iterator[tuple[int, int, str, float]]:
        """The links without their agreement."""
        columns = ("left_card_id", "right_card_id", "status", "probability")
        return zip(*(self.links[name].tolist() for name in columns), strict=True)


def link_lists(
    left: pd.DataFrame,
    right: pd.DataFrame,
    *,
    identifiers: Mapping[str, str] | None = None,
    year: int | None = None,
    settled: IdPairs = (),
    rejected: IdPairs = (),
    threshold: float | None = None,
    borders: Borders | None = None,
) -> Linkage:
    """Links two lists of cards of one event type.

    Args:
        left, right: Cards, each with a `card_id` that no other has. They are compared within their `area`,
            on whichever they have of name, head_name, household, address, event_date (with date_precision),
            sex, age_from and age_to, mother_age_from and mother_age_to, birth_date, mother_birth_date and
            parity. Cards with one value of `zone` are compared across areas too.
        identifiers: Further columns to compare, each with its kind: name, code, category, date or address.
        year: The round. A card with another `year` is from the near edge of a neighbouring round.
        settled: Pairs of card_id that are known to be one event. Their cards are not linked again.
        rejected: Pairs of card_id that are known to be two events.
        threshold: Count the links at least this likely, and warn instead of refusing. By default, as many
            links count as the model expects there to be.
        borders: The pairs of areas in a zone that are compared. By default, all are.

    Returns:
        The new links, the likely duplicates, and any warnings or refusal.

    Example:
        link_lists(register, survey, identifiers={"phone": "code"}).links
    """
    lists = Lists(left, right, year, settled, rejected, borders)
    comparison = Comparison(lists.cards, lists.layout, identifiers or {})
    numbers = candidate_pairs(lists, comparison.blocking_keys())
    pairs_compared = sum(int(lists.linkable(lists.pairs(batch)).sum()) for batch in batches(numbers))
    training = Training(lists, comparison, numbers)
    fits = training.fits()
    unseen = plausible_pairs(lists, comparison, training.unseen, fits[0].model)
    candidates = Candidates(lists, Evidence.joined([fits[0].evidence, *unseen]))
    own_weight = np.pad(fits[0].matched, (0, len(candidates.linkable) - len(fits[0].matched)))
    posterior = candidates.posterior(fits[0].model, own_weight)
    pairs, probabilities = candidates.pairs, posterior.matched * candidates.linkable

    rows = _one_to_one(pairs, probabilities, min(_LEAST_DOUBTFUL, threshold or 1))
    chosen, probability = pairs.take(rows), probabilities[rows]
    # Twins may be told apart by nothing, and each still surely have a partner.
    partnered = np.bincount(np.r_[pairs.left, pairs.right], np.tile(probabilities, 2), len(lists.cards))
    support = np.maximum(partnered[chosen.left], partnered[chosen.right])
    counted = _likeliest(support, probabilities.sum()) if threshold is None else probability >= threshold
    has_partner = ~lists.is_open
    has_partner[np.r_[chosen.left[counted], chosen.right[counted]]] = True

    outcome = Outcome(
        partnered.astype(float), probability[counted], len(lists.settled), training.has_enough, fits
    )
    found = sorted(doubts(outcome), key=lambda doubt: not doubt.is_grave) if pairs_compared else []
    grave = [doubt.sentences for doubt in found if doubt.is_grave and threshold is None]
    links = {
        "left_card_id": lists.card_id[chosen.left],
        "right_card_id": lists.card_id[chosen.right],
        "status": np.where(counted, "matched", "doubtful"),
        "probability": probability.round(6),
    }
    return Linkage(
        links=pd.DataFrame(links).join(agreement(comparison, chosen)),
        duplicates=_duplicates(lists, pairs, posterior.repeated, has_partner),
        pairs_compared=pairs_compared,
        doubts=found,
        refusal=grave[0] if grave else None,
    )


def _one_to_one(pairs: Pairs, probabilities: Floats, least: float) -> Integers:
    rows = np.flatnonzero(probabilities >= least)
    rows = rows[best_assignment(pairs.left[rows], pairs.right[rows], probabilities[rows])]
    return rows[np.argsort(pairs.left[rows])]


def _likeliest(support: Floats, expected_matches: float) -> Flags:
    """As many links as the model expects there to be, so that false links and missed ones cancel in K.

    A fixed cut-off does not do that: the noisier the cards, the more true links fall below it.
    """
    rank = np.argsort(np.argsort(-support.round(9), kind="stable"))
    wanted: Flags = (rank < round(expected_matches)) & (support >= _LEAST_COUNTED)
    return wanted | (support >= _ALWAYS_COUNTED)


def _duplicates(lists: Lists, pairs: Pairs, probabilities: Floats, has_partner: Flags) -> pd.DataFrame:
    """Two cards that each have a partner are two events. Else the one without, or the later, is flagged."""
    likely = (probabilities >= _LIKELY_DUPLICATE) & ~(has_partner[pairs.left] & has_partner[pairs.right])
    earlier, later, _ = pairs.take(likely)
    found = {
        "card_id": lists.card_id[np.where(has_partner[later], earlier, later)],
        "other_card_id": lists.card_id[np.where(has_partner[later], later, earlier)],
        "probability": probabilities[likely].round(6),
    }
    return pd.DataFrame(found).sort_values(["card_id", "other_card_id"], ignore_index=True)

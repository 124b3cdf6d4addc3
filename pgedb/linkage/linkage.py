"""Links the two systems' cards, and finds cards that one system holds twice."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pgedb.linkage.assignment import Floats, best_assignment
from pgedb.linkage.candidates import Pairs, pairs_between_systems, pairs_within_systems
from pgedb.linkage.comparisons import COMPARISONS
from pgedb.linkage.features import features_of
from pgedb.linkage.model import DEFAULT_MODEL, Evidence, Model, fit

Flags = NDArray[np.bool_]

_LEAST_DOUBTFUL = 0.05
_LEAST_COUNTED, _ALWAYS_COUNTED = 0.2, 0.9
_DUPLICATED_SHARE, _LIKELY_DUPLICATE = 0.01, 0.5


@dataclass(frozen=True)
class Linkage:
    """`links` has lr_card_id, cs_card_id, status, probability and each field's agreement. Its status is
    'matched' for a pair to count, else 'doubtful'. `duplicates` has card_id, other_card_id and probability.
    """

    links: pd.DataFrame
    duplicates: pd.DataFrame
    trained: bool
    pairs_compared: int
    expected_matches: float


def link_cards(
    cards: pd.DataFrame, year: int, rejected: Collection[tuple[int, int]] = (), threshold: float | None = None
) -> Linkage:
    """Links cards of one event type, in the columns of the step `named_cards` and `settled_pair`.

    Two cards with one value there are known to be one event, and are not linked again.
    The pairs of LR and CS card_id in `rejected` are known to be two.
    Cards of years other than `year` are those of neighbouring rounds, from near the turn of the year.
    """
    features = features_of(cards)
    card_ids = cards["card_id"].to_numpy(np.int64)
    pairs = _with_rejected(pairs_between_systems(features), card_ids, rejected)
    model = fit(features, pairs, year) if len(pairs) else DEFAULT_MODEL
    evidence = Evidence(features, pairs)
    probabilities = evidence.probabilities(model)[0] * evidence.open

    plausible = np.flatnonzero(probabilities >= min(_LEAST_DOUBTFUL, threshold or 1))
    rows = plausible[best_assignment(pairs.left[plausible], pairs.right[plausible], probabilities[plausible])]
    chosen, probability = pairs.take(rows), probabilities[rows]
    # Twins may be told apart by nothing, and each still surely have a partner.
    partnered = np.bincount(np.r_[pairs.left, pairs.right], np.tile(probabilities, 2), len(cards))
    support = np.maximum(partnered[chosen.left], partnered[chosen.right])
    counted = _likeliest(support, probabilities.sum()) if threshold is None else probability >= threshold

    has_partner = features["settled_pair"].notna().to_numpy(copy=True)
    has_partner[np.r_[chosen.left[counted], chosen.right[counted]]] = True
    links = {
        "lr_card_id": card_ids[chosen.left],
        "cs_card_id": card_ids[chosen.right],
        "status": np.where(counted, "matched", "doubtful"),
        "probability": probability.round(6),
    }
    return Linkage(
        links=pd.DataFrame(links).join(_agreement(chosen)),
        duplicates=_duplicates(features, model, card_ids, has_partner),
        trained=model.trained,
        pairs_compared=int(evidence.open.sum()),
        expected_matches=float(probabilities.sum()),
    )


def _with_rejected(pairs: Pairs, card_ids: NDArray[np.int64], rejected: Collection[tuple[int, int]]) -> Pairs:
    if not rejected:
        return pairs
    compared = pd.MultiIndex.from_arrays([card_ids[pairs.left], card_ids[pairs.right]])
    return replace(pairs, rejected=compared.isin(list(rejected)))


def _likeliest(support: Floats, expected_matches: float) -> Flags:
    """As many links as the model expects there to be, so that false links and missed ones cancel in K.

    A fixed cut-off does not do that: the noisier the cards, the more true links fall below it.
    """
    rank = np.argsort(np.argsort(-support.round(9), kind="stable"))
    wanted: Flags = (rank < round(expected_matches)) & (support >= _LEAST_COUNTED)
    return wanted | (support >= _ALWAYS_COUNTED)


def _agreement(pairs: Pairs) -> pd.DataFrame:
    labels = pd.DataFrame(
        {
            comparison.field: np.array([*(level.label for level in comparison.levels), None])[levels]
            for comparison, levels in zip(COMPARISONS, pairs.levels, strict=True)
        },
        dtype="str",
    )
    labels["date"] = labels["date"].fillna(labels.pop("month"))
    return labels.add_suffix("_agreement")


def _duplicates(
    features: pd.DataFrame, model: Model, card_ids: NDArray[np.int64], has_partner: Flags
) -> pd.DataFrame:
    """Two cards that each have a partner are two events. Else the one without, or the later, is flagged."""
    pairs = pairs_within_systems(features)
    pairs = pairs.take(~(has_partner[pairs.left] & has_partner[pairs.right]))
    evidence = Evidence(features, pairs)
    odds = evidence.likelihoods(model)[0] * _DUPLICATED_SHARE / evidence.block_size
    earlier, later = np.minimum(pairs.left, pairs.right), np.maximum(pairs.left, pairs.right)
    found = pd.DataFrame(
        {
            "card_id": card_ids[np.where(has_partner[later], earlier, later)],
            "other_card_id": card_ids[np.where(has_partner[later], later, earlier)],
            "probability": (odds / (1 + odds)).round(6),
        }
    )
    return found[found["probability"] >= _LIKELY_DUPLICATE].reset_index(drop=True)

"""Links two lists with no warehouse, and scores the links against the true pairs."""

from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

from pgedb.linkage.linkage import Linkage, link_lists
from pgedb.linkage.training import Training

PairsOfCards = set[tuple[int, int]]


class Score(NamedTuple):
    """`error` is that of the total K. `verdict` is 'refused', 'warned' or empty."""

    f1: float
    error: float
    verdict: str = ""


def link(cards: pd.DataFrame, **options) -> Linkage:
    return link_lists(cards[cards["system"] == "LR"], cards[cards["system"] == "CS"], **options)


def link_with_true_chances(cards: pd.DataFrame, true: PairsOfCards) -> Linkage:
    """Fits the model to the true pairs, so that what it still gets wrong is no fault of its training."""

    class Told(Training):
        def expectation(self, candidates, model, matched):
            found = super().expectation(candidates, model, matched)
            left, right = (candidates.lists.card_id[end].tolist() for end in candidates.pairs[:2])
            is_true = np.array([pair in true for pair in zip(left, right, strict=True)])
            kin = found.kin * ~is_true / np.maximum(1 - found.matched, 1e-9)
            return replace(found, matched=is_true * 1.0, kin=kin, worth_keeping=found.worth_keeping | is_true)

    with patch("pgedb.linkage.linkage.Training", Told):
        return link(cards)


def score(linkage: Linkage, true: PairsOfCards) -> Score:
    links = linkage.links[linkage.links["status"] == "matched"]
    found = set(zip(links["left_card_id"], links["right_card_id"], strict=True))
    verdict = "refused" if linkage.refusal else "warned" if linkage.warnings else ""
    return score_pairs(found, true)._replace(verdict=verdict)


def score_pairs(found: PairsOfCards, true: PairsOfCards) -> Score:
    # With the cards fixed, K is inversely proportional to the number of links.
    return Score(2 * len(found & true) / (len(found) + len(true)), len(true) / max(len(found), 1) - 1)


def best_f1(likeliest_first: list[tuple[int, int]], true: PairsOfCards) -> float:
    """F1 at the best cut-off, which only someone who knows the true pairs could choose."""
    hits = accumulate(pair in true for pair in likeliest_first)
    return max((2 * hit / (links + len(true)) for links, hit in enumerate(hits, 1)), default=0)


def cards_from_file(events: Path, true_pairs: Path) -> tuple[pd.DataFrame, PairsOfCards]:
    """`events` has whole dates and single ages. `true_pairs` has the LR card, then the CS card."""
    cards = pd.read_csv(events, dtype=str).reset_index(names="card_id").rename(columns={"date": "event_date"})
    for column, number in {"age": "age_from", "mother_age": "mother_age_from", "parity": "parity"}.items():
        if column in cards:
            cards[number] = pd.to_numeric(cards[column])
    card_id = dict(zip(cards["card"], cards["card_id"], strict=True))
    pairs = pd.read_csv(true_pairs, dtype=str).itertuples(index=False)
    return cards, {(card_id[lr], card_id[cs]) for lr, cs in pairs}

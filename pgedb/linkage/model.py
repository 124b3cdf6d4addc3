"""A Fellegi-Sunter model of two lists, and the probabilities that it gives to pairs of cards.

It differs from the textbook's in three ways. A card has one partner at most. Two different events need not
be strangers': they may be kin, that is housemates, housemates on one day (such as twins), or namesakes. And
pairs within a list are modelled too. Those cannot be matches, so they show how common kin are.
"""

from dataclasses import dataclass

import numpy as np

from pgedb.linkage.arrays import Flags, Floats, Integers
from pgedb.linkage.assignment import pair_probabilities
from pgedb.linkage.chances import Chances, Likelihoods
from pgedb.linkage.comparison import Comparison, Evidence
from pgedb.linkage.lists import Lists, batches

# Housemates, housemates on one day and namesakes. The second is what twins in one delivery of 80 give.
DEFAULT_KIN = np.array([0.3, 0.04, 0.05])
DEFAULT_REPEATS, DEFAULT_STRAYS = 0.02, 0.05
_MOST_KIN = 0.3
# A pair is taken for strangers, and dropped, if it is less likely than this to be each of the other things.
_LEAST_FOR_ONE_EVENT, _LEAST_FOR_KIN = 1e-5, np.array([[5e-3], [5e-4], [2e-3]])


@dataclass(frozen=True)
class Model:
    """Divided by the cards in its area, `match_odds`, `kin` and `repeats` are a pair's prior odds of being
    one event in both lists, each kind of kin, and one event twice in a list.

    For a pair from two areas they are multiplied by `strays`, and divided by the cards in reach instead.
    """

    chances: Chances
    match_odds: float
    kin: Floats
    repeats: float = DEFAULT_REPEATS
    strays: float = DEFAULT_STRAYS

    @staticmethod
    def start(chances: Chances, completeness: float) -> "Model":
        """The model for two lists that each hold this share of the events."""
        return Model(chances, 2 * completeness / (1 - completeness) ** 2, DEFAULT_KIN)


@dataclass(frozen=True)
class Posterior:
    """Each pair's probability of being a match, each kind of kin, and a repeat within a list.

    `worth_keeping` is false where the cards are all but surely strangers'.
    """

    matched: Floats
    kin: Floats
    repeated: Floats
    worth_keeping: Flags
    likelihoods: Likelihoods


class Candidates:
    """Compared pairs, with what their prior odds depend on."""

    def __init__(self, lists: Lists, evidence: Evidence) -> None:
        self.lists, self.evidence = lists, evidence
        self.pairs = pairs = evidence.pairs
        area = lists.layout.area[pairs.left]
        self.linkable = lists.linkable(pairs)
        self._settled = lists.are_settled(pairs)
        self.in_one_list = ~lists.between_lists(pairs)
        self._repeatable = self.in_one_list & lists.near_in_time(pairs)
        in_reach = np.sqrt(lists.cards_in_reach[pairs.left] * lists.cards_in_reach[pairs.right])
        self._cards = np.where(pairs.other_area, in_reach, lists.area_cards[area])
        self._open_share = lists.open_cards[area] / lists.area_cards[area]

    def take(self, rows: Flags) -> "Candidates":
        return Candidates(self.lists, self.evidence.take(rows))

    def posterior(self, model: Model, own_weight: Floats | None = None, *, alone: bool = False) -> Posterior:
        """With `alone`, a pair is judged without its cards' other pairs, which tells whether to keep it."""
        likelihoods = model.chances.likelihoods(self.evidence, own_weight)
        closeness = np.where(self.pairs.other_area, model.strays, 1) / self._cards
        prior = np.minimum(model.kin[:, None] * closeness, _MOST_KIN)
        kin = prior * likelihoods.kin
        two_events = 1 - prior.sum(axis=0) + kin.sum(axis=0)
        kin /= two_events
        one_event = likelihoods.one_event / two_events * closeness
        odds = self.linkable * one_event * model.match_odds / self._open_share
        linked = odds / (1 + odds) if alone else pair_probabilities(self.pairs.left, self.pairs.right, odds)
        matched = linked + self._settled
        repeat_odds = self._repeatable * one_event * model.repeats
        repeated = repeat_odds / (1 + repeat_odds)
        keep = (odds + repeat_odds > _LEAST_FOR_ONE_EVENT) | (kin > _LEAST_FOR_KIN).any(axis=0)
        return Posterior(matched, kin * (1 - matched - repeated), repeated, keep | self._settled, likelihoods)


def plausible_pairs(lists: Lists, comparison: Comparison, numbers: Integers, model: Model) -> list[Evidence]:
    """Compares the pairs a batch at a time, and keeps those that may be more than strangers."""
    kept = []
    for pairs in map(lists.pairs, batches(numbers)):
        evidence = comparison.evidence(pairs, comparison.grades(pairs))
        kept.append(evidence.take(Candidates(lists, evidence).posterior(model, alone=True).worth_keeping))
    return kept

"""A Fellegi-Sunter model of one event type's cards, fitted without labels.

Splink's own training takes pairs to be independent, and unmatched pairs to be strangers from anywhere in
the file. Here a card has one partner at most, and is confused with its neighbours' cards, its housemates'
and its twin's. So Splink compares the pairs, and the expectation-maximisation is done here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pgedb.linkage.assignment import Floats, pair_probabilities
from pgedb.linkage.candidates import Pairs, share_in_reach
from pgedb.linkage.comparisons import BLANK, COMPARISONS, HOUSEHOLD_FIELDS, Comparison

# With fewer cards than this in either system, the default chances of agreement are kept.
FEWEST_CARDS_TO_TRAIN = 30
# In training, the defaults weigh as much as this many observations.
_PRIOR_MATCHES, _PRIOR_PAIRS, _PRIOR_EVENTS, _PRIOR_KIN = 20, 100, 2, 1
_DEFAULT_COMPLETENESS = 0.75
_TRAINING_PAIRS = 400_000
_MOST_ITERATIONS = 60

# Chances are kept by comparison, agreement on the field that it follows, commonness of the value, and level.
# The first level is the blank, whose chance is 0.
_COMMONNESS_STEPS = (0.3, 0.6, 0.85)
_SHAPE = (
    len(COMPARISONS),
    2 + max(len(comparison.follows[1]) for comparison in COMPARISONS if comparison.follows),
    1 + len(_COMMONNESS_STEPS),
    1 + max(len(comparison.levels) for comparison in COMPARISONS),
)

# Different events that agree on some fields as one event would: housemates', then twins'.
_KIN_FIELDS = (HOUSEHOLD_FIELDS, HOUSEHOLD_FIELDS | {"date", "month", "age", "mother_age"})
_KIN_SHARES = np.array([[each.field in fields for each in COMPARISONS] for fields in _KIN_FIELDS], np.float32)
# The second is what twins in one delivery of 80 give.
_DEFAULT_KIN = np.array([0.3, 0.04])


@dataclass(frozen=True)
class Model:
    """`m` and `u` are the chances of each level for one event and for unrelated events.

    Divided by the open cards in a block, `match_odds` is a pair's prior odds. Divided by all its cards, `kin`
    is the chances that two different events are housemates' and twins'.
    """

    m: Floats
    u: Floats
    match_odds: float
    kin: Floats
    trained: bool


def _defaults(chance: Literal["m", "u"]) -> Floats:
    table = np.zeros(_SHAPE)
    for row, comparison in zip(table, COMPARISONS, strict=True):
        row[..., 1 : len(comparison.levels) + 1] = [getattr(level, chance) for level in comparison.levels]
    return table


DEFAULT_MODEL = Model(
    m=_defaults("m"),
    u=_defaults("u"),
    match_odds=2 * _DEFAULT_COMPLETENESS / (1 - _DEFAULT_COMPLETENESS) ** 2,
    kin=_DEFAULT_KIN,
    trained=False,
)


class Evidence:
    """Compared pairs, with what else their weights depend on."""

    def __init__(self, features: pd.DataFrame, pairs: Pairs) -> None:
        self.pairs = pairs
        self.block = features["block"].to_numpy()[pairs.left]
        self.block_size = np.bincount(features["block"])[self.block]
        settled = features["settled_pair"].to_numpy(float, na_value=np.nan)
        self.settled = settled[pairs.left] == settled[pairs.right]
        self.open = np.isnan(settled[pairs.left]) & np.isnan(settled[pairs.right]) & ~pairs.rejected
        self._open_cards = np.maximum(np.bincount(features["block"], np.isnan(settled)), 1)[self.block]
        self._cells = [
            _cells(features, pairs, comparison, levels)
            for comparison, levels in zip(COMPARISONS, pairs.levels, strict=True)
        ]

    def chances(self, weights: Floats, defaults: Floats, prior: int, padding: float = 0) -> Floats:
        """Each level's share of the weighted pairs, with sparse cells drawn towards wider ones."""
        possible = defaults > 0
        counts = np.array([np.bincount(cells, weights, defaults[0].size) for cells in self._cells], float)
        counts = counts.reshape(_SHAPE) * possible
        by_followed = counts.sum(axis=2, keepdims=True)
        # A cell borrows only from the others. Its own pairs, counted again, would drown the defaults.
        borrowed = _at_most(prior, _others(by_followed, axis=1) + prior * defaults[:, :1, :1])
        borrowed = _at_most(_PRIOR_PAIRS, _others(counts, axis=2) + borrowed)
        return _shares(counts + borrowed + padding * possible)

    def likelihoods(self, model: Model) -> tuple[Floats, Floats]:
        """The Bayes factor for one event against two, and the chances that two are each kind of kin's."""
        ratios = np.divide(model.m, model.u, out=np.ones(_SHAPE), where=model.u > 0)
        table = np.log(ratios).astype(np.float32)
        weights = np.array([field.ravel()[cells] for field, cells in zip(table, self._cells, strict=True)])
        kin_prior = np.minimum(model.kin[:, None] / self.block_size, 0.4)
        kin = kin_prior * np.exp(_KIN_SHARES @ weights, dtype=float)
        two_events = 1 - kin_prior.sum(axis=0) + kin.sum(axis=0)
        return np.exp(weights.sum(axis=0, dtype=float)) / two_events, kin / two_events

    def probabilities(self, model: Model) -> tuple[Floats, Floats]:
        """The chance that each pair is one event, and that it is two events of each kind of kin."""
        bayes_factor, kin = self.likelihoods(model)
        odds = self.open * bayes_factor * model.match_odds / self._open_cards
        matched = pair_probabilities(self.pairs.left, self.pairs.right, odds) + self.settled
        return matched, kin * (1 - matched)


def fit(features: pd.DataFrame, pairs: Pairs, year: int) -> Model:
    """Settled pairs, if there are any, help to show how one event's cards differ.

    The prior odds are fitted to the other cards alone: few matches remain where clerks have been through.
    """
    evidence = Evidence(features, _training_pairs(features, pairs))
    cards = features[features["block"].isin(np.unique(evidence.block))]
    # A neighbouring round is only partly here, so its cards would seem to lack partners that they have.
    gauged = cards[cards["settled_pair"].isna() & (cards["year"] == year)]
    gauged_ends = [np.isin(side, gauged["position"]) for side in (evidence.pairs.left, evidence.pairs.right)]
    gauged_cards = int(gauged["is_lr"].sum()), int((~gauged["is_lr"]).sum())
    # Chance agreement is measured among the pairs in reach, so the prior odds must be theirs too.
    reach = share_in_reach(cards)
    blocks = cards.groupby("block")["is_lr"]
    lr_cards, cs_cards = blocks.sum(), blocks.size() - blocks.sum()
    neighbours = (lr_cards * cs_cards / blocks.size()).sum()
    model = replace(DEFAULT_MODEL, trained=bool(min(lr_cards.sum(), cs_cards.sum()) >= FEWEST_CARDS_TO_TRAIN))
    matched = np.zeros(len(evidence.pairs))
    for _ in range(_MOST_ITERATIONS):
        previous, (matched, kin) = matched, evidence.probabilities(model)
        partnered = [matched[ends].sum() for ends in gauged_ends]
        model = replace(model, match_odds=_match_odds(partnered, gauged_cards) / reach)
        if model.trained:
            unrelated = (1 - matched - kin.sum(axis=0)) * evidence.pairs.sampled
            model = replace(
                model,
                m=evidence.chances(matched, DEFAULT_MODEL.m, _PRIOR_MATCHES),
                # Half a pair more, so that a level which the sample happens to lack is rare, not impossible.
                u=evidence.chances(unrelated, DEFAULT_MODEL.u, _PRIOR_PAIRS, padding=0.5),
                kin=(kin.sum(axis=1) + _PRIOR_KIN) / (neighbours + _PRIOR_KIN / _DEFAULT_KIN),
            )
        if np.abs(matched - previous).sum() <= 2e-4 * matched.sum():
            break
    return model


def _training_pairs(features: pd.DataFrame, pairs: Pairs) -> Pairs:
    """Whole blocks, in a fixed random order, until there are enough pairs."""
    block = features["block"].to_numpy()[pairs.left]
    counts = np.bincount(block)
    order = np.random.default_rng(0).permutation(len(counts))
    wanted = order[np.cumsum(counts[order]) - counts[order] < _TRAINING_PAIRS]
    return pairs.take(np.isin(block, wanted))


def _match_odds(partnered: Sequence[float], cards: Sequence[int]) -> float:
    """C / (R E), scaled by the number of cards so that it carries over to any block. Both are by system."""
    found, missed = _DEFAULT_COMPLETENESS, 1 - _DEFAULT_COMPLETENESS
    both = sum(partnered) / 2 + _PRIOR_EVENTS * found * found
    lr_only, cs_only = np.subtract(cards, partnered) + _PRIOR_EVENTS * found * missed
    return float(both / (lr_only * cs_only) * sum(cards))


def _shares(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum(axis=-1, keepdims=True)
    return shares


def _others(counts: Floats, axis: int) -> Floats:
    others: Floats = np.maximum(counts.sum(axis=axis, keepdims=True) - counts, 0)
    return others


def _at_most(total: float, counts: Floats) -> Floats:
    scaled: Floats = counts * np.minimum(total / counts.sum(axis=-1, keepdims=True), 1)
    return scaled


def _cells(
    features: pd.DataFrame, pairs: Pairs, comparison: Comparison, levels: NDArray[np.int8]
) -> NDArray[np.int16]:
    """Where each pair falls in a comparison's table of chances."""
    commonness = np.digitize(_commonness(features, comparison), _COMMONNESS_STEPS)[pairs.left]
    followed = np.zeros_like(commonness)
    if comparison.follows:
        field, steps = comparison.follows
        row = [each.field for each in COMPARISONS].index(field)
        followed = np.digitize(pairs.levels[row], (BLANK, *steps), right=True)
    return np.ravel_multi_index((followed, commonness, levels - BLANK), _SHAPE[1:]).astype(np.int16)


def _commonness(features: pd.DataFrame, comparison: Comparison) -> Floats:
    """Each LR card's rank, from 0 to 1, by how many share its value and then by how common its words are."""

    def sharing(column: str) -> "pd.Series[float]":
        # Counted among LR cards alone, so that having a partner does not make a card's value look common.
        values = features[column].where(features["is_lr"])
        return values.groupby(values).transform("size").astype(float)

    score = sharing(comparison.value)
    if comparison.words:
        words = pd.concat([sharing(word) for word in comparison.words], axis="columns")
        by_words = words.prod(axis="columns")
        # Under 1, so that the words only break ties.
        score += by_words / (1 + by_words.max())
    return np.asarray(score.rank(pct=True).fillna(0), np.float64)

"""Fits the model by expectation-maximisation, with no labels."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pgedb.linkage.arrays import Flags, Floats, Integers
from pgedb.linkage.candidates import random_pairs
from pgedb.linkage.chances import Chances, totals
from pgedb.linkage.comparison import Comparison, Evidence
from pgedb.linkage.lists import Lists
from pgedb.linkage.model import (
    DEFAULT_KIN,
    DEFAULT_REPEATS,
    DEFAULT_STRAYS,
    Candidates,
    Model,
    Posterior,
    plausible_pairs,
)

# The prior odds of a match are drawn towards those of a few events, of which each list finds this share.
_DEFAULT_COMPLETENESS, _PRIOR_EVENTS = 0.75, 2
_WARY_COMPLETENESS, _TRUSTING_COMPLETENESS = 0.3, 0.8
# Where a list shows no kin, they are taken to be as common as if it had shown this many pairs.
_PRIOR_KIN = 0.3
_TRAINING_PAIRS, _SAMPLED_PAIRS = 1_500_000, 200_000
_MOST_ITERATIONS, _ITERATIONS_BETWEEN_DROPS = 60, 4


@dataclass(frozen=True)
class Fit:
    """`matched` is the probability of each pair in `evidence`, as `model` was last fitted to it.

    `look_alikes` is how many matches would be found if the lists were only as alike as each is to itself.
    """

    model: Model
    evidence: Evidence
    matched: Floats
    look_alikes: float

    @property
    def matches(self) -> float:
        return float(self.matched.sum())


class Training:
    """Trains on as many whole areas as it needs. `unseen` has the candidate pairs of the others."""

    def __init__(self, lists: Lists, comparison: Comparison, numbers: Integers) -> None:
        self._lists, area = lists, lists.layout.area
        left_area, right_area = (area.astype(np.int32)[end] for end in np.divmod(numbers, len(area)))
        areas = _training_areas(lists, np.bincount(left_area, minlength=len(lists.area_cards)))
        seen = areas[left_area] | areas[right_area]
        self.unseen = numbers[~seen]

        # Chance agreement is measured on pairs taken whatever their cards say.
        self._sampled = random_pairs(lists.layout, areas, _SAMPLED_PAIRS)
        grades = comparison.grades(lists.pairs(self._sampled))
        comparison.find_dependence(grades)
        sample = comparison.evidence(lists.pairs(self._sampled), grades)
        self._sample_pairs, self._sample_rarities = totals(sample, np.ones(1)), totals(sample, sample.rarity)

        self._defaults = Chances.defaults(comparison.parts)
        settled = lists.settled[areas[area[lists.pairs(lists.settled).left]]]
        numbers = pd.unique(np.concatenate([numbers[seen], settled]))
        screen = Model.start(self._defaults.lenient(), _WARY_COMPLETENESS)
        evidence = Evidence.joined(plausible_pairs(lists, comparison, numbers, screen))
        self._candidates = Candidates(lists, evidence)
        self._typical_rarity = _typical_rarity(sample, evidence)

        # A neighbouring round is only partly here, so its cards would seem to lack partners that they have.
        self._sets_odds = areas[area] & lists.is_open & lists.is_own
        sizes, lefts = lists.area_cards[areas], np.bincount(area, lists.layout.is_left)[areas]
        # Pairs between and within the lists, each over the cards of its area as the prior odds are.
        self._between = float((lefts * (sizes - lefts) / sizes).sum())
        self._within = float((sizes - 1).sum() / 2 - self._between)
        self.has_enough = lists.layout.can_train(areas[area])

    def fits(self) -> list[Fit]:
        """The fit to use, from a wary start, and one from a trusting start to check it by."""
        if not self.has_enough:
            return [self._fit(Model.start(self._defaults, _DEFAULT_COMPLETENESS))]
        return [
            self._fit(Model.start(self._defaults, _WARY_COMPLETENESS)),
            self._fit(Model.start(self._defaults.lenient(), _TRUSTING_COMPLETENESS)),
        ]

    def expectation(self, candidates: Candidates, model: Model, matched: Floats) -> Posterior:
        """What each pair is taken for in the next step. `matched` is what it weighed in the last."""
        return candidates.posterior(model, own_weight=matched)

    def _fit(self, model: Model) -> Fit:
        candidates = self._candidates
        matched: Floats = np.zeros(len(candidates.linkable))
        sampled = np.isin(self._lists.numbers(candidates.pairs), self._sampled)
        for iteration in range(1, _MOST_ITERATIONS + 1):
            posterior = self.expectation(candidates, model, matched)
            model = self._with_match_odds(model, candidates, posterior.matched * candidates.linkable)
            if self.has_enough:
                model = replace(model, chances=self._chances(model.chances, candidates, posterior, sampled))
                model = self._with_kin(model, candidates, posterior)
            change, matched = np.abs(posterior.matched - matched).sum(), posterior.matched
            if change <= 2e-4 * matched.sum() and iteration > _ITERATIONS_BETWEEN_DROPS:
                break
            if iteration % _ITERATIONS_BETWEEN_DROPS == 0:
                keep = posterior.worth_keeping
                candidates, matched, sampled = candidates.take(keep), matched[keep], sampled[keep]
        look_alikes = float(posterior.repeated.sum()) * self._between / max(self._within, 1)
        return Fit(model, candidates.evidence, matched, look_alikes)

    def _with_match_odds(self, model: Model, candidates: Candidates, matched: Floats) -> Model:
        """The odds are the matches over the product of the two lists' unmatched cards, times the number of
        cards so that they carry over to any area. They are fitted to the cards that are not settled, since
        few matches remain where clerks have been through.
        """
        pairs, is_left = candidates.pairs, self._lists.layout.is_left
        counts = [self._sets_odds[end] for end in (pairs.left, pairs.right)]
        partnered = np.array([matched[rows].sum() for rows in counts])
        strayed = sum(matched[rows & pairs.other_area].sum() for rows in counts) / 2
        cards = np.array([(self._sets_odds & is_left).sum(), (self._sets_odds & ~is_left).sum()])
        found, missed = _DEFAULT_COMPLETENESS, 1 - _DEFAULT_COMPLETENESS
        at_home = max(partnered.mean() - strayed, 0) + _PRIOR_EVENTS * found * found
        alone = np.maximum(cards - partnered, 0) + _PRIOR_EVENTS * found * missed
        strays = (strayed + min(DEFAULT_STRAYS * at_home, 1)) / at_home
        return replace(model, match_odds=float(at_home / alone.prod() * cards.sum()), strays=float(strays))

    def _with_kin(self, model: Model, candidates: Candidates, posterior: Posterior) -> Model:
        """Kin are counted within each list, where no match can pass for them."""
        kin = posterior.kin[:, candidates.in_one_list].sum(axis=1)
        return replace(
            model,
            kin=(kin + _PRIOR_KIN) / (self._within + _PRIOR_KIN / DEFAULT_KIN),
            repeats=float((posterior.repeated.sum() + 1) / (self._within + 1 / DEFAULT_REPEATS)),
        )

    def _chances(
        self, chances: Chances, candidates: Candidates, posterior: Posterior, sampled: Flags
    ) -> Chances:
        chances = chances.with_shares_from(
            candidates.evidence, posterior.likelihoods.if_shared, posterior.kin * candidates.in_one_list
        )
        chances = chances.with_m_from(candidates.evidence, posterior.matched)
        # The sample's strangers are all its pairs, less the matches and kin among them.
        known = candidates.evidence.take(sampled)
        weights = (posterior.matched + posterior.kin.sum(axis=0))[sampled]
        return chances.with_u_from(
            np.maximum(self._sample_pairs - totals(known, weights), 0),
            np.maximum(self._sample_rarities - totals(known, known.rarity * weights), 0),
            self._typical_rarity,
        )


def _training_areas(lists: Lists, pair_counts: Integers) -> Flags:
    """Areas whose cards can have partners, in a fixed random order, until there are enough pairs."""
    lefts = np.bincount(lists.layout.area, lists.layout.is_left)
    in_zone = np.bincount(lists.layout.area, lists.zone >= 0) > 0
    eligible = np.flatnonzero(((lefts > 0) & (lefts < lists.area_cards)) | in_zone)
    order = np.random.default_rng(0).permutation(eligible)
    areas = np.zeros(len(lefts), bool)
    areas[order[np.cumsum(pair_counts[order]) - pair_counts[order] < _TRAINING_PAIRS]] = True
    return areas


def _typical_rarity(*compared: Evidence) -> Floats:
    """At each level, the rarity of the pairs that make up most of its total."""
    squares, sums = (
        np.sum([totals(each, each.rarity.astype(float) ** power) for each in compared], axis=(0, 2))
        for power in (2, 1)
    )
    typical: Floats = ((squares + 1) / (sums + 1))[:, None]
    return typical

"""The chances of each level of agreement, and what they make of a pair's evidence.

Each part of the evidence has a likelihood ratio for one event against strangers: `m` over `u`, times the
value's rarity. Kin have that same ratio on the parts that they share. So however many fields describe a
household, together they can only show that it is one household, and not that it is one event.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgedb.linkage.arrays import Floats
from pgedb.linkage.comparison import FOLLOWS_DISAGREEMENT, MOST_ERRORS, TABLE_SHAPE, Evidence
from pgedb.linkage.parts import Part, Shared

# In a fit, the defaults weigh as much as this many matches, chance agreements and pairs of kin.
_PRIOR_MATCHES, _PRIOR_AGREEMENTS, _PRIOR_KIN = 12, 3, 5
_PRIOR_BY_ERRORS = 3
# A row of `m` starts from the other rows of its table, which weigh as much as this many matches at most.
_MOST_BORROWED_MATCHES = 20
# The default chance that a part is wrong because the one that it follows is.
_FAILS_TOO = 0.3
# The kinds of kin who are of one household, and the chance that their names then differ in a given name.
_RELATIVES, _OWN_GIVEN_NAME = slice(2), 0.95
_SIZE = TABLE_SHAPE[0] * TABLE_SHAPE[1]


@dataclass(frozen=True)
class Likelihoods:
    """Ratios against strangers: for one event, and for each kind of kin.

    `if_shared` has each part's ratio for kin who have it in common.
    """

    one_event: Floats
    kin: Floats
    if_shared: Floats


@dataclass(frozen=True)
class Chances:
    """The chance of each level of agreement: `m` for two cards of one event, and `u` for strangers' cards.

    Each has a table for each part, with a row for each state of the part that it follows and a column for
    each level. `usual_m` is `m` with its rows pooled. `support` is the matches, real and prior, behind each
    cell of `m`. `shared` is the chance that kin have a part in common, with a row for each kind of kin.
    `by_errors` scales the ratio of a pair by its number of errors.
    """

    parts: Sequence[Part]
    m: Floats
    usual_m: Floats
    u: Floats
    shared: Floats
    by_errors: Floats
    support: Floats

    @staticmethod
    def defaults(parts: Sequence[Part]) -> "Chances":
        m, u = np.zeros((2, len(parts), *TABLE_SHAPE))
        for row, part in enumerate(parts):
            m[row, :, 1 : len(part.scale) + 1] = [level.m for level in part.scale]
            u[row, :, 1 : len(part.scale) + 1] = [level.u for level in part.scale]
        return Chances(
            parts,
            _failing_together(parts, m),
            m,
            u,
            np.array([part.shared for part in parts], float).T,
            np.ones(MOST_ERRORS + 1),
            np.full(m.shape, np.inf),
        )

    def lenient(self) -> "Chances":
        """These chances as they would be for far noisier cards."""
        m, usual_m = (_as_shares(np.sqrt(table)) for table in (self.m, self.usual_m))
        return replace(self, m=m, usual_m=usual_m)

    def likelihoods(self, evidence: Evidence, own_weight: Floats | None = None) -> Likelihoods:
        """`own_weight` is what each pair weighed in fitting `m`. It is taken out, or a rare kind of error
        would seem common because of the very pair that is being judged."""
        one_event = self.by_errors[evidence.errors]
        kin = np.ones((len(Shared._fields), len(one_event)))
        if_shared = np.empty(evidence.cell.shape, np.float32)
        ratios, usual_ratios = (
            np.divide(m, self.u, out=np.ones_like(m), where=self.u > 0).reshape(-1, _SIZE).astype(np.float32)
            for m in (self.m, self.usual_m)
        )
        is_fitted = np.isfinite(self.support)
        row_support = np.where(is_fitted, self.support.sum(axis=2, keepdims=True, where=is_fitted), np.inf)
        for row, (cell, rarity) in enumerate(zip(evidence.cell, evidence.rarity, strict=True)):
            ratio = ratios[row].take(cell) * rarity
            if own_weight is not None:
                in_cell, in_row = (each.take(cell) for each in (self.support[row], row_support[row]))
                ratio *= np.maximum(1 - own_weight / in_cell, 0) / (1 - own_weight / in_row)
            one_event *= ratio
            # Relatives' given names differ, and that is no sign that their surname is miswritten.
            if_shared[row] = usual_ratios[row].take(cell) * rarity
            for kind, share in enumerate(self.shared[:, row].tolist()):
                if share:
                    kin[kind] *= ratio if share == 1 else share * if_shared[row] + (1 - share)
        kin[_RELATIVES] *= self._for_own_given_names(evidence, if_shared)
        return Likelihoods(one_event, kin, if_shared)

    def _for_own_given_names(self, evidence: Evidence, if_shared: Floats) -> Floats:
        """Corrects the ratios of relatives, who may share any word of a name but seldom share them all."""
        rows = [row for row, part in enumerate(self.parts) if part.may_be_given_name]
        compared = evidence.cell[rows] % TABLE_SHAPE[1] > 0
        shares = self.shared[_RELATIVES][:, rows, None].astype(np.float32)
        given_the_pair = shares * if_shared[rows] / (shares * if_shared[rows] + 1 - shares)
        seen, by_chance = (np.where(compared, each, 1).prod(axis=1) for each in (given_the_pair, shares))
        factors: Floats = (1 - _OWN_GIVEN_NAME * seen) / (1 - _OWN_GIVEN_NAME * by_chance)
        return factors

    def with_m_from(self, evidence: Evidence, matched: Floats) -> "Chances":
        """Fits `m` to the pairs, each weighted by its probability of being one event."""
        default = Chances.defaults(self.parts).usual_m
        counts = totals(evidence, matched) * (default > 0)
        overall = counts.sum(axis=1, keepdims=True) + _PRIOR_MATCHES * default
        # A row borrows from the other rows only. Its own pairs, counted again, would drown the defaults.
        others = overall - counts
        borrowed = _failing_together(self.parts, _as_shares(others))
        counts_with_prior = counts + borrowed * np.minimum(
            others.sum(axis=2, keepdims=True), _MOST_BORROWED_MATCHES
        )
        usual_m = _as_shares(overall)
        found = np.bincount(evidence.errors, matched, MOST_ERRORS + 1).astype(float)
        return replace(
            self,
            m=_as_shares(counts_with_prior),
            usual_m=usual_m,
            support=np.where(default > 0, counts_with_prior, np.inf),
            by_errors=self._by_errors(usual_m[:, 0] * counts.sum(axis=(1, 2))[:, None], found),
        )

    def _by_errors(self, by_level: Floats, found: Floats) -> Floats:
        """The matches that have each number of errors, over those that would if errors were independent.

        `by_level` has the matches that `m` expects at each level of each part. The result never rises with
        the number. Errors that come together are left to `Part.follows`, since to allow for them twice would
        let the matches take in strangers.
        """
        expected = np.ones(1)
        for part, matches in zip(self.parts, by_level, strict=True):
            chance = matches[1 + part.first_error :].sum() / max(found.sum(), 1)
            expected = np.convolve(expected, [1 - chance, chance])
        expected = found.sum() * np.bincount(
            np.minimum(range(len(expected)), MOST_ERRORS), expected, len(found)
        )
        ratio: Floats = (found + _PRIOR_BY_ERRORS) / (expected + _PRIOR_BY_ERRORS)
        # That matches seldom have fewer errors than usual must not count against those with the usual number.
        usual = max(int(found.argmax()), 1)
        ratio[usual::-1] = np.maximum.accumulate(ratio[usual::-1])
        ratio = np.minimum.accumulate(ratio)
        return ratio / np.average(ratio, weights=expected + 1e-9)

    def with_u_from(self, pairs: Floats, rarities: Floats, typical_rarity: Floats) -> "Chances":
        """Fits `u` to random pairs of strangers, given their number and their total rarity in each cell.

        `u` is the mean over the pairs of the rarity, or of 0 at another level. That makes a part's ratio
        average 1 among strangers even where the frequencies are off.
        """
        default = Chances.defaults(self.parts).u
        possible = default > 0
        compared = (pairs * possible).sum(axis=2, keepdims=True) / typical_rarity
        found = rarities / typical_rarity

        def drawn_towards(prior: Floats, found: Floats, compared: Floats) -> Floats:
            u: Floats = (found + _PRIOR_AGREEMENTS) / (
                compared + _PRIOR_AGREEMENTS / np.where(possible, prior, 1)
            )
            return u * possible

        others = (each.sum(axis=1, keepdims=True) - each for each in (found, compared))
        return replace(self, u=drawn_towards(drawn_towards(default, *others), found, compared))

    def with_shares_from(self, evidence: Evidence, if_shared: Floats, kin: Floats) -> "Chances":
        """Fits `shared` to the pairs, each weighted by its probability of being each kind of kin."""
        shared = Chances.defaults(self.parts).shared
        for kind, row in zip(*np.nonzero((shared > 0) & (shared < 1)), strict=True):
            share = float(self.shared[kind, row])
            weights = kin[kind] * (evidence.cell[row] % TABLE_SHAPE[1] > 0)
            sharing = (weights * share * if_shared[row] / (share * if_shared[row] + 1 - share)).sum()
            shared[kind, row] = (sharing + _PRIOR_KIN * shared[kind, row]) / (weights.sum() + _PRIOR_KIN)
        return replace(self, shared=shared)


def totals(evidence: Evidence, weights: Floats) -> Floats:
    """Sums weights, one for each pair or one for each part and pair, in the cells of each part's table."""
    by_part = np.broadcast_to(weights, evidence.cell.shape)
    sums = [np.bincount(cell, each, _SIZE) for cell, each in zip(evidence.cell, by_part, strict=True)]
    return np.array(sums, float).reshape(-1, *TABLE_SHAPE)


def _failing_together(parts: Sequence[Part], m: Floats) -> Floats:
    """Makes 'different', the last level, likelier in a part that fails with the one that it follows."""
    m = m.copy()
    for table, part in zip(m, parts, strict=True):
        if part.fails_with_them:
            table[FOLLOWS_DISAGREEMENT] *= 1 - _FAILS_TOO
            table[FOLLOWS_DISAGREEMENT, len(part.scale)] += _FAILS_TOO
    return m


def _as_shares(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum(axis=-1, keepdims=True)
    return shares

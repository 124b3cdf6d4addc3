"""What follows from each card having at most one partner."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from pgedb.linkage.arrays import Flags, Floats, Integers

_NEGLIGIBLE_ODDS = 1e-6
# Beyond this, taking a pair's own odds from its card's total would leave only rounding error.
_CERTAIN_ODDS = 1e10
_MOST_SWEEPS = 50
_COST_STEPS = 1_000_000


def pair_probabilities(left: Integers, right: Integers, odds: Floats) -> Floats:
    """Each pair's probability once its cards' other possible partners are allowed for.

    `odds` are those of the pair against both its cards being unmatched. This is belief propagation, which
    is exact unless the candidates form a loop.
    """
    probabilities = np.zeros(len(odds))
    live = odds > _NEGLIGIBLE_ODDS
    left, right, odds = left[live], right[live], np.minimum(odds[live], _CERTAIN_ODDS)
    right_is_free = np.ones(len(odds))
    current = np.zeros(len(odds))
    for _ in range(_MOST_SWEEPS):
        claim = odds * right_is_free
        left_total = 1 + np.bincount(left, claim)[left]
        previous, current = current, claim / left_total
        if np.abs(current - previous).max(initial=0) < 1e-4:
            break
        offer = odds / (left_total - claim)
        right_is_free = 1 / (1 + np.bincount(right, offer)[right] - offer)
    # The sweeps stop early, which can leave a right-hand card's total a little above one.
    probabilities[live] = current / np.maximum(np.bincount(right, current)[right], 1)
    return probabilities


def best_assignment(left: Integers, right: Integers, probabilities: Floats) -> Flags:
    """The one-to-one choice of pairs with the greatest expected number of true links."""
    chosen: Flags = (np.bincount(left)[left] == 1) & (np.bincount(right)[right] == 1)
    contested = np.flatnonzero(~chosen)
    if not len(contested):
        return chosen
    rows = np.unique(left[contested], return_inverse=True)[1]
    columns = np.unique(right[contested], return_inverse=True)[1]
    # Each row gets a column of its own that stands for no partner. Whole-number costs keep the solver exact.
    alone = np.arange(rows.max() + 1)
    gains = np.concatenate([np.round(probabilities[contested] * _COST_STEPS), np.zeros(len(alone))])
    places = (np.concatenate([rows, alone]), np.concatenate([columns, alone + columns.max() + 1]))
    _, partner = min_weight_full_bipartite_matching(csr_array((_COST_STEPS + 1 - gains, places)))
    chosen[contested] = partner[rows] == columns
    return chosen

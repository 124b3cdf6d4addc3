"""Finds the pairs of cards worth comparing, both between the two lists and within each."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from pgedb.linkage.arrays import BLANK, Flags, Integers
from pgedb.linkage.frequencies import Layout
from pgedb.linkage.lists import Lists

# Every pair is compared in an area with up to this many pairs, fewer where that would pass the budget.
_WHOLE_AREA_PAIRS, _PAIR_BUDGET = 400_000, 16_000_000
# Elsewhere a card is compared with this many of each list: those with which it shares the rarest keys.
# A small round can afford more than the least.
_LEAST_NEAREST, _MOST_NEAREST, _NEAREST_BUDGET = 10, 100, 200_000
# A key on more cards than this tells too little to be used.
_COMMONEST_KEY, _KEY_BUDGET, _CARDS_IN_A_BATCH = 60, 12_000_000, 2000


def candidate_pairs(lists: Lists, keys: Sequence[Integers]) -> Integers:
    """Pairs within an area and, between the lists only, pairs from different areas of one zone.

    Each is a number, as `Lists` explains. `keys` are codes that two cards of one event tend to share.
    """
    zone, borders = lists.zone, lists.borders
    across = _nearest(lists.layout, keys, zone != BLANK, zone, across_areas=True, borders=borders)
    across = across[lists.between_lists(lists.pairs(across))]
    return np.concatenate([_pairs_in_areas(lists.layout, keys), across])


def _pairs_in_areas(layout: Layout, keys: Sequence[Integers]) -> Integers:
    sizes = np.bincount(layout.area)
    possible = sizes * (sizes - 1) // 2
    ascending = np.sort(possible)
    largest = ascending[(np.cumsum(ascending) <= _PAIR_BUDGET) & (ascending <= _WHOLE_AREA_PAIRS)]
    whole = possible <= largest.max(initial=0)
    by_area, starts = np.argsort(layout.area, kind="stable"), np.cumsum(sizes) - sizes
    found = [_nearest(layout, keys, ~whole[layout.area], layout.area)]
    for size in np.unique(sizes[whole]):
        first, second = (
            by_area[starts[whole & (sizes == size), None] + each] for each in np.triu_indices(size, 1)
        )
        found.append((first * len(by_area) + second).ravel())
    return np.concatenate(found)


def random_pairs(layout: Layout, areas: Flags, most: int) -> Integers:
    """Pairs between the lists, from within these areas: all of them, or `most` taken at random."""
    by_area = np.argsort(layout.area, kind="stable")
    sizes, lefts = np.bincount(layout.area), np.bincount(layout.area, layout.is_left).astype(np.int64)
    possible = lefts * (sizes - lefts) * areas
    drawn = np.random.default_rng(0).choice(possible.sum(), min(most, possible.sum()), replace=False)
    area = np.searchsorted(np.cumsum(possible), drawn, side="right")
    second, first = np.divmod(drawn - (np.cumsum(possible) - possible)[area], lefts[area])
    start = (np.cumsum(sizes) - sizes)[area]
    pairs: Integers = by_area[start + first] * len(by_area) + by_area[start + lefts[area] + second]
    return pairs


def _nearest(
    layout: Layout,
    keys: Sequence[Integers],
    wanted: Flags,
    zone: Integers,
    *,
    across_areas: bool = False,
    borders: csr_array | None = None,
) -> Integers:
    """Pairs each `wanted` card with those of its zone, in each list, that share the rarest keys with it."""
    cards = np.flatnonzero(wanted)
    found = [np.zeros(0, np.int64)]
    if not len(cards):
        return found[0]
    holds = _rare_keys([key[cards] for key in keys], zone[cards])
    nearest = np.clip(_NEAREST_BUDGET // len(cards), _LEAST_NEAREST, _MOST_NEAREST)
    by_key = csr_array(holds.T)
    for start in range(0, len(cards), _CARDS_IN_A_BATCH):
        shared = (holds[start : start + _CARDS_IN_A_BATCH] @ by_key).tocoo()
        one, other = cards[shared.row + start], cards[shared.col]
        keep = layout.area[one] != layout.area[other] if across_areas else one != other
        if borders is not None and len(one):
            keep &= borders[layout.area[one], layout.area[other]] > 0
        one, other, score = one[keep], other[keep], shared.data[keep]
        group = one * 2 + layout.is_left[other]
        # By card and list, and then from the highest score down.
        order = np.argsort(group + 1 / (2 + score.astype(float)), kind="stable")
        rank = np.arange(len(order)) - np.searchsorted(group[order], group[order])
        one, other = one[order[rank < nearest]], other[order[rank < nearest]]
        found.append(np.minimum(one, other) * len(zone) + np.maximum(one, other))
    return pd.unique(np.concatenate(found))


def _rare_keys(keys: Sequence[Integers], zone: Integers) -> csr_array:
    """A matrix of cards by keys, with more weight on the rarer. A key is a value, or any two of a card's."""
    columns = [
        pd.util.hash_array(column.astype(np.int64) * len(keys) + number) * (column >= 0)
        for number, key in enumerate(keys)
        for column in key.reshape(len(key), -1).T
    ]
    values = np.count_nonzero(columns, axis=0)
    # Two cards of one event share many keys, so a large round can make do with every second or third.
    stride = np.uint64(1 + (values * (values + 1) // 2).sum() // _KEY_BUDGET)
    zones = pd.util.hash_array(~zone.astype(np.int64))

    def combined() -> Iterator[tuple[Integers, Integers]]:
        for one, other in combinations_with_replacement(columns, 2):
            # A sum does not depend on which word came first.
            key = one + other + zones
            cards = np.flatnonzero((one > 0) & (other > 0) & (key % stride == 0))
            yield cards.astype(np.int32), key[cards].view(np.int64)

    cards, combinations = map(np.concatenate, zip(*combined(), strict=True))
    codes = np.unique(combinations, return_inverse=True)[1]
    count = np.bincount(codes)[codes]
    useful = (count > 1) & (count <= _COMMONEST_KEY)
    weights = (1 / np.sqrt(count[useful] - 1)).astype(np.float32)
    return csr_array((weights, (cards[useful], codes[useful])), shape=(len(zone), codes.max(initial=0) + 1))

"""How common a card's value is, which decides how much agreement on it says.

A plain count will not do. Most days of the year are equally common whatever their counts, a name seen twice
may be rarer still, and a surname may be rare in the country and common in its village. So counts are drawn
towards the average by as much as their spread warrants. The spread is measured within each list, where
matches cannot inflate it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pgedb.linkage.arrays import Flags, Floats, Integers

# The typical share counts as this many agreeing pairs, and a moderate spread as this many agreeing triples.
_PRIOR_PAIRS, _PRIOR_TRIPLES = 3, 10
_LEAST_PSEUDO_COUNT, _MOST_PSEUDO_COUNT = 0.5, 200
_FEWEST_CARDS_TO_TRAIN = 30


@dataclass(frozen=True)
class Layout:
    """Each card's area, numbered from 0, and its list. The cards of the left list come first."""

    area: Integers
    is_left: Flags

    def can_train(self, cards: Flags | slice = slice(None)) -> bool:
        """Whether each list has enough of these cards to fit the chances of agreement."""
        return bool(np.bincount(self.is_left[cards], minlength=2).min() >= _FEWEST_CARDS_TO_TRAIN)


@dataclass(frozen=True)
class Frequencies:
    """The chance that an unrelated card has a card's value, if it is from the same area and if it is not."""

    in_area: Floats
    overall: Floats

    def of(self, cards: Integers | tuple[Integers, Integers], other_area: Flags) -> Floats:
        shares = self.in_area[cards]
        return np.where(other_area, self.overall[cards], shares) if other_area.any() else shares


def frequencies(
    values: Integers, layout: Layout, typical: float, like: Integers | None = None
) -> Frequencies:
    """`values` are codes, one for each card or a row of them for each. `typical` is a guess at the chance
    that two cards agree. The spread is measured on `like`, one code for each card, if that is given."""
    table = values if values.ndim == 2 else values[:, None]
    known = table >= 0
    has_value = known.any(axis=1)
    area = np.broadcast_to(layout.area[:, None], table.shape)[known]
    mean, pseudo_count, clustering = _spread(values if like is None else like, layout, typical)

    # The two cards of the pair are left out of every count.
    others = np.maximum(np.bincount(table[known])[table[known]] - 2, 0)
    overall = (others + pseudo_count) / (max(has_value.sum() - 2, 0) + pseudo_count / mean)
    in_area = overall
    if clustering > 0:
        group = _groups(table[known], area)
        neighbours = np.maximum(np.bincount(layout.area, has_value)[area] - 2, 0)
        with_value = np.maximum(np.bincount(group)[group] - 2, 0)
        in_area = (clustering * (with_value + 1) + (1 - clustering) * overall) / (1 + clustering * neighbours)
    shares = np.ones((2, *table.shape), np.float32)
    shares[:, known] = np.minimum([in_area, overall], 1)
    if not layout.can_train():
        # A few households make up such small counts, and the model allows for kin already.
        shares[:, known] = np.sqrt(shares[:, known] * typical)
    return Frequencies(*shares.reshape(2, *values.shape))


def shares_after_previous(table: Integers) -> Floats:
    """For a word that clearly goes with the one before it, as in María José, the share of that word's cards
    that have it. For any other word, 0."""
    known = table >= 0
    follows = known & (np.arange(table.shape[1]) > 0)
    word, previous = table[follows], np.roll(table, 1, axis=1)[follows]
    cards, pair = np.bincount(table[known]), _groups(word, previous)
    by_chance = cards[word] * (cards[previous] / max(known[:, 0].sum(), 1))
    # The pair's own two cards, two of a namesake, and two standard errors are no sign of anything.
    excess = np.bincount(pair)[pair] - 4 - 2 * np.sqrt(by_chance)
    shares = np.zeros(table.shape, np.float32)
    shares[follows] = np.where(excess > by_chance, (excess + 2) / cards[previous], 0)
    return shares


def _spread(values: Integers, layout: Layout, typical: float) -> tuple[float, float, float]:
    """The chance that two cards agree; the shape of a gamma distribution of the values' frequencies; and
    the correlation of values within an area. All are by the method of moments."""
    known = values >= 0
    values, side, area = values[known], layout.is_left[known].astype(int), layout.area[known]
    by_value, by_area = _groups(values, side), _groups(area, side)
    agreeing, pairs = _tuples(by_value, 2), _tuples(side, 2)
    mean = (agreeing + _PRIOR_PAIRS) / (pairs + _PRIOR_PAIRS / typical)
    if_even = _tuples(side, 3) * mean**2
    unevenness = (max(_tuples(by_value, 3) - if_even, 0) + _PRIOR_TRIPLES) / (if_even + _PRIOR_TRIPLES)
    pseudo_count = float(np.clip(1 / unevenness, _LEAST_PSEUDO_COUNT, _MOST_PSEUDO_COUNT))

    near_agreeing, near_pairs = _tuples(_groups(by_value, area), 2), _tuples(by_area, 2)
    if near_pairs == pairs:
        return mean, pseudo_count, 0
    far = (agreeing - near_agreeing) / (pairs - near_pairs)
    excess = near_agreeing - far * near_pairs
    return mean, pseudo_count, max(excess, 0) / ((1 - far) * near_pairs + _PRIOR_PAIRS / typical)


def _groups(codes: Integers, within: Integers) -> Integers:
    groups: Integers = pd.factorize(codes.astype(np.int64) * (within.max(initial=0) + 1) + within)[0]
    return groups


def _tuples(groups: Integers, size: int) -> float:
    """The number of ways to take `size` cards from one group."""
    counts = np.bincount(groups).astype(float)
    return float(np.prod([(counts - taken) / (taken + 1) for taken in range(size)], axis=0).sum())

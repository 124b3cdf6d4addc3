"""Makes both lists order a name alike, where one puts the family name first and the other last."""

import numpy as np

from pgedb.linkage.arrays import BLANK, Flags, Integers
from pgedb.linkage.frequencies import Layout

# A list is turned only if that makes the lists' first and last words this many times more alike.
_CLEAR_GAIN = 1.5


def ordered_alike(table: Integers, sound: Integers, layout: Layout) -> Integers:
    """`table` has a row of words for each card, and `sound` a code for each word.

    The order must be the same in both, or kin within a list would share other places than kin between them.
    """
    if not layout.can_train():
        return table
    length = np.maximum((table >= 0).sum(axis=1, keepdims=True), 1)
    following = np.take_along_axis(table, (np.arange(table.shape[1]) + 1) % length, axis=1)
    first_word_last = np.where(table >= 0, following, BLANK)

    def likeness(words: Integers) -> float:
        several = length[:, 0] > 1
        ends = (words[:, :1], np.take_along_axis(words, length - 1, axis=1))
        return sum(_agreeing_pairs(sound[end[several, 0]], layout.is_left[several]) for end in ends)

    turned = (np.where(side[:, None], first_word_last, table) for side in (layout.is_left, ~layout.is_left))
    best: Integers = max(turned, key=likeness)
    return best if likeness(best) > _CLEAR_GAIN * likeness(table) else table


def _agreeing_pairs(codes: Integers, is_left: Flags) -> float:
    left, right = (np.bincount(codes, side) for side in (is_left, ~is_left))
    return float(left @ right)

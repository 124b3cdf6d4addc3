"""Draws units without replacement, with equal or size-proportional probability."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def inclusion_probabilities(sizes: ArrayLike, count: int) -> NDArray[np.float64]:
    """Each unit's chance of being among `count` drawn in proportion to positive `sizes`.

    A unit too large for that is taken for certain, and the other draws are shared among the rest.
    """
    sizes = np.asarray(sizes, dtype=float)
    probabilities = np.ones(len(sizes))
    uncertain = np.full(len(sizes), count < len(sizes))
    while uncertain.any():
        draws_left = count - np.count_nonzero(~uncertain)
        shares = draws_left * sizes[uncertain] / sizes[uncertain].sum()
        probabilities[uncertain] = np.minimum(shares, 1)
        if (shares < 1).all():
            break
        uncertain &= probabilities < 1
    return probabilities


def draw_units(probabilities: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.intp]:
    """The positions of a sample with these inclusion probabilities, whose sum is its size.

    The draw is systematic, on the units in random order: with equal probabilities, a simple random sample.
    """
    certain = np.flatnonzero(probabilities >= 1)
    shuffled = rng.permutation(np.flatnonzero(probabilities < 1))
    ends = np.cumsum(probabilities[shuffled])
    points = rng.random() + np.arange(round(probabilities.sum()) - len(certain))
    # The last end is left out, so that rounding cannot put a point beyond it.
    return np.sort(np.concatenate([certain, shuffled[np.searchsorted(ends[:-1], points, side="right")]]))

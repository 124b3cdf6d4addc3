"""One-to-one probabilities and assignment, against listing every possible matching."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgedb.linkage.assignment import best_assignment, pair_probabilities

candidates = st.dictionaries(
    st.tuples(st.integers(0, 3), st.integers(0, 3)), st.floats(0.05, 1), min_size=1, max_size=9
)


def matchings(pairs):
    for size in range(5):
        for chosen in combinations(pairs, size):
            if all(len({pair[side] for pair in chosen}) == size for side in (0, 1)):
                yield chosen


def arrays(weights):
    left, right = np.array(list(weights), dtype=np.int32).T
    return left, right, np.array(list(weights.values()))


@given(candidates)
def test_no_matching_has_more_expected_links(weights):
    chosen = tuple(
        pair for pair, kept in zip(weights, best_assignment(*arrays(weights)), strict=True) if kept
    )
    totals = {matching: sum(weights[pair] for pair in matching) for matching in matchings(weights)}
    assert totals[chosen] == pytest.approx(max(totals.values()), abs=1e-5)


def test_the_best_single_pair_gives_way_to_two_good_ones():
    assert best_assignment(*arrays({(0, 0): 0.5, (0, 1): 0.45, (1, 0): 0.45})).tolist() == [False, True, True]


def test_probabilities_are_exact_where_candidates_form_no_loop():
    odds = {(0, 0): 30.0, (0, 1): 4.0, (1, 1): 9.0, (2, 1): 0.5, (2, 2): 2.0}
    chances = {matching: np.prod([odds[pair] for pair in matching]) for matching in matchings(odds)}
    exact = [
        sum(v for matching, v in chances.items() if pair in matching) / sum(chances.values()) for pair in odds
    ]
    assert pair_probabilities(*arrays(odds)) == pytest.approx(exact, abs=1e-3)


@given(candidates, st.floats(0, 30))
def test_a_card_has_at_most_one_partner_in_expectation(weights, scale):
    left, right, odds = arrays(weights)
    probabilities = pair_probabilities(left, right, odds * 10**scale)
    assert probabilities.min() >= 0
    assert max(np.bincount(side, probabilities).max() for side in (left, right)) <= 1 + 1e-9

"""The log-linear models and the implied odds ratio, with no warehouse."""

import io
import math
from collections import Counter
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from pgedb import Warehouse
from pgedb.errors import PgedbError
from pgedb.methods.list_dependence import implied_dependence
from pgedb.methods.multiple_lists import list_models
from tests.support import real_data, run

CELLS = ("a", "b", "c", "ab", "ac", "bc", "abc")


def overlaps(*counts):
    return dict(zip(map(frozenset, CELLS), counts, strict=True))


def by_name(lists, counts):
    return {model.name: model for model in list_models(lists, counts)}


def table(*counts):
    rows = [{name: int(name in cell) for name in "abc"} for cell in CELLS]
    return pd.DataFrame(rows).assign(count=counts)


def test_khartoum():
    printed = run("lists", "--from", real_data("khartoum_three_lists.csv"), "--format", "csv")
    found = pd.read_csv(io.StringIO(printed.stdout), index_col="model")[["estimate", "se"]].round(2)
    assert len(found) == 8
    assert found.loc["independent"].tolist() == [6824.73, 337.35]
    assert found.loc["social_media*private_survey + public_survey"].tolist() == [9597.95, 920.54]
    assert found.iloc[0].tolist() == [24093.32, 8156.88]
    assert "9,493 to 24,093" in printed.stderr


@settings(max_examples=20)
@given(st.lists(st.integers(1, 5000), min_size=7, max_size=7))
def test_models_agree_with_the_closed_forms_of_fienberg(counts):
    a, b, c, ab, ac, bc, abc = counts
    fits = {name: model.fit for name, model in by_name("abc", overlaps(*counts)).items()}
    assert fits["a*b + a*c + b*c"].unseen == pytest.approx(abc * a * b * c / (ab * ac * bc))
    assert fits["a*b + a*c"].unseen == pytest.approx(b * c / bc)
    assert fits["a*b + c"].unseen == pytest.approx(c * (a + b + ab) / (ac + bc + abc))


def test_the_interval_is_where_the_likelihood_has_fallen_by_half_of_chi_squared():
    counts = overlaps(60, 40, 30, 22, 14, 9, 6)
    seen, on_list = sum(counts.values()), [sum(n for on, n in counts.items() if x in on) for x in "abc"]

    def likelihood(total):
        """Darroch's, for independent lists."""
        caught = sum(n * math.log(n / total) + (total - n) * math.log(1 - n / total) for n in on_list)
        return math.lgamma(total + 1) - math.lgamma(total - seen + 1) + caught

    highest = -minimize_scalar(lambda total: -likelihood(total), bounds=(seen, 1000)).fun
    limits = by_name("abc", counts)["independent"].fit.interval()
    assert [2 * (highest - likelihood(limit)) for limit in limits] == pytest.approx([3.8415] * 2, abs=1e-3)


@pytest.mark.parametrize("lists", ["abcd", "abcde"])
def test_the_one_dependent_pair_is_found_among_more_lists(lists):
    cells = [cell for size in range(len(lists) + 1) for cell in combinations(lists, size)]
    counts = {
        frozenset(cell): 4096 * 0.5 ** len(cell) * (3 if {"b", "d"} <= {*cell} else 1) for cell in cells
    }
    models = list_models(lists, {on: n for on, n in counts.items() if on})
    assert models[0].name.startswith("b*d + a + c")
    assert models[0].fit.estimate == pytest.approx(sum(counts.values()))
    assert not next(model for model in models if model.name == "independent").fits
    assert len(lists) > 4 or len({model.name for model in models}) == 113


def test_empty_cells_and_the_models_that_they_spoil_are_named():
    report = Warehouse.lists_from(table(50, 40, 30, 12, 9, 0, 0))
    models = report.models.set_index("model")
    spoilt = models[models["estimate"].isna()]
    assert set(spoilt.index) == {"a*b + a*c", "a*b + a*c + b*c"}
    assert spoilt["note"].str.startswith("Cannot be estimated").all() and not spoilt["fits"].any()
    assert models["estimate"]["a*b + b*c"] == pytest.approx(141 + 50 * 30 / 9)
    assert "Empty cells: b+c, a+b+c." in report.notes


def test_a_row_a_person_gives_the_same_as_counts():
    counted = table(9, 8, 7, 4, 3, 2, 2)
    people = counted.loc[counted.index.repeat(counted["count"]), list("abc")].reset_index(drop=True)
    people = people.assign(a=people["a"].map({1: "x"}), b=people["b"].astype(bool), sex=people.index % 2)
    report = Warehouse.lists_from(people)
    pd.testing.assert_frame_equal(report.models, Warehouse.lists_from(counted).models)
    assert "not used: sex" in report.notes[-1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"b": [0, 1, 0, 2, 0, 1, 1]}, "row 4: b '2' is neither 0 nor 1"),
        ({"b": [0, 1, 0, None, 0, 1, 1]}, "row 4: b is empty"),
        ({"a": [0, 0, 0, 1, 1, 0, 1]}, "row 1: the row is on no list"),
        ({"count": [9, 8, 7, -4, 3, 2, 2]}, "row 4: count is -4"),
        ({"count": [9, 8, 7, 4.5, 3, 2, 2]}, "row 4: count '4.5' is not a whole number"),
        ({"c": "text"}, "3 or more lists"),
        ({"d": 0}, "The list d has no events"),
    ],
)
def test_a_bad_table_is_refused(change, cause):
    with pytest.raises(PgedbError, match=cause):
        Warehouse.lists_from(table(9, 8, 7, 4, 3, 2, 2).assign(**change))


def test_a_known_odds_ratio_is_recovered_though_the_areas_differ():
    random, odds_ratio = np.random.default_rng(1), 2.5
    ease = np.exp(np.linspace(-1.2, 1.2, 40))
    cells = [
        ease ** (lr + cs) * odds_ratio ** (lr * cs) * 0.5**third
        for lr, cs, third in product((0, 1), repeat=3)
    ]
    expected = (60 * np.array(cells) / np.sum(cells, axis=0)).T * [0, *[1] * 7]
    draws = [random.poisson(expected).reshape(-1, 2, 2, 2) for _ in range(300)]
    found = [implied_dependence(draw).overall for draw in draws]
    assert np.median([each.estimate for each in found]) == pytest.approx(odds_ratio, rel=0.04)
    covered = Counter(each.interval[0] < odds_ratio < each.interval[1] for each in found)
    # Three standard errors of a share of 300.
    assert covered[True] / 300 == pytest.approx(0.95, abs=0.038)
    assert implied_dependence(expected.sum(axis=0).reshape(1, 2, 2, 2)).overall.estimate > 1.3 * odds_ratio

"""Samples are drawn with the probabilities that they state."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from pgedb.methods.sampling import draw_units, inclusion_probabilities
from pgedb.services.sampling import SamplingError, Stage, draw_sample
from tests.simulation.frames import frame_of_areas

SIZES = st.lists(st.floats(1, 1e7), min_size=1, max_size=30)
FRAME = frame_of_areas()


def test_a_unit_too_large_is_certain_and_the_rest_share_the_other_draws():
    # 3 x 100 / 200 is over 1, and then so is 2 x 60 / 100.
    assert inclusion_probabilities([100, 60, 20, 10, 10], 3) == pytest.approx([1, 1, 0.5, 0.25, 0.25])


@given(SIZES, st.integers(1, 35), st.integers(0, 1000))
def test_a_draw_has_the_size_asked_for_and_no_repeats(sizes, count, seed):
    probabilities = inclusion_probabilities(sizes, count)
    drawn = draw_units(probabilities, np.random.default_rng(seed))
    assert len(set(drawn)) == len(drawn) == min(count, len(sizes)) == round(probabilities.sum())
    assert ((probabilities > 0) & (probabilities <= 1)).all()


def test_units_are_drawn_as_often_as_their_probabilities_say():
    rng, probabilities = np.random.default_rng(1), inclusion_probabilities([50, 20, 12, 9, 6, 2, 1], 3)
    drawn = np.concatenate([draw_units(probabilities, rng) for _ in range(10_000)])
    assert np.bincount(drawn) / 10_000 == pytest.approx(probabilities, abs=0.015)


def test_with_equal_probabilities_every_sample_is_as_likely():
    rng = np.random.default_rng(1)
    samples = Counter(tuple(draw_units(np.full(6, 0.5), rng)) for _ in range(4_000))
    assert chisquare([samples[sample] for sample in combinations(range(6), 3)]).pvalue > 0.01


def test_each_stage_keeps_its_probability_and_the_weight_is_the_inverse_of_their_product():
    areas = draw_sample(FRAME, [Stage("district", 2, "pps"), Stage("council")]).areas
    assert areas.groupby(["province", "stratum"]).size().tolist() == [2] * 4
    for area in areas.itertuples():
        stratum = FRAME[(FRAME["province"] == area.province) & (FRAME["stratum"] == area.stratum)]
        district = stratum[stratum["district"] == area.stage_1_unit]
        council = district[district["council"] == area.stage_2_unit]
        expected = [
            2 * district["population"].sum() / stratum["population"].sum(),
            1 / district["council"].nunique(),
            1 / len(council),
        ]
        stated = [area.stage_1_probability, area.stage_2_probability, area.stage_3_probability]
        assert area.area in set(council["area"])
        assert stated == pytest.approx(expected)
        assert area.weight == pytest.approx(1 / np.prod(expected)) == 1 / area.probability


def test_weighted_totals_are_unbiased_over_many_draws():
    # Strata are drawn independently, so 500 copies of one are 500 samples of it.
    one = FRAME.query("province == 'East' and stratum == 'rural'")
    copies = pd.concat(one.assign(stratum=f"s{n}", area=one["area"] + f"-{n}") for n in range(500))
    areas = draw_sample(copies, [Stage("district", 2, "pps"), Stage("council"), Stage("area", 2)]).areas
    totals = (areas["weight"] * areas["population"]).groupby(areas["stratum"]).sum()
    assert abs(totals.mean() - one["population"].sum()) < 3 * totals.sem() < 0.05 * totals.mean()


def test_size_proportional_stages_give_the_papers_raising_factor():
    drawn = draw_sample(FRAME, [Stage("district", 2, "pps"), Stage("area", 1, "pps")])
    areas = drawn.areas.merge(drawn.strata, on=["province", "stratum"], suffixes=("", "_of_stratum"))
    expected = areas["population_of_stratum"] / (2 * areas["population"])
    assert areas["weight"].tolist() == pytest.approx(expected.tolist())


def test_another_column_can_be_the_size():
    frame = pd.DataFrame({"area": ["a", "b", "c"], "population": 100, "households": [10, 30, 40]})
    drawn = draw_sample(frame, [Stage("area", 2, "pps")], size="households")
    assert drawn.areas.set_index("area")["probability"].to_dict() in (
        {"a": 0.25, "c": 1},
        {"b": 0.75, "c": 1},
    )
    assert any("not divided by stratum" in warning for warning in drawn.warnings)


def test_strata_can_have_their_own_counts_selection_and_stages():
    rural = FRAME["stratum"] == "rural"
    frame = FRAME.assign(
        take=np.where(rural, 3, 2), how=np.where(rural, "equal", "PPS"), council=FRAME["council"].where(rural)
    )
    areas = draw_sample(frame, [Stage("district", "take", "how"), Stage("council")]).areas
    in_country, in_town = (areas[areas["stratum"] == name] for name in ("rural", "urban"))
    assert in_country["stage_1_probability"].tolist() == [3 / 6] * 6
    assert in_town["stage_1_probability"].nunique() == len(in_town) == 4
    assert (in_town["stage_2_probability"] == 1).all()


def test_the_sample_depends_on_the_seed_and_not_on_the_order_of_the_frame():
    def drawn(frame, seed):
        return draw_sample(frame, [Stage("district", 2), Stage("area", 1, "pps")], seed=seed).areas.to_csv()

    assert drawn(FRAME, 7) == drawn(FRAME.sample(frac=1, random_state=1), 7) != drawn(FRAME, 8)


@pytest.mark.parametrize(
    ("frame", "stages", "warning"),
    [
        (FRAME, [Stage("area")], "no standard error"),
        (FRAME, [Stage("district", 2), Stage("area", 3)], "may be too small"),
        (FRAME, [Stage("district", 7)], "all were taken"),
        (FRAME.assign(population=FRAME["population"].shift(fill_value=0)), [Stage("area", 2)], "left out"),
    ],
)
def test_a_weak_design_is_drawn_with_a_warning(frame, stages, warning):
    (given,) = draw_sample(frame, stages).warnings
    assert warning in given


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("area", "0001", "row 3: area '0001' is repeated"),
        ("stratum", None, "row 3: stratum is empty"),
        ("stratum", "#REF!", "row 3: stratum '#REF!' stands for a missing value"),
        ("province", "n/a", "row 3: province 'n/a' stands for a missing value"),
        ("province", "All", "row 3: province 'All' is kept for the total"),
        ("population", "many", "row 3: population"),
        ("province", "EAST", "row 3: province 'EAST' is spelled differently"),
        ("district", "d0.", "row 3: district 'd0.' is spelled differently"),
        ("population", "4.550", "row 3: population is 4.550, and no number"),
        ("population", "-5", "row 3: population"),
        ("district", None, "row 3: district is empty, though"),
        ("systems", "census", "row 3: systems 'census' is not"),
    ],
)
def test_a_bad_frame_is_refused_by_row(column, value, cause):
    frame = FRAME.astype(str)
    frame.loc[2, column] = value
    with pytest.raises(SamplingError, match=cause):
        draw_sample(frame, [Stage("district", 2, "pps")])


@pytest.mark.parametrize(
    ("stages", "cause"),
    [
        ([], "one or more stages"),
        ([Stage("area"), Stage("district")], "from the largest down"),
        ([Stage("tehsil")], "needs a column 'tehsil'"),
        ([Stage("area", 0)], "from 1 up"),
        ([Stage("area", "population")], "differs from an earlier row"),
        ([Stage("area", 2, "random")], "neither equal nor pps"),
    ],
)
def test_a_bad_plan_is_refused(stages, cause):
    with pytest.raises(SamplingError, match=cause):
        draw_sample(FRAME, stages)


def test_a_stage_may_name_a_column_as_the_frame_heads_it():
    headed = FRAME.rename(columns={"district": "District Code"})
    areas = draw_sample(headed, [Stage("District Code", 2)]).areas
    assert areas.equals(draw_sample(FRAME, [Stage("district", 2)]).areas)


def test_a_column_settles_its_decimal_mark():
    def sizes(*texts):
        frame = pd.DataFrame({"area": list("abc")[: len(texts)], "population": texts})
        return draw_sample(frame, [Stage("area", 3)]).areas["population"].tolist()

    assert sizes("1,234", "2,5") == [1.234, 2.5]
    assert sizes("1,234", "1,23,45,678") == [1234, 12345678]
    with pytest.raises(SamplingError, match="row 1: population is 1,234, and no number"):
        sizes("1,234", "2,5", "2.5")

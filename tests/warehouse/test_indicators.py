"""Indicators, weights and settings that the rounds with expected files do not cover, worked by hand."""

import math

import pandas as pd
import pytest

from tests.support import ROUNDS, copy_of
from tests.warehouse.small_rounds import (
    PEOPLE_IN_AN_AREA,
    YEAR,
    Figures,
    add,
    areas,
    cards,
    people,
    warehouse_of,
)


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    events = [
        *cards("A", "birth", 8, 2, 4, sex="male", parity=1),
        *cards("A", "birth", 4, 2, 2, sex="female", parity=5),
        *cards("B", "birth", 6, sex="female"),
        *cards("B", "birth", cs=3, sex="male", residence="absent"),
        *cards("A", "death", 3, sex="male", age="7"),
        *cards("B", "death", 1, sex="female", age="50", residence="visitor"),
    ]
    population = [
        *people("A", "B"),
        *people("A", each=20, ages=["20-24"], residence="visitor"),
        *people("B", each=5, ages=["20-24"], residence="absent"),
    ]
    folder = tmp_path_factory.mktemp("indicators")
    return Figures(warehouse_of(folder, areas=areas("A", "B"), events=events, population=population))


DE_FACTO, DE_JURE = 2 * PEOPLE_IN_AN_AREA + 40, 2 * PEOPLE_IN_AN_AREA + 10


@pytest.mark.parametrize(
    ("indicator", "series", "keys", "expected"),
    [
        ("population", "CS", {}, 10 * DE_FACTO),
        ("population", "CS", {"basis": "de jure"}, 10 * DE_JURE),
        ("births", "CS", {}, 240),
        ("births", "CS", {"basis": "de jure"}, 270),
        ("crude_birth_rate", "CS", {"basis": "de jure"}, 1000 * 27 / DE_JURE),
        ("crude_death_rate", "CS", {}, 1000 * 4 / DE_FACTO),
        ("crude_death_rate", "CS", {"basis": "de jure"}, 1000 * 3 / DE_JURE),
        ("broad_age_death_rate", "LR", {"age_group": "1-14", "sex": "male"}, 1000 * 3 / 150),
        ("broad_age_death_rate", "LR", {"age_group": "45+"}, 1000 * 1 / 900),
        ("parity_4_plus_share", "LR", {}, 6 / 16),
        ("under_15_share", "CS", {}, 400 / DE_FACTO),
        ("sex_ratio_at_birth", "LR", {}, 100 * 10 / 12),
        ("gross_reproduction_rate", "LR", {}, 5 * 12 / 50),
        # In A, K = 16 x 18 / 12.
        ("births", "CD", {}, 10 * (24 + 6)),
        ("birth_completeness", "LR", {}, 22 / 30),
        ("birth_completeness", "CS", {}, 24 / 30),
    ],
)
def test_figures_worked_by_hand(figures, indicator, series, keys, expected):
    assert figures.one(indicator, series, **keys).estimate == pytest.approx(expected)


def test_only_the_survey_has_a_de_jure_basis(figures, balanced):
    assert set(figures.frame.query("basis == 'de jure'")["series"]) == {"CS"}
    assert balanced.estimates(basis="de jure").empty


def test_a_shares_interval_is_symmetric_in_its_logit(figures):
    share = figures.one("under_15_share", "CS")
    low, middle, high = (math.log(p / (1 - p)) for p in (share.ci_low, share.estimate, share.ci_high))
    assert middle - low == pytest.approx(high - middle)
    assert high - middle == pytest.approx(12.7062047 * share.se / (share.estimate * (1 - share.estimate)))


def test_a_given_factor_takes_the_place_of_the_derived_one(tmp_path):
    given = [{"year": YEAR, "deck": "AN", "area": "A", "event": "birth", "factor": 100}]
    events = cards("A", "birth", 4, 2, 2) + cards("B", "birth", 5)
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=events, raising_factors=given))
    assert figures.one("births").estimate == pytest.approx(100 * 8 + 10 * 5)
    assert figures.one("births", "LR").estimate == pytest.approx(10 * 11)


def test_clusters_give_a_finite_population_correction(tmp_path):
    strata = [{"province": "North", "stratum": "1", "clusters": 8}]
    events = cards("A", "birth", 9) + cards("B", "birth", 5)
    births = Figures(warehouse_of(tmp_path, strata=strata, areas=areas("A", "B"), events=events)).one(
        "births"
    )
    assert births.se == pytest.approx((90 - 50) * math.sqrt(1 - 2 / 8))


@pytest.mark.parametrize(
    ("estimator", "expected"),
    [
        ("chandra-deming", 6 * 7 / 4 + 3 * 5 / 2),
        ("chapman", 7 * 8 / 5 - 1 + 4 * 6 / 3 - 1),
        ("pooled-by-stratum", 10 * 13 / 7 - 1),
    ],
)
def test_each_estimator(tmp_path, estimator, expected):
    events = cards("A", "death", 4, 2, 3) + cards("B", "death", 2, 1, 3)
    rounds = [{"year": YEAR, "estimator": estimator}]
    warehouse = warehouse_of(tmp_path, areas=areas("A", "B"), events=events, rounds=rounds)
    assert Figures(warehouse).one("deaths").estimate == pytest.approx(10 * expected)
    assert (warehouse.query("select * from dual_system")["missed_by_both"] > 0).all()


def test_pooling_finds_missed_events_that_no_area_shows_alone(tmp_path):
    events = cards("A", "death", 2, lr=3) + cards("B", "death", cs=2)
    rounds = [{"year": YEAR, "estimator": "pooled-by-stratum"}]
    deaths = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=events, rounds=rounds)).one(
        "deaths"
    )
    assert deaths.estimate == pytest.approx(10 * (6 * 5 / 3 - 1))


def test_the_note_says_when_the_plain_estimate_runs_high(tmp_path):
    events = cards("A", "death", 1, 2, 2) + cards("B", "death", 1, 2, 2)
    deaths = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=events)).one("deaths")
    assert f"{100 * (9 / 7 - 1):.1f}% above Chapman's" in deaths.note


def test_domain_variances_add_up_to_the_standard_error(pge):
    joined = pge.query("""
        select se, variance, share
        from estimates
        join (
            select year, province, series, basis, indicator, sex, age_group,
                sum(variance) as variance, sum(variance_share) as share
            from domain_variances group by all
        ) using (year, province, series, basis, indicator, sex, age_group)
        where se > 0
    """)
    assert len(joined) > 1000
    assert joined["variance"].tolist() == pytest.approx((joined["se"] ** 2).tolist())
    assert joined["share"].tolist() == pytest.approx([1] * len(joined))


def test_area_totals_add_up_to_the_expected_totals(pge):
    expected = pd.read_csv(ROUNDS / "pge" / "expected" / "estimates.csv").query(
        "indicator == 'deaths' and sex == 'both' and series == 'CD' and province == 'All'"
    )
    summed = pge.query("""
        select sum(total) as total from area_totals
        where deck = 'AN' and event = 'death' group by year order by year
    """)
    assert summed["total"].tolist() == pytest.approx(expected["estimate"].tolist())


def test_a_later_design_leaves_earlier_figures_alone(tmp_path, balanced):
    warehouse = copy_of(balanced, tmp_path)
    before = warehouse.estimates()
    events = cards("001", "birth", 4, year=2021) + cards("002", "birth", 6, year=2021)
    add(warehouse, areas=areas("001", "002", weight=7), events=events)
    after = warehouse.estimates()
    pd.testing.assert_frame_equal(after[after["year"] == 2020], before, rtol=1e-12)
    assert Figures(warehouse).one("births", year=2021).estimate == pytest.approx(70)

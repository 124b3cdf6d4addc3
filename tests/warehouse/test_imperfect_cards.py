"""Grouped ages, ages in days, absent pairs, row weights and unmatched areas, worked by hand."""

import pytest

from tests.warehouse.small_rounds import Figures, areas, cards, is_null, people, warehouse_of

GROUPED, LONE_GROUP, DAYS, FEW_DAYS, ABSENT, WEIGHTED, UNMATCHED, SMALL_UNMATCHED, TOP_CODED = range(
    2001, 2010
)


def deaths(year, *rows, **columns):
    """Deaths that both systems found in area A, as (count, age) or (count, age, days)."""
    return [
        card
        for count, age, *days in rows
        for card in cards(
            "A", "death", count, year=year, age=age, age_days=days[0] if days else None, **columns
        )
    ]


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    pair = {"event": "birth", "area": "A", "year": ABSENT, "mother_age": "27", "count": 1}
    events = [
        *deaths(GROUPED, (6, "0"), (2, "3"), (1, "0-4"), (40, "70"), (7, None)),
        *cards("A", "birth", 1, year=GROUPED, mother_age="20-29"),
        *deaths(LONE_GROUP, (1, "5-14"), (40, "70")),
        *deaths(DAYS, (6, "0", 2), (2, "0", 10), (4, "0 months"), (8, "0", 90), (5, "0"), sex="male"),
        *deaths(DAYS, (1, "0"), sex="female"),
        *cards("A", "stillbirth", 4, year=DAYS),
        *deaths(DAYS, (2, "30"), sex="female", maternal="yes"),
        *deaths(FEW_DAYS, (2, "0", 2), (3, "0")),
        *(
            pair | {"system": system, "match": f"{lr}{cs}", "residence": residence}
            for lr, cs in (("absent", "resident"), ("resident", "absent"), ("absent", "absent"))
            for system, residence in (("LR", lr), ("CS", cs))
        ),
        *cards("B", "birth", 4, 2, 2, year=WEIGHTED, sample_weight=3),
        *cards("B", "birth", lr=20, cs=22, year=UNMATCHED),
        *cards("B", "birth", lr=6, cs=6, year=SMALL_UNMATCHED),
        *cards("B", "death", lr=6, cs=6, year=SMALL_UNMATCHED),
        *deaths(SMALL_UNMATCHED, (9, "70")),
        *deaths(TOP_CODED, (200, "30"), (8, "65+"), (1, "72")),
        *(card for year in range(2001, 2010) for card in cards("A", "birth", 100, year=year)),
    ]
    population = people("A", "B", year=GROUPED) + people("A", "B", year=WEIGHTED, sample_weight=0.5)
    return warehouse_of(
        tmp_path_factory.mktemp("cards"), areas=areas("A", "B"), events=events, population=population
    )


@pytest.fixture(scope="module")
def figures(warehouse):
    return Figures(warehouse)


def test_a_few_grouped_ages_are_spread_over_their_span(figures):
    infants = figures.one("deaths_by_age", year=GROUPED, age_group="0")
    assert infants.estimate == pytest.approx(10 * (6 + 6 / 8) * 56 / 49) and "grouped ages" in infants.note
    assert figures.find("deaths_by_age", year=GROUPED)["estimate"].sum() == pytest.approx(560)
    assert figures.one("total_fertility_rate", year=GROUPED).estimate == pytest.approx(5 * 101 / 50)


def test_a_group_with_no_finer_age_in_it_is_shared_by_years(figures):
    by_age = figures.find("deaths_by_age", year=LONE_GROUP).set_index("age_group")["estimate"]
    assert by_age[["5-9", "10-14"]].tolist() == pytest.approx([5, 5]) and by_age.sum() == pytest.approx(410)


def test_an_open_last_group_is_not_spread_over_one_stray_age(figures):
    assert figures.one("deaths_by_age", year=TOP_CODED, age_group="65+").estimate == pytest.approx(90)


@pytest.mark.parametrize(
    ("indicator", "expected"),
    [
        # Of 26 infants, 20 have an age in days or months. Of 12 under 28 days, 8 have one in days.
        ("early_neonatal_mortality_rate", 10 * 6 * 12 / 8 * 26 / 20),
        ("neonatal_mortality_rate", 10 * 12 * 26 / 20),
        ("post_neonatal_mortality_rate", 10 * 8 * 26 / 20),
        ("stillbirth_rate", 1000 * 4 / 104),
        ("perinatal_mortality_rate", 1000 * (4 + 6 * 12 / 8 * 26 / 20) / 104),
        ("maternal_mortality_ratio", 100_000 * 2 / 100),
        ("infant_mortality_rate", 260),
        ("births", 1000),
    ],
)
def test_rates_by_days_of_age_and_of_stillbirths(figures, indicator, expected):
    assert figures.one(indicator, year=DAYS).estimate == pytest.approx(expected)


def test_a_rate_by_days_is_withheld_if_most_deaths_had_to_be_spread(figures):
    assert "spread like the others" in figures.one("neonatal_mortality_rate", year=DAYS).note
    rate = figures.one("neonatal_mortality_rate", year=FEW_DAYS)
    assert is_null(rate.estimate) and "Over half" in rate.note
    for indicator in ("neonatal_mortality_rate", "stillbirth_rate", "maternal_mortality_ratio"):
        assert figures.find(indicator, year=GROUPED).empty


def test_a_pair_counts_unless_both_cards_say_absent(figures):
    assert figures.one("births", year=ABSENT).estimate == pytest.approx(1020)


def test_a_rows_weight_multiplies_its_factor_but_does_not_enter_k(figures):
    assert figures.one("births", year=WEIGHTED).estimate == pytest.approx(10 * (100 + 3 * 6 * 6 / 4))
    assert figures.one("births", "LR", year=WEIGHTED).estimate == pytest.approx(10 * (100 + 3 * 6))
    assert figures.one("population", "CS", year=WEIGHTED).estimate == pytest.approx(10 * 950)


@pytest.mark.parametrize("year", [UNMATCHED, SMALL_UNMATCHED])
def test_an_area_that_was_never_matched_withholds_cd(warehouse, figures, year):
    births = figures.one("births", year=year)
    assert is_null(births.estimate) and "never matched" in births.note and "area B" in births.note
    assert figures.one("births", "LR", year=year).estimate > 1000
    weights = warehouse.query(
        "select series, count(weight) as rows from weighted_events where year = ? group by 1", [year]
    )
    assert weights.set_index("series")["rows"].gt(0).to_dict() == {"LR": True, "CS": True, "CD": False}

"""Rounds with something missing give the figures that they support, and a reason for the rest."""

import pytest

from tests.warehouse.small_rounds import (
    AGE_GROUPS,
    PEOPLE_IN_AN_AREA,
    Figures,
    Series,
    areas,
    cards,
    is_null,
    people,
    warehouse_of,
)

SERIES = Series()


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    return SERIES.loaded(tmp_path_factory.mktemp("thin"))


@pytest.fixture(scope="module")
def all_figures(warehouse):
    return Figures(warehouse)


@pytest.fixture
def figures(all_figures, year):
    return all_figures.of(year)


def usual_cards(*codes):
    """K is 50 births and 12 deaths in each area."""
    return [card for code in codes for card in cards(code, "birth", 32, 8, 8) + cards(code, "death", 6, 2, 3)]


@SERIES.round(areas=areas("A", "B"), events=usual_cards("A") + cards("B", "birth", lr=3, cs=4))
def test_an_area_with_no_matches_takes_chapmans_form_and_is_flagged(figures, warehouse, year):
    births = figures.one("births")
    assert births.estimate == pytest.approx(10 * (50 + 4 * 5 - 1))
    assert "no matched births (area B)" in births.note
    flagged = warehouse.query(
        "from dual_system where year = ? and area = 'B' and event = 'birth'", [year]
    ).iloc[0]
    assert flagged.estimator == "chapman" and "No matches" in flagged.note


@SERIES.round(areas=areas("A", "B", "C"), events=usual_cards("A", "B"), population=people("A", "B", "C"))
def test_an_area_with_no_events_counts_as_zero_in_the_variance(figures):
    # Totals of 500, 500 and 0 have a sample variance of 250,000 / 3.
    assert figures.one("births").estimate == pytest.approx(1000)
    assert figures.one("births").se == pytest.approx(500)
    assert figures.one("crude_birth_rate").estimate == pytest.approx(1000 * 100 / (3 * PEOPLE_IN_AN_AREA))


@SERIES.round(areas=areas("A", "B") + areas("C", province="South"), events=usual_cards("A", "B", "C"))
def test_a_domain_with_one_area_has_no_standard_error(figures):
    assert not is_null(figures.one("births", province="North").se)
    for province, total in (("South", 500), ("All", 1500)):
        births = figures.one("births", province=province)
        assert births.estimate == pytest.approx(total)
        assert is_null(births.se) and is_null(births.ci_low)
        assert "only one area" in births.note and "South domain 1" in births.note


@SERIES.round(
    areas=areas("A", "B") + areas("C", "D", stratum="2", systems="CS"),
    events=usual_cards("A", "B") + cards("C", "birth", cs=40) + cards("D", "birth", cs=20),
    population=people(*"ABCD"),
)
def test_a_stratum_missing_from_a_deck_withholds_that_decks_figures(figures):
    for indicator in ("births", "crude_birth_rate"):
        assert is_null(figures.one(indicator, "LR").estimate)
        assert "no area in deck LR" in figures.one(indicator, "LR").note
    assert figures.one("births", "CS").estimate == pytest.approx(1400)
    assert figures.one("births", "CD").estimate == pytest.approx(1400 * 50 / 40)


@SERIES.round(
    strata=[
        {"province": province, "stratum": stratum, "population": 9000}
        for province, stratum in (("North", "1"), ("South", "1"), ("South", "2"))
    ],
    areas=areas("A", "B") + areas("C", "D", province="South"),
    events=usual_cards(*"ABCD"),
)
def test_a_stratum_with_no_area_at_all_withholds_its_province_and_all(figures):
    assert figures.one("births", province="North").estimate == pytest.approx(1000)
    assert is_null(figures.one("births", province="South").estimate)
    assert is_null(figures.one("births").estimate)


@SERIES.round(
    areas=areas("A", "B"),
    events=usual_cards("A", "B"),
    population=people("A", "B", ages=[age for age in AGE_GROUPS if age not in ("25-29", "60-64")]),
)
def test_an_age_group_with_no_population_has_no_rate(figures):
    for row in (
        figures.one("age_specific_death_rate", age_group="60-64"),
        figures.one("age_specific_fertility_rate", age_group="25-29"),
        figures.one("total_fertility_rate"),
    ):
        assert is_null(row.estimate) and "denominator is zero" in row.note


@SERIES.round(areas=areas("A", "B"), events=usual_cards("A", "B"), population=people("A", "B"))
def test_no_events_in_an_age_group_give_zero_with_no_interval(figures):
    rate = figures.one("age_specific_death_rate", age_group="5-9")
    assert (rate.estimate, rate.se) == (0, 0)
    assert is_null(rate.ci_high) and "No events" in rate.note


@SERIES.round(areas=areas("A", "B"), events=usual_cards("A", "B"))
def test_a_round_with_no_population_has_no_rate_that_needs_one(figures):
    assert figures.indicators() == {
        *("births", "deaths", "births_by_age", "deaths_by_age"),
        *("infant_mortality_rate", "birth_completeness", "death_completeness"),
        *("birth_completeness_by_group", "death_completeness_by_group"),
    }


@SERIES.round(
    areas=areas("A", "B") + areas("C", "D", province="South"),
    events=usual_cards(*"ABCD"),
    population=people("A", "B"),
)
def test_a_province_with_no_population_does_not_inflate_the_national_rate(figures):
    rate = figures.one("crude_birth_rate")
    assert is_null(rate.estimate) and "No population was counted (South)" in rate.note


@pytest.mark.parametrize("system", ["LR", "CS"])
def test_one_system_gives_one_series(tmp_path, system):
    events = [card for code in "AB" for card in cards(code, "birth", **{system.lower(): 7})]
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B", systems=system), events=events))
    assert set(figures.frame["series"]) == {system}
    assert figures.one("births", system).estimate == pytest.approx(140)


@SERIES.round(
    areas=areas("A", "B", systems="CS"),
    events=cards("A", "birth", cs=10) + cards("B", "birth", cs=5),
    population=people("A", "B", sexes=["female"], ages=AGE_GROUPS[4:11]),
)
def test_women_only_give_fertility_but_no_crude_rate(figures):
    assert figures.one("total_fertility_rate", "CS").estimate == pytest.approx(5 * 15 / 50)
    assert figures.one("general_fertility_rate", "CS").estimate == pytest.approx(1000 * 15 / 350)
    assert not figures.indicators() & {"crude_birth_rate", "natural_increase_rate", "under_15_share"}
    assert figures.find("population", "CS").empty


@SERIES.round(
    areas=areas("A", "B"),
    events=cards("A", "death", 30, sex="female") + cards("B", "death", 20, sex="female"),
    population=people("A", "B"),
)
def test_deaths_of_one_sex_give_no_rate_for_both(figures):
    assert set(figures.frame.query("indicator == 'crude_death_rate'")["sex"]) == {"female"}
    assert "female deaths only" in figures.one("deaths").note


@SERIES.round(
    areas=areas("A", "B"),
    events=[
        card for code in "AB" for age in ["0-14", "15-44", "45+"] for card in cards(code, "death", 4, age=age)
    ],
    population=people("A", "B"),
)
def test_grouped_ages_give_their_own_groups_and_no_finer(figures):
    rates = figures.find("age_specific_death_rate").set_index("age_group")["estimate"]
    assert rates.to_dict() == pytest.approx({"0-14": 4000 / 200, "15-44": 4000 / 300, "45+": 4000 / 450})
    assert set(figures.find("broad_age_death_rate")["age_group"]) == {"15-44", "45+"}


@SERIES.round(
    areas=areas("A", "B"),
    events=[
        card
        for code in "AB"
        for sex, age, count in (("male", "0", 3), ("male", "70", 1), ("male", None, 4), ("female", "0", 5))
        for card in cards(code, "death", count, age=age, sex=sex)
    ],
)
def test_unknown_ages_are_spread_within_their_sex(figures):
    assert figures.one("deaths_by_age", age_group="0", sex="male").estimate == pytest.approx(20 * 6)
    assert figures.one("deaths_by_age", age_group="0").estimate == pytest.approx(20 * 11)


@SERIES.round(
    areas=areas("A", "B"),
    events=cards("A", "death", 4, age=None) + cards("B", "death", 2, age=None),
    population=people("A", "B"),
)
def test_no_known_age_gives_null_by_age_but_keeps_the_total(figures):
    by_age = figures.find("age_specific_death_rate")
    assert len(by_age) and by_age["estimate"].isna().all() and by_age["note"].str.contains("No age").all()
    assert figures.one("deaths").estimate == pytest.approx(60)


@SERIES.round(
    areas=areas("A", "B"),
    events=usual_cards("A") + cards("B", "birth", 9),
    survey_gaps=[{"area": "B", "event": "death", "count": 2}],
)
def test_a_survey_gap_with_no_cards_is_named(figures):
    assert "cannot be raised" in figures.one("deaths", "CS").note
    assert "cannot be raised" not in str(figures.one("births", "CS").note)


@SERIES.round(
    areas=areas("A", "B"),
    events=usual_cards("A", "B") + cards("A", "birth", 2, mother_age="45+"),
    population=people("A", "B"),
)
def test_a_few_mothers_of_45_and_over_count_as_45_to_49(figures):
    last, after = (figures.one("births_by_age", "LR", age_group=ages) for ages in ("45-49", "50-54"))
    assert last.estimate == pytest.approx(20) and "Few ages within 45-54 are known" in last.note
    assert after.estimate == 0 and "No events" in after.note
    assert figures.one("total_fertility_rate", "LR").estimate == pytest.approx(5 * 82 / 50)


@SERIES.round(
    areas=areas("A", "B"),
    events=usual_cards("A", "B") + cards("A", "birth", 2, mother_age="51"),
    population=people("A", "B", ages=[*AGE_GROUPS[:11], "50+"]),
)
def test_births_by_age_add_up_though_the_population_ends_in_an_open_group(figures):
    assert figures.find("births_by_age", "LR")["estimate"].sum() == pytest.approx(820)
    assert figures.one("births_by_age", "LR", age_group="50+").estimate == pytest.approx(20)
    assert figures.find("age_specific_fertility_rate", "LR")["age_from"].max() == 45


@SERIES.round(areas=areas("A", "B"), events=cards("A", "birth", lr=9, cs=8) + cards("B", "birth", lr=7, cs=8))
def test_cards_never_matched_withhold_cd_and_keep_each_system(figures):
    for row in (figures.one("births"), figures.one("birth_completeness", "LR")):
        assert is_null(row.estimate) and "pgedb match" in row.note
    assert figures.one("births", "LR").estimate == pytest.approx(160)

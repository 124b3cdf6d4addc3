"""Rounds with something missing give the figures that they support, and a reason for the rest."""

import pytest

from tests.warehouse.small_rounds import (
    AGE_GROUPS,
    PEOPLE_IN_AN_AREA,
    YEAR,
    Figures,
    areas,
    cards,
    is_null,
    people,
    warehouse_of,
)


def usual_cards(*codes):
    """K is 50 births and 12 deaths in each area."""
    return [card for code in codes for card in cards(code, "birth", 32, 8, 8) + cards(code, "death", 6, 2, 3)]


def test_an_area_with_no_matches_takes_chapmans_form_and_is_flagged(tmp_path):
    events = usual_cards("A") + cards("B", "birth", lr=3, cs=4)
    warehouse = warehouse_of(tmp_path, areas=areas("A", "B"), events=events)
    births = Figures(warehouse).one("births")
    assert births.estimate == pytest.approx(10 * (50 + 4 * 5 - 1))
    assert "no matched births (area B)" in births.note
    flagged = warehouse.query("select * from dual_system where area = 'B' and event = 'birth'").iloc[0]
    assert flagged.estimator == "chapman" and "No matches" in flagged.note


def test_an_area_with_no_events_counts_as_zero_in_the_variance(tmp_path):
    warehouse = warehouse_of(
        tmp_path, areas=areas("A", "B", "C"), events=usual_cards("A", "B"), population=people("A", "B", "C")
    )
    figures = Figures(warehouse)
    # Totals of 500, 500 and 0 have a sample variance of 250,000 / 3.
    assert figures.one("births").estimate == pytest.approx(1000)
    assert figures.one("births").se == pytest.approx(500)
    assert figures.one("crude_birth_rate").estimate == pytest.approx(1000 * 100 / (3 * PEOPLE_IN_AN_AREA))


def test_a_domain_with_one_area_has_no_standard_error(tmp_path):
    design = areas("A", "B") + areas("C", province="South")
    figures = Figures(warehouse_of(tmp_path, areas=design, events=usual_cards("A", "B", "C")))
    assert not is_null(figures.one("births", province="North").se)
    for province, total in (("South", 500), ("All", 1500)):
        births = figures.one("births", province=province)
        assert births.estimate == pytest.approx(total)
        assert is_null(births.se) and is_null(births.ci_low)
        assert "only one area" in births.note and "South domain 1" in births.note


def test_a_stratum_missing_from_a_deck_withholds_that_decks_figures(tmp_path):
    design = areas("A", "B") + areas("C", "D", stratum="2", systems="CS")
    events = usual_cards("A", "B") + cards("C", "birth", cs=40) + cards("D", "birth", cs=20)
    figures = Figures(warehouse_of(tmp_path, areas=design, events=events, population=people(*"ABCD")))
    for indicator in ("births", "crude_birth_rate"):
        assert is_null(figures.one(indicator, "LR").estimate)
        assert "no area in deck LR" in figures.one(indicator, "LR").note
    assert figures.one("births", "CS").estimate == pytest.approx(1400)
    assert figures.one("births", "CD").estimate == pytest.approx(1400 * 50 / 40)


def test_a_stratum_with_no_area_at_all_withholds_its_province_and_all(tmp_path):
    strata = [
        {"province": province, "stratum": stratum, "population": 9000}
        for province, stratum in (("North", "1"), ("South", "1"), ("South", "2"))
    ]
    design = areas("A", "B") + areas("C", "D", province="South")
    figures = Figures(warehouse_of(tmp_path, strata=strata, areas=design, events=usual_cards(*"ABCD")))
    assert figures.one("births", province="North").estimate == pytest.approx(1000)
    assert is_null(figures.one("births", province="South").estimate)
    assert is_null(figures.one("births").estimate)


def test_an_age_group_with_no_population_has_no_rate(tmp_path):
    ages = [age for age in AGE_GROUPS if age not in ("25-29", "60-64")]
    warehouse = warehouse_of(
        tmp_path, areas=areas("A", "B"), events=usual_cards("A", "B"), population=people("A", "B", ages=ages)
    )
    figures = Figures(warehouse)
    for row in (
        figures.one("age_specific_death_rate", age_group="60-64"),
        figures.one("age_specific_fertility_rate", age_group="25-29"),
        figures.one("total_fertility_rate"),
    ):
        assert is_null(row.estimate) and "denominator is zero" in row.note


def test_no_events_in_an_age_group_give_zero_with_no_interval(tmp_path):
    warehouse = warehouse_of(
        tmp_path, areas=areas("A", "B"), events=usual_cards("A", "B"), population=people("A", "B")
    )
    rate = Figures(warehouse).one("age_specific_death_rate", age_group="5-9")
    assert (rate.estimate, rate.se) == (0, 0)
    assert is_null(rate.ci_high) and "No events" in rate.note


def test_a_round_with_no_population_has_no_rate_that_needs_one(tmp_path):
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=usual_cards("A", "B")))
    assert figures.indicators() == {
        *("births", "deaths", "births_by_age", "deaths_by_age"),
        *("infant_mortality_rate", "birth_completeness", "death_completeness"),
        *("birth_completeness_by_group", "death_completeness_by_group"),
    }


def test_a_province_with_no_population_does_not_inflate_the_national_rate(tmp_path):
    design = areas("A", "B") + areas("C", "D", province="South")
    warehouse = warehouse_of(tmp_path, areas=design, events=usual_cards(*"ABCD"), population=people("A", "B"))
    rate = Figures(warehouse).one("crude_birth_rate")
    assert is_null(rate.estimate) and "No population was counted (South)" in rate.note


@pytest.mark.parametrize("system", ["LR", "CS"])
def test_one_system_gives_one_series(tmp_path, system):
    events = [card for code in "AB" for card in cards(code, "birth", **{system.lower(): 7})]
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B", systems=system), events=events))
    assert set(figures.frame["series"]) == {system}
    assert figures.one("births", system).estimate == pytest.approx(140)


def test_women_only_give_fertility_but_no_crude_rate(tmp_path):
    women = people("A", "B", sexes=["female"], ages=AGE_GROUPS[4:11])
    events = cards("A", "birth", cs=10) + cards("B", "birth", cs=5)
    warehouse = warehouse_of(tmp_path, areas=areas("A", "B", systems="CS"), events=events, population=women)
    figures = Figures(warehouse)
    assert figures.one("total_fertility_rate", "CS").estimate == pytest.approx(5 * 15 / 50)
    assert figures.one("general_fertility_rate", "CS").estimate == pytest.approx(1000 * 15 / 350)
    assert not figures.indicators() & {"crude_birth_rate", "natural_increase_rate", "under_15_share"}
    assert figures.find("population", "CS").empty


def test_deaths_of_one_sex_give_no_rate_for_both(tmp_path):
    events = cards("A", "death", 30, sex="female") + cards("B", "death", 20, sex="female")
    figures = Figures(
        warehouse_of(tmp_path, areas=areas("A", "B"), events=events, population=people("A", "B"))
    )
    assert set(figures.frame.query("indicator == 'crude_death_rate'")["sex"]) == {"female"}
    assert "female deaths only" in figures.one("deaths").note


def test_grouped_ages_give_their_own_groups_and_no_finer(tmp_path):
    groups = ["0-14", "15-44", "45+"]
    events = [card for code in "AB" for age in groups for card in cards(code, "death", 4, age=age)]
    warehouse = warehouse_of(tmp_path, areas=areas("A", "B"), events=events, population=people("A", "B"))
    figures = Figures(warehouse)
    rates = figures.find("age_specific_death_rate").set_index("age_group")["estimate"]
    assert rates.to_dict() == pytest.approx({"0-14": 4000 / 200, "15-44": 4000 / 300, "45+": 4000 / 450})
    assert set(figures.find("broad_age_death_rate")["age_group"]) == {"15-44", "45+"}


def test_unknown_ages_are_spread_within_their_sex(tmp_path):
    events = [
        card
        for code in "AB"
        for sex, age, count in (("male", "0", 3), ("male", "70", 1), ("male", None, 4), ("female", "0", 5))
        for card in cards(code, "death", count, age=age, sex=sex)
    ]
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=events))
    assert figures.one("deaths_by_age", age_group="0", sex="male").estimate == pytest.approx(20 * 6)
    assert figures.one("deaths_by_age", age_group="0").estimate == pytest.approx(20 * 11)


def test_no_known_age_gives_null_by_age_but_keeps_the_total(tmp_path):
    events = cards("A", "death", 4, age=None) + cards("B", "death", 2, age=None)
    warehouse = warehouse_of(tmp_path, areas=areas("A", "B"), events=events, population=people("A", "B"))
    figures = Figures(warehouse)
    by_age = figures.find("age_specific_death_rate")
    assert len(by_age) and by_age["estimate"].isna().all() and by_age["note"].str.contains("No age").all()
    assert figures.one("deaths").estimate == pytest.approx(60)


def test_a_survey_gap_with_no_cards_is_named(tmp_path):
    gaps = [{"year": YEAR, "area": "B", "event": "death", "count": 2}]
    events = usual_cards("A") + cards("B", "birth", 9)
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=events, survey_gaps=gaps))
    assert "cannot be raised" in figures.one("deaths", "CS").note
    assert "cannot be raised" not in str(figures.one("births", "CS").note)


def test_cards_never_matched_withhold_cd_and_keep_each_system(tmp_path):
    events = cards("A", "birth", lr=9, cs=8) + cards("B", "birth", lr=7, cs=8)
    figures = Figures(warehouse_of(tmp_path, areas=areas("A", "B"), events=events))
    for row in (figures.one("births"), figures.one("birth_completeness", "LR")):
        assert is_null(row.estimate) and "pgedb match" in row.note
    assert figures.one("births", "LR").estimate == pytest.approx(160)

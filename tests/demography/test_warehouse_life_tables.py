"""Life tables from rounds, whole and thin, and how the commands show results."""

import numpy as np
import pandas as pd
import pytest

from pgedb.db import round_batches
from pgedb.services import demography
from tests.demography.helpers import AGES, printed, refusal, value
from tests.support import loaded, run


def small_round(folder, deaths_by_age, counted_ages=AGES):
    """Two areas of women, with 200 of each age and matched deaths."""
    areas = pd.DataFrame({"area": ["a", "b"]})
    people = areas.merge(pd.DataFrame({"age": counted_ages}), how="cross").assign(
        year=2000, sex="female", count=200
    )
    deaths = areas.merge(pd.DataFrame(deaths_by_age.items(), columns=["age", "count"]), how="cross")
    return loaded(
        {
            "population": people,
            "events": deaths.assign(system="both", event="death", year=2000, sex="female"),
        },
        folder,
    )


@pytest.mark.parametrize("years", [1963, (1962, 1963)])
def test_table_is_that_of_the_views_rates(pge, years):
    chosen = {"province": "East Pakistan", "series": "LR", "sex": "male"}
    views = pge.estimates(years, **chosen)
    table = demography.life_tables(pge, years, **chosen).life_tables
    rates = views.query("indicator == 'age_specific_death_rate'")["estimate"].to_numpy() / 1000
    assert table["mx"][1:-1].to_numpy() == pytest.approx(rates[1 : len(table) - 1])
    assert table["qx"][0] == pytest.approx(value(views, "infant_mortality_rate") / 1000)


def test_paper_method_closes_at_70_and_the_sex_ratio_follows_from_e0(pge):
    analysis = demography.life_tables(pge, 1962, province="All", series="CD", method="paper")
    assert set(analysis.life_tables.query("width.isna()")["age_group"]) == {"70+"}
    male, female = (value(analysis.figures, "life_expectancy", sex=sex) for sex in ("male", "female"))
    at_birth = value(pge.estimates(1962, province="All", series="CD"), "sex_ratio_at_birth")
    assert value(analysis.figures, "expected_sex_ratio") == pytest.approx(at_birth * male / female)


def test_open_group_without_deaths_is_widened_and_other_sexes_get_a_reason(tmp_path):
    analysis = demography.life_tables(
        small_round(tmp_path, {0: 9, 30: 1, 70: 80}), province="All", series="CD"
    )
    table = analysis.life_tables.query("sex == 'female'")
    assert table["age_group"].iloc[-1] == "70+"
    assert table["ex"].iloc[-1] == pytest.approx(10)
    assert table["note"].str.contains(r"widened from 85\+ to 70\+").all()
    assert np.isnan(value(analysis.figures, "life_expectancy", sex="male"))
    assert "for males" in value(analysis.figures, "life_expectancy", "note", sex="male")


def test_no_deaths_among_the_old_is_refused(tmp_path):
    warehouse = small_round(tmp_path, {0: 9, 30: 1})
    assert "no record of deaths at ages 50+" in refusal(
        "life-table", "--sex", "female", "--db", warehouse.location.path
    )


@pytest.mark.parametrize("command", [["life-table", "--series", "CD"], ["age-quality"]])
def test_results_of_simulated_rounds_say_so(pge, command):
    result = run(*command, "--province", "All", "--year", 1962, "--sex", "both", "--db", pge.location.path)
    assert "(SIMULATED)" in result.stdout.splitlines()[0]


def test_unknown_years_and_provinces_are_refused(pge):
    database = ("--db", pge.location.path)
    assert "no round for 1970" in refusal("fertility", "--year", 1970, *database)
    assert "Did you mean 'East Pakistan'" in refusal("life-table", "--province", "East Pakstan", *database)


def test_a_survey_of_adults_gives_a_table_from_its_first_age(tmp_path):
    warehouse = small_round(tmp_path, {20: 1, 60: 9, 85: 40}, counted_ages=AGES[4:])
    analysis = demography.life_tables(warehouse, province="All", series="CD", sex="female")
    assert analysis.life_tables.loc[0, ["age", "lx"]].tolist() == [15, 100_000]
    assert value(analysis.figures, "life_expectancy", "detail") == "at 15"


def test_an_impossibly_long_life_is_withheld(tmp_path):
    figures = demography.life_tables(
        small_round(tmp_path, {0: 9, 60: 1}), province="All", series="CD", sex="female"
    ).figures
    assert np.isnan(value(figures, "life_expectancy"))
    assert "So few deaths" in value(figures, "life_expectancy", "note")


def test_rounds_taken_one_at_a_time_give_the_same_errors(pge, monkeypatch):
    arguments = ["life-table", "--summary", "--series", "CD", "--sex", "both", "--db", pge.location.path]
    together = printed(*arguments)
    monkeypatch.setattr(round_batches, "_AREAS_IN_A_BATCH", 1)
    pd.testing.assert_frame_equal(printed(*arguments), together)
    assert together["se"].notna().all()
    assert together["simulated"].all()


def test_a_refusal_gives_each_cause_once(tmp_path):
    warehouse = small_round(tmp_path, {"20": 30})
    lines = run("life-table", "--db", warehouse.location.path).stderr.splitlines()
    assert sum("no record of deaths" in line for line in lines) == 1
    assert ["Likewise for" in line for line in lines] == [False, True] * 3

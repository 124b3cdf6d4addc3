import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgedb import published
from pgedb.methods.fertility import delayed, generation_length, lotka_r, schedule
from pgedb.services.demography import fertility, fertility_from, life_tables
from tests.demography.helpers import printed, value
from tests.support import loaded, real_data

MIDDLES = np.arange(17.5, 50, 5)


def test_preston_box_7_1():
    figures = printed("fertility", "--from", real_data("egypt_1997.csv"))
    assert round(value(figures, "net_reproduction_rate"), 6) == 1.527414
    assert round(value(figures, "lotka_r"), 8) == 0.01424406


@given(st.lists(st.floats(0, 2), min_size=7, max_size=7).filter(lambda daughters: sum(daughters) > 0.01))
def test_r_solves_lotkas_equation(daughters):
    assert np.exp(-lotka_r(MIDDLES, daughters) * MIDDLES) @ daughters == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("method", ["default", "paper"])
def test_exact_replacement_has_no_growth_and_a_finite_generation(method):
    daughters = np.array([0, 0.25, 0.5, 0.25, 0, 0, 0])
    rate = lotka_r(MIDDLES, daughters, method=method)
    assert rate == 0
    assert generation_length(MIDDLES, daughters, rate) == 27.5


def test_converged_r_of_the_provinces():
    figures = fertility_from(published.table("fertility_1963")).figures
    assert round(value(figures, "lotka_r", province="East Pakistan"), 5) == 0.03799
    assert round(value(figures, "lotka_r", province="West Pakistan"), 5) == 0.03303


def test_both_scenarios_of_later_marriage():
    rates = np.array([0.1, 0.3, 0.4, 0.3, 0.2])
    now = schedule(range(15, 40, 5), rates, rates / 2)
    assert delayed(now, 5, rise_after_30=True).asfr.tolist() == [0, 0.1, 0.3, 0.4, 0.3, 0.2]
    assert delayed(now, 5, rise_after_30=False).asfr.tolist() == [0, 0.1, 0.3, 0.3, 0.2, 0]


def test_intrinsic_rates_under_a_constant_death_rate():
    """Whatever the fertility, the death rate of such a population is that constant."""
    rates = pd.DataFrame({"age": range(15, 50), "asfr": 0.15})
    deaths = pd.concat(
        pd.DataFrame({"sex": sex, "age": range(120), "mx": mx})
        for sex, mx in (("female", 0.02), ("male", 0.03))
    )
    figures = fertility_from(rates, life_table=deaths).figures
    assert value(figures, "net_reproduction_rate") == pytest.approx(
        0.15 / 2.05 * (np.exp(-0.3) - np.exp(-1)) / 0.02, rel=1e-3
    )
    female, male, both = (
        value(figures, "intrinsic_death_rate", sex=sex) for sex in ("female", "male", "both")
    )
    assert [female, male] == pytest.approx([20, 30], abs=0.15)
    assert female < both < male


def test_missed_daughters_are_added_and_surplus_ones_are_not_removed():
    counts = pd.DataFrame({"age": range(15, 50, 5), "women": 1000, "births": 215, "female_births": 100})
    corrected = fertility_from(counts, standard_sex_ratio=105).figures
    assert value(corrected, "sex_ratio_at_birth") == pytest.approx(105)
    assert value(corrected, "gross_reproduction_rate") == pytest.approx(35 * 0.115 / 1.05)
    assert value(corrected, "total_fertility_rate") == pytest.approx(35 * (0.115 + 0.115 / 1.05))
    assert value(
        fertility_from(counts, standard_sex_ratio=120).figures, "gross_reproduction_rate"
    ) == pytest.approx(3.5)
    assert "--life-table" in value(corrected, "net_reproduction_rate", "note")


def test_warehouse_figures_agree_with_the_views_and_the_life_table(pge):
    chosen = {"province": "West Pakistan", "series": "CD"}
    figures, views = fertility(pge, (1962, 1963), **chosen).figures, pge.estimates((1962, 1963), **chosen)
    for indicator in ("total_fertility_rate", "gross_reproduction_rate", "sex_ratio_at_birth"):
        for column in ("estimate", "se", "df", "ci_low"):
            assert value(figures, indicator, column) == pytest.approx(
                value(views, indicator, column), rel=1e-7
            )
    daughters = figures.query("indicator == 'age_specific_fertility_rate' and sex == 'female'").set_index(
        "detail"
    )["estimate"]
    lived = life_tables(pge, (1962, 1963), sex="female", **chosen).life_tables.set_index("age_group")["nLx"]
    assert value(figures, "net_reproduction_rate") == pytest.approx((daughters * lived).sum() / 1e8)


def test_a_survey_of_women_gives_gross_measures_and_says_why_no_others(tmp_path):
    figures = fertility(loaded(real_data("dhs"), tmp_path), province="All").figures
    assert round(value(figures, "total_fertility_rate"), 3) == 4.011
    assert round(value(figures, "age_specific_fertility_rate", "se", sex="both", detail="20-24"), 3) == 10.357
    assert np.isnan(value(figures, "net_reproduction_rate"))
    assert "no deaths" in value(figures, "net_reproduction_rate", "note")


def test_survival_is_interpolated_where_the_life_table_has_other_groups():
    rates = pd.DataFrame({"age": range(15, 50, 5), "asfr": 0.15})
    deaths = pd.DataFrame({"age": [0, 12, 27, 42], "mx": 0.02})
    nrr = value(fertility_from(rates, life_table=deaths).figures, "net_reproduction_rate")
    assert nrr == pytest.approx(0.15 / 2.05 * (np.exp(-0.3) - np.exp(-1)) / 0.02)

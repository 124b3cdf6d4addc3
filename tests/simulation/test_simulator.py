"""The simulator gives what its settings say. Counts here are made in pandas, apart from the views."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats.contingency import odds_ratio

from pgedb.simulation import Design, Scenario, SimulationError, pge_design, regular_design, simulate
from pgedb.simulation.demo import demo_rounds
from pgedb.simulation.fieldwork import found_by_both
from pgedb.simulation.schedules import stable_schedule, years_lived

LARGE = regular_design(200, people_per_area=10_000)
SMALL = regular_design(8, people_per_area=2_000, provinces=2)
PERFECT = {"lr_completeness": 1, "cs_completeness": 1}


def one_round(design=LARGE, **settings):
    return simulate(design, {2020: Scenario(**settings)})


def lists(events):
    """Events on both lists, on the register only and in the survey only."""
    alone = events[events["match"].isna()]["system"]
    return events["match"].nunique(), (alone == "LR").sum(), (alone == "CS").sum()


def true_figure(simulation, indicator, province="All"):
    rows = simulation.truth.query("indicator == @indicator and province == @province and sex == 'both'")
    return rows["truth"].item()


@given(st.floats(5, 65), st.floats(2, 45))
def test_the_stable_population_has_the_crude_rates_asked_for(birth_rate, death_rate):
    schedule = stable_schedule(birth_rate, death_rate)
    assert schedule.shares.sum() == pytest.approx(1)
    assert 1000 * schedule.births_per_person.sum() == pytest.approx(birth_rate)
    assert 1000 * (schedule.shares * schedule.death_rates).sum() == pytest.approx(death_rate)


def test_life_expectancy_under_a_constant_death_rate_is_its_inverse():
    assert years_lived(np.full(100, 0.02)).sum() == pytest.approx(50)


def test_a_stationary_population_lives_the_inverse_of_its_birth_rate():
    stationary = one_round(SMALL, birth_rate=20, death_rate=20)
    assert true_figure(stationary, "life_expectancy") == pytest.approx(50, rel=1e-3)


@given(st.floats(0.01, 0.99), st.floats(0.01, 0.99), st.floats(0.01, 100))
def test_joint_capture_has_the_odds_ratio_asked_for(lr, cs, odds):
    both = found_by_both(lr, cs, odds)
    assert both * (1 - lr - cs + both) / ((lr - both) * (cs - both)) == pytest.approx(odds, rel=1e-6)


def test_perfect_fieldwork_counts_the_true_rates():
    simulation = one_round(birth_rate=45, death_rate=18, area_variation=0, twin_share=0.05, **PERFECT)
    cards = simulation.tables["events"].query("system == 'LR'")
    people = simulation.tables["population"]
    births, deaths = (cards[cards["event"] == event] for event in ("birth", "death"))
    women = people.query("sex == 'female'").pipe(lambda rows: rows.groupby(rows["age"] // 5)["count"].sum())
    counted = {
        "crude_birth_rate": 1000 * len(births) / people["count"].sum(),
        "crude_death_rate": 1000 * len(deaths) / people["count"].sum(),
        "infant_mortality_rate": 1000 * (deaths["age"] == 0).sum() / len(births),
        "total_fertility_rate": 5 * ((births["mother_age"] // 5).value_counts() / women).sum(),
    }
    assert counted == pytest.approx({name: true_figure(simulation, name) for name in counted}, rel=0.02)
    assert true_figure(simulation, "crude_birth_rate") == pytest.approx(45)
    assert lists(simulation.tables["events"]) == (len(cards), 0, 0)


def test_completeness_is_set_by_system_and_event():
    events = one_round(lr_completeness=0.9, cs_completeness=0.7, lr_death_completeness=0.6).tables["events"]
    for event, expected in {"birth": (0.9, 0.7), "death": (0.6, 0.7)}.items():
        both, lr_only, cs_only = lists(events[events["event"] == event])
        assert (both / (both + cs_only), both / (both + lr_only)) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("dependence", [0.4, 1, 3])
def test_dependence_is_the_odds_ratio_of_the_two_lists(dependence):
    # One seed gives the same events whatever the fieldwork, so a perfect register lists them all.
    happened = lists(one_round(**PERFECT).tables["events"])[0]
    both, lr_only, cs_only = lists(
        one_round(dependence=dependence, completeness_variation=0).tables["events"]
    )
    table = [[both, lr_only], [cs_only, happened - both - lr_only - cs_only]]
    low, high = odds_ratio(table, kind="sample").confidence_interval(0.999)
    assert low < dependence < high < 1.3 * low


@pytest.mark.parametrize("variation", [0, 0.3])
def test_areas_vary_as_much_as_asked(variation):
    tables = one_round(area_variation=variation, **PERFECT).tables
    births = tables["events"].query("system == 'LR' and event == 'birth'").groupby("area").size()
    rates = births / tables["population"].groupby("area")["count"].sum()
    beyond_chance = (rates.std() / rates.mean()) ** 2 - (1 / births).mean()
    assert beyond_chance == pytest.approx(variation**2, rel=0.3, abs=0.002)


def test_ages_are_heaped_and_lost_but_no_one_is():
    exact, rough = one_round().tables, one_round(age_heaping=0.5, unknown_age_share=0.1).tables
    people = rough["population"]
    adults = people[people["age"].between(23, 62).fillna(False)]
    assert people["count"].sum() == exact["population"]["count"].sum()
    assert np.average(people["age"].isna(), weights=people["count"]) == pytest.approx(0.1, abs=0.002)
    assert np.average(adults["age"] % 5 == 0, weights=adults["count"]) == pytest.approx(0.6, abs=0.005)
    assert rough["events"].query("event == 'death'")["age"].isna().mean() == pytest.approx(0.1, abs=0.01)


def test_survey_dates_err_by_the_days_asked_for():
    events = one_round(date_error_days=10).tables["events"].dropna(subset="match")
    dates = events.assign(date=pd.to_datetime(events["date"].astype(str)))
    paired = dates.pivot(index="match", columns="system", values="date")
    assert (paired["CS"] - paired["LR"]).dt.days.std() == pytest.approx(10, rel=0.05)
    assert set(dates["date"].dt.year) == {2020}


def test_the_gap_holds_exactly_the_cards_that_the_survey_lost():
    whole, gapped = one_round().tables, one_round(gap_share=0.1).tables
    surveyed = [(tables["events"]["system"] == "CS").sum() for tables in (whole, gapped)]
    assert gapped["survey_gaps"]["count"].sum() == surveyed[0] - surveyed[1]
    assert surveyed[1] / surveyed[0] == pytest.approx(0.9, abs=0.005)


def test_false_nonmatches_are_the_stated_share_of_the_shorter_unmatched_list():
    simulation = one_round(false_nonmatch_share=0.2)
    events = simulation.tables["events"]
    shorter = sum(min(lists(cards)[1:]) for _, cards in events.groupby(["area", "event"]))
    left_apart = len(simulation.true_matches) - events["match"].nunique()
    assert left_apart / shorter == pytest.approx(0.2, abs=0.015)


def test_only_the_survey_hears_of_visitors_and_absent_residents():
    tables = one_round(visitor_share=0.05, absent_share=0.1, absent_event_share=0.2).tables
    people = tables["population"].groupby("residence")["count"].sum()
    present = people["resident"] + people["visitor"]
    assert (people["visitor"] / present, people["absent"] / present) == pytest.approx((0.05, 0.1), rel=0.02)
    elsewhere = tables["events"].query("residence == 'absent'")
    assert set(elsewhere["system"]) == {"CS"} and elsewhere["match"].isna().all()


def test_an_area_has_cards_and_counts_from_its_own_systems_only():
    design = pge_design()
    tables = one_round(design).tables
    systems = design.areas.set_index("area")["systems"]
    found = tables["events"].astype({"system": str}).groupby("area")["system"].agg(frozenset)
    assert found.to_dict() == {area: frozenset(own.split("+")) for area, own in systems.items()}
    assert set(tables["population"]["area"]) == set(systems.index[systems != "LR"])


def test_the_register_misses_early_events_where_an_area_was_extended():
    areas = LARGE.areas.assign(extended_on="2020-07-01")
    design = Design(LARGE.strata, areas.assign(population_before_extension=areas["population"] * 0.6))
    events = one_round(design, **PERFECT).tables["events"]
    counts = pd.crosstab(events["date"].astype(str) < "2020-07-01", events["system"])
    assert (counts["LR"] / counts["CS"]).to_dict() == pytest.approx({True: 0.6, False: 1}, abs=0.01)


def test_a_year_depends_on_the_seed_and_not_on_the_other_years():
    def cards(years, seed):
        events = simulate(SMALL, dict.fromkeys(years, Scenario()), seed=seed).tables["events"]
        return events[events["date"].astype(str) >= "2021"].to_csv(index=False)

    assert cards([2021], seed=5) == cards([2020, 2021], seed=5) != cards([2021], seed=6)


@pytest.mark.parametrize(("fresh_areas", "low", "high"), [(False, 0.8, 1), (True, -0.25, 0.25)])
def test_areas_keep_their_peculiarities_unless_they_are_fresh(fresh_areas, low, high):
    years = dict.fromkeys([2020, 2021], Scenario(area_variation=0.3))
    births = simulate(LARGE, years, fresh_areas=fresh_areas).tables["events"].query("event == 'birth'")
    counts = pd.crosstab(births["area"], births["date"].astype(str).str[:4])
    assert low < counts.div(LARGE.areas["population"].to_numpy(), axis=0).corr().iloc[0, 1] < high


def test_provinces_can_differ_and_the_whole_is_their_weighted_mean():
    scenarios = {"Province 1": Scenario(birth_rate=20), "Province 2": Scenario(birth_rate=50)}
    simulation = simulate(SMALL, {2020: scenarios})
    expected = np.average([20, 50], weights=SMALL.strata["population"])
    assert true_figure(simulation, "crude_birth_rate", "Province 2") == pytest.approx(50)
    assert true_figure(simulation, "crude_birth_rate") == pytest.approx(expected)


def test_the_demo_is_marked_as_simulated_and_follows_the_papers_ratio():
    rounds = demo_rounds().tables["rounds"].set_index("year")
    assert rounds["simulated"].to_dict() == dict.fromkeys(range(1962, 1966), "yes")
    assert set(rounds["single_system_ratio"]) == {"mean"}


def test_a_few_dual_areas_are_spread_over_the_strata():
    areas = regular_design(60, dual_areas=6).areas
    assert pd.crosstab(areas["stratum"], areas["systems"]).to_dict("list") == {
        "CS": [18] * 3,
        "LR+CS": [2] * 3,
    }


def test_where_every_area_is_taken_the_truth_is_what_happened_in_them():
    census = one_round(regular_design(8, provinces=2, every_area=True), absent_event_share=0.2, **PERFECT)
    registered = census.tables["events"].query("system == 'LR'")["event"].value_counts()
    assert [true_figure(census, name) for name in ("births", "deaths")] == registered[
        ["birth", "death"]
    ].tolist()
    assert census.tables["strata"]["clusters"].tolist() == [4, 4]


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Scenario(lr_completeness=85), "lr_completeness is 85"),
        (lambda: Scenario(birth_rate=float("nan")), "birth_rate is nan"),
        (lambda: regular_design(3, provinces=2), "two or more"),
        (lambda: regular_design(8, dual_areas=9), "from 1 to 8 dual areas"),
        (lambda: simulate(SMALL, {}), "one or more years"),
        (lambda: simulate(SMALL, {2020: {"Province 1": Scenario()}}), "a scenario for each"),
        (lambda: Design(SMALL.strata.iloc[:1], SMALL.areas), "not in `strata`"),
        (lambda: Design(SMALL.strata.drop(columns="population"), SMALL.areas), "needs a weight"),
    ],
)
def test_impossible_settings_are_refused(attempt, cause):
    with pytest.raises(SimulationError, match=cause):
        attempt()

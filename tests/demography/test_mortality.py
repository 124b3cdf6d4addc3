"""The summary measures of mortality, breakdowns and cause-deleted tables."""

import math

import numpy as np
import pandas as pd
import pytest

from pgedb import PgedbError
from pgedb.db.changes import mark_changed
from pgedb.services import demography
from tests.demography.helpers import AGES, file_of, printed, refusal, value
from tests.support import copy_of, loaded

ONE = {"province": "All", "series": "CD"}
# Ahmad and others (2001), at 0-4 to 85+.
WHO = [8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59]
WHO += [6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.635]
COUNTS = pd.DataFrame({"age": AGES, "population": np.linspace(900, 100, 19), "deaths": np.arange(19) + 2.0})


def test_a_constant_death_rate_gives_the_closed_forms():
    figures = demography.mortality_from(pd.DataFrame({"age": AGES, "mx": 0.004})).figures
    assert figures.set_index("indicator")["estimate"].to_dict() == pytest.approx(
        {
            "under_five_mortality_rate": 1000 * (1 - math.exp(-0.004 * 5)),
            "adult_mortality_rate": 1000 * (1 - math.exp(-0.004 * 45)),
            "life_expectancy": 250,
            "standardised_death_rate": 4,
        },
        rel=3e-3,
    )


def test_the_standardised_rate_weights_each_groups_rate():
    groups = COUNTS.groupby(COUNTS["age"] // 5).sum()
    expected = 1000 * np.average(groups["deaths"] / groups["population"], weights=WHO)
    assert value(demography.mortality_from(COUNTS).figures, "standardised_death_rate") == pytest.approx(
        expected
    )


def test_a_population_standardised_on_itself_has_its_crude_rate(tmp_path):
    COUNTS.to_csv(tmp_path / "own.csv", index=False)
    figures = printed("mortality", "--from", tmp_path / "own.csv", "--standard", tmp_path / "own.csv")
    assert value(figures, "standardised_death_rate") == pytest.approx(
        1000 * COUNTS["deaths"].sum() / COUNTS["population"].sum()
    )


def test_a_standards_one_column_may_have_any_heading():
    standard = COUNTS[["age", "population"]].rename(columns={"population": "ESP 2013"})
    figures = demography.mortality_from(COUNTS, standard=standard).figures
    crude = 1000 * COUNTS["deaths"].sum() / COUNTS["population"].sum()
    assert value(figures, "standardised_death_rate") == pytest.approx(crude)


def test_a_standard_for_some_ages_gives_their_rate():
    figures = demography.mortality_from(COUNTS, standard={"30-49": 3, "50-69": 1}).figures
    young, old = (COUNTS[COUNTS["age"].between(first, first + 19)].sum() for first in (30, 50))
    expected = 750 * young["deaths"] / young["population"] + 250 * old["deaths"] / old["population"]
    assert value(figures, "standardised_death_rate") == pytest.approx(expected)


def test_age_groups_that_do_not_fit_give_a_note_or_no_figure(tmp_path):
    table = file_of(tmp_path, "age,deaths,population / 0-4,9,900 / 5-14,1,900 / 15-44,4,900 / 45+,30,600")
    figures = printed("mortality", "--from", table)
    assert np.isnan(value(figures, "adult_mortality_rate"))
    assert "start at 15 and at 60" in value(figures, "adult_mortality_rate", "note")
    assert "are joined" in value(figures, "standardised_death_rate", "note")
    adults = demography.mortality_from(COUNTS[COUNTS["age"] >= 15]).figures
    assert adults["estimate"].notna().tolist() == [False, True, True, False]


@pytest.fixture(scope="module")
def saved_by_type(growing, tmp_path_factory):
    warehouse = copy_of(growing, tmp_path_factory.mktemp("by_type"))
    standard = file_of(warehouse.location.path.parent, "age,percent / 0-14,30 / 15-59,60 / 60+,10")
    figures = warehouse.mortality(2020, sex="both", by="type", standard=standard, save=True, **ONE).figures
    standard.unlink()
    return warehouse, figures


def test_a_categorys_figures_are_those_of_its_life_table(growing, saved_by_type):
    chosen = ["--year", 2020, "--province", "All", "--series", "CD", "--sex", "both"]
    tables = printed("life-table", "--by", "type", *chosen, "--db", growing.location.path)
    for area_type, figures in saved_by_type[1].groupby("type"):
        table = tables[tables["type"] == area_type].set_index("age")
        expected = [
            1 - table["lx"][5] / 100_000,
            1 - table["lx"][60] / table["lx"][15],
            table["ex"][0] / 1000,
        ]
        assert figures["estimate"][:3].to_numpy() == pytest.approx(1000 * np.array(expected))
        assert value(figures, "life_expectancy", "se") == pytest.approx(table["ex_se"][0])
    assert set(tables["type"]) == {"rural", "urban"}


def test_a_saved_breakdown_is_refreshed_without_its_standards_file(saved_by_type):
    warehouse, figures = saved_by_type
    with warehouse.transaction() as connection:
        mark_changed(connection)
    assert warehouse.refresh_results() == []
    kept = warehouse.query("select * from demographic_estimates where not stale order by category, indicator")
    assert set(kept["breakdown"]) == {"type"}
    assert kept["estimate"].to_numpy() == pytest.approx(
        figures.sort_values(["type", "indicator"])["estimate"].to_numpy()
    )


def test_causes_share_out_the_standardised_rate_and_have_no_life_table(growing):
    parts, whole = (growing.mortality(2020, sex="both", by=by, **ONE).figures for by in ("cause", None))
    rates = parts["indicator"] == "standardised_death_rate"
    assert parts.loc[rates, "estimate"].sum() == pytest.approx(value(whole, "standardised_death_rate"))
    assert parts.loc[~rates, "estimate"].isna().all()
    assert parts.loc[~rates, "note"].str.contains("--without cause=VALUE").all()


def test_fertility_by_a_kept_column_is_near_its_truth(growing, growing_rounds):
    figures = growing.fertility(2020, by="education", marriage_delay=0, **ONE).figures
    truth = growing_rounds.truth_by.query("year == 2020 and province == 'All' and breakdown == 'education'")
    for education in ("none", "primary", "secondary"):
        estimate, se = (
            value(figures, "total_fertility_rate", each, education=education) for each in ("estimate", "se")
        )
        assert (
            abs(estimate - value(truth, "total_fertility_rate", "truth", category=education)) < 3 * se < 0.7
        )


def test_fertility_in_chosen_age_groups_leaves_out_the_open_one(pge):
    chosen = {"ages": "15,25,35,45,50", **ONE}
    rates = pge.estimates(1962, indicator="age_specific_fertility_rate", sex="both", **chosen)["estimate"]
    figures = pge.fertility(1962, **chosen).figures
    assert value(figures, "total_fertility_rate") == pytest.approx(rates[:4] @ [10, 10, 10, 5] / 1000)
    assert value(figures, "total_fertility_rate", "se") > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["life-table", "--by", "cause"], "--without cause=VALUE"),
        (["fertility", "--by", "type", "--by", "parity"], "not counted by parity"),
        (["life-table", "--without", "injury"], "Write it as cause=injury"),
        (["life-table", "--without", "type=urban"], "Use --by type"),
        (["mortality", "--without", "cause=injry", "--series", "CD"], "Did you mean 'injury'"),
        (["life-table", "--by", "type", "--adjusted"], "cannot be adjusted"),
    ],
)
def test_breakdowns_with_no_meaning_are_refused(growing, arguments, message):
    assert message in refusal(*arguments, "--years", "2020-24", "--db", growing.location.path)


def test_an_empty_standard_is_refused():
    with pytest.raises(PgedbError, match="nobody in it"):
        demography.mortality_from(COUNTS, standard={"0+": 0})


def test_a_category_of_one_area_has_no_error_and_one_of_few_deaths_says_so(tmp_path):
    areas = pd.DataFrame({"area": list("abc"), "type": ["rural", "rural", "urban"], "deaths": [4, 7, 30]})
    people = areas[["area"]].merge(pd.DataFrame({"age": AGES}), how="cross").assign(year=2000, count=500)
    deaths = pd.concat(areas[["area"]].assign(age=age, count=areas["deaths"]) for age in (2, 85))
    tables = {
        "areas": areas[["area", "type"]].assign(province="P", stratum="S", systems="CS", weight=10),
        "population": people.assign(sex="female"),
        "events": deaths.assign(system="CS", event="death", year=2000, sex="female"),
    }
    figures = loaded(tables, tmp_path).mortality(province="All", sex="female", by="type").figures
    rural, urban = figures.query("indicator == 'under_five_mortality_rate'").itertuples()
    assert rural.se > 0 and "fewer than 20" in rural.note
    assert urban.estimate > 0 and np.isnan(urban.se) and "one area" in urban.note

"""A detailed round's further columns give their true figures. Counts here are made in pandas."""

import pandas as pd
import pytest

from pgedb import PgedbError, Warehouse
from pgedb.simulation import Scenario, pge_design, regular_design, simulate

HIGH_MORTALITY = {"birth_rate": 45, "death_rate": 20, "stillbirth_rate": 40, "maternal_mortality_ratio": 1000}


@pytest.fixture(scope="module")
def perfect():
    """Two million people, whose every event is registered."""
    scenario = Scenario(**HIGH_MORTALITY, area_variation=0, lr_completeness=1, cs_completeness=0.01)
    return simulate(regular_design(20, 100_000), {2020: scenario}, details=True)


def truth(table, **labels):
    rows = table.query("province == 'All' and sex == 'both' and age_group == 'all'")
    return rows.loc[(rows[list(labels)] == pd.Series(labels)).all(axis="columns"), "truth"].item()


def assert_near(count, per, true_rate):
    """Within 3.5 Poisson standard errors."""
    assert abs(count - true_rate * per) <= 3.5 * (true_rate * per) ** 0.5


def test_the_new_rates_are_those_of_the_truth(perfect):
    cards = perfect.tables["events"].query("system == 'LR'")
    births, stillbirths = ((cards["event"] == event).sum() for event in ("birth", "stillbirth"))
    early, neonatal, infants = ((cards["age_days"] < days).sum() for days in (7, 28, 365))
    assert infants == (cards["age"] == 0).sum()
    for indicator, count, per in (
        ("early_neonatal_mortality_rate", early, births / 1000),
        ("neonatal_mortality_rate", neonatal, births / 1000),
        ("post_neonatal_mortality_rate", infants - neonatal, births / 1000),
        ("stillbirth_rate", stillbirths, (births + stillbirths) / 1000),
        ("perinatal_mortality_rate", stillbirths + early, (births + stillbirths) / 1000),
        ("maternal_mortality_ratio", (cards["maternal"] == "yes").sum(), births / 100_000),
    ):
        assert_near(count, per, truth(perfect.truth, indicator=indicator))
    assert truth(perfect.truth, indicator="stillbirth_rate") == pytest.approx(40)
    assert truth(perfect.truth, indicator="maternal_mortality_ratio") == pytest.approx(1000)


def test_causes_and_education_are_those_of_the_truth(perfect):
    cards, people = perfect.tables["events"].query("system == 'LR'"), perfect.tables["population"]
    causes = cards.query("event == 'death'")["cause"].astype("str").fillna("unknown").value_counts()
    assert len(causes) == 6
    for cause, count in causes.items():
        assert_near(count, causes.sum(), truth(perfect.truth_by, category=cause, indicator="share_of_deaths"))
    for (event, education), count in (
        cards.query("event != 'stillbirth'").groupby(["event", "education"]).size().items()
    ):
        thousands = people.loc[people["education"] == education, "count"].sum() / 1000
        assert_near(
            count, thousands, truth(perfect.truth_by, category=education, indicator=f"crude_{event}_rate")
        )


def test_details_leave_the_rest_of_a_round_as_it_was():
    scenarios = {
        1962: Scenario(gap_share=0.05, unknown_age_share=0.1, visitor_share=0.1, population_scale=0.2)
    }
    plain, detailed = (
        simulate(pge_design(), scenarios, identities=True, details=each) for each in (False, True)
    )
    events, people = plain.tables["events"], plain.tables["population"]
    assert (
        detailed.tables["events"].query("event != 'stillbirth'")[events.columns].to_csv() == events.to_csv()
    )
    cells = list(people.columns.drop("count"))
    before, after = (
        each.groupby(cells, dropna=False)["count"].sum() for each in (people, detailed.tables["population"])
    )
    assert after.equals(before)
    assert detailed.tables["events"]["card"].is_unique
    assert not detailed.true_matches[["lr_card"]].duplicated().any()


def test_a_simulation_replaces_its_own_mapping_and_never_the_users(tmp_path):
    mapping = tmp_path / "mapping.toml"
    Warehouse.simulate(tmp_path, areas=2)
    assert 'keep = ["education"]' in mapping.read_text()
    Warehouse.simulate(tmp_path, areas=2, details=False, replace=True)
    assert not mapping.exists() and not (tmp_path / "truth" / "figures_by.csv").exists()
    mapping.write_text("# mine")
    with pytest.raises(PgedbError, match="never replaced"):
        Warehouse.simulate(tmp_path, areas=2, replace=True)
    assert mapping.read_text() == "# mine" and (tmp_path / "events.csv").exists()

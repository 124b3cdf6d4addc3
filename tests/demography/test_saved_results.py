import json

import pandas as pd
import pytest

from pgedb.services import demography
from tests.demography.helpers import printed, refusal
from tests.support import ROUNDS, copy_of, run

ONE = {"province": "All", "series": "CD"}


def save_each_analysis(warehouse):
    return [
        demography.life_tables(warehouse, 1963, sex="female", open_age=70, save=True, **ONE),
        demography.fertility(warehouse, (1962, 1963), method="paper", save=True, **ONE),
        demography.adjusted_rates(warehouse, save=True, **ONE),
        demography.stable_estimates(warehouse, 1962, province="All", growth_rates=[0.03], save=True),
        demography.age_quality(warehouse, 1962, sex="both", myers_ages=(10, 79), save=True, **ONE),
    ]


@pytest.fixture(scope="module")
def with_results(pge, tmp_path_factory):
    warehouse = copy_of(pge, tmp_path_factory.mktemp("saved"))
    return warehouse, save_each_analysis(warehouse)


@pytest.fixture
def warehouse(with_results, tmp_path):
    return copy_of(with_results[0], tmp_path)


def stale(warehouse):
    return set(demography.saved_results(warehouse).query("stale")["analysis"])


def pge_tables(year):
    """The shared round's files, with the cards and counts of one year."""
    tables = {file.stem: pd.read_csv(file, dtype="str") for file in (ROUNDS / "pge" / "input").iterdir()}
    for name in ("population", "rounds", "survey_gaps"):
        tables[name] = tables[name][tables[name]["year"] == str(year)]
    return tables | {"events": tables["events"][tables["events"]["date"].str.startswith(str(year))]}


def test_views_hold_what_was_returned_with_its_parameters(with_results):
    warehouse, (tables, *_) = with_results
    kept = warehouse.query("select * from life_tables order by age")
    assert kept[["nlx", "ex", "ex_se"]].to_numpy() == pytest.approx(
        tables.life_tables[["nLx", "ex", "ex_se"]].to_numpy()
    )
    assert json.loads(kept["parameters"][0]) == {"open_age": 70}
    assert warehouse.query("select distinct method from demographic_estimates where indicator = 'lotka_r'")[
        "method"
    ].tolist() == ["paper"]
    assert len(warehouse.query("select * from stable_estimates where birth_rate > 0")) == 3
    assert demography.saved_results(warehouse)["simulated"].all()
    assert not stale(warehouse)


def test_saving_again_replaces_only_the_same_result(warehouse):
    before = demography.saved_results(warehouse)["result_id"].tolist()
    demography.life_tables(warehouse, 1963, sex="female", open_age=70, save=True, **ONE)
    assert demography.saved_results(warehouse)["result_id"].tolist() == before
    demography.life_tables(warehouse, 1963, sex="female", save=True, **ONE)
    assert len(warehouse.query("select distinct result_id from life_tables")) == 2


def test_a_replaced_round_makes_its_results_stale_until_refreshed(warehouse):
    before = warehouse.query("select result_id, ex from life_tables where age = 0")
    tables = pge_tables(1963)
    tables["population"] = tables["population"].assign(
        count=tables["population"]["count"].astype(float) * 1.2
    )
    warehouse.load(tables, replace=True)
    assert stale(warehouse) >= {"life_table", "fertility", "adjusted_rates"}
    assert warehouse.query("select * from life_tables")["stale"].all()
    warehouse.delete_results(warehouse.saved_results().query("analysis != 'life_table'")["result_id"])

    listed = printed("results", "--refresh", "--db", warehouse.location.path)
    assert not listed["stale"].any()
    after = warehouse.query("select result_id, ex from life_tables where age = 0")
    assert after["result_id"].tolist() == before["result_id"].tolist()
    assert after["ex"][0] > before["ex"][0] + 1
    assert warehouse.query("select max(age) as age from life_tables")["age"][0] == 70


def test_only_results_that_rest_on_a_changed_round_are_stale(warehouse):
    from pgedb.db.changes import mark_changed

    with warehouse.transaction() as connection:
        mark_changed(connection, [1962])
    assert stale(warehouse) == {"fertility", "adjusted_rates", "stable", "age_quality"}
    assert demography.refresh_results(warehouse) == []
    assert not stale(warehouse)


def test_a_new_round_makes_stale_a_result_that_measured_growth_over_all(tmp_path, pge):
    warehouse = copy_of(pge, tmp_path)
    demography.stable_estimates(warehouse, 1962, province="All", save=True)
    demography.age_quality(warehouse, 1962, save=True, **ONE)
    warehouse.load(
        {"events": pd.DataFrame({"system": ["both"], "event": "birth", "area": "110", "year": 1970})}
    )
    assert stale(warehouse) == {"stable"}


def test_results_of_a_removed_round_stay_stale_until_deleted(warehouse):
    database = ("--db", warehouse.location.path)
    assert run("remove", "--year", 1963, "--yes", *database).exit_code == 0
    result = run("results", "--refresh", *database)
    assert result.exit_code == 1
    assert "no round for 1963" in result.stderr
    assert set(printed("results", "--delete-stale", *database)["analysis"]) == {"stable", "age_quality"}
    assert warehouse.query("select * from saved_life_table_rows").empty


def test_deleting_by_id(warehouse):
    database = ("--db", warehouse.location.path)
    assert 1 not in set(printed("results", "--delete", 1, *database)["result_id"])
    assert "no saved result 1" in refusal("results", "--delete", 1, *database)

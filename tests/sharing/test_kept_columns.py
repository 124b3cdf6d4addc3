"""Kept columns and listed breakdowns reach SQL clients."""

import duckdb
import pytest

from pgedb import Warehouse
from pgedb.loaders.further_columns import fault_of_name
from tests.sharing.dictionary import catalogue_of
from tests.sharing.rounds import assert_same_rows
from tests.sharing.test_roles import refused
from tests.support import ROUNDS, copy_of

BY_EDUCATION = """
    select coalesce(education, 'unknown') as education, sum(weight) as estimate
    from weighted_events where series = 'CD' and event = 'birth' group by 1
    union all
    select coalesce(education, 'unknown'), sum(weight) from weighted_population group by 1
"""
WHOLE = {"province": "All", "basis": "de facto", "sex": "both", "age_group": "all"}


@pytest.fixture(scope="module")
def loaded(postgres_cluster, empty_url):
    """A warehouse, and users who had their rights and built a view before any column was kept."""
    url = postgres_cluster.new_database(copy_of=empty_url)
    warehouse = Warehouse(url)
    warehouse.grant("of_results")
    warehouse.grant("of_cards", cards=True)
    warehouse.sql("create view mine as select sum(weight) as events from weighted_events", write=True)
    warehouse.load(ROUNDS / "detailed" / "input")
    return warehouse, *(postgres_cluster.new_login(url, role) for role in ("of_results", "of_cards"))


@pytest.fixture(scope="module")
def expected(detailed):
    figures = detailed.estimates(indicator=["births", "population"], by="education", **WHOLE)
    return figures.query("series == 'CD' or indicator == 'population'")[["education", "estimate"]]


def test_weights_summed_by_a_kept_column_give_its_breakdown(detailed, loaded, expected):
    assert len(expected) >= 4
    warehouse, _, analyst = loaded
    for each in (detailed, Warehouse(analyst)):
        assert_same_rows(each.query(BY_EDUCATION), expected)
    assert warehouse.query("select events from mine").iat[0, 0] > 0


def test_the_weighted_views_are_only_for_roles_that_may_read_cards(loaded):
    _, dashboard, _ = loaded
    assert all(refused(dashboard, f"table {view}") for view in ("weighted_events", "weighted_population"))
    assert not refused(dashboard, "table estimates_by")


def test_no_kept_column_can_take_a_name_of_the_weighted_views(balanced):
    held = catalogue_of(balanced)
    names = {
        column.name for view in ("weighted_events", "weighted_population") for column in held[view].columns
    }
    assert [name for name in names if not fault_of_name(name)] == []


def test_a_warehouse_with_other_views_says_so_and_gets_fresh_ones(detailed, expected, tmp_path, caplog):
    warehouse = copy_of(detailed, tmp_path)
    with duckdb.connect(warehouse.location.path) as other_release:
        other_release.execute("create or replace view weighted_population as select 1 as weight")
        other_release.execute("update warehouse_settings set value = 'other' where setting = 'views_digest'")
    warehouse.query("select 1")
    assert "Run `pgedb upgrade`" in caplog.text
    assert warehouse.upgrade(backup=False).changed
    assert_same_rows(warehouse.query(BY_EDUCATION), expected)


def test_a_breakdown_that_another_client_lists_is_live_and_then_stored(loaded, expected):
    import psycopg

    warehouse, dashboard, _ = loaded
    query = """
        select category as education, estimate from {}
        where breakdown = 'education' and province = 'All' and basis = 'de facto' and sex = 'both'
        and age_group = 'all' and (indicator, series) in (('births', 'CD'), ('population', 'CS'))
    """
    stored = query.format("public_pgedb.pgedb_stored_estimates_by")
    with psycopg.connect(warehouse.location.url, **dict(warehouse.location.passwords)) as plain:
        plain.execute("delete from breakdowns; insert into breakdowns values ('education')")
    assert_same_rows(Warehouse(dashboard).query(query.format("estimates_by")), expected)
    assert warehouse.refresh() == [2020]
    assert_same_rows(warehouse.query(stored), expected)

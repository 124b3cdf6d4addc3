"""Stored rows are never older than the data, and a change touches only the rounds that read it."""

import subprocess
import threading

import duckdb
import pytest

from pgedb import Warehouse, WarehouseError
from pgedb.db import bulk, renewal
from pgedb.db.changes import ROUTES, noticing_changes
from pgedb.db.stored_views import ANALYSIS_VIEWS, inputs_of, outdated_parts, stored_views
from pgedb.db.views import compose
from tests.sharing.rounds import assert_same_rows, frames, named_round
from tests.support import run

psycopg = pytest.importorskip("psycopg", reason="the extra `postgres` is not installed")

AREAS_OF_2021 = "area_id in (select area_id from population_counts where year = 2021)"
LONE_CARD = """(
    select min(card_id) from event_cards where year = {} and system = '{}' and event = 'birth'
    and card_id not in (select lr_card_id from card_links union select cs_card_id from card_links)
)"""
# Run in this order, each statement changes just these rounds.
CHANGES = [
    ("create table notes as select 1 as note", []),
    ("alter table event_cards add column remark text", []),
    ("update event_cards set remark = 'seen', count = count", []),
    ("delete from survey_gaps", []),
    ("insert into breakdowns values ('district')", []),
    ("update rounds set estimator = estimator", []),
    ("update rounds set gap_match_share = 0.25 where year = 2021", [2021]),
    ("update event_cards set sex = 'male' where year = 2020", [2020]),
    ("delete from population_counts where year = 2021 and age_from = 5", [2021]),
    ("delete from card_links where lr_card_id = (select min(lr_card_id) from card_links)", [2020]),
    (f"update sample_areas set weight = 3, kept_set_id = 1 where {AREAS_OF_2021}", [2021]),
    ("insert into kept_values values (1, 'zone', 'coast')", [2021]),
    ("update strata set name = 'Hills' where stratum_id = 1", [2020]),
    ("update domains set domain = 'East' where domain_id = 1", [2020]),
    ("update provinces set province = 'Sindh' where province_id = 1", [2020]),
    ("insert into survey_gaps values (2020, 1, 'birth', 2)", [2020]),
    ("truncate survey_gaps", [2020]),
    (
        "insert into card_links (lr_card_id, cs_card_id, lr_year, cs_year, status, source) values "
        f"({LONE_CARD.format(2020, 'LR')}, {LONE_CARD.format(2021, 'CS')}, 2020, 2021, 'matched', 'loaded')",
        [2020, 2021],
    ),
    (
        "update event_cards set parity = 5 "
        "where card_id in (select cs_card_id from card_links where lr_year <> cs_year)",
        [2020, 2021],
    ),
    ("update event_cards set parity = 2 where card_id = (select max(card_id) from event_cards)", [2021]),
]


def second_round():
    """It has a design of its own."""
    tables = frames(named_round(2021))
    return tables | {"areas": tables["areas"].assign(weight=20)}


@pytest.fixture(scope="module")
def template(postgres_cluster, named_template):
    url = postgres_cluster.new_database(copy_of=named_template)
    Warehouse(url).load(second_round())
    return url


@pytest.fixture
def url(postgres_cluster, template):
    return postgres_cluster.new_database(copy_of=template)


@pytest.fixture
def plain(url):
    with psycopg.connect(url, autocommit=True) as connection:
        yield connection


def live_years(connection):
    parts = outdated_parts(lambda query: connection.execute(query).fetchall(), "public_pgedb")
    return sorted({part.year for part in parts if part.view == "estimates"})


def births(connection):
    return dict(connection.execute("select year, sum(lr_births) from fact_counts group by year").fetchall())


def revised_by_each_change(execute):
    def revisions():
        return set(map(tuple, execute("select year, revision from rounds").fetchall()))

    found = []
    for statement, _ in CHANGES:
        before = revisions()
        execute(statement)
        found.append((statement, sorted(year for year, _ in revisions() - before)))
    return found


def test_a_change_by_any_client_revises_only_the_rounds_that_read_it(plain):
    assert revised_by_each_change(plain.execute) == CHANGES


def test_a_write_to_duckdb_revises_only_the_rounds_that_read_it(named, tmp_path):
    (tmp_path / "two.duckdb").write_bytes(named.location.path.read_bytes())
    warehouse = Warehouse(tmp_path / "two.duckdb")
    warehouse.load(second_round())

    def execute(statement):
        if statement.startswith("select"):
            return connection.exec_driver_sql(statement)
        with noticing_changes(connection):
            return connection.exec_driver_sql(statement)

    with warehouse.transaction() as connection:
        assert revised_by_each_change(execute) == CHANGES


def test_no_large_table_is_left_without_a_route():
    """Such a table would be read whole by every query of a stored view."""
    read = set().union(*map(inputs_of, stored_views()))
    assert read - {*ROUTES, *ANALYSIS_VIEWS} <= {"breakdowns"}


def test_the_views_follow_changes_through_psql_before_and_after_a_refresh(url, plain, postgres_cluster):
    link_two_years = CHANGES[-3][0]
    psql = [postgres_cluster.programs / "psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", url, "--command"]
    total = "select sum(estimate) from estimates where year = %s and unit = 'events'"
    for changes in (
        {
            2020: "update event_cards set count = count + 1 where year = 2020 and event = 'death'",
            2021: "update rounds set false_nonmatch_share = 0.3 where year = 2021",
        },
        {2021: f"update sample_areas set weight = 7 where {AREAS_OF_2021}", 2020: link_two_years},
    ):
        before = {year: plain.execute(total, [year]).fetchone()[0] for year in changes}
        for done, statement in enumerate(changes.values(), 1):
            subprocess.run([*psql, statement], capture_output=True, check=True)
            assert live_years(plain) == sorted(list(changes)[:done])
        with Warehouse(url).reader() as reader:
            computed = reader.frame(compose("estimates"))
        assert_same_rows(Warehouse(url).query("select * from estimates"), computed)
        assert plain.execute("select count(*) from fact_life_tables").fetchone() == (0,)

        assert "2020, 2021" in run("refresh", "--db", url).stdout
        assert live_years(plain) == []
        assert_same_rows(Warehouse(url).query("select * from estimates"), computed)
        assert all(
            plain.execute(total, [year]).fetchone()[0] != pytest.approx(before[year]) for year in changes
        )


def test_only_the_changed_round_is_computed_live(url, plain):
    before = births(plain)
    with plain.cursor().copy(
        "copy event_cards (card_id, year, area_id, system, card, event, count, in_scope) from stdin"
    ) as copy:
        copy.write_row((9999, 2020, 1, "LR", "late", "birth", 1, True))
    assert births(plain) == pytest.approx({2020: before[2020] + 10, 2021: before[2021]})
    plan = plain.execute("explain analyze select * from fact_rates where year = 2021").fetchall()
    assert ["never executed" in line for (line,) in plan if "Function Scan" in line] == [True]

    Warehouse(url).sql("create table notes (note text)", write=True)
    assert live_years(plain) == [2020]
    plain.execute("truncate rounds cascade")
    assert births(plain) == {}
    assert Warehouse(url).refresh() == []
    assert plain.execute("select count(*) from public_pgedb.pgedb_stored_estimates").fetchone() == (0,)


def test_a_live_view_computes_only_the_round_that_is_asked_for(plain):
    def calls(condition):
        plan = plain.execute(f"explain analyze select sum(weight) from weighted_events where {condition}")
        return [line.rpartition("loops=")[2] for (line,) in plan if "Function Scan" in line]

    assert (calls("year = 2021"), calls("year > 2000")) == (["1)"], ["2)"])


def test_a_change_that_commits_during_a_refresh_is_not_lost(url, plain, monkeypatch):
    before, insert_selected = births(plain), bulk.insert_selected
    changes = [f"update sample_areas set weight = 2 * weight where {AREAS_OF_2021}"]

    def change_first(*arguments):
        while changes:
            plain.execute(changes.pop())
        insert_selected(*arguments)

    plain.execute("update rounds set simulated = true where year = 2021")
    monkeypatch.setattr(bulk, "insert_selected", change_first)
    Warehouse(url).refresh()
    assert live_years(plain) == [2021]
    assert births(plain) == pytest.approx({2020: before[2020], 2021: 2 * before[2021]})


def test_a_load_that_is_killed_leaves_the_old_round_stored(url, plain, monkeypatch):
    before, store = births(plain), renewal._store

    def store_and_die(connection, *arguments):
        store(connection, *arguments)
        plain.execute("set statement_timeout = '10s'")
        assert births(plain) == before
        backend = connection.connection.driver_connection.info.backend_pid
        plain.execute("select pg_terminate_backend(%s, 10000)", [backend])

    monkeypatch.setattr(renewal, "_store", store_and_die)
    with pytest.raises(WarehouseError, match="PostgreSQL broke off"):
        Warehouse(url).load(frames(named_round(scale=2)), replace=True)
    assert (live_years(plain), births(plain)) == ([], before)
    with Warehouse(url).reader() as reader:
        assert_same_rows(reader.frame("select * from estimates"), reader.frame(compose("estimates")))


def test_eight_dashboards_see_the_old_round_or_the_new_throughout_a_replace(url):
    query = """
        select
            (select round(sum(cd_births)) from fact_counts),
            (select max(estimate) from fact_rates where year = 2020 and indicator = 'crude_birth_rate'),
            (select min(ex) from fact_life_tables where year = 2020 and age = 0),
            (select sum(count) from event_cards),
            (select count(*) from population_counts)
    """
    seen, failures, finished = [], [], threading.Event()

    def watch():
        try:
            with psycopg.connect(url, autocommit=True, options="-c lock_timeout=100ms") as plain:
                while not finished.wait(0.2):
                    seen.append(plain.execute(query).fetchone())
                seen.append(plain.execute(query).fetchone())
        except psycopg.Error as error:
            failures.append(error)

    warehouse, watchers = Warehouse(url), [threading.Thread(target=watch) for _ in range(8)]
    with warehouse.reader() as held:
        (old,) = held.rows(query).rows
        for watcher in watchers:
            watcher.start()
        try:
            warehouse.load(frames(named_round(scale=2)), replace=True)
        finally:
            finished.set()
            for watcher in watchers:
                watcher.join()
        assert held.rows(query).rows == [old]
    with warehouse.reader() as reader:
        (new,) = reader.rows(query).rows
        assert live_years(reader.connection) == []
    assert failures == []
    assert all(was != now for was, now in zip(old[:4], new[:4], strict=True))
    assert set(seen) == {old, new}


def test_a_round_that_cannot_be_stored_stays_live_and_the_write_is_kept(url, plain, monkeypatch, caplog):
    def run_out_of_memory(*_):
        raise duckdb.OutOfMemoryException("Out of memory")

    monkeypatch.setattr(renewal, "_compute", run_out_of_memory)
    Warehouse(url).sql("update rounds set simulated = true where year = 2020", write=True)
    assert "The figures of 2020 could not be stored" in caplog.text
    assert live_years(plain) == [2020]
    assert run("refresh", "--db", url).exit_code == 1


def test_a_dashboard_finds_the_standard_analyses_with_no_extra_step(on_postgres, named):
    keys = ["province", "series", "sex", "age"]
    stored = on_postgres.query("select * from fact_life_tables")
    computed = named.life_tables().life_tables
    assert len(computed) > 100
    # Derivatives are numerical, so a standard error that is truly zero comes out as rounding error.
    assert_same_rows(stored[[*keys, "ex", "ex_se"]], computed[[*keys, "ex", "ex_se"]], zero=1e-12)
    assert set(stored["age_group"]) <= set(on_postgres.query("select * from dim_age_group")["age_group"])
    assert on_postgres.saved_results().empty
    columns = ["province", "series", "sex", "indicator", "estimate", "se"]
    assert_same_rows(
        on_postgres.query("select * from fact_mortality")[columns],
        named.mortality().figures[columns],
        zero=1e-12,
    )

"""A warehouse of an earlier release opens whole, on both engines. Later releases may add to what it shows."""

import lzma
import shutil
import subprocess
from collections import Counter

import duckdb
import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.db import schema
from pgedb.db.relations import relations
from tests.postgres import OWNER
from tests.support import run

# These say which release wrote the warehouse, and so must change.
BOOKKEEPING = {"alembic_version", "warehouse_settings"}
FIGURE_KEY = ["year", "province", "series", "basis", "indicator", "sex", "age_group"]
USERS_OWN = """
    create table my_targets as select 2020 as year, cast(25 as double precision) as birth_rate;
    create view my_birth_rates as select year, estimate from estimates
        where indicator = 'crude_birth_rate' and province = 'All' and series = 'CD';
    create materialized view my_stored_rates as select * from my_birth_rates;
    create index my_index on my_stored_rates (year);
    comment on view my_birth_rates is 'For the yearbook';
    comment on column my_birth_rates.estimate is 'Per 1,000';
    grant select on my_birth_rates to released_reader;
    grant select on estimates to {analyst};
    create schema analysis;
    grant usage, create on schema analysis to {analyst};
"""
USERS_OBJECTS = """
    select oid, relname, relowner, cast(relacl as text), obj_description(oid), col_description(oid, 2)
    from pg_class where starts_with(relname, 'my_') order by relname
"""


def execute(url, statement):
    import psycopg

    with psycopg.connect(url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


@pytest.fixture(scope="module")
def on_postgresql(release, surface, postgres_cluster):
    """The upgraded warehouse, an analyst's URL for it, and the users' objects as they were before."""
    url = postgres_cluster.new_database()
    if not execute(url, "select from pg_roles where rolname = 'released_reader'"):
        execute(url, "create role released_reader")
    subprocess.run(
        [postgres_cluster.programs / "psql", "--quiet", "--set=ON_ERROR_STOP=1", "--single-transaction", url],
        input=lzma.decompress((release / "postgresql.sql.xz").read_bytes()),
        stdout=subprocess.DEVNULL,
        check=True,
    )
    analyst = postgres_cluster.new_login(url)
    execute(url, "analyze;" + USERS_OWN.format(analyst=execute(analyst, "select current_user")[0][0]))
    # The warehouse's owner could neither drop this view nor create it again.
    execute(analyst, "create view analysis.my_figures as select * from estimates")
    # Whichever view a user has built on, its columns must still fit. One is left free, to be dropped.
    for view in surface["relations"].keys() - {"results"}:
        execute(url, f"create view my_copy_of_{view} as select * from {view}")
    before = execute(url, USERS_OBJECTS)
    # Where the views are unchanged since the release, they are installed again all the same.
    execute(url, "update warehouse_settings set value = '' where setting = 'views_digest'")
    done = run("upgrade", "--no-backup", "--db", url)
    assert done.exit_code == 0, done.output
    return Warehouse(url), analyst, before


@pytest.fixture(params=["duckdb", "postgresql"])
def warehouse(request, release):
    if request.param == "duckdb":
        return request.getfixturevalue("upgraded")
    return request.getfixturevalue("on_postgresql")[0]


def test_every_stored_row_is_kept(warehouse, original):
    with duckdb.connect(original, read_only=True) as before, warehouse.reader() as after:
        tables = {row[0] for row in before.sql("select table_name from duckdb_tables()").fetchall()}
        assert {"event_cards", "my_targets"} <= tables
        for table in tables - BOOKKEEPING:
            stored = before.table(table)
            columns = ", ".join(f'"{column}"' for column in stored.columns)
            kept = after.rows(f"select {columns} from {table}").rows
            assert Counter(kept) == Counter(stored.fetchall()), table


def test_every_figure_is_as_the_release_showed_it(warehouse, release):
    files = sorted((release / "expected").glob("*.csv"))
    assert {"estimates", "my_birth_rates"} <= {file.stem for file in files}
    for file in files:
        view = file.stem
        expected = pd.read_csv(file, dtype=str)
        found = warehouse.query(f"select * from {view}")[expected.columns]
        if view == "estimates":
            found = found[found["indicator"].isin(expected["indicator"])]
        pd.testing.assert_frame_equal(*in_one_form(found, expected), rtol=1e-9, atol=1e-12, obj=view)


def in_one_form(found, expected):
    """Both tables with numbers as floats, all else as text, and their rows in the same order."""
    numbers = [name for name in found if found[name].dtype.kind in "iuf" or found[name].isna().all()]
    types = dict.fromkeys(found, "str") | dict.fromkeys(numbers, "float")
    order = [name for name in ("result_id", "batch", "step", "card_id") if name in found]
    order += [name for name in (*FIGURE_KEY, "lr_card", "detail", "age", "under_age") if name in found]
    return [table.astype(types).sort_values(order, ignore_index=True) for table in (found, expected)]


def test_every_relation_keeps_its_columns_in_order(warehouse, surface):
    with warehouse.reader() as reader:
        present = relations(reader.fetch, on_postgresql=reader.on_postgresql)
    for name, released in surface["relations"].items():
        assert [column.name for column in present[name].columns if column.name in released] == released, name


def test_stored_rounds_keep_their_ratio_and_their_results_stay_fresh(warehouse):
    assert set(warehouse.query("select single_system_ratio from rounds")["single_system_ratio"]) == {"mean"}
    assert not warehouse.saved_results()["stale"].any()


def test_a_round_whose_errors_are_corrected_is_named_and_its_results_are_stale(original, tmp_path):
    path = shutil.copy(original, tmp_path)
    with duckdb.connect(path) as released:
        released.execute("update sample_areas set systems = 'LR' where area_id = 1")
    said = run("upgrade", "--no-backup", "--db", path).stdout
    for year in (2020, 2021):
        assert f"Round {year} was corrected. Its CD standard errors now include the error of Z" in said
    assert Warehouse(path).saved_results()["stale"].all()


def test_a_second_upgrade_changes_nothing(warehouse):
    assert not warehouse.upgrade(backup=False).changed


def test_users_objects_on_postgresql_outlast_every_reinstall(on_postgresql, postgres_cluster):
    warehouse, analyst, before = on_postgresql
    url = postgres_cluster.url(warehouse.location.url.rpartition("/")[2], OWNER)
    with warehouse.transaction() as connection:
        schema.drop_views(connection)
        schema.refresh_views(connection)
    assert execute(url, USERS_OBJECTS) == before
    rates = "select year, estimate from analysis.my_figures where indicator = 'crude_birth_rate' "
    fresh = execute(analyst, rates + "and province = 'All' and series = 'CD'")
    assert dict(fresh) == pytest.approx(dict(execute(url, "select * from my_stored_rates")), rel=1e-9)
    assert len(fresh) == 2


def test_a_granted_role_still_reads_results_and_no_names(on_postgresql):
    asked = "select has_table_privilege('released_reader', ?, 'select')"
    with on_postgresql[0].reader() as reader:
        readable = [
            relation
            for relation in ("estimates", "results", "my_birth_rates", "event_cards", "card_identities")
            if reader.rows(asked, [relation]).rows[0][0]
        ]
    assert readable == ["estimates", "results", "my_birth_rates"]

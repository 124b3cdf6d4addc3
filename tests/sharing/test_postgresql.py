"""PostgreSQL gives DuckDB's answers, to any client, while others write."""

import csv
import io
import subprocess

import pandas as pd
import pytest
from sqlalchemy import create_engine

from pgedb import Warehouse, WarehouseError
from tests.sharing.dictionary import catalogue_of
from tests.sharing.engines import FORGET_STORED_ROWS, assert_same_view, stored_on_both
from tests.sharing.rounds import frames, named_round
from tests.support import ROUNDS, copy_of, run, settled

psycopg = pytest.importorskip("psycopg", reason="the extra `postgres` is not installed")

_TIMES = ["loaded_at", "saved_at", "made_at"]


def test_stored_views_agree_with_duckdb_for_a_plain_client(pge, postgres_url, tmp_path):
    """First the stored rows, and then the SQL as the server itself runs it. The studies take every view."""
    Warehouse(postgres_url).load(ROUNDS / "pge" / "input")
    with settled(pge, tmp_path, stored_on_both()).reader() as duck, psycopg.connect(postgres_url) as plain:
        plain.execute("set statement_timeout = '5min'")
        assert plain.execute("select count(*) > 3000 from public_pgedb.pgedb_stored_estimates").fetchone()[0]
        for view in stored_on_both():
            assert_same_view(view, duck, plain)
            with plain.transaction(force_rollback=True):
                plain.execute(FORGET_STORED_ROWS, [[view]])
                assert_same_view(view, duck, plain)


def test_comments_are_those_of_duckdb(on_postgres, named):
    def comments(warehouse):
        return {
            name: (relation.comment, [(column.name, column.comment) for column in relation.columns])
            for name, relation in catalogue_of(warehouse).items()
        }

    assert comments(on_postgres) == comments(named)


def test_foreign_keys_are_real(on_postgres, named_url):
    with psycopg.connect(named_url) as plain, pytest.raises(psycopg.errors.ForeignKeyViolation):
        plain.execute("update event_cards set area_id = -1")


def test_a_change_in_progress_neither_shows_nor_blocks(on_postgres):
    before = on_postgres.query("select sum(matched) from dual_system").iat[0, 0]
    with on_postgres.transaction() as connection:
        connection.exec_driver_sql("delete from card_links")
        assert on_postgres.query("select sum(matched) from dual_system").iat[0, 0] == before
    assert on_postgres.query("select sum(matched) from dual_system").iat[0, 0] == 0


def test_psql_and_pandas_read_the_bi_layer(on_postgres, named_url, postgres_cluster, named):
    query = """
        select province, sum(cd_deaths) as deaths
        from fact_counts join dim_province using (province) join dim_age_group using (age_group)
        group by province order by deaths
    """
    expected = named.query(query)
    psql = [postgres_cluster.programs / "psql", "--no-psqlrc", "--csv", "--command", query, named_url]
    printed = subprocess.run(psql, capture_output=True, text=True, check=True).stdout
    # psql prints 465.0 as 465, and pandas would compare a column of integers exactly.
    found = pd.read_csv(io.StringIO(printed), dtype={"deaths": float})
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-9)
    engine = create_engine(named_url.replace("postgresql", "postgresql+psycopg", 1))
    pd.testing.assert_frame_equal(pd.read_sql(query, engine), expected)
    engine.dispose()


def test_the_commands_print_what_they_do_on_duckdb(tmp_path, named, named_url):
    """The demographic analyses and `trust` are compared in their own tests."""
    printed = {}
    for database in (copy_of(named, tmp_path).location.path, named_url):
        Warehouse(database).load(frames(named_round(2021)))
        printed[database] = []
        for command in (
            "estimates --years 2020-21 --indicator crude_death_rate",
            "estimates --year 2021 --indicator births",
            "estimates --year 2021 --indicator deaths_by_age --by stratum --ages 0,15",
            "explain --year 2021 --indicator crude_birth_rate",
            "check --all",
        ):
            result = run(*command.split(), "--db", database, "--format", "csv")
            assert result.stdout.count("\n") > 1, (command, result.stderr)
            printed[database] += [cell for row in csv.reader(io.StringIO(result.stdout)) for cell in row]
        for command in ("rounds", "results --refresh", "upgrade", "review history", "remove 2021 --yes"):
            assert run(*command.split(), "--db", database).exit_code == 0, command
        assert Warehouse(database).rounds()["year"].tolist() == [2020]
    ours, theirs = ([_as_number(cell) for cell in cells] for cells in printed.values())
    assert theirs == [
        cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-6, abs=1e-9) for cell in ours
    ]


def _as_number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def test_an_export_is_the_same_from_either_engine(tmp_path, on_postgres, named_url, named):
    for name, database in (("duck", named.location.path), ("postgres", named_url)):
        assert run("export", tmp_path / name, "--format", "csv", "--db", database).exit_code == 0
    files = sorted(file.name for file in (tmp_path / "duck").iterdir())
    assert files == sorted(file.name for file in (tmp_path / "postgres").iterdir())
    for file in set(files) - {"about_export.csv", "data_dictionary.csv"}:
        ours, theirs = (pd.read_csv(tmp_path / name / file) for name in ("duck", "postgres"))
        ours, theirs = (frame.drop(columns=_TIMES, errors="ignore") for frame in (ours, theirs))
        pd.testing.assert_frame_equal(theirs, ours, rtol=1e-6, check_dtype=False, obj=file)


@pytest.mark.parametrize("statement", ["delete from card_links", "commit; delete from card_links"])
def test_a_query_cannot_write_without_the_flag(on_postgres, named_url, statement):
    result = run("sql", statement, "--db", named_url)
    assert result.exit_code == 1
    assert on_postgres.query("select count(*) from card_links").iat[0, 0] > 0


def test_a_warehouse_can_be_one_schema_of_a_database_that_others_own(postgres_cluster, blank_url):
    tenant = postgres_cluster.new_login(blank_url)
    with psycopg.connect(blank_url) as owner:
        owner.execute("create table unrelated (x integer); create schema vital")
        owner.execute(f"grant all on schema vital to {psycopg.conninfo.conninfo_to_dict(tenant)['user']}")
    with pytest.raises(WarehouseError, match="not a pgedb warehouse"):
        Warehouse(blank_url).load(frames(named_round()))
    warehouse = Warehouse(f"{tenant}?options=-csearch_path%3Dvital")
    warehouse.load(frames(named_round()))
    assert len(warehouse.estimates(2020, indicator="births", province="All", sex="both")) == 3


def test_a_dump_restores_to_the_same_figures(on_postgres, named_url, postgres_cluster):
    restored = postgres_cluster.new_database()
    dump = subprocess.run([postgres_cluster.programs / "pg_dump", named_url], capture_output=True, check=True)
    psql = [postgres_cluster.programs / "psql", "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", restored]
    subprocess.run(psql, input=dump.stdout, capture_output=True, check=True)
    query = "select sum(estimate), sum(se) from estimates"
    pd.testing.assert_frame_equal(Warehouse(restored).query(query), on_postgres.query(query))

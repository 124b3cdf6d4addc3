"""The read-only role sees results, and neither reads a name nor writes."""

import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.catalogue.descriptions import Sensitivity, relations_up_to
from pgedb.db.schema import drop_views, refresh_views
from tests.postgres import OWNER
from tests.sharing.dictionary import catalogue_of
from tests.sharing.rounds import SECRETS, frames, named_round
from tests.support import run

psycopg = pytest.importorskip("psycopg", reason="the extra `postgres` is not installed")


@pytest.fixture
def analyst(on_postgres, named_url, postgres_cluster):
    """The URL of a user in the read-only role."""
    assert run("grant", "--db", named_url).exit_code == 0
    return postgres_cluster.new_login(named_url, member_of="pgedb_reader")


def refused(url, statement):
    with psycopg.connect(url) as plain:
        try:
            plain.execute(statement)
        except psycopg.errors.InsufficientPrivilege:
            return True
    return False


def readable(url, warehouse):
    with psycopg.connect(url) as plain:
        may = "select has_any_column_privilege(%s, 'select')"
        return {name for name in catalogue_of(warehouse) if plain.execute(may, [name]).fetchone()[0]}


def test_nothing_that_the_widest_role_can_read_holds_a_name(on_postgres, named_url, analyst):
    assert {"estimates", "fact_counts", "checks"} <= readable(analyst, on_postgres)
    assert not {"event_cards", "decks", "matches", "population_counts"} & readable(analyst, on_postgres)
    assert run("grant", "--cards", "--db", named_url).exit_code == 0
    allowed = readable(analyst, on_postgres)
    assert allowed == set(relations_up_to(Sensitivity.CARDS)) & set(catalogue_of(on_postgres))
    with psycopg.connect(analyst) as plain:
        everything = " ".join(
            str(plain.execute(f"select * from {name}").fetchall()) for name in [*allowed, "pg_stats"]
        )
    assert [secret for secret in SECRETS.values() if secret in everything] == []
    assert SECRETS["name"] in on_postgres.query("select name from card_identities")["name"].tolist()
    assert refused(analyst, "select name from card_identities")


def test_the_role_cannot_write(analyst, on_postgres):
    for statement in (
        "update rounds set simulated = true",
        "delete from survey_gaps",
        "insert into loads values (9, 'x', now())",
        "truncate card_links",
        "drop view fact_rates",
        "create table notes (x integer)",
    ):
        assert refused(analyst, statement), statement
    result = run("remove", 2020, "--yes", "--db", analyst)
    assert result.exit_code == 1
    assert "Only the warehouse's owner can change it" in result.stderr


def test_the_role_keeps_its_access_through_a_replace_and_new_views(analyst, on_postgres):
    on_postgres.load(frames(named_round(scale=2)), replace=True)
    with on_postgres.transaction() as connection:
        drop_views(connection)
        refresh_views(connection)
    assert not refused(analyst, "select * from fact_rates")
    assert refused(analyst, "select * from decks")


def test_the_role_can_list_export_and_report_results(tmp_path, analyst, on_postgres):
    wanted = {"indicator": "crude_birth_rate", "series": "CD"}
    pd.testing.assert_frame_equal(
        Warehouse(analyst).estimates(2020, **wanted), on_postgres.estimates(2020, **wanted)
    )
    pd.testing.assert_frame_equal(Warehouse(analyst).check(2020), on_postgres.check(2020))
    assert run("export", tmp_path / "results", "--format", "csv", "--db", analyst).exit_code == 0
    for fact in ("fact_life_tables", "fact_mortality"):
        assert not pd.read_csv(tmp_path / "results" / f"{fact}.csv").empty
    assert run("report", tmp_path / "report.html", "--db", analyst).exit_code == 0
    assert 'id="survival"' in (tmp_path / "report.html").read_text(encoding="utf-8")
    result = run("export", tmp_path / "names", "--names", "--db", analyst)
    assert (result.exit_code, (tmp_path / "names").exists()) == (1, False)


def test_a_revoked_role_and_a_stranger_read_nothing(analyst, on_postgres, named_url):
    assert run("grant", "--revoke", "--db", named_url).exit_code == 0
    assert readable(analyst, on_postgres) == set()
    assert refused(analyst, "select * from public_pgedb.estimates(2020)")
    assert refused(analyst, "select * from public_pgedb.pgedb_stored_estimates")


def test_a_plain_grant_on_a_view_is_enough_to_read_it(on_postgres, named_url, postgres_cluster):
    stranger = postgres_cluster.new_login(named_url)
    assert run("sql", "grant select on estimates to public", "--write", "--db", named_url).exit_code == 0
    assert not refused(stranger, "select * from estimates")


def test_a_role_that_has_wider_rights_is_not_called_read_only(on_postgres, named_url):
    assert "rights of the warehouse's owner" in run("grant", OWNER, "--db", named_url).stderr
    run("sql", "grant select on card_identities to public", "--write", "--db", named_url)
    assert "can read names" in run("grant", 'odd "role"; --', "--db", named_url).stderr


def test_a_duckdb_file_has_no_roles(named):
    assert "pgedb export" in run("grant", "--db", named.location.path).stderr

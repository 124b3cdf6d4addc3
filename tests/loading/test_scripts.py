"""A user's SQL is one transaction, and cannot leave it or the read-only mode."""

import pytest
from sqlalchemy import text

from pgedb import PgedbError, QueryError, Warehouse
from pgedb.db import scripts
from tests.loading.rounds import column, write
from tests.support import copy_of

CHANGE = "update rounds set estimator = 'chapman'"


@pytest.mark.parametrize(
    "statement",
    [
        "commit",
        "/* a /* nested */ comment */ END work",
        "-- a remark\rrollback",
        "abort",
        "\u200bcommit",
        "start transaction",
        "explain analyze commit",
        "explain (analyze, format json) rollback",
        "prepare transaction 'later'",
        "set transaction read write",
        "reset transaction_read_only",
        "select e'\\'', 'a\\'; commit",
        "select 1 as a$b$; commit",
    ],
)
def test_a_statement_that_would_leave_is_refused(statement):
    with pytest.raises(QueryError, match="one transaction"):
        scripts.require_one_transaction(f"{CHANGE}; {statement}; select 1")


@pytest.mark.parametrize(
    "script",
    [
        "select 'a'';commit', \"; end\", $$; commit$$, $x$ $$; commit $x$ -- ; commit",
        "select case when true then 1\nend; /* ; commit */ select e'\\'; commit'",
        "savepoint s; rollback to savepoint s",
        "create function one() returns int begin atomic select 1; end; select one()",
    ],
)
def test_words_that_only_look_like_one_are_not(script):
    scripts.require_one_transaction(script)
    assert scripts.without_own_transaction(f"BEGIN;{script}\n;COMMIT; -- done") == f"{script}\n;"


@pytest.fixture(params=["duckdb", "postgresql"])
def held(request, small, tmp_path, unstored):
    if request.param == "duckdb":
        return copy_of(small, tmp_path)
    warehouse = Warehouse(request.getfixturevalue("postgres_url"))
    warehouse.load(write(tmp_path / "round"))
    return warehouse


def test_a_script_is_kept_whole_or_not_at_all(held):
    for script in (f"{CHANGE}; commit; select nonsense", f"{CHANGE}; select nonsense"):
        with pytest.raises(QueryError):
            held.sql(script, write=True)
    with pytest.raises(QueryError, match="one transaction"), held.transaction() as connection:
        connection.execute(text(f"{CHANGE}; commit"))
    for escape in (
        "commit",
        "rollback; begin read write",
        "select set_config('transaction_read_only', 'off', false)",
    ):
        with pytest.raises(PgedbError):
            held.query(f"{escape}; {CHANGE}; commit")
    with held.session() as session, pytest.raises(QueryError, match="one transaction"):
        session.execute(text(f"set transaction read write; {CHANGE}"))
    assert column(held, "select estimator from rounds") == ["chandra-deming"]

    kept = held.sql(f"begin; {CHANGE}; select estimator from rounds; commit;", write=True)
    assert kept["estimator"].tolist() == column(held, "select estimator from rounds") == ["chapman"]
    asked = held.query("select 'why? 5%' as \"so?\", year /* which? */ from rounds where year = ?", [2020])
    assert asked.to_dict("records") == [{"so?": "why? 5%", "year": 2020}]

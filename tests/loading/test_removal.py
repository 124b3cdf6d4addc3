"""What is removed cannot be read from the warehouse's files, and nothing else is lost."""

import duckdb
import pandas as pd
import pytest

from pgedb import Warehouse, WarehouseError
from pgedb.services.matching import import_review
from tests.loading.rounds import column, content
from tests.postgres import ADMIN
from tests.support import run

SECRETS = {2020: "Qzxwvj", 2021: "Kjqxzw", 2022: "Wvzqjx"}
OWN = (
    "create table targets (province text primary key, rate int default 30);"
    "insert into targets values ('All', 31);"
    "create view own_rounds as select year, rate from rounds, targets; comment on table targets is 'Ours'"
)


def with_names(warehouse):
    """Each round has its own secret, in a name, an address and a reviewer's comment."""
    cards = [
        {"card": system + str(pair), "system": system, "event": "birth", "area": "1", "year": year}
        | {"match": f"{year}-{pair}", "name": secret, "address": secret}
        for year, secret in SECRETS.items()
        for pair in (1, 2)
        for system in ("LR", "CS")
    ]
    warehouse.load({"events": pd.DataFrame(cards)})
    decision = {
        "year": 2020,
        "lr_card": "LR1",
        "cs_card": "CS1",
        "decision": "no match",
        "comment": SECRETS[2020],
    }
    import_review(warehouse, pd.DataFrame([decision]))
    warehouse.sql(OWN, write=True)
    return warehouse


def remove_in_turn(warehouse, readable):
    """`readable` gives the years whose secret can still be found."""
    before = content(warehouse)
    assert readable() == {2020, 2021, 2022}
    result = run("remove", "--names", 2020, "--db", warehouse.location.path or warehouse.url)
    assert "backups and exports still hold" in result.stderr
    assert (readable(), content(warehouse)) == ({2021, 2022}, before)
    assert column(warehouse, "select count(*), count(comment) from match_decisions") == [(1, 0)]
    warehouse.remove(2021)
    assert readable() == {2022}
    warehouse.sql("delete from card_identities", write=True)
    warehouse.remove_leftovers()
    assert readable() == set()
    assert column(warehouse, "select * from own_rounds order by year") == [(2020, 31), (2022, 31)]


def test_removed_names_leave_a_duckdb_file(warehouse):
    path = with_names(warehouse).location.path
    path.chmod(0o640)
    mode = path.stat().st_mode

    def readable():
        stored = b"".join(file.read_bytes() for file in path.parent.iterdir())
        return {year for year, secret in SECRETS.items() if secret.encode() in stored}

    remove_in_turn(warehouse, readable)
    assert path.stat().st_mode == mode
    assert column(warehouse, "select comment from duckdb_tables() where table_name = 'targets'") == ["Ours"]
    assert column(
        warehouse, "select tags['storage_version'] from duckdb_databases() where path is not null"
    ) == ["v1.4.0+"]

    with duckdb.connect(path), pytest.raises(WarehouseError, match=r"(?s)can still be read.*--leftovers"):
        warehouse.remove(2022)


def test_removed_names_leave_postgresqls_tables_and_statistics(postgres_cluster, postgres_url, unstored):
    import psycopg

    warehouse = with_names(Warehouse(postgres_url))
    warehouse.url = postgres_url
    files = (
        "select pg_read_binary_file(pg_relation_filepath(oid)) from pg_class "
        "where relname in ('card_identities', 'match_decisions', 'pg_statistic')"
    )
    constraints = "select conname from pg_constraint where connamespace = 'public'::regnamespace order by 1"
    before = column(warehouse, constraints)

    def readable():
        with psycopg.connect(postgres_cluster.url(postgres_url.rpartition("/")[2], ADMIN)) as connection:
            connection.execute("checkpoint")
            stored = b"".join(row[0] for row in connection.execute(files))
            stored += repr(connection.execute("select pg_stats::text from pg_stats").fetchall()).encode()
        return {year for year, secret in SECRETS.items() if secret.encode() in stored}

    remove_in_turn(warehouse, readable)
    assert column(warehouse, constraints) == before

"""Migration 0004 rebuilds tables on DuckDB. What a user added to them must come through it."""

import lzma

import duckdb
import pytest

from pgedb import Warehouse, WarehouseError
from pgedb.db import schema
from pgedb.db.writing import unchecked_transaction
from tests.support import PROJECT

RELEASED = PROJECT / "tests" / "data" / "released" / "b10b7b3" / "warehouse.duckdb.xz"
USERS_OWN = """
    alter table event_cards add column clerk text default 'nobody';
    alter table event_cards add column cause text default 'fever';
    comment on column event_cards.clerk is 'Who typed it: 100% the clerk''s';
    create index my_cards on event_cards (card);
    create index my_rounds on rounds (estimator);
    create table my_notes (note_id integer primary key, card_id bigint references event_cards (card_id));
    create table my_replies (note_id integer references my_notes (note_id), twice integer as (2 * note_id));
    insert into my_notes select 4, min(card_id) from event_cards;
    insert into my_replies values (4);
    create view my_cards_view as select * from event_cards;
"""


def migrated(path, changes):
    path.write_bytes(lzma.decompress(RELEASED.read_bytes()))
    with duckdb.connect(path) as connection:
        connection.execute(changes)
    with unchecked_transaction(Warehouse(path).location) as connection:
        schema.migrate(connection, "0004")
    return duckdb.connect(path)


def test_a_users_additions_survive(tmp_path):
    with migrated(tmp_path / "old.duckdb", USERS_OWN) as after:

        def found(query):
            return after.execute(query).fetchall()

        assert found("select distinct clerk, cause from my_cards_view") == [("nobody", "fever")]
        assert found("select comment from duckdb_columns() where comment like 'Who typed%'") == [
            ("Who typed it: 100% the clerk's",)
        ]
        assert found("select index_name from duckdb_indexes() order by 1") == [("my_cards",), ("my_rounds",)]
        assert found("from my_replies") == [(4, 8)]
        assert found("from breakdowns") == [("cause",)]
        assert found("select distinct single_system_ratio from rounds") == [("mean",)]
        copy = (
            "insert into event_cards select * replace (-1 as card_id, '{}' as event, 'clinic' as system) "
            "from event_cards limit 1"
        )
        for refused in (copy.format("marriage"), "insert into my_notes values (5, -7)"):
            with pytest.raises(duckdb.ConstraintException):
                after.execute(refused)
        after.execute(copy.format("stillbirth"))


def test_a_users_column_that_would_move_figures_is_not_taken_over(tmp_path):
    with pytest.raises(WarehouseError, match="rename sample_weight to my_sample_weight"):
        migrated(tmp_path / "old.duckdb", "alter table event_cards add column sample_weight double default 2")

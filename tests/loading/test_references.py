"""No write through pgedb leaves a row dangling, and what another client leaves is reported, not counted."""

import duckdb
import pytest
from sqlalchemy import delete

from pgedb import QueryError
from pgedb.db.references import references
from pgedb.models import Base, EventCard, Round
from tests.loading.rounds import SMALL, column, content, write
from tests.support import copy_of, run


@pytest.fixture
def held(small, tmp_path):
    return copy_of(small, tmp_path)


def from_another_client(warehouse, statement):
    with duckdb.connect(warehouse.location.path) as connection:
        connection.execute(statement)


def test_every_foreign_key_of_the_models_is_checked():
    keys = [key for table in Base.metadata.tables.values() for key in table.foreign_key_constraints]
    assert {len(key.columns) for key in keys} == {1}
    assert len(references()) == len(keys) > 25


def test_no_way_of_writing_leaves_a_row_dangling(held, small_content):
    for statement, named in (
        ("delete from rounds", "would refer to year 2020, which is not in rounds"),
        ("update event_cards set area_id = 99", "3 row(s) of event_cards would refer to area_id 99"),
        ("update rounds set estimator = 'chapman'; delete from event_cards", "of card_links"),
    ):
        result = run("sql", "--write", statement, "--db", held.location.path)
        assert result.exit_code == 1
        assert named in result.stderr
    with pytest.raises(QueryError, match="not kept"), held.session(write=True) as session:
        session.delete(session.get(Round, 2020))
    with pytest.raises(QueryError, match="not kept"), held.transaction() as connection:
        connection.execute(delete(EventCard))
        connection.commit()
    assert content(held) == small_content
    held.sql("delete from event_cards; delete from card_links", write=True)
    assert column(held, "select count(*) from event_cards") == [0]


def test_cards_that_lost_their_round_are_reported_and_do_not_join_it_again(held, small_content, folder):
    from_another_client(held, "delete from rounds")
    result = run("check", "--db", held.location.path)
    assert result.exit_code == 1
    assert "3 row(s) of event_cards have a value of year that is not in rounds" in result.stdout
    # Another year's load neither is barred by them, nor takes away the areas that they need.
    held.load(write(folder, **{name: text.replace("2020", "2021") for name, text in SMALL.items()}))
    assert len(content(held)["cards"]) == 6
    held.load(write(folder))
    held.remove(2021)
    assert content(held) == small_content
    assert column(held, "select count(*) from designs") == [1]


def test_a_link_that_lost_its_card_is_not_counted_or_adopted(held, folder):
    from_another_client(held, "delete from event_cards where card <> 'L1'")
    assert column(held, "select sum(matched), sum(lr_only) from dual_system") == [(0, 1)]
    unmatched = SMALL["events"].replace("M1", "").replace("2020", "2021")
    held.load(write(folder, events=unmatched, population=None))
    assert column(held, "select count(*) from matches") == [0]
    assert held.check()["check_name"][0] == "dangling_rows"
    assert run("remove", "--leftovers", "--db", held.location.path).exit_code == 0
    assert column(held, "select count(*) from card_links") == [0]
    assert column(held, "select count(*) from event_cards") == [4]

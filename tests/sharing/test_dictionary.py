"""Everything in the database is described there, and the dictionary says the same."""

from pgedb.catalogue.descriptions import Sensitivity, column_description, is_described, relations_up_to
from pgedb.db.schema import write_setting
from pgedb.export.contents import ABOUT, DICTIONARY
from tests.sharing.dictionary import COMMAND, PAGE, catalogue_of, dictionary_of
from tests.support import copy_of


def test_every_table_view_and_column_has_a_comment(demo):
    held = catalogue_of(demo).values()
    bare = [relation.name for relation in held if not (relation.comment and is_described(relation.name))]
    bare += [f"{each.name}.{column.name}" for each in held for column in each.columns if not column.comment]
    assert bare == [], "Describe these in pgedb/catalogue/descriptions/."


def test_nothing_is_described_that_does_not_exist(demo):
    assert set(relations_up_to(Sensitivity.NAMES)) == {*catalogue_of(demo), ABOUT, DICTIONARY}


def test_the_dictionary_is_up_to_date(demo):
    is_current = PAGE.read_text(encoding="utf-8") == dictionary_of(demo)
    assert is_current, f"docs/dictionary.md is stale. Run `{COMMAND}`."


def test_an_older_release_s_comments_are_renewed_and_the_user_s_are_kept(tmp_path, balanced):
    warehouse = copy_of(balanced, tmp_path)
    with warehouse.transaction() as connection:
        connection.exec_driver_sql(
            "create table mine (year integer); comment on column mine.year is 'Fiscal'"
        )
        connection.exec_driver_sql("comment on column event_cards.year is 'Old words'")
        write_setting(connection, "views_digest", "older")
    with warehouse.transaction() as connection:
        connection.exec_driver_sql("update event_cards set in_scope = true")
    held = catalogue_of(warehouse)
    assert held["mine"].columns[0].comment == "Fiscal"
    assert held["event_cards"].columns[1].comment == column_description("event_cards", "year")

"""The mapping's `where` and `compute` see their own table and nothing else, and say where they fail."""

import pandas as pd
import pytest

from pgedb.loaders.staging import raw
from tests.loading.rounds import SMALL, causes, column, content, errors, warnings, write

EXPORT = (
    "card,system,event,zone,psu,date,sex,Coded age,mother_age,match,status\n"
    "L1,LR,birth,0,01,2020-03-25,male,,22,M1,ok\n"
    "L1,LR,birth,0,01,never,male,Amina Khatun,22,M1,deleted\n"
    ",,,,,,,,,,\n"
    "C1,CS,birth,0,01,2020-03-26,male,,23,M1, ok\n"
    "L2,LR,death,0,02,2020-11-02,female,470,,,ok\n"
    "L3,LR,death,0,02,2020-11-02,female,470,,,\n"
)
MAPPING = {
    "compute": {"area": "zone || psu"},
    "events": {"where": "status <> 'deleted'", "compute": {"age": "coded_age::integer - 400"}},
    "population": {"where": "true", "compute": {"count": "count::double * 1.0"}},
}


@pytest.mark.parametrize("large_rows", [0, raw.LARGE_ROWS])
def test_rows_are_chosen_and_columns_made(large_rows, small_content, warehouse, folder, monkeypatch):
    monkeypatch.setattr(raw, "LARGE_ROWS", large_rows)
    report = warehouse.load(write(folder, events=EXPORT), mapping=MAPPING)
    assert content(warehouse) == small_content
    assert [each.cause for each in report.warnings if each.file == "events.csv"] == [
        "`where` left out 2 of 6 rows. For 1 of them it was not false but NULL, as when a cell is empty."
    ]


def test_dataframes_windows_and_computed_decimals(warehouse):
    cards = pd.DataFrame({"id": [1, 1, 2], "version": [1, 2, 1], "v005": [1000, 1234, 2500], "area": "A"})
    mapping = {
        "where": "version = max(version) over (partition by id)",
        "compute": {"sample_weight": "v005::integer / 1000"},
        "constants": {"system": "CS", "event": "birth", "year": 2020},
        "decimal_mark": ",",
    }
    warehouse.load({"events": cards}, mapping=mapping)
    assert column(warehouse, "select sample_weight from event_cards order by 1") == [1.234, 2.5]


@pytest.mark.parametrize(
    ("setting", "sql", "cause"),
    [
        ("where", "true; select 1", "no second statement"),
        ("where", "true) or (true", "not one valid SQL expression"),
        ("where", "true from read_csv('population.csv')", "one expression"),
        ("where", "exists (from 'population.csv')", "no subquery"),
        ("where", "sex", "true or false"),
        ("where", "staus = 'ok'", "names staus, which the table lacks"),
        ("where", "age > 5", "write NAME::integer"),
        ("compute.age", "no_such_function(age)", "no_such_function"),
        ("compute.age", "max(age)", "cannot be used"),
        ("compute.age", "unnest([1, 2])", "one value for each row"),
    ],
)
def test_a_bad_expression_is_refused_by_its_name(setting, sql, cause, folder):
    said = causes(errors(write(folder, mapping=f'events.{setting} = "{sql}"')))
    assert f"`events.{setting}`" in said and cause in said


def test_a_function_cannot_read_another_file(warehouse, folder):
    (other := write(folder).parent / "other.csv").write_text("other_heading\n1\n")
    plan = f"json_serialize_plan('from read_csv(''{other}'')')"
    warehouse.load(folder, mapping={"events": {"compute": {"address": plan}}})
    [found] = column(warehouse, "select distinct address from card_identities")
    assert "disabled by configuration" in found and "other_heading" not in found


@pytest.mark.parametrize(
    ("sql", "rows"),
    [("status::integer", [2, 3, 5, 6]), ("if(coded_age like 'A%', error(coded_age), 1)", [3])],
)
def test_a_bad_value_is_refused_by_its_row_and_not_shown(sql, rows, folder):
    mapping = {"events": {"compute": {"area": "zone || psu", "age": sql}}}
    found = errors(write(folder, events=EXPORT), mapping=mapping)
    assert [(each.file, each.row) for each in found] == [("events.csv", row) for row in rows]
    assert "events.compute.age" in found[0].cause and "Amina" not in repr(found)


def test_an_expression_at_the_top_must_fit_some_table(folder):
    assert "applies to no table" in causes(errors(write(folder), mapping={"where": "staus = 'ok'"}))
    people = SMALL["population"].replace("count", "n")
    said = causes(warnings(write(folder, population=people), mapping={"where": "sex = 'male' or n = '610'"}))
    assert "was not applied, as the table lacks n" in said


def test_a_moment_that_has_lost_its_clock_gets_a_warning(folder):
    write(folder, events="system,event,area,sent\nLR,birth,001,1590000000\n")
    moment = "to_timestamp(sent::bigint)"
    for sql, is_warned in ((moment, True), (f"timezone('Asia/Dhaka', {moment})", False)):
        said = causes(warnings(folder, mapping={"events": {"compute": {"date": sql}}}))
        assert ("dated in UTC" in said) == is_warned

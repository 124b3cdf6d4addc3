"""Rounds that do not start on 1 January, and dates that no round can have yet."""

from datetime import date

import pytest

from tests.loading.rounds import causes, column, errors, rows_by_cause, warnings, write

JULY = "year,starts_on\n2020,2020-07-01\n"


def cards(columns, *cells):
    return f"system,event,area,{columns}\n" + "".join(f"LR,birth,001,{each}\n" for each in cells)


def test_a_card_goes_to_the_round_that_its_date_falls_in(warehouse, folder):
    dates = ["2020-07-01,", "2021-06-30,", "2021-01-05,2020", "2021-01-05,2021", ",FY 2020-21", "2021-07-01,"]
    report = warehouse.load(write(folder, rounds=JULY, events=cards("date,year", *dates)))
    assert column(warehouse, "select year from event_cards order by card") == [2020] * 5 + [2021]
    assert column(warehouse, "select starts_on from rounds order by 1") == [
        date(2020, 7, 1),
        date(2021, 7, 1),
    ]
    assert rows_by_cause(report.warnings, "outside the rounds") == [7]

    again = write(folder / "again", events=cards("date", "2021-03-01"), population=None)
    said = causes(warehouse.load(again, replace=True, dry_run=True).warnings)
    assert "starts_on = 2021-07-01" in said and "before the twelve months from 2020-07-01 are over" in said


@pytest.mark.parametrize("year_of_march", [2020, 2021])
def test_beside_a_month_the_year_is_the_calendars_or_the_rounds(year_of_march, warehouse, folder):
    events = cards("year,month", "2020,7", "2020,9", f"{year_of_march},3")
    report = warehouse.load(write(folder, rounds="year,starts_on\n2020,2020-07-16\n", events=events))
    assert report.years == [2020]
    stored = column(warehouse, "select event_date from event_cards order by 1")
    assert stored == [date(2020, 7, 16), date(2020, 9, 15), date(2021, 3, 15)]
    assert ("read as the round's" in causes(report.warnings)) == (year_of_march == 2020)


def test_starts_and_dates_that_fit_no_round_are_refused(folder):
    events = cards("date,year", "2019-05-05,", "2020-03-01,", "2020-08-01,", "2021-08-01,2020")
    found = errors(write(folder, rounds=JULY + "2019,\n2022,2021-07-01\n", events=events))
    assert rows_by_cause(found, "between the end of one round") == [3]
    assert rows_by_cause(found, "not in the row's year") == [5]
    assert rows_by_cause(found, "the year in which it starts") == [4]


def test_real_cards_in_the_future_get_a_warning(folder):
    write(folder, events=cards("date", "2080-02-11"), population=None)
    assert "another calendar (2080 in Nepal" in causes(warnings(folder))
    assert (
        warnings(
            write(
                folder,
                events=cards("date", "2080-02-11"),
                population=None,
                rounds="year,simulated\n2080,yes\n",
            )
        )
        == []
    )

"""Ages from several columns and from dates of birth, codes for unknown, and what no message may show."""

from datetime import date

import pytest

from tests.loading.rounds import causes, column, errors, rows_by_cause, warnings, write

AGES = "select age_from, age_days_from, age_days_to from event_cards where card like '{}%' order by card_id"
UNKNOWN_DAYS = (None, None)
# For each file, its columns and what each row must give.
FILES = {
    "days": {
        "age,age_days": None,
        "0,3": (0, 3, 3),
        ",99": (0, 99, 99),
        "0,365": (0, 364, 364),
        "0,7-27": (0, 7, 27),
        "0,": (0, *UNKNOWN_DAYS),
        "0,999": (0, *UNKNOWN_DAYS),
        "1,400": (1, *UNKNOWN_DAYS),
        "60,0": (60, *UNKNOWN_DAYS),
        "3 weeks,": (0, 21, 27),
    },
    "remainders": {
        "age,age_months,age_days": None,
        "2,6,10": (2, *UNKNOWN_DAYS),
        "0,0,10": (0, 10, 10),
        "0,1,5": (0, 33, 33),
        "0,0,": (0, 0, 27),
        "0,99,99": (0, *UNKNOWN_DAYS),
        ",,": (None, *UNKNOWN_DAYS),
    },
    "units": {
        "age,age_unit": None,
        "2,weeks": (0, 14, 20),
        "18,months": (1, *UNKNOWN_DAYS),
        "4,h": (0, 0, 0),
    },
    "born": {
        "age,birth_date": None,
        ",2020-02-27": (0, 3, 3),
        ",2019-03-02": (0, 364, 364),
        ",2019-03-01": (1, *UNKNOWN_DAYS),
        ",1960-03-02": (59, *UNKNOWN_DAYS),
        ",2020-02": (0, *UNKNOWN_DAYS),
        ",25/12/49": (70, *UNKNOWN_DAYS),
        "60,1960-03-02": (60, *UNKNOWN_DAYS),
        "55-59,1960-03-02": (59, *UNKNOWN_DAYS),
        "0 months,2020-02-20": (0, 10, 10),
    },
}


def deaths(columns, *cells, card=""):
    rows = (f"{card}{number},LR,death,001,2020-03-01,{each}\n" for number, each in enumerate(cells))
    return f"card,system,event,area,date,{columns}\n" + "".join(rows)


def test_ages_in_any_form(warehouse, folder):
    births = "system,event,area,birth_date,mother_birth_date\nLR,birth,001,2020-05-01,1995-05-02\n"
    people = (
        "year,area,sex,Date of birth\n2020,001,f,1990-07-01\n2020,001,f,1990-07-02\n2020,001,f,2020-11-30\n"
    )
    files = {f"cards_{name}": deaths(*rows, card=name) for name, rows in FILES.items()}
    write(folder, events=None, population=people, cards_births=births, **files)
    report = warehouse.load(folder, mapping={"events": {"file": "cards_*"}})
    for name, rows in FILES.items():
        assert column(warehouse, AGES.format(name)) == list(rows.values())[1:], name
    born = (
        "select event_date, age_from, mother_age_to, mother_birth_date from event_cards join card_identities"
    )
    assert column(warehouse, f"{born} using (card_id) where event = 'birth'") == [
        (date(2020, 5, 1), None, 24, date(1995, 5, 2))
    ]
    assert column(warehouse, "select age_to from population_counts order by 1") == [0, 29, 30]
    for said in (
        "one year off",
        "lacks its day",
        "after the middle",
        "two digits",
        "99 months was read as unknown",
    ):
        assert said in causes(report.warnings)


@pytest.mark.parametrize(
    ("columns", "sound", "contradictory"),
    [
        ("age,age_months", ["1,18", "0,3"], ["0,18", "5,3", "2,18"]),
        ("age,age_days", ["0,200"], ["0,400", "30,3", "3 months,3"]),
        ("age_months,age_days", ["2,70", "0,20"], ["5,3", "0,100"]),
        ("age,age_days,birth_date", ["0,3,2020-02-27"], ["5,,1960-01-01", "0,3,2020-01-01"]),
    ],
)
def test_ages_that_contradict_each_other_are_refused(columns, sound, contradictory, folder):
    found = errors(write(folder, events=deaths(columns, *sound, *contradictory)))
    assert rows_by_cause(found, "contradict") == [2 + len(sound) + n for n in range(len(contradictory))]
    assert len(found) == len(contradictory)


def test_piles_at_other_missing_codes_load_with_a_warning(folder):
    counts = dict.fromkeys(range(80, 98), 12) | {88: 90, 96: 200}
    write(
        folder,
        population="year,area,sex,age,count\n" + "".join(f"2020,001,m,{a},{n}\n" for a, n in counts.items()),
    )
    found = warnings(folder)
    assert [each.value for each in found] == ["88", "96"]
    assert all("`missing`" in each.cause for each in found)
    assert warnings(folder, mapping={"missing": [88], "codes": {"age": {"96": "96"}}}) == []


def test_a_pile_at_99_loads_only_if_the_ages_may_end_there(folder):
    nineties = "year,area,sex,age,count\n" + "".join(f"2020,001,m,{age},100\n" for age in range(90, 99))
    assert "pile up at 99" in causes(warnings(write(folder, population=nineties + "2020,001,m,99,300\n")))
    assert "pile up at 99" in causes(errors(write(folder, population=nineties + "2020,001,m,99,500\n")))


def test_no_message_shows_what_identifies_a_person(folder):
    cells = [
        f"Amina{'h' * 10_000},1961-02-03,",
        "Amina,1961-02-30,",
        "Amina,2021-02-03,",
        "Amina,1861-02-03,1961-13-45",
    ]
    write(folder, events=deaths("name,birth_date,married_on", *cells))
    found = errors(folder, mapping={"identifiers": {"married_on": "date"}})
    assert sorted({each.row for each in found}) == [2, 3, 4, 5]
    found += errors(write(folder, events="LR,death,001,Amina,1961-02-03\nLR,death,001,Karim,1961-02-04\n"))
    assert [word for word in ("Amina", "1961", "2021", "1861") if word in repr(found)] == []


def test_a_name_in_a_wrong_column_is_not_shown_though_a_code_is(folder):
    rows = ["45,Amina Khatun,f", "Karim Mia,4x,Karim", *["Rahim,7,homme"] * 5]
    found = errors(write(folder, events=deaths("Full name,age,sex", *rows)))
    assert rows_by_cause([each for each in found if each.value is None], "") == [2, 3]
    assert {each.value for each in found} == {None, "4x", "homme"}

"""Ordinary forms load as the clean ones do, and doubtful ones are settled by the file or refused."""

from datetime import date

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from pgedb import Warehouse
from pgedb.loaders.readers.table import TextTable
from pgedb.loaders.staging import raw
from tests.loading.rounds import SMALL, causes, column, content, errors, warnings, write

EVENTS, PEOPLE, AREAS, STRATA = (SMALL[name] for name in ("events", "population", "areas", "strata"))
SAME = {
    "title, blanks and footnote": {
        "population": "Table 3. Population\n\n"
        + PEOPLE.replace("600\n", "600\n\n,,,,\n")
        + "Source: survey\n"
    },
    "case and padding": {
        "events": EVENTS.replace("card,system", " Card , SYSTEM").replace("LR,birth", " lr , Birth."),
        "areas": AREAS.replace("002,North,1,LR+CS", "002,NORTH,1.0,cs + lr"),
    },
    "initials and padded matches": {"events": EVENTS.replace(",male", ",M").replace("23,M1", "23.0, m1 ")},
    "decimal commas": {"areas": AREAS.replace(",", ";").replace("1200", "1.200,0")},
    "thousands points": {"strata": STRATA.replace(",", ";").replace("50000", "50.000")},
    "month first": {"events": EVENTS.replace("2020-03-25", "3/25/2020").replace("2020-11-02", "11/2/2020")},
    "two-digit years": {
        "events": EVENTS.replace("2020-03-25", "25/03/20").replace("2020-11-02", "02-Nov-20")
    },
    "serial dates": {"events": EVENTS.replace("2020-03-25", "43915")},
    "a legend in the heading": {
        "population": PEOPLE.replace("sex", "Sex (1=F; 2=M)").replace("female", "1").replace("male", "2")
    },
    "zeros lost in areas": {"areas": AREAS.replace("\n00", "\n")},
    "zeros lost in population": {"population": PEOPLE.replace(",00", ",")},
    "a repeated header": {"population": PEOPLE.replace("610\n", "610\nyear,area,sex,age,count\n")},
    "totals that add up": {
        "population": PEOPLE + "2020,001,Both sexes,All ages,1210\n2020,002,male,Total,880\nTotal,,,,2090\n",
        "areas": AREAS + "TOTAL,,,,2900\n",
        "events": EVENTS + "Total,,,,,,70,45,\n",
    },
    "age subtotals": {
        "population": PEOPLE + "2020,001,male,0-4,600\n2020,001,male,0-14,600\n2020,002,male,0-14,880\n"
    },
    "a total that sums every number": {"population": PEOPLE + "Total,4,,35,2090\n"},
    "a line break in a cell": {"areas": AREAS.replace("001,North", '001,"North\n"')},
    "a code with an exponent": {"strata": STRATA.replace("North,1", "North,1E+0")},
    "no year beside one round": {"population": PEOPLE.replace("year,", "").replace("2020,", "")},
    "utf-16 without a mark": {"events": EVENTS.encode("utf-16-le")},
    "old line ends and a sep line": {"events": ("sep=|\n" + EVENTS.replace(",", "|")).replace("\n", "\r")},
    "a stray word for no match": {"events": EVENTS.replace("70,,", "70,n/a,NA")},
}


@pytest.mark.parametrize("form", SAME)
def test_an_ordinary_form_loads_the_same(form, small_content, warehouse, folder):
    warehouse.load(write(folder, **SAME[form]))
    assert content(warehouse) == small_content


def test_large_files_may_have_all_the_same_forms(small_content, warehouse, folder, monkeypatch):
    monkeypatch.setattr(raw, "LARGE_ROWS", 0)
    people = "Table 3,,,,\n" + SAME["totals that add up"]["population"] + ",,,,\nSource: survey,,,,\n"
    warehouse.load(write(folder, **SAME["case and padding"], population=people))
    assert content(warehouse) == small_content


def test_a_mapping_is_found_in_any_letter_case_and_may_be_pasted_from_a_page(folder):
    write(folder, events=EVENTS.replace("system", "list")).joinpath("Mapping.TOML").write_text(
        'columns.system\u00a0=\u00a0"list"', encoding="utf-8"
    )
    assert warnings(folder) == []


def people_aged(*ages):
    return "year,area,sex,age,count\n" + "".join(f"2020,001,male,{age},10\n" for age in ages)


def stored_ages(warehouse):
    return column(warehouse, "select age_from, age_to from population_counts order by 1")


DOUBTFUL = {
    "date order": (
        {"events": EVENTS.replace("2020-11-02", "02/11/2020")},
        ("date_order", 'date_order = "day-first"'),
        ("select event_date from event_cards where card = 'L2'", [date(2020, 11, 2)]),
    ),
    "century": (
        {"events": "system,event,area,date\nLR,birth,001,25/03/62\n", "population": None},
        ("century", "century = 1900"),
        ("select year from rounds", [1962]),
    ),
    "sex codes": (
        {"events": EVENTS.replace("female", "1").replace("male", "2")},
        ("[codes.sex]", '[codes.sex]\n1 = "female"\n2 = "male"'),
        ("select sex from event_cards order by card", ["male", "male", "female"]),
    ),
    "a pile that means unknown": (
        {"population": people_aged(30, 99)},
        ("missing", "missing = [99]"),
        ("select age_from from population_counts order by 1", [30, None]),
    ),
    "a pile that is real": (
        {"population": people_aged(30, 98)},
        ("[codes.age]", '[codes.age]\n98 = "98"'),
        ("select age_from from population_counts order by 1", [30, 98]),
    ),
    "a date among single ages": (
        {"population": people_aged(3, 7, "5-Sep")},
        ("[codes.age]", '[codes.age]\n"5-Sep" = "5-9"'),
        ("select age_to from population_counts order by 1", [3, 7, 9]),
    ),
    "a total that does not add up": (
        {"population": PEOPLE + "Total,,,,3000\n"},
        ("skip_totals", "skip_totals = true"),
        ("select sum(count) from population_counts", [2090]),
    ),
    "a weight with three decimals": (
        {"areas": AREAS.replace("population", "weight").replace(",", ";").replace("1200", "1,200")},
        ("decimal_mark", 'decimal_mark = ","'),
        ("select min(weight) from sample_areas", [1.2]),
    ),
    "a code page": (
        {"events": "system,event,area,year,name\nLR,birth,001,2020,محمد اقبال\n".encode("cp1256")},
        ("encoding", 'encoding = "cp1256"'),
        ("select name from card_identities", ["محمد اقبال"]),
    ),
    "counts under an unknown heading": (
        {"population": people_aged(*range(110)).replace("count", "enumerated")},
        ("[population.columns]", '[population.columns]\ncount = "Enumerated"'),
        ("select sum(count) from population_counts", [1100]),
    ),
    "a mark for one sex": (
        {"population": "year,area,female,age\n2020,001,1,30\n2020,001,0,31\n"},
        ("[population.columns]", 'population.columns.sex = "female"\ncodes.sex = {0 = "male", 1 = "female"}'),
        ("select sex from population_counts order by age_from", ["female", "male"]),
    ),
    "zero for no match": (
        {"events": EVENTS.replace("70,,", "70,,0") + "L3,LR,death,002,2020-01-20,male,4,,0\n"},
        ("[missing]", "[missing]\nmatch = [0]"),
        ("select count(*) from matches", [1]),
    ),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_a_doubt_is_refused_with_the_setting_that_resolves_it(case, warehouse, folder):
    tables, (named, setting), (query, expected) = DOUBTFUL[case]
    assert named in causes(errors(write(folder, **tables)))
    warehouse.load(write(folder, **tables, mapping=setting))
    assert column(warehouse, query) == expected


@pytest.mark.parametrize(
    ("ages", "stored", "said"),
    [
        (
            ["0", "4-Jan", "2024-09-05", "Oct-14", "15-19"],
            [(0, 0), (1, 4), (5, 9), (10, 14), (15, 19)],
            "restored",
        ),
        (["0-1", "1-5", "5-10", "10-15"], [(0, 0), (1, 4), (5, 9), (10, 14)], "next begins"),
        (["66-70", "over 70", "999"], [(66, 70), (71, None), (None, None)], "unknown"),
    ],
)
def test_the_column_settles_its_ages_and_the_load_says_so(ages, stored, said, warehouse, folder):
    assert said in causes(warehouse.load(write(folder, population=people_aged(*ages))).warnings)
    assert stored_ages(warehouse) == stored


def test_old_people_are_no_pile(warehouse, folder):
    assert warehouse.load(write(folder, population=people_aged(*range(88, 102))), dry_run=True).warnings == []


def test_dates_half_converted_by_a_spreadsheet_are_refused(folder):
    dates = [f"2020-{day:02}-03" for day in range(1, 13)] + ["13/03/2020", "27/03/2020"]
    events = "system,event,area,date\n" + "".join(f"LR,birth,001,{each}\n" for each in dates)
    assert "swapped" in causes(errors(write(folder, events=events)))


def test_an_extension_follows_the_date_order_of_the_cards(warehouse, folder):
    areas = "area,province,stratum,systems,population,population_before_extension,extended_on\n"
    areas += "001,North,1,LR+CS,1200,1000,01/07/2020\n002,North,1,LR+CS,900,,\n"
    report = warehouse.load(write(folder, areas=areas, events=EVENTS.replace("2020-03-25", "25/03/2020")))
    assert "day-first" in causes(report.warnings)
    assert column(warehouse, "select max(extended_on) from sample_areas") == [date(2020, 7, 1)]


def test_dates_and_ages_in_several_columns(warehouse, folder):
    events = (
        "system,event,area,year,month,day,age,age_unit\n"
        "LR,death,001,2020,March,9,3,months\nLR,death,001,2020,4,,3,years\nLR,death,001,2020,,,400,days\n"
    )
    warehouse.load(write(folder, events=events))
    assert column(
        warehouse, "select event_date, date_precision, age_from from event_cards order by card"
    ) == [
        (date(2020, 3, 9), "day", 0),
        (date(2020, 4, 15), "month", 3),
        (None, None, 1),
    ]


def test_births_and_deaths_in_files_of_their_own(warehouse, folder):
    cards = "system,area\nboth,001\n"
    warehouse.load(write(folder, events=None, **{"Births 2020": cards, "deaths_2020": cards}))
    assert column(warehouse, "select year, event from matches order by 2") == [
        (2020, "birth"),
        (2020, "death"),
    ]


def test_text_stays_text(warehouse, folder):
    name = "O'Neil\"); drop table rounds; -- রহিম"
    cards = pd.DataFrame(
        {"system": "LR", "event": "birth", "area": "007", "year": 2020, "name": [name, "'=1+1"]}
    )
    cards.to_csv(
        write(folder / "a [1] *", strata=None, areas=None, population=None) / "events.csv", index=False
    )
    warehouse.load(folder / "a [1] *")
    assert column(warehouse, "select name from card_identities order by card_id") == [name, "=1+1"]
    assert column(warehouse, "select area from sample_areas") == ["007"]


def sheet_of(rows, path, *merges):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    book.save(path)


def test_merged_cells_and_a_header_of_two_rows(warehouse, folder):
    rows = [
        ["Year", "Area", "Age (years)", "Counted", None],
        [None, None, None, "Males", "Females"],
        [2020, 1, "Under 1", 5, 6],
        [None, None, "1 & over", 70, "-"],
    ]
    sheet_of(rows, write(folder, population=None) / "population.xlsx", "D1:E1", "A3:A4", "B3:B4")
    warehouse.load(folder)
    assert column(warehouse, "select sex, age_from, count from population_counts order by 1, 2") == [
        ("female", 0, 6),
        ("female", 1, 0),
        ("male", 0, 5),
        ("male", 1, 70),
    ]


def test_a_spreadsheet_error_is_not_a_blank(folder):
    rows = [["year", "area", "sex", "age", "count"], [2020, 1, "m", 1, "#DIV/0!"], [2020, 1, "f", 1, "=2+2"]]
    sheet_of(rows, write(folder, population=None) / "population.xlsx")
    found = [(each.file, each.sheet, each.row, each.column) for each in errors(folder)]
    assert found == [("population.xlsx", "Sheet", 2, "count"), ("population.xlsx", "Sheet", 3, "count")]


def test_value_labels_of_ages_and_named_areas(warehouse, folder):
    people = pd.DataFrame({"year": 2020, "area": [1, 1, 2], "sex": [1, 9, 2], "age": [40, 95, 98]})
    labels = {
        "area": {1: "Hill village", 2: "River village"},
        "sex": {1: "Male", 2: "Female", 9: "Not stated"},
        "age": {95: "95+", 98: "Don't know"},
    }
    path = write(folder, population=None) / "population.sav"
    pyreadstat.write_sav(people, str(path), variable_value_labels=labels)
    warehouse.load(folder)
    assert [row[1:5] for row in content(warehouse)["people"]] == [
        ("001", "male", 40, 40),
        ("001", None, 95, None),
        ("002", "female", None, None),
    ]


def test_labels_that_describe_codes_do_not_merge_them(warehouse, folder):
    areas = pd.DataFrame({"area": [1, 2], "province": 7, "stratum": [1, 2], "systems": "LR+CS", "weight": 9})
    labels = {
        "area": {1: "Alipur", 2: "Alipur"},
        "stratum": {1: "Rural", 2: "Rural"},
        "province": {7: "North"},
    }
    path = write(folder, areas=None, strata=None) / "areas.dta"
    pyreadstat.write_dta(areas, str(path), variable_value_labels=labels)
    warehouse.load(folder)
    placed = column(warehouse, "select province, stratum, area from round_areas order by area")
    assert placed == [("North", "1", "001"), ("North", "2", "002")]


def test_a_mapping_cannot_contradict_value_labels(folder):
    path = write(folder, population=None, mapping='codes.sex = {1 = "male", 2 = "female"}') / "population.dta"
    people = pd.DataFrame({"year": 2020, "area": "001", "sex": [1, 2], "age": 30})
    pyreadstat.write_dta(people, str(path), variable_value_labels={"sex": {1: "Female", 2: "Male"}})
    assert "labels 1 as female" in causes(errors(folder))


@pytest.mark.parametrize("suffix", ["xlsx", "dta"])
def test_a_decimal_comma_does_not_touch_real_numbers(suffix, warehouse, folder):
    areas = pd.DataFrame({"area": [1, 2], "province": "N", "stratum": 1, "systems": "LR+CS", "weight": 1.125})
    path = write(folder, areas=None, strata=None, mapping='decimal_mark = ","') / f"areas.{suffix}"
    areas.to_excel(path, index=False) if suffix == "xlsx" else areas.to_stata(path, write_index=False)
    warehouse.load(folder)
    assert column(warehouse, "select distinct weight from sample_areas") == [1.125]
    assert column(warehouse, "select file from load_files where input_table = 'mapping'") == ["mapping.toml"]


def test_a_stata_month(warehouse, folder):
    cards = pd.DataFrame({"system": ["LR"], "event": "birth", "area": "001", "date": 60 * 12 + 2})
    pyreadstat.write_dta(
        cards, str(write(folder, events=None) / "events.dta"), variable_format={"date": "%tm"}
    )
    warehouse.load(folder)
    assert column(warehouse, "select event_date, date_precision from event_cards") == [
        (date(2020, 3, 15), "month")
    ]


def test_one_file_of_any_name_is_the_events(warehouse, folder):
    assert (
        warehouse.load(write(folder, cards=EVENTS) / "cards.csv", dry_run=True).rounds[0].matched_pairs == 1
    )


def test_a_plain_table_keeps_its_rows_numbers(tmp_path):
    (tmp_path / "rates.csv").write_text("Rates, 1962\n\nAge;Death Rate\n0; 0,1\n\n1-4;\n", encoding="utf-16")
    table = TextTable.from_source(tmp_path / "rates.csv", ["age", "death_rate"]).cells
    assert table.fillna("").to_dict("index") == {
        4: {"age": "0", "death_rate": "0,1"},
        6: {"age": "1-4", "death_rate": ""},
    }


@pytest.mark.parametrize("odd_line", ["", '2020,"001",male,0,0\r\n', "2020,001,male,0,0,\r\n"])
def test_a_large_file_of_people_is_summed_whatever_its_last_lines(odd_line, folder, monkeypatch):
    monkeypatch.setattr(raw, "LARGE_ROWS", 0)
    people = (PEOPLE + "2020,001,male,0,2\n" * 6000).replace("\n", "\r\n") + odd_line
    report = Warehouse(folder / "none.duckdb").load(write(folder, population=people), dry_run=True)
    assert report.rounds[0].people == 2090 + 12000

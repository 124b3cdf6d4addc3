"""Bad input is refused with its file, row and cause."""

import csv
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pgedb import Warehouse
from pgedb.loaders import LoadError, limits
from pgedb.loaders.staging import raw
from tests.loading.rounds import SMALL, causes, errors, write
from tests.support import run

EVENTS, PEOPLE, AREAS, STRATA = (SMALL[name] for name in ("events", "population", "areas", "strata"))
GAPS, FACTORS = "year,area,event,count\n", "year,deck,area,event,factor\n"


def places(problems):
    return sorted((each.file, each.row, each.column) for each in problems)


def assert_each_refused(folder, table, text, faults):
    """Each line is added to the table, and must be refused for its own cause and no other."""
    found = errors(write(folder, **{table: text + "".join(f"{line}\n" for line in faults)}))
    first = text.count("\n") + 1
    assert {each.row for each in found} == set(range(first, first + len(faults)))
    for each in found:
        assert each.file == f"{table}.csv"
        assert list(faults.values())[each.row - first] in each.cause


def test_every_faulty_card_is_reported_at_once(folder):
    faults = {
        "L3,LR,birth,009,2020-01-20,male,,20,": "Unknown area",
        "L1,LR,death,002,2020-01-20,male,5,,": "repeated",
        "C2,CS,birth,003,2020-01-20,male,,20,": "system that its area lacks",
        "B1,both,birth,003,2020-01-20,male,,20,": "system that its area lacks",
        "L4,LR,birth,001,2020-01-20,male,,20,M2": "two cards of one system",
        "L5,LR,birth,001,2020-01-20,male,,20,M2": "two cards of one system",
        "L6,XX,birth,001,2020-01-20,male,,20,": "not LR, CS or both",
        "L7,LR,marriage,001,2020-01-20,male,,20,": "not birth, death or stillbirth",
        "L8,LR,birth,001,2020-02-30,male,,20,": "no such date",
        "L9,LR,birth,001,,male,,20,": "no date and no year",
        "L10,LR,death,001,2020-01-20,male,-3,,": "from 0 to 130",
        "L13,LR,death,1.23457E+11,2020-01-20,male,3,,": "shortened",
        "L11,LR,death,,2020-01-20,male,3,,": "cannot be empty",
        "L12,LR,death,001,2020-01-20,male,3,,,extra": "more cells than the header",
        "C3,CS,death,002,2020-01-20,male,3,,M3": "a birth and a death",
    }
    assert_each_refused(folder, "events", EVENTS + "L0,LR,birth,002,2020-01-20,male,,20,M3\n", faults)


def test_every_faulty_area_is_reported_at_once(folder):
    header = "area,province,stratum,systems,population,population_before_extension,extended_on\n"
    faults = {
        "001,North,1,LR+CS,500,,": "repeated",
        "004,South,1,LR+CS,500,,": "Unknown province",
        "005,North,7,LR+CS,500,,": "Unknown stratum",
        "006,North,1,LR+CS,,,": "population or a weight",
        "007,North,1,LR+CS,0,,": "more than 0",
        "008,North,1,LR+CS,500,400,": "An extension needs",
        "009,North,1,LR+CS,500,600,2020-07-01": "larger before",
        "010,North,1,none,500,,": "cannot be empty",
    }
    assert_each_refused(
        folder, "areas", header + "001,North,1,LR+CS,500,,\n002,North,1,LR+CS,500,,\n", faults
    )


@pytest.mark.parametrize(
    ("table", "text", "faults"),
    [
        ("strata", STRATA, {"North,1,7000": "repeated", "All,1,7000": "whole country"}),
        (
            "population",
            PEOPLE,
            {
                "2020,009,male,1,5": "Unknown area",
                "2020,001,male,2,-5": "0 or more",
                "2020,001,male,3,n/a": "cannot be unknown",
                "2020,001,male,4,inf": "not a number",
                "2002,001,male,5,5": "no cards in this year",
                "20,001,male,5,5": "not a year",
            },
        ),
        (
            "survey_gaps",
            GAPS + "2020,001,birth,2\n",
            {"2020,1,birth,3": "repeated", "2020,003,birth,1": "no survey", "2019,001,birth,1": "no cards"},
        ),
        (
            "raising_factors",
            FACTORS + "2020,LR,001,birth,9\n",
            {
                "2020,LR,001,birth,8": "repeated",
                "2020,PC,001,birth,8": "Deck PC",
                "2020,CS,003,birth,8": "this deck",
            },
        ),
        ("rounds", "year,gap_match_share\n2020,0.5\n", {"2020,0.6": "repeated", "2021,75": "from 0 to 1"}),
    ],
)
def test_faults_in_the_other_tables(table, text, faults, folder):
    assert_each_refused(folder, table, text, faults)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"events": None}, "no table `events`"),
        ({"events": ""}, "empty"),
        ({"events": EVENTS.splitlines()[0]}, "no cards"),
        ({"events": EVENTS.replace("system", "source")}, "lacks the column system"),
        ({"events": EVENTS.replace("sex", "age")}, "could each be `age`"),
        ({"events": EVENTS.replace("L1", '"L1')}, "quotation mark"),
        ({"events": EVENTS.replace("L1", '"L1').replace("L2", 'L2"')}, "quotation mark"),
        ({"events": "system,event,area,year,date\nLR,birth,001,2020,2019-12-30\n"}, "not in the row's year"),
        ({"events": bytes(range(256)) * 9}, "not a text file"),
        ({"events": b"PK\x03\x04 and no more"}, "damaged"),
        ({"events": b"PAR1 and no more"}, "damaged"),
        ({"events": b"$FL2 and no more"}, "damaged"),
        ({"events_2020": EVENTS}, "could each be `events`"),
        ({"events": EVENTS.replace("L1", "L" * 10_001)}, "limit of 10,000"),
        ({"events": EVENTS + "x" * 2_000_000}, "limit of 1,000,000"),
        ({"population": PEOPLE + "2020,002,fema"}, "cut short"),
        ({"population": PEOPLE.replace("2020", "2021")}, "no cards in this year"),
        ({"strata": None}, "needs its population"),
        ({"strata": STRATA.replace("50000", "50")}, "in thousands"),
        ({"areas": None}, "no `areas`"),
        ({"areas": AREAS.replace("002", "01"), "events": EVENTS.replace("001", "1")}, "more than one area"),
        ({"copy": EVENTS, "mapping": 'events = [{file = "events.csv"}, {file = "copy.csv"}]'}, "count twice"),
        ({"mapping": "date_ordr = 1"}, "Did you mean `date_order`"),
        ({"mapping": "date_order = day-first"}, "not valid TOML"),
        ({"mapping": 'encoding = "hex"'}, "no encoding"),
        ({"mapping": "codes = 3"}, "must be a section"),
        ({"mapping": '[events.columns]\nsex = "q4"'}, "lacks the column q4"),
        ({"mapping": '[events]\nfile = "cards.csv"'}, "not there"),
    ],
)
def test_a_faulty_file_is_refused(tables, cause, folder):
    assert cause in causes(errors(write(folder, **tables)))


@pytest.mark.parametrize("blank_line", ["", "\n"])
def test_a_large_file_names_the_same_rows(blank_line, folder, monkeypatch):
    monkeypatch.setattr(raw, "LARGE_ROWS", 0)
    people = "Title\n" + PEOPLE + blank_line + "2020,009,male,1,5\n" * 2
    events = EVENTS + blank_line + "L3,LR,birth,001,2020-01-20,mail,,20,\n"
    skipped = len(blank_line)
    assert places(errors(write(folder, population=people, events=events))) == [
        ("events.csv", 5 + skipped, "sex"),
        ("population.csv", 6 + skipped, "area"),
        ("population.csv", 7 + skipped, "area"),
    ]


def test_the_command_groups_problems_and_lists_them_all_in_a_file(folder, tmp_path):
    write(folder, population=PEOPLE + "2020,=9,male,1,5\n" * 8, events=EVENTS.replace("female", "femal"))
    result = run("load", folder, "--db", tmp_path / "w.duckdb", "--problems", tmp_path / "problems.csv")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "events.csv, column sex: This is not male or female." in result.stderr
    assert "  row 4: 'femal'" in result.stderr
    assert result.stderr.count("Unknown area") == 1
    assert "and 3 more" in result.stderr
    with (tmp_path / "problems.csv").open(encoding="utf-8-sig") as file:
        listed = [(row["file"], row["row"], row["column"], row["value"]) for row in csv.DictReader(file)]
    assert sorted(listed[1:]) == sorted(("population.csv", str(row), "area", "'=9") for row in range(5, 13))


def test_the_list_of_problems_never_replaces_data(folder, tmp_path):
    result = run("load", write(folder), "--db", tmp_path / "w.duckdb", "--problems", folder / "events.csv")
    assert result.exit_code == 1
    assert (folder / "events.csv").read_text() == EVENTS


def test_a_file_past_the_limit_is_refused_unread(folder, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", len(EVENTS) - 1)
    assert "larger than the limit" in causes(errors(write(folder)))


def test_a_workbook_that_expands_too_far(folder):
    with zipfile.ZipFile(write(folder, events=None) / "events.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 60_000_000)
    assert "would expand to 60 MB" in causes(errors(folder))


JUNK = [
    b",",
    b";",
    b"\n",
    b"\r",
    b'"',
    b"\0",
    b"\xff",
    b"Total",
    b"-",
    b"99",
    b"1e400",
    b"#",
    b" ",
    b"'",
    b"\x1f",
]
EDITS = st.tuples(
    st.sampled_from(sorted(SMALL)), st.integers(0, 170), st.integers(0, 30), st.sampled_from(JUNK)
)


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(EDITS, min_size=1, max_size=6))
def test_no_damage_gives_a_traceback(folder, edits):
    tables = {name: text.encode() for name, text in SMALL.items()}
    for name, start, length, junk in edits:
        tables[name] = tables[name][:start] + junk + tables[name][start + length :]
    with suppress(LoadError):
        assert Warehouse(folder / "none.duckdb").load(write(folder, **tables), dry_run=True).years

"""Which rounds a load makes, which design they take, and what replacing and removing leave behind."""

import hashlib

import openpyxl
import pytest
from sqlalchemy import func, select

from pgedb.loaders import LoadError
from pgedb.models import Base
from tests.loading.rounds import SMALL, causes, column, content, write
from tests.support import copy_of, run

EVENTS, PEOPLE, AREAS = (SMALL[name] for name in ("events", "population", "areas"))
NO_DESIGN = {"strata": None, "areas": None}
CARDS = "card,system,event,area,date,match\n"


def of_year(year):
    return {"events": EVENTS.replace("2020", str(year)), "population": PEOPLE.replace("2020", str(year))}


@pytest.fixture
def held(small, tmp_path):
    return copy_of(small, tmp_path)


def test_loading_twice_never_doubles(held, small_content, folder):
    with pytest.raises(LoadError, match=r"already holds 2020.*--replace"):
        held.load(write(folder))
    assert content(held) == small_content
    assert held.load(folder, replace=True).rounds[0].replaced
    assert content(held) == small_content
    assert column(held, "select count(*) from sample_areas") == [3]


def test_a_refusal_and_a_dry_run_change_no_byte(held, folder):
    before = held.location.path.read_bytes()
    result = run("load", write(folder), "--replace", "--dry-run", "--db", held.location.path)
    assert "Would replace 2020: 2 LR cards, 1 CS cards, 1 matched pairs, 2,090 people." in result.stdout
    with pytest.raises(LoadError):
        held.load(write(folder, events=EVENTS.replace("002", "009")), replace=True)
    assert held.location.path.read_bytes() == before


def test_a_dry_run_creates_nothing(folder, tmp_path):
    assert run("load", write(folder), "--dry-run", "--db", tmp_path / "new" / "w.duckdb").exit_code == 0
    assert not (tmp_path / "new").exists()


def test_provenance(small):
    assert column(small, "select file, sha256, row_count from load_files order by file") == [
        (f"{name}.csv", hashlib.sha256(text.encode()).hexdigest(), text.count("\n") - 1)
        for name, text in sorted(SMALL.items())
    ]


def test_a_round_without_a_design_takes_its_own_or_the_nearest(held, folder):
    held.load(write(folder / "a", **of_year(2024), areas=AREAS.replace("1200", "1500")))
    for year, options in ((2022, {}), (2025, {}), (2022, {"replace": True})):
        report = held.load(write(folder / "b", **of_year(year), **NO_DESIGN), **options)
    assert "2022 takes the design of 2022" in causes(report.warnings)
    sizes = column(held, "select year, area_population from round_areas where area = '001' order by 1")
    assert sizes == [(2020, 1200), (2022, 1200), (2024, 1500), (2025, 1500)]


def test_an_inherited_design_is_enforced(held, folder):
    with pytest.raises(LoadError, match="not in the design of 2020"):
        held.load(write(folder, events=CARDS + "1,LR,birth,009,2021-01-20,\n", population=None, **NO_DESIGN))


def test_an_assumed_design_is_announced_and_not_handed_on(warehouse, folder):
    assert "weight 1" in causes(warehouse.load(write(folder / "a", **NO_DESIGN)).warnings)
    warehouse.load(
        write(folder / "b", events=CARDS + "1,LR,birth,X,2021-01-20,\n", population=None, **NO_DESIGN)
    )
    assert column(
        warehouse, "select year, province, area, systems, weight from round_areas order by 1, 3"
    ) == [
        (2020, "Sample", "001", "LR+CS", 1),
        (2020, "Sample", "002", "LR+CS", 1),
        (2021, "Sample", "X", "LR+CS", 1),
    ]


def test_codes_and_match_values_may_be_reused_each_year(warehouse, folder):
    lone = "L8,LR,birth,001,2020-05-20,male,,22,M9\nC8,CS,birth,001,2021-05-20,male,,22,M9\n"
    events = EVENTS + EVENTS.replace("2020", "2021").partition("\n")[2] + lone
    report = warehouse.load(write(folder, events=events))
    assert content(warehouse)["matches"] == [(2020, "L1", "C1", 2020), (2021, "L1", "C1", 2021)]
    assert [each.row for each in report.warnings if "No other card" in each.cause] == [8, 9]


def test_removing_a_round_unlinks_its_neighbour(warehouse, folder):
    events = CARDS + "1,LR,birth,001,2020-12-31,M\n2,CS,birth,002,2021-01-01,M\n"
    warehouse.load(write(folder, events=events))
    assert content(warehouse)["matches"] == [(2020, "1", "2", 2021)]
    revision = column(warehouse, "select revision from rounds where year = 2020")
    assert run("remove", 2021, "--db", warehouse.location.path).stdout == "Removed 2021.\n"
    assert column(warehouse, "select count(*) from card_links") == [0]
    assert column(warehouse, "select card from event_cards") == ["1"]
    assert column(warehouse, "select revision from rounds") != revision


def test_removing_the_last_round_leaves_only_the_record_of_loads(held):
    refused = run("remove", 2020, 1999, "--db", held.location.path)
    assert (refused.exit_code, column(held, "select year from rounds")) == (1, [2020])
    run("remove", "--year", 2020, "--db", held.location.path)
    with held.session() as session:
        tables = Base.metadata.sorted_tables
        filled = {table.name for table in tables if session.scalar(select(func.count()).select_from(table))}
    assert filled == {"loads", "load_files", "warehouse_settings"}


def test_a_stray_card_cannot_replace_a_round(warehouse, folder):
    def cards(*counted):
        return "system,event,area,year,count\n" + "".join(f"LR,birth,001,{y},{n}\n" for y, n in counted)

    warehouse.load(write(folder, events=cards((2020, 500)), population=None))
    write(folder, events=cards((2021, 500), (2020, 1)), population=None)
    with pytest.raises(LoadError, match="stray card"):
        warehouse.load(folder, replace=True)
    assert "left out" in causes(warehouse.load(folder, years=2021).warnings)
    assert column(warehouse, "select year, count from event_cards order by 1") == [(2020, 500), (2021, 500)]


def test_a_replace_says_what_it_drops(held, folder):
    report = held.load(write(folder, population=None), replace=True, dry_run=True)
    assert "drops what the input lacks: its population" in causes(report.warnings)


def test_settings_gaps_and_factors_are_stored(warehouse, folder):
    write(
        folder,
        events=EVENTS.replace("M1", ""),
        rounds="year,false_nonmatch_share,estimator,simulated,matched\n2020,5%,Pooled by stratum,TRUE,yes\n",
        survey_gaps="year,area,event,count\n2020,001,birth,2.5\n",
        raising_factors="year,deck,area,event,factor\n2020,PC,002,population,17.5\n",
    )
    assert warehouse.load(folder).warnings == []
    settings = "select false_nonmatch_share, gap_match_share, estimator, simulated, matched from rounds"
    assert column(warehouse, settings) == [(0.05, 0.75, "pooled-by-stratum", True, True)]
    assert column(warehouse, "select count from survey_gaps") == [2.5]
    assert column(warehouse, "select area, factor from raising_factors where source = 'given'") == [
        ("002", 17.5)
    ]


def test_what_is_not_read_is_named(warehouse, folder):
    write(folder, events=EVENTS.replace("mother_age", "mothr_age"), populaton=PEOPLE, population=None)
    said = causes(warehouse.load(folder, dry_run=True).warnings)
    assert "mothr_age (is it `mother_age`?)" in said
    assert "populaton.csv" in said


def test_the_template_loads_once_filled_in(small_content, warehouse, folder):
    assert run("template", folder).exit_code == 0
    assert "never overwrites" in run("template", folder).stderr
    book = openpyxl.load_workbook(folder / "round.xlsx")
    for name, text in SMALL.items():
        headings, (header, *rows) = [cell.value for cell in book[name][1]], text.splitlines()
        for row in rows:
            cells = dict(zip(header.split(","), row.split(","), strict=True))
            book[name].append([cells.get(heading) or None for heading in headings])
    book.save(folder / "round.xlsx")
    assert warehouse.load(folder).warnings == []
    assert content(warehouse) == small_content


def test_every_example_in_the_templates_mapping_is_valid(folder):
    from pgedb.loaders.mapping import read_mapping

    run("template", folder)
    lines = (folder / "mapping.toml").read_text().splitlines()
    (folder / "mapping.toml").write_text(
        "\n".join(each[2:] for each in lines if " = " in each or "# [" in each)
    )
    register, survey = read_mapping(folder / "mapping.toml").for_table("events")
    assert (register.constants, survey.codes["sex"]["2"]) == ({"system": "LR"}, "female")

"""Each kind of export holds the warehouse's figures, and nothing that was not asked for."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest

from pgedb.db import round_batches
from pgedb.db.views import view_definitions
from pgedb.export import export, workbook
from pgedb.services.demography import life_tables
from pgedb.services.publication.results import copied_results
from pgedb.version import VERSION
from tests.sharing.rounds import FORMULA, SECRETS, assert_same_rows, frames, named_round
from tests.support import copy_of, run

KEYS = ["year", "province", "series", "basis", "indicator", "sex", "age_group"]
KINDS = {"results.duckdb": (), "results.xlsx": (), "parquet": (), "csv": ("--format", "csv")}


def tables_of(path):
    if path.suffix == ".xlsx":
        return pd.read_excel(path, sheet_name=None, engine="calamine")
    with duckdb.connect(path, read_only=True) if path.is_file() else duckdb.connect() as connection:
        if path.is_file():
            return {name: connection.table(name).df() for (name,) in connection.sql("show tables").fetchall()}
        readers = {".csv": pd.read_csv, ".parquet": lambda file: connection.read_parquet(str(file)).df()}
        return {file.stem: readers[file.suffix](file) for file in path.iterdir() if file.suffix in readers}


def exported(warehouse, path, *options):
    result = run("export", path, *options, "--db", warehouse.location.path)
    assert result.exit_code == 0, result.output
    return path


def all_text(path):
    return " ".join(table.to_csv() for table in tables_of(path).values())


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory, pge):
    return exported(pge, tmp_path_factory.mktemp("snapshot") / "results.duckdb")


@pytest.fixture(scope="module")
def named_exports(tmp_path_factory, quick_named):
    folder = tmp_path_factory.mktemp("exports")
    return {kind: exported(quick_named, folder / kind, *options) for kind, options in KINDS.items()}


@pytest.fixture(scope="module")
def named_estimates(named):
    return named.query("select * from estimates")


@pytest.mark.parametrize("kind", KINDS)
def test_figures_keep_their_precision_and_every_table_is_described(named_exports, named_estimates, kind):
    tables = tables_of(named_exports[kind])
    found = (
        tables["estimates"].replace(f"'{FORMULA}", FORMULA).merge(named_estimates, on=KEYS, validate="1:1")
    )
    assert len(found) == len(named_estimates)
    for column in ("estimate", "se"):
        expected = pytest.approx(found[f"{column}_y"].tolist(), rel=1e-9, nan_ok=True)
        assert found[f"{column}_x"].tolist() == expected
    assert tables["fact_life_tables"]["ex"].count() > 0 < tables["fact_mortality"]["se"].count()
    assert set(tables["data_dictionary"]["table_name"]) == set(tables)
    assert tables["data_dictionary"]["description"].notna().all()


@pytest.mark.parametrize("kind", KINDS)
def test_names_stay_out_and_a_formula_stays_text(named_exports, kind):
    path = named_exports[kind]
    tables = tables_of(path)
    text = all_text(path)
    assert not [secret for secret in SECRETS.values() if secret in text]
    assert not [name for name, table in tables.items() if {"card", "card_id", "lr_card"} & set(table)]
    assert ("'" if kind == "csv" else "") + FORMULA in set(tables["estimates"]["province"])
    if kind == "results.xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}


def test_cards_and_names_come_when_asked_and_go_with_the_next_export(tmp_path, quick_named):
    (tmp_path / "notes.txt").write_text("mine")
    with_names = all_text(exported(quick_named, tmp_path, "--names"))
    assert not [secret for secret in SECRETS.values() if secret not in with_names]
    tables = tables_of(
        exported(quick_named, tmp_path, "--cards", "--include", "capture_intervals", "--format", "csv")
    )
    assert {"event_cards", "weighted_events", "capture_intervals"} <= set(tables)
    with_cards = all_text(tmp_path)
    assert not [secret for secret in SECRETS.values() if secret in with_cards]
    assert [file.name for file in tmp_path.iterdir() if file.suffix != ".csv"] == ["notes.txt"]


def test_a_snapshot_has_commented_tables_that_say_they_are_simulated(snapshot):
    with duckdb.connect(snapshot, read_only=True) as connection:
        assert connection.sql("select view_name from duckdb_views() where not internal").fetchall() == []
        for catalogue in ("duckdb_tables()", "duckdb_columns()"):
            assert (
                connection.sql(f"select * from {catalogue} where not internal and comment is null").fetchall()
                == []
            )
        assert connection.sql("select distinct simulated from fact_counts").fetchall() == [(True,)]
        assert "SIMULATED" in str(connection.sql("select value from about_export").fetchall())
        assert connection.sql("select distinct first_year, last_year from population_growth").fetchall() == [
            (1962, 1963)
        ]


def test_life_tables_are_exported_without_having_been_saved(snapshot, pge):
    expected = life_tables(pge, 1963, province="All", series="CD", sex="female").life_tables
    found = tables_of(snapshot)["fact_life_tables"]
    found = found.query("year == 1963 and province == 'All' and series == 'CD' and sex == 'female'")
    for column in ("lx", "ex", "ex_se"):
        assert found[column].tolist() == pytest.approx(expected[column].tolist(), rel=1e-6)
    expected = pge.mortality(1963, province="All", series="CD", sex="female").figures
    found = tables_of(snapshot)["fact_mortality"].query("year == 1963")
    found = found.merge(expected, on=["province", "series", "indicator", "sex"])
    assert len(found) == 4
    for column in ("estimate", "se"):
        assert found[f"{column}_x"].tolist() == pytest.approx(found[f"{column}_y"].tolist(), rel=1e-6)


def test_large_rounds_are_taken_one_at_a_time_with_the_same_rows(snapshot, pge, monkeypatch):
    monkeypatch.setattr(round_batches, "_AREAS_IN_A_BATCH", 1)
    with (
        copied_results(pge, ["estimates", "fact_checks"]) as results,
        duckdb.connect(snapshot, read_only=True) as whole,
    ):
        for table in ("estimates", "fact_checks"):
            assert_same_rows(results.copy.frame(f"from {table}"), whole.table(table).df(), table)


def test_a_saved_life_table_is_not_exported_twice(tmp_path, quick_named):
    warehouse = copy_of(quick_named, tmp_path)
    life_tables(warehouse, series="CD", save=True)
    life_tables(warehouse, province="All", series="CD", open_age=40, save=True)
    with copied_results(warehouse, ["fact_life_tables"]) as results:
        facts, tables = (results.copy.frame(f"from {name}") for name in ("fact_life_tables", "life_tables"))
    assert not facts.duplicated(["province", "series", "sex", "age"]).any()
    assert set(tables["parameters"]) == {"{}", '{"open_age": 40}'}


@pytest.mark.parametrize("read_only", [True, False])
def test_an_open_dashboard_blocks_neither_a_load_nor_the_next_snapshot(
    tmp_path, named, named_exports, read_only
):
    warehouse = copy_of(named, tmp_path)
    path = Path(shutil.copy(named_exports["results.duckdb"], tmp_path))
    program = f"""
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only={read_only})
for _ in sys.stdin:
    print(connection.execute("select round(sum(lr_births)) from fact_counts").fetchone()[0], flush=True)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-c", program, path], **pipes) as dashboard:

        def births_shown():
            dashboard.stdin.write("\n")
            return float(dashboard.stdout.readline())

        before = births_shown()
        warehouse.load(frames(named_round(scale=2)), replace=True)
        exported(warehouse, path)
        assert births_shown() == before
    assert tables_of(path)["fact_counts"]["lr_births"].sum() == pytest.approx(
        before + 10 * 2 * (12 + 13 + 14 + 15)
    )
    assert sorted(file.name for file in tmp_path.iterdir()) == ["copy.duckdb", "results.duckdb"]


def test_duckdb_1_4_reads_the_warehouse_and_the_snapshot(named, named_exports, tmp_path):
    python = os.environ.get("PGEDB_OLD_DUCKDB_PYTHON")
    if not python:
        pytest.skip("PGEDB_OLD_DUCKDB_PYTHON does not name a Python with DuckDB 1.4")
    # Each view is turned into a table once it has run, so that those built on it do not run it again.
    program = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1])
connection.execute("set enable_progress_bar = false")
births = connection.sql("select sum(cd_births) from fact_counts").fetchone()[0]
for view in sys.argv[2:]:
    connection.execute(f"create table held as from {view}; drop view {view}")
    connection.execute(f"alter table held rename to {view}")
names = [row[0] for row in connection.sql("show tables").fetchall()]
sizes = {name: len(connection.execute(f"from {name}").fetchall()) for name in names}
print(json.dumps([duckdb.__version__, sizes, births]))
"""
    births = named.query("select sum(cd_births) from fact_counts").iat[0, 0]
    for path, views in ((named.location.path, view_definitions()), (named_exports["results.duckdb"], ())):
        command = [python, "-c", program, shutil.copy(path, tmp_path), *views]
        printed = subprocess.run(command, capture_output=True, text=True, check=False)
        assert printed.returncode == 0, printed.stderr
        version, sizes, total = json.loads(printed.stdout)
        assert version.startswith("1.4.")
        assert sizes["dim_province"] == 3
        assert total == pytest.approx(births, rel=1e-9)


def test_a_workbook_is_formatted_and_runs_on_to_more_sheets(
    tmp_path, quick_named, named_estimates, monkeypatch
):
    monkeypatch.setattr(workbook, "ROWS_IN_A_SHEET", 1000)
    book = openpyxl.load_workbook(export(quick_named, tmp_path / "results.xlsx").path)
    sheet = book["estimates"]
    assert (sheet.freeze_panes, sheet["A1"].font.bold) == ("A2", True)
    assert {row[8].number_format for row in sheet if row[7].value == "per 1,000" and row[8].value} == {
        "#,##0.0"
    }
    rows = sum(each.max_row - 1 for each in book if each.title.startswith("estimates"))
    assert rows == len(named_estimates) > 1000


def test_only_an_earlier_export_is_overwritten(tmp_path, named):
    warehouse = copy_of(named, tmp_path)
    openpyxl.Workbook().save(tmp_path / "round.xlsx")
    (tmp_path / "raising_factors.csv").write_text("the office's own")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for source, arguments, cause in (
        (warehouse, [warehouse.location.path], "the warehouse itself"),
        (named, [warehouse.location.path], "not an earlier export"),
        (named, [tmp_path / "round.xlsx"], "not an earlier export"),
        (named, [tmp_path, "--format", "csv"], "not an earlier export"),
        (named, [tmp_path / "raising_factors.csv"], "is a file"),
    ):
        assert cause in run("export", *arguments, "--db", source.location.path).stderr
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("results.json", "does not export to .json"),
        ("results.xlsx --format csv", "ends in .xlsx"),
        ("out --include nothing", "no table or view 'nothing'"),
        ("out --include ../up", "cannot be exported"),
        ("out --cards --suppress-below 5", "would reveal"),
        ("taken/results.xlsx", "Cannot write"),
    ],
)
def test_a_refusal_leaves_nothing_behind(tmp_path, monkeypatch, quick_named, arguments, cause):
    monkeypatch.chdir(tmp_path)
    Path("taken").touch()
    result = run("export", *arguments.split(), "--db", quick_named.location.path)
    assert (result.exit_code, cause in result.stderr) == (1, True), result.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["taken"]


def test_a_clone_that_was_never_installed_exports(tmp_path, monkeypatch, quick_named):
    monkeypatch.setattr("importlib.metadata.Distribution.discover", lambda **_: [])
    about = tables_of(exported(quick_named, tmp_path))["about_export"]
    assert f"pgedb {VERSION}" in set(about["value"])

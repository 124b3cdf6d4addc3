"""`demo`, `rounds`, `estimates` and `sql`."""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from pgedb import published
from pgedb.cli.main import main
from tests.support import PROJECT, copy_of, run


def test_real_rounds_are_not_called_simulated(balanced):
    path = balanced.location.path
    assert "SIMULATED" not in run("rounds", "--db", path).stdout
    mixed = run("sql", "select * from (values (true), (false)) as marks (simulated)", "--db", path)
    assert "Some of these figures come from SIMULATED" in mixed.stdout


def test_the_demo_can_be_run_again_and_says_that_it_is_simulated_wherever_it_shows(demo):
    path = demo.location.path
    again = run("demo", "--db", path)
    assert again.exit_code == 0
    assert all(words in again.stdout for words in ("Found the demo", "SIMULATED", "crude_birth_rate"))
    assert demo.estimates()["note"].str.contains("simulated").all()
    assert "SIMULATED" in run("rounds", "--db", path).stdout
    bare = run("sql", "select count(*) as n from decks", "--db", path, "--format", "json")
    assert "SIMULATED" in bare.stderr and json.loads(bare.stdout)[0]["n"] > 0


def test_the_demo_is_at_about_the_published_levels(demo):
    compared = demo.query("""
        select estimate / value as ratio
        from estimates
        join published_totals_1962_1965 as printed using (year, province, series)
        where indicator = measure and sex = 'both' and basis = 'de facto'
    """)
    ratios = compared["ratio"]
    assert len(ratios) == 4 * 2 * 7
    assert ratios.between(0.75, 1.25).all() and ratios.mean() == pytest.approx(1, abs=0.05)


def test_the_demo_holds_the_papers_tables_as_printed(demo):
    for name in published.names():
        assert len(demo.query(f"select * from published_{name}")) == len(published.table(name))


def test_the_demo_never_overwrites(tmp_path, balanced):
    notes = tmp_path / "notes.duckdb"
    notes.write_text("not a warehouse")
    for path in (copy_of(balanced, tmp_path).location.path, notes):
        before = path.read_bytes()
        result = run("demo", "--db", path)
        assert result.exit_code != 0 and "never overwrites" in result.stderr
        assert path.read_bytes() == before


def test_estimates_filters_and_keeps_full_precision(pge):
    filters = [
        "--year",
        1963,
        "--series",
        "cd",
        "--indicator",
        "births",
        "--sex",
        "both",
        "--province",
        "all",
    ]
    as_csv = run("estimates", "--db", pge.location.path, *filters, "--format", "csv")
    as_json = run("--db", pge.location.path, "estimates", *filters, "--format", "json")
    expected = pge.estimates(1963, series="CD", indicator="births", sex="both", province="All")[
        "estimate"
    ].item()
    assert pd.read_csv(io.StringIO(as_csv.stdout))["estimate"].item() == pytest.approx(expected, rel=1e-14)
    assert [row["estimate"] for row in json.loads(as_json.stdout)] == [pytest.approx(expected, rel=1e-14)]


def test_estimates_pools_a_span(pge, monkeypatch):
    monkeypatch.setenv("PGEDB_DATABASE", f"duckdb:///{pge.location.path}")
    result = run("estimates", "--years", "1962-63", "--indicator", "crude_birth_rate", "--format", "json")
    assert {(row["first_year"], row["last_year"]) for row in json.loads(result.stdout)} == {(1962, 1963)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["estimates", "--indicator", "crude_birth_rat"], "Did you mean 'crude_birth_rate'"),
        (["estimates", "--year", "1999"], "no round for 1999"),
        (["estimates", "--year", "1965-62"], "ends before it begins"),
        (["estimates", "--province", "x' or '1'='1"], "There is no province"),
        (["sql", "select nothing from nowhere"], "nowhere"),
        (["sql", " ; "], "empty"),
        (["sql", "delete from event_cards"], "--write"),
        (["sql", "commit; delete from event_cards"], "cannot hold `commit`"),
    ],
)
def test_refusals_are_plain(pge, arguments, message):
    result = run(*arguments, "--db", pge.location.path)
    assert result.exit_code != 0 and message in result.stderr and not result.stdout


def test_reading_creates_no_warehouse(tmp_path):
    result = run("rounds", "--db", tmp_path / "absent.duckdb")
    assert result.exit_code != 0 and "no warehouse" in result.stderr
    assert not list(tmp_path.iterdir())


def test_sql_writes_when_asked(tmp_path, balanced):
    warehouse = copy_of(balanced, tmp_path)
    statement = "create table notes as select '50% :x ?' as note"
    assert run("sql", statement, "--write", "--db", warehouse.location.path).exit_code == 0
    assert warehouse.query("select note from notes")["note"].tolist() == ["50% :x ?"]


def test_help_imports_no_heavy_library():
    heavy = "{'pandas', 'numpy', 'sqlalchemy', 'duckdb', 'scipy', 'alembic'}"
    check = f"import sys, pgedb.cli.main; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("command", sorted(main.commands))
def test_every_command_is_documented(command):
    pages = [PROJECT / "README.md", *(PROJECT / "docs").glob("*.md")]
    assert any(f"pgedb {command}" in page.read_text(encoding="utf-8") for page in pages)

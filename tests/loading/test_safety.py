"""A warehouse survives kills, locks, full disks and upgrades, and says plainly what is wrong."""

import subprocess
import sys

import duckdb
import pytest

from pgedb import Warehouse, WarehouseError
from pgedb.db import duckdb_file, schema
from pgedb.db.revisions import known_revisions
from pgedb.db.writing import unchecked_transaction
from pgedb.loaders import LoadError, prefetch, writer
from pgedb.services import maintenance
from tests.loading.rounds import BALANCED, column, content, write
from tests.support import copy_of, run

COMMAND = "from pgedb.cli.main import main; main()"


@pytest.fixture
def held(small, tmp_path):
    return copy_of(small, tmp_path)


def execute(path, statement):
    with duckdb.connect(path) as connection:
        connection.execute(statement)


def test_an_interrupt_at_the_last_step_undoes_a_replace(held, small_content, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(writer, "delete_unused_designs", interrupt)
    with pytest.raises(KeyboardInterrupt):
        held.load(BALANCED, replace=True)
    assert content(held) == small_content


def test_a_warehouse_created_beside_a_long_read_is_kept_only_with_its_round(
    small_content, folder, tmp_path, monkeypatch
):
    monkeypatch.setattr(prefetch, "LARGE_BYTES", 0)
    (home := tmp_path / "home").mkdir()
    warehouse = Warehouse(home / "new.duckdb")
    with pytest.raises(LoadError, match="Unknown area"):
        warehouse.load(write(folder, events="system,event,area,year\nLR,birth,999,2020\n"))
    warehouse.load(write(folder), dry_run=True)
    assert list(home.iterdir()) == []
    warehouse.load(folder)
    assert list(home.iterdir()) == [home / "new.duckdb"]
    assert content(warehouse) == small_content


def test_a_round_that_arrives_during_a_load_is_not_overwritten(warehouse, small_content, folder, monkeypatch):
    def write_second(*arguments):
        monkeypatch.undo()
        warehouse.load(write(folder))
        writer.write(*arguments)

    monkeypatch.setattr(writer, "write", write_second)
    with pytest.raises(LoadError, match="Another program changed 2020"):
        warehouse.load(BALANCED, replace=True)
    assert content(warehouse) == small_content


@pytest.mark.parametrize("read_only", [True, False])
def test_a_locked_warehouse(read_only, held, folder):
    hold = f"import duckdb, sys; c = duckdb.connect(sys.argv[1], {read_only}); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, held.location.path], **pipes) as holder:
        holder.stdout.readline()
        result = run("load", write(folder), "--replace", "--db", held.location.path)
        holder.communicate(b"\n")
    assert result.exit_code == 1
    assert "is locked: another program has it open" in result.stderr


def test_a_full_scratch_disk(held, small_content):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000));"
    arguments = ["load", BALANCED, "--replace", "--db", held.location.path]
    done = subprocess.run([sys.executable, "-c", limit + COMMAND, *arguments], capture_output=True, text=True)
    assert done.returncode == 1
    assert "is full" in done.stderr
    assert "Traceback" not in done.stderr
    assert content(held) == small_content


def test_a_full_warehouse_disk(folder, tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000));"
    arguments = ["load", write(folder), "--db", tmp_path / "new" / "w.duckdb"]
    done = subprocess.run([sys.executable, "-c", limit + COMMAND, *arguments], capture_output=True, text=True)
    assert done.returncode == 1
    assert f"The disk that holds {tmp_path / 'new' / 'w.duckdb'} is full" in done.stderr
    assert list((tmp_path / "new").iterdir()) == []


@pytest.mark.parametrize("kind", ["text", "other tables", "cut short"])
def test_a_file_that_is_no_warehouse_is_left_alone(kind, small, folder, tmp_path):
    path = tmp_path / "other.duckdb"
    if kind == "other tables":
        execute(path, "create table accounts as select 1 as balance")
    else:
        path.write_bytes(
            b"Dear colleague,\n" * 999 if kind == "text" else small.location.path.read_bytes()[:20000]
        )
    before = path.read_bytes()
    for command in (["load", write(folder)], ["remove", 2020], ["upgrade"], ["check"]):
        result = run(*command, "--db", path)
        assert result.exit_code == 1
        assert ("is damaged" if kind == "cut short" else "is not a pgedb warehouse") in result.stderr
    assert path.read_bytes() == before


def test_a_warehouse_of_a_newer_release(held, folder):
    execute(held.location.path, "update alembic_version set version_num = '9999'")
    for command in (["load", write(folder), "--replace"], ["remove", 2020], ["upgrade"], ["check"]):
        assert "newer release" in run(*command, "--db", held.location.path).stderr


def at_first_format(warehouse):
    with unchecked_transaction(warehouse.location) as connection:
        schema.migrate(connection, "0001")
        connection.exec_driver_sql("insert into loads values (1, 'an early load', '2020-01-01')")
    return warehouse


@pytest.fixture
def early(tmp_path):
    with duckdb_file.new_file(tmp_path / "early.duckdb") as draft:
        at_first_format(Warehouse(draft))
    return Warehouse(tmp_path / "early.duckdb")


def test_upgrade_backs_up_then_migrates(early, small_content, folder, tmp_path):
    assert "Run `pgedb upgrade`" in run("load", write(folder), "--db", early.location.path).stderr
    assert (
        f"from format 0001 to {known_revisions()[-1]}" in run("upgrade", "--db", early.location.path).stdout
    )
    with duckdb.connect(tmp_path / "early.backup-0001.duckdb") as backup:
        assert backup.execute("from alembic_version, (select source from loads)").fetchall() == [
            ("0001", "an early load")
        ]
    early.load(folder)
    assert content(early) == small_content
    assert column(early, "select source from loads where load_id = 1") == ["an early load"]
    assert "up to date" in run("upgrade", "--db", early.location.path).stdout
    assert len(list(tmp_path.glob("*backup*"))) == 1


def test_a_failed_upgrade_is_undone(early, monkeypatch, tmp_path):
    with pytest.raises(WarehouseError, match="never overwrites"):
        maintenance.upgrade(early, backup=early.location.path)
    monkeypatch.setattr(schema, "view_definitions", lambda: {"decks": "select * from no_such_table"})
    assert "undone" in run("upgrade", "--db", early.location.path).stderr
    assert "earlier release" in run("rounds", "--db", early.location.path).stderr


def test_upgrade_and_remove_on_postgresql(blank_url, folder, tmp_path, unstored):
    warehouse = at_first_format(Warehouse(blank_url))
    done = maintenance.upgrade(warehouse, backup=tmp_path / "before.dump")
    assert done.backup.read_bytes().startswith(b"PGDMP")
    warehouse.load(write(folder))
    warehouse.remove(2020)
    assert column(warehouse, "select count(*) from sample_areas") == [0]


def test_the_memory_limit(held, folder, monkeypatch):
    monkeypatch.setenv("PGEDB_MEMORY_LIMIT", "512 MiB")
    assert column(held, "select current_setting('memory_limit')") == ["512.0 MiB"]
    assert held.load(write(folder), replace=True).years == [2020]
    monkeypatch.setenv("PGEDB_MEMORY_LIMIT", "plenty")
    assert "such as 6GB" in run("rounds", "--db", held.location.path).stderr

"""Ctrl-C, and what differs on Windows: code pages, locks and a clone without symbolic links."""

import os
import shutil
import subprocess
import sys

import duckdb
import pytest

from pgedb import WarehouseError
from pgedb.db import duckdb_file
from tests.loading.rounds import content
from tests.support import PROJECT, copy_of

BENGALI = "রাজশাহী"
# Sends itself Ctrl-C at the moment that the first argument names, and runs the command in the others.
INTERRUPTED = """
import runpy, signal, sys, threading
moment = sys.argv.pop(1)
class Finaliser:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
def on_import(event, arguments):
    if event == "import" and arguments[0] == "click" and moment == "import":
        signal.raise_signal(signal.SIGINT)
    if event == "import" and arguments[0] == "click" and moment == "finaliser":
        Finaliser()
if moment == "query":
    from pgedb.db import scripts
    def on_statement(script):
        if "delete from card_links" in script:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    scripts.require_one_transaction = on_statement
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(on_import)
runpy.run_module("pgedb", run_name="__main__")
"""


@pytest.mark.parametrize("moment", ["import", "finaliser", "query"])
def test_ctrl_c_ends_with_one_line(moment, small, small_content, tmp_path):
    held = copy_of(small, tmp_path)
    endless = "delete from card_links; select sum(hash(range)) from range(100000000000000)"
    command = [
        sys.executable,
        "-c",
        INTERRUPTED,
        moment,
        "sql",
        "--write",
        endless,
        "--db",
        held.location.path,
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=30)
    assert (done.returncode, done.stdout) == (130, "")
    assert done.stderr == "Interrupted. Any change was kept whole or not at all.\n"
    assert content(held) == small_content


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_redirected_input_and_output_are_unicode(encoding, small):
    done = subprocess.run(
        [sys.executable, "-m", "pgedb", "sql", "-", "--format", "csv", "--db", small.location.path],
        input=f"select '{BENGALI}' as province, length('{BENGALI}') as letters".encode(encoding),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert done.stdout.decode().split() == ["province,letters", f"{BENGALI},7"], done.stderr


def test_a_lock_is_recognised_in_any_language(small, tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise duckdb.IOException("Der Prozess kann nicht auf die Datei zugreifen.")

    path = copy_of(small, tmp_path).location.path
    monkeypatch.setattr(duckdb, "connect", refuse)
    hold = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", hold, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        for write in (True, False):
            with pytest.raises(WarehouseError, match="is locked"):
                duckdb_file.connect(path, write=write)
        holder.communicate(b"\n")
    with pytest.raises(duckdb.IOException):
        duckdb_file.connect(path, write=True)


def test_a_clone_without_symbolic_links_is_imported(tmp_path):
    linked = ("loaders", "migrations", "sql")
    for folder in ("pgedb", *linked):
        shutil.copytree(PROJECT / folder, tmp_path / folder, symlinks=True)
    for name in linked:
        (tmp_path / "pgedb" / name).unlink()
        (tmp_path / "pgedb" / name).write_text(f"../{name}")
    script = "from pgedb import Warehouse, loaders, sql; print(loaders.__path__[0]); print(sql.__path__[0])"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == [str(tmp_path / "loaders"), str(tmp_path / "sql")], done.stderr

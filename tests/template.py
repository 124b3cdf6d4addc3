"""Lets a test that creates a DuckDB warehouse start from a copy of an empty one, which saves it seconds.

A test of creation itself takes the mark `from_scratch`. A subprocess always starts from scratch.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pytest

from tests.support import PROJECT

_SOURCES = ("migrations", "sql", "pgedb/catalogue", "pgedb/db", "pgedb/models")
_CREATE = "import sys, pgedb\nwith pgedb.Warehouse(sys.argv[1]).transaction(create=True): pass"
_ENVIRONMENT = dict(os.environ)
_from_scratch = False


@cache
def empty_warehouse_file():
    """The path of an empty warehouse, kept for as long as the code that creates one is unchanged. Copy it."""
    digest = hashlib.sha256(duckdb.__version__.encode())
    for file in sorted(file for folder in _SOURCES for file in (PROJECT / folder).rglob("*")):
        if file.suffix in (".py", ".sql", ".toml", ".csv"):
            digest.update(file.name.encode() + file.read_bytes())
    template = PROJECT / ".pytest_cache" / "warehouses" / f"{digest.hexdigest()[:16]}.duckdb"
    if not template.exists():
        template.parent.mkdir(parents=True, exist_ok=True)
        for outdated in set(template.parent.glob("*.duckdb")) - {template}:
            outdated.unlink(missing_ok=True)
        with TemporaryDirectory(dir=template.parent) as folder:
            # Another process, so that nothing that the current test has patched gets into the template.
            made = Path(folder, "empty.duckdb")
            subprocess.run([sys.executable, "-c", _CREATE, made], cwd=PROJECT, env=_ENVIRONMENT, check=True)
            made.replace(template)
    return template


def _is_blank_draft(path):
    headers_only = 3 * 4096
    is_draft = path is not None and path.name.startswith(".draft_")
    return is_draft and path.stat().st_size <= headers_only and not Path(f"{path}.wal").exists()


@pytest.fixture(scope="session", autouse=True)
def drafts_start_from_the_template():
    from pgedb.db import writing

    begin = writing.unchecked_transaction

    def begin_on_a_copy(location, **options):
        if not _from_scratch and _is_blank_draft(location.path):
            shutil.copyfile(empty_warehouse_file(), location.path)
        return begin(location, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writing, "unchecked_transaction", begin_on_a_copy)
        yield


@pytest.fixture(autouse=True)
def honour_from_scratch(request, monkeypatch):
    monkeypatch.setattr(f"{__name__}._from_scratch", bool(request.node.get_closest_marker("from_scratch")))


def pytest_configure(config):
    config.addinivalue_line("markers", "from_scratch: creates its warehouses in full, not from the template")

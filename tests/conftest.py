import gc
import os

import duckdb
import pytest
from hypothesis import settings

from pgedb import Warehouse
from pgedb.db import cache
from tests.support import PROJECT, ROUNDS, built_once, held_open, run

pytest_plugins = ["tests.postgres", "tests.released.fixtures"]

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """The workers fill the cores, so NumPy's own threads would only spin. It reads this as it is imported."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")


def pytest_collection_finish():
    """Spares the garbage collector from going through every imported library again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def one_core_a_worker():
    """Where the workers already fill the cores and the disk, DuckDB's threads and syncs only slow them."""
    connect, thrifty = duckdb.connect, {"threads": 1, "async_threads": 0, "fsync_mode": "none"}

    def connect_on_one_core(*arguments, config=None, **options):
        return connect(*arguments, config=thrifty | (config or {}), **options)

    with pytest.MonkeyPatch.context() as patch:
        if "PYTEST_XDIST_WORKER" in os.environ:
            patch.setattr(duckdb, "connect", connect_on_one_core)
        yield


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Filled before any test runs, so that nothing that a test patches gets into the empty warehouse."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(cache.FOLDER_VARIABLE, str(PROJECT / ".pytest_cache" / "pgedb"))
        with Warehouse(tmp_path_factory.mktemp("empty") / "empty.duckdb").transaction(create=True):
            pass
        yield


@pytest.fixture(autouse=True)
def no_ambient_settings(monkeypatch):
    monkeypatch.delenv("PGEDB_DATABASE", raising=False)
    monkeypatch.delenv("COLUMNS", raising=False)


def shared_round(tmp_path_factory, name):
    return held_open(built_once(tmp_path_factory, name, lambda new: new.load(ROUNDS / name / "input")))


@pytest.fixture(scope="session")
def balanced(tmp_path_factory):
    """The simulated round `balanced`, shared by all tests: copy it before changing it."""
    yield from shared_round(tmp_path_factory, "balanced")


@pytest.fixture(scope="session")
def detailed(tmp_path_factory):
    """A simulated round with stillbirths, ages in days, causes and education, shared like `balanced`."""
    yield from shared_round(tmp_path_factory, "detailed")


@pytest.fixture(scope="session")
def pge(tmp_path_factory):
    """Simulated cards for 1962 and 1963 on the PGE design, shared like `balanced`."""
    yield from shared_round(tmp_path_factory, "pge")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    def build(warehouse):
        assert "Built the demo" in run("demo", "--db", warehouse.location.path).stdout

    yield from held_open(built_once(tmp_path_factory, "demo", build))

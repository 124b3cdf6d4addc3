import shutil

import pytest

from pgedb import Warehouse
from tests.matching.villages import with_doubts


@pytest.fixture(scope="session")
def empty_warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("empty") / "warehouse.duckdb"
    with Warehouse(path).transaction(create=True):
        return path


@pytest.fixture
def file(empty_warehouse, tmp_path):
    """An empty warehouse. Copying one is quicker than creating it."""
    return shutil.copy(empty_warehouse, tmp_path / "warehouse.duckdb")


@pytest.fixture(params=["duckdb", "postgresql"])
def database(request, unstored):
    """The path or URL of an empty warehouse, on each engine."""
    return request.getfixturevalue("file" if request.param == "duckdb" else "postgres_url")


@pytest.fixture(scope="session")
def doubts_file(empty_warehouse, tmp_path_factory):
    return with_doubts(shutil.copy(empty_warehouse, tmp_path_factory.mktemp("doubts"))).location.path


@pytest.fixture(scope="session")
def doubts_url(postgres_cluster, empty_url):
    url = postgres_cluster.new_database(copy_of=empty_url)
    with_doubts(url)
    return url


@pytest.fixture
def doubts(doubts_file, tmp_path):
    """A copy of the round `with_doubts`."""
    return Warehouse(shutil.copy(doubts_file, tmp_path / "doubts.duckdb"))


@pytest.fixture(params=["duckdb", "postgresql"])
def doubts_database(request, unstored):
    """The path or URL of such a copy, on each engine."""
    if request.param == "duckdb":
        return request.getfixturevalue("doubts").location.path
    cluster = request.getfixturevalue("postgres_cluster")
    return cluster.new_database(copy_of=request.getfixturevalue("doubts_url"))

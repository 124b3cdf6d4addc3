import shutil

import pytest

from pgedb import Warehouse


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
def database(request):
    return request.getfixturevalue("file" if request.param == "duckdb" else "postgres_url")

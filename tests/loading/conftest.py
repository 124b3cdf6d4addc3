import pytest

from pgedb import Warehouse
from tests.loading.rounds import content, write


@pytest.fixture
def warehouse(tmp_path):
    """Its file is made by the first load."""
    return Warehouse(tmp_path / "warehouse.duckdb")


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "round"


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """The small round, loaded. Copy it before changing it."""
    place = tmp_path_factory.mktemp("small")
    warehouse = Warehouse(place / "small.duckdb")
    assert warehouse.load(write(place / "round")).warnings == []
    return warehouse


@pytest.fixture(scope="session")
def small_content(small):
    return content(small)

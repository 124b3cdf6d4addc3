import pytest

from pgedb import Warehouse
from tests.loading.rounds import content, write
from tests.support import copy_of


@pytest.fixture(scope="session")
def blank(tmp_path_factory):
    """Copying an empty warehouse is much quicker than creating one."""
    warehouse = Warehouse(tmp_path_factory.mktemp("blank") / "warehouse.duckdb")
    with warehouse.transaction(create=True):
        return warehouse


@pytest.fixture
def warehouse(blank, tmp_path):
    return copy_of(blank, tmp_path)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "round"


@pytest.fixture(scope="session")
def small(blank, tmp_path_factory):
    """The small round, loaded. Copy it before changing it."""
    place = tmp_path_factory.mktemp("small")
    warehouse = copy_of(blank, place)
    assert warehouse.load(write(place / "round")).warnings == []
    return warehouse


@pytest.fixture(scope="session")
def small_content(small):
    return content(small)

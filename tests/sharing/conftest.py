import pytest

from pgedb import Warehouse
from pgedb.services.demo import build_demo
from pgedb.services.demography import life_tables
from tests.sharing.rounds import IDENTIFIERS, frames, named_round


def _demo_with_life_tables(warehouse):
    build_demo(warehouse)
    life_tables(warehouse, save=True)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("demo") / "demo.duckdb")
    _demo_with_life_tables(warehouse)
    return warehouse


@pytest.fixture(scope="session")
def demo_url(postgres_cluster):
    """The demo in PostgreSQL, shared: do not change it."""
    url = postgres_cluster.new_database()
    _demo_with_life_tables(Warehouse(url))
    return url


@pytest.fixture(scope="session")
def named(tmp_path_factory):
    """A small round with people's names, and with areas and provinces named to do harm."""
    warehouse = Warehouse(tmp_path_factory.mktemp("named") / "named.duckdb")
    warehouse.load(frames(named_round()), mapping=IDENTIFIERS)
    return warehouse


@pytest.fixture(scope="session")
def named_template(postgres_cluster, empty_url):
    url = postgres_cluster.new_database(copy_of=empty_url)
    Warehouse(url).load(frames(named_round()), mapping=IDENTIFIERS)
    return url


@pytest.fixture
def named_url(postgres_cluster, named_template):
    """The round of `named`, in a PostgreSQL database of the test's own."""
    return postgres_cluster.new_database(copy_of=named_template)


@pytest.fixture
def on_postgres(named_url):
    return Warehouse(named_url)

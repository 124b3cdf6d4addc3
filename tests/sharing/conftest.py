import duckdb
import pytest

from pgedb import Warehouse
from tests.sharing.rounds import IDENTIFIERS, frames, named_round, sparse_round
from tests.support import copy_of
from tests.warehouse.small_rounds import warehouse_of


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("demo") / "demo.duckdb")
    warehouse.demo()
    return warehouse


@pytest.fixture(scope="session")
def quick_demo(tmp_path_factory, demo):
    """The demo with its slow views turned into tables, so that each runs once."""
    warehouse = copy_of(demo, tmp_path_factory.mktemp("quick_demo"))
    with duckdb.connect(warehouse.location.path) as connection:
        for view in ("estimates", "estimates_by"):
            connection.execute(f"create table held as from {view}; drop view {view}")
            connection.execute(f"alter table held rename to {view}")
    return warehouse


@pytest.fixture(scope="session")
def demo_url(postgres_cluster):
    """The demo in PostgreSQL, shared: do not change it."""
    url = postgres_cluster.new_database()
    Warehouse(url).demo()
    return url


@pytest.fixture(scope="session")
def sparse(tmp_path_factory):
    return warehouse_of(tmp_path_factory.mktemp("sparse"), **sparse_round(1))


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

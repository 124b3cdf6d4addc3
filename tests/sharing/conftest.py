import pytest

from pgedb import Warehouse
from tests.sharing.rounds import IDENTIFIERS, frames, named_round, sparse_round
from tests.support import built_once, held_open, settled
from tests.warehouse.small_rounds import warehouse_of


@pytest.fixture(scope="session")
def quick_demo(tmp_path_factory, demo):
    def build(warehouse):
        path = warehouse.location.path
        settled(demo, path.parent, ["estimates", "estimates_by"]).location.path.replace(path)

    yield from held_open(built_once(tmp_path_factory, "quick_demo", build))


@pytest.fixture(scope="session")
def sparse(tmp_path_factory):
    yield from held_open(warehouse_of(tmp_path_factory.mktemp("sparse"), **sparse_round(1)))


@pytest.fixture(scope="session")
def named(tmp_path_factory):
    """A small round with people's names, and with areas and provinces named to do harm."""
    warehouse = Warehouse(tmp_path_factory.mktemp("named") / "named.duckdb")
    warehouse.load(frames(named_round()), mapping=IDENTIFIERS)
    yield from held_open(warehouse)


@pytest.fixture(scope="session")
def quick_named(tmp_path_factory, named):
    yield from held_open(settled(named, tmp_path_factory.mktemp("quick_named"), ["estimates", "checks"]))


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

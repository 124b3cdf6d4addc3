import pytest

from pgedb.simulation import Scenario, regular_design, simulate
from tests.support import built_once, held_open


@pytest.fixture(scope="session")
def growing_rounds():
    """120 areas in two provinces, in 2020 and 2024, with 2% growth a year."""
    rates = {"birth_rate": 34, "death_rate": 12, "unknown_age_share": 0.02, "age_heaping": 0.3}
    scenarios = {2020: Scenario(**rates), 2024: Scenario(**rates, population_scale=1.02**4)}
    return simulate(regular_design(120, 2000, provinces=2), scenarios, seed=3, details=True)


@pytest.fixture(scope="session")
def growing(growing_rounds, tmp_path_factory):
    """Those rounds, loaded. Copy the warehouse before changing it."""
    tables, mapping = growing_rounds.tables, growing_rounds.mapping
    yield from held_open(
        built_once(tmp_path_factory, "growing", lambda warehouse: warehouse.load(tables, mapping=mapping))
    )

import pytest

from pgedb.simulation import Scenario, regular_design, simulate
from tests.support import loaded


@pytest.fixture(scope="session")
def growing(tmp_path_factory):
    """120 areas in two provinces, in 2020 and 2024, with 2% growth a year. Copy it before changing it."""
    rates = {"birth_rate": 34, "death_rate": 12, "unknown_age_share": 0.02, "age_heaping": 0.3}
    scenarios = {2020: Scenario(**rates), 2024: Scenario(**rates, population_scale=1.02**4)}
    tables = simulate(regular_design(120, 2000, provinces=2), scenarios, seed=3).tables
    return loaded(tables, tmp_path_factory.mktemp("growing"))

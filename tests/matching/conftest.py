import pytest


@pytest.fixture
def file(tmp_path):
    return tmp_path / "warehouse.duckdb"


@pytest.fixture(params=["duckdb", "postgresql"])
def database(request, file):
    return file if request.param == "duckdb" else request.getfixturevalue("postgres_url")

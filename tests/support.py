"""What tests of every part need."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from pgedb import Warehouse

PROJECT = Path(__file__).parent.parent
ROUNDS = PROJECT / "tests" / "data" / "rounds"


def real_data(name):
    """A path among other people's data, which the project cannot hold. Skips the test where it is absent."""
    path = PROJECT.parent / "shared" / "real" / name
    if not path.exists():
        pytest.skip(f"third-party data ../shared/real/{name} is not here")
    return path


def loaded(source, folder):
    warehouse = Warehouse(folder / "warehouse.duckdb")
    warehouse.load(source)
    return warehouse


def copy_of(warehouse, folder):
    return Warehouse(shutil.copy(warehouse.location.path, folder / "copy.duckdb"))


def run(*arguments):
    """Runs the command line. An exception that would be a traceback fails the test."""
    from pgedb.cli.main import main

    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)

"""What tests of every part need."""

import os
import shutil
from pathlib import Path

import duckdb
import pytest
from click.testing import CliRunner

from pgedb import Warehouse
from pgedb.db import duckdb_file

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


def held_open(warehouse):
    """For a fixture that tests share: none of them can change the file, and each opens it at once."""
    with duckdb.connect(warehouse.location.path, read_only=True):
        yield warehouse


def built_once(tmp_path_factory, name, build):
    """This worker's copy of the warehouse that `build` fills, taken from another worker that has it."""
    path, base = tmp_path_factory.mktemp(name) / f"{name}.duckdb", tmp_path_factory.getbasetemp()
    shared = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / path.name
    if shared.exists():
        shutil.copy(shared, path)
    else:
        build(Warehouse(path))
        shutil.copy(path, path.with_name("draft")).replace(shared)
    return Warehouse(path)


def settled(warehouse, folder, views):
    """A copy in which these views are tables, so that each runs once however many others read it."""
    copy = copy_of(warehouse, folder)
    with duckdb.connect(copy.location.path) as connection:
        duckdb_file.configure(connection)
        for view in views:
            connection.execute(f"create table held as from {view}; drop view {view}")
            connection.execute(f"alter table held rename to {view}")
    return copy


def run(*arguments):
    """Runs the command line. An exception that would be a traceback fails the test."""
    from pgedb.cli.main import main

    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)

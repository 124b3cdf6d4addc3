"""An export takes the place of an earlier one only if the user has added nothing to it."""

import shutil

import duckdb
import openpyxl
import pytest

from pgedb import PgedbError, Warehouse
from pgedb.export import export
from pgedb.export.folder import earlier_files
from tests.loading.rounds import write


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("again")
    warehouse = Warehouse(folder / "warehouse.duckdb")
    warehouse.load(write(folder / "round"))
    return warehouse


def assert_refused(warehouse, path, cause):
    before = path.read_bytes()
    with pytest.raises(PgedbError, match=cause):
        export(warehouse, path)
    assert path.read_bytes() == before


def test_a_workbook_that_the_user_saved_is_kept(warehouse, tmp_path):
    book = openpyxl.load_workbook(path := export(warehouse, tmp_path / "results.xlsx").path)
    book.create_sheet("Our chart")["A1"] = "=estimates!A2"
    book.save(path)
    assert_refused(warehouse, path, "saved in another program")


def test_a_snapshot_with_the_users_additions_is_kept(warehouse, tmp_path):
    snapshot = export(warehouse, tmp_path / "results.duckdb").path
    additions = {
        "targets": "create table targets as select 30 as rate",
        "latest": "create view latest as select * from estimates",
        "ours.estimates": "create schema ours; create table ours.estimates as select 2020 as year",
        "estimates.checked": "alter table estimates add column checked boolean",
        "per_cent": "create macro per_cent(share) as 100 * share",
    }
    for name, statement in additions.items():
        changed = shutil.copy(snapshot, tmp_path / "changed.duckdb")
        with duckdb.connect(changed) as connection:
            connection.execute(statement)
            assert_refused(warehouse, changed, f"holds {name}, which")


def test_a_folder_with_brackets_in_its_name_is_not_taken_for_another(tmp_path):
    for name, table in (("out[1]", "own"), ("out1", "other")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "data_dictionary.csv").write_text(f"table_name\ndata_dictionary\n{table}\n")
    for table in ("own", "other"):
        (tmp_path / "out[1]" / f"{table}.csv").touch()
    assert {file.stem for file in earlier_files(tmp_path / "out[1]")} == {"data_dictionary", "own"}

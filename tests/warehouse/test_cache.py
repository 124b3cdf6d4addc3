"""A new warehouse is copied from the cache, but never depends on it."""

import pytest

from pgedb import Warehouse
from pgedb.db import cache, schema


def test_a_new_warehouse_is_not_built_again(tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "migrate", lambda _: pytest.fail("It was built again."))
    warehouse = Warehouse(tmp_path / "new.duckdb")
    with warehouse.transaction(create=True):
        pass
    assert warehouse.query("select * from round_areas").empty


def test_a_damaged_file_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path))
    cache.keep("empty", bytes(range(256)))
    assert cache.fetch("empty") == bytes(range(256))
    (file,) = tmp_path.iterdir()
    whole = file.read_bytes()
    for damaged in (whole[:-20], whole[:50] + b"?" + whole[51:], b""):
        file.write_bytes(damaged)
        assert not cache.fetch("empty")


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "file" / "cache"))
    cache.keep("empty", b"contents")
    assert cache.fetch("empty") is None

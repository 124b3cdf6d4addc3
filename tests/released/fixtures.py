import json
import lzma
import shutil

import pytest

from pgedb import Warehouse
from tests.support import PROJECT, run

RELEASES = sorted(path for path in (PROJECT / "tests" / "data" / "released").iterdir() if path.is_dir())


@pytest.fixture(scope="session", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def surface(release):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def original(release, tmp_path_factory):
    """The release's DuckDB file, as it wrote it."""
    path = tmp_path_factory.mktemp("released") / "original.duckdb"
    path.write_bytes(lzma.decompress((release / "warehouse.duckdb.xz").read_bytes()))
    return path


@pytest.fixture(scope="session")
def upgraded(original):
    path = shutil.copy(original, original.with_name("upgraded.duckdb"))
    done = run("upgrade", "--db", path)
    assert done.exit_code == 0, done.output
    return Warehouse(path)

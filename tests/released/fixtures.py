import json
import lzma
import shutil

import pytest

from tests.support import PROJECT, built_once, run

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
def upgraded(original, release, tmp_path_factory):
    def upgrade(warehouse):
        done = run("upgrade", "--db", shutil.copy(original, warehouse.location.path))
        assert done.exit_code == 0, done.output

    return built_once(tmp_path_factory, f"upgraded_{release.name}", upgrade)

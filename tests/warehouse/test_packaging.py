"""The wheel holds the whole package, and nothing beside it."""

import shutil
import subprocess
import sys
import zipfile

from tests.support import PROJECT

MAPPED = ("loaders", "migrations", "sql")


def test_the_wheel_has_every_file_without_the_symlinks(tmp_path):
    source = tmp_path / "source"
    for folder in MAPPED:
        shutil.copytree(PROJECT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    # A checkout on Windows has no symlinks.
    shutil.copytree(
        PROJECT / "pgedb",
        source / "pgedb",
        ignore=lambda folder, _: ["__pycache__", *(MAPPED if folder == str(PROJECT / "pgedb") else ())],
    )
    expected = {
        "pgedb/" + file.relative_to(source).as_posix().removeprefix("pgedb/")
        for file in source.rglob("*")
        if file.is_file()
    }
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(PROJECT / name, source)

    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (wheel,) = (source / "dist").iterdir()
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected

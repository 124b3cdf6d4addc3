"""The wheel holds the whole package, and nothing beside it."""

import ast
import re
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


def test_sql_of_more_than_one_line_is_in_sql_files():
    statement = re.compile(r"f?['\"]+(\\n)?\s*(select|insert|create|update|delete|with) ")
    found = [
        f"{file.relative_to(PROJECT)}, line {node.lineno}"
        for folder in ("pgedb", "loaders", "migrations")
        for file in (PROJECT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant | ast.JoinedStr)
        and node.end_lineno > node.lineno
        and statement.match(ast.unparse(node))
    ]
    assert not found

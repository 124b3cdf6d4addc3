"""pgedb's own steps and views, compiled from `sql/`. Jinja is slow to load, so it is imported late."""

from __future__ import annotations

import hashlib
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pgedb.db.compiler import Compiler, Step

# Beside `sql/` and `migrations/`. The last two compute the life tables that PostgreSQL stores.
_DEFINING_FOLDERS = ("catalogue", "db", "models", "methods", "services/demography")


def compose(name: str, **arguments: Any) -> str:
    """One SELECT for the step `name`. `pgedb.db.variants` lists the arguments."""
    return compiler().step(name, **arguments).statement()


@cache
def compiler() -> Compiler:
    from pgedb.db.compiler import Compiler

    return Compiler(Path(str(files("pgedb.sql"))))


@cache
def all_steps() -> dict[str, Step]:
    """Every step, each after the steps and views that it reads."""
    steps = compiler().steps()
    reads = {name: [other for other in step.reads if other in steps] for name, step in steps.items()}
    return {name: steps[name] for name in TopologicalSorter(reads).static_order()}


def installed_views() -> dict[str, Step]:
    return {name: step for name, step in all_steps().items() if step.config.view}


@cache
def view_definitions() -> dict[str, str]:
    return {name: step.statement() for name, step in installed_views().items()}


@cache
def views_digest() -> str:
    """Tells whether a warehouse holds this release's views, with their comments, triggers and stored rows."""
    digest = hashlib.sha256()
    sql, migrations, package = (Path(str(files(name))) for name in ("pgedb.sql", "pgedb.migrations", "pgedb"))
    for folder in (sql, migrations, *(package / name for name in _DEFINING_FOLDERS)):
        for name in sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*.*")):
            if name.endswith((".sql", ".py", ".toml")):
                digest.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()

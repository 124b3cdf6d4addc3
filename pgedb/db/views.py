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


def views_digest() -> str:
    """Tells whether a warehouse holds the views of this release."""
    settings = [step.config for step in installed_views().values()]
    return hashlib.sha256(repr([view_definitions(), settings]).encode()).hexdigest()

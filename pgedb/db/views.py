"""Assembles the SQL files into views.

Each file under `sql/` is one SELECT, named by its file and described by its opening comment. It names
other files as it would tables. Lines of the opening comment may give directives:

    -- @step                 a working step: not installed, but inlined wherever it is used
    -- @inline               inline the views upstream too, so that each runs once however often it is used
    -- @use old = new        read the file `new` wherever the chain names `old`; implies @inline
    -- @by year              a filter on this column reaches the tables, though several steps read this one

The name `x_by_period` stands for `x` with `first_year` and `last_year` added: its own year twice or,
where the chain has `-- @use periods = ...`, every period that takes in its year.
The name `original_x` stands for the file `x` even where the chain replaces it.
The name `x_applied_to_y` stands for the step `x` reading `y` in place of its one source.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files

BY_PERIOD = "_by_period"
ORIGINAL = "original_"
APPLIED_TO = "_applied_to_"
_SOURCE = re.compile(r"\b(?:from|join)\s+([a-z_][a-z_0-9]*)")
_COMMENT_LINE = re.compile(r"^\s*--.*\n", re.MULTILINE)


@dataclass(frozen=True)
class SqlFile:
    name: str
    layer: str
    description: str
    select: str
    is_step: bool
    inlines_views: bool
    substitutes: Mapping[str, str]
    filter_column: str | None


@cache
def sql_files() -> dict[str, SqlFile]:
    found = [
        _parse(layer.name, file.name.removesuffix(".sql"), file.read_text(encoding="utf-8"))
        for layer in files("pgedb.sql").iterdir()
        if layer.is_dir()
        for file in layer.iterdir()
        if file.name.endswith(".sql")
    ]
    return {file.name: file for file in sorted(found, key=lambda file: file.name)}


def compose(name: str, replace: Mapping[str, str] | None = None) -> str:
    """One SELECT for the file `name`. `replace` gives SELECTs to stand in for names in its chain."""
    target = sql_files()[name]
    replacements = {old: sql_files()[new].select for old, new in target.substitutes.items()}
    replacements.update(replace or {})
    inline_views = target.inlines_views or bool(replacements)
    inlined: dict[str, str] = {}

    def select_for(source: str) -> str | None:
        if source in replacements:
            return replacements[source]
        if source.endswith(BY_PERIOD):
            return _by_period(source.removesuffix(BY_PERIOD), pooled="periods" in replacements)
        if APPLIED_TO in source:
            formula, _, rows = source.partition(APPLIED_TO)
            return _SOURCE.sub(rf"from {rows} as \1", sql_files()[formula].select)
        file = sql_files().get(source.removeprefix(ORIGINAL))
        # A view with substitutes of its own keeps them only if it is read by name.
        if file and (file.is_step or (inline_views and not file.substitutes)):
            return _passing_filters(file)
        return None

    def inline_sources(select: str) -> None:
        for source in _sources(select):
            if source not in inlined and (upstream := select_for(source)) is not None:
                inline_sources(upstream)
                inlined[source] = upstream

    inline_sources(target.select)
    if not inlined:
        return target.select
    steps = ",\n".join(f"{source} as (\n{select}\n)" for source, select in inlined.items())
    return f"with {steps}\nselect * from (\n{target.select}\n) as {name}"


@cache
def view_definitions() -> dict[str, str]:
    """Every view's SELECT, each after the views that it reads."""
    selects = {name: compose(name) for name, file in sql_files().items() if not file.is_step}
    reads = {name: sorted(selects.keys() & set(_sources(select))) for name, select in selects.items()}
    return {name: selects[name] for name in TopologicalSorter(reads).static_order()}


def views_digest() -> str:
    """Tells whether a warehouse holds the views of this release."""
    return hashlib.sha256(repr(sql_files()).encode()).hexdigest()


def _sources(select: str) -> Iterator[str]:
    return iter(dict.fromkeys(_SOURCE.findall(select)))


def _passing_filters(file: SqlFile) -> str:
    # DuckDB carries a filter from one shared step on to the next only if it finds a filter there already.
    if file.filter_column is None:
        return file.select
    return f"select * from (\n{file.select}\n) as {file.name} where {file.filter_column} > 0"


def _by_period(source: str, *, pooled: bool) -> str:
    if pooled:
        return f"select first_year, last_year, {source}.* from {source} join periods using (year)"
    # No join, so that a filter on the year reaches the tables.
    return f"select year as first_year, year as last_year, {source}.* from {source}"


def _parse(layer: str, name: str, text: str) -> SqlFile:
    header = [line.removeprefix("--").strip() for line in re.findall(r"\A(?:--.*\n)*", text)[0].splitlines()]
    substitutes = re.findall(r"^@use (\w+) = (\w+)$", "\n".join(header), re.MULTILINE)
    return SqlFile(
        name=name,
        layer=layer,
        description="\n".join(line for line in header if not line.startswith("@")).strip(),
        select=_COMMENT_LINE.sub("", text).strip(),
        is_step="@step" in header,
        inlines_views="@inline" in header,
        substitutes=dict(substitutes),
        filter_column=next((line.removeprefix("@by ") for line in header if line.startswith("@by ")), None),
    )

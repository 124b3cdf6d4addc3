"""Compiles the files of `sql/` into plain SELECTs.

Each file is one step: a Jinja template of one SELECT, whose opening comment says what one row is. It can call
the macros of `sql/macros/`, and these:

    config(key=[...])       declares the step; see `Config`
    ref("decks")            reads another step, which is inlined, as a chain of plain views is far too slow
    ref("decks", years=..)  the same, with other arguments for that step and all that it reads
    view("estimates")       reads an installed view by its name
    source("rounds")        reads a stored table
    var("years")            gives an argument; `pgedb.db.variants` lists them

Any mistake raises `BuildError`, with the file and line.
"""

import textwrap
import traceback
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import Any

import jinja2
import msgspec

from pgedb.catalogue import SIMULATED_NOTE, indicators
from pgedb.catalogue.descriptions import is_described
from pgedb.db import cache
from pgedb.db.quoting import identifier, literal
from pgedb.db.variants import MOST_CATEGORIES, MOST_VALUES, Variant
from pgedb.errors import BuildError

MACROS = "macros"


class Config(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    # The columns whose values tell one row from every other.
    key: tuple[str, ...]
    # Installed in the warehouse. Any other step exists only inside the statements that read it.
    view: bool = False
    # PostgreSQL must run this view under `PLANNER_SETTINGS`; see `pgedb.db.planned_views`.
    planned: bool = False
    # The same for one `year` at a time, so that a filter on the year saves computing other rounds.
    by_round: bool = False
    # PostgreSQL also keeps those rows; see `pgedb.db.stored_views`.
    stored: bool = False
    # Each reader computes this step anew, as it has so many rows that keeping them would take longer.
    recomputed: bool = False


@dataclass(eq=False)
class Step:
    """A file as rendered for one variant. `alias` tells it from other variants in the same statement."""

    name: str
    layer: str
    variant: Variant
    alias: str = ""
    select: str = ""
    config: Config = field(default_factory=lambda: Config(key=()))
    inlined: list["Step"] = field(default_factory=list)
    views: list[str] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    variables: set[str] = field(default_factory=set)

    @property
    def description(self) -> str:
        lines = self.select.splitlines()
        comment = takewhile(lambda line: line.startswith("--") and not line.startswith("-- Key:"), lines)
        return " ".join(line.removeprefix("--").strip() for line in comment)

    @property
    def reads(self) -> list[str]:
        return list(dict.fromkeys([*(step.name for step in self.inlined), *self.views, *self.tables]))

    def chain(self, without: Collection["Step"] = ()) -> list["Step"]:
        """This step and all that are inlined into it, each after those that it reads."""
        ordered: dict[Step, None] = {}

        def visit(step: Step) -> None:
            if step not in ordered and step not in without:
                for upstream in step.inlined:
                    visit(upstream)
                ordered[step] = None

        visit(self)
        return list(ordered)

    def statement(self, computed: Mapping["Step", str] | None = None) -> str:
        """One SELECT that needs only the tables and installed views, and any tables of steps `computed`."""
        tables = computed or {}
        if self in tables:
            return f"select * from {tables[self]}"
        if not self.inlined:
            return self.select
        *upstream, _ = chain = self.chain(without=tables)
        readers = Counter(read for step in chain for read in step.inlined)
        named = [
            f"{step.alias} as not materialized (from {tables[step]})" for step in readers if step in tables
        ]
        named += [_named(step, shared=readers[step] > 1) for step in upstream]
        return "with " + ",\n\n".join(named) + f"\n\nselect * from (\n{_indented(self)}\n) as {self.name}"


def _named(step: Step, *, shared: bool) -> str:
    if step.config.recomputed:
        return f"{step.alias} as not materialized (\n{_indented(step)}\n)"
    return f"{step.alias} as (\n{_indented(step, shared=shared)}\n)"


def _indented(step: Step, *, shared: bool = False) -> str:
    select = textwrap.indent(step.select, "    ")
    column = next((name for name in step.config.key if name in ("period", "year")), None)
    if not shared or not column:
        return select
    # DuckDB carries a filter on the year through a step with several readers only if it finds a filter there
    # already. This one is always true, and saves computing every round when one is asked for.
    return f"select * from (\n{select}\n) as {step.name} where {column} > 0"


class Compiler:
    """The steps under one folder, which has a subfolder for each layer."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, Path] = {}
        for file in sorted(folder.glob("*/*.sql")):
            if file.parent.name != MACROS and self.files.setdefault(file.stem, file) != file:
                raise BuildError(f"{_shown(file)} has the name of {_shown(self.files[file.stem])}.")

    def step(self, name: str, **arguments: Any) -> Step:
        """Renders a step, with all that it reads."""
        try:
            variant = Variant().varied(arguments)
        except msgspec.ValidationError as mistake:
            raise BuildError(f"The arguments of {name}: {mistake}") from None
        return _Rendering(self, variant).step(name, variant)

    def steps(self) -> dict[str, Step]:
        """Every step with the default arguments. One rendering serves them all, which is much quicker."""
        rendering = _Rendering(self, Variant())
        return {name: rendering.step(name, Variant()) for name in self.files}

    def render(self, file: Path, rendering: "_Rendering") -> str:
        with self._naming_the_line(file):
            template = self._environment.get_template(file.relative_to(self.folder).as_posix())
            return template.render(rendering.functions)

    def macros(self, functions: dict[str, Any]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for file in sorted((self.folder / MACROS).glob("*.sql")):
            with self._naming_the_line(file):
                module = self._environment.get_template(f"{MACROS}/{file.name}").make_module(
                    functions | found
                )
            found |= {name: value for name, value in vars(module).items() if not name.startswith("_")}
        return found

    @cached_property
    def _environment(self) -> jinja2.Environment:
        cached = cache.folder()
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(self.folder),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=_TemplateCache(str(cached)) if cached else None,
        )
        environment.filters |= {"literal": _sql_value, "identifier": identifier}
        return environment

    @contextmanager
    def _naming_the_line(self, file: Path) -> Iterator[None]:
        try:
            yield
        except (jinja2.TemplateError, msgspec.ValidationError, LookupError, TypeError, ValueError) as mistake:
            frames = traceback.extract_tb(mistake.__traceback__)
            # The line of the step comes first, and then that of any macro that it called.
            places = [
                f"{_shown(Path(at.filename))}, line {at.lineno}"
                for at in frames
                if at.filename.endswith(".sql")
            ]
            raise BuildError(": ".join([*(places or [_shown(file)]), str(mistake)])) from None


def _shown(file: Path) -> str:
    return f"sql/{file.parent.name}/{file.name}"


class _Rendering:
    """The rendering of one statement, which the functions of its templates fill in."""

    def __init__(self, compiler: Compiler, arguments: Variant) -> None:
        self.compiler, self.arguments = compiler, arguments
        self.open_steps: list[Step] = []
        self.steps: dict[tuple[str, Variant], Step] = {}
        self.functions: dict[str, Any] = {
            function.__name__: function
            for function in (self.config, self.ref, self.view, self.source, self.var)
        }
        self.functions |= {"indicator_catalogue": indicators.indicators, "simulated_note": SIMULATED_NOTE}
        self.functions |= {"most_values": MOST_VALUES, "most_categories": MOST_CATEGORIES}
        self.functions |= compiler.macros(self.functions)

    def step(self, name: str, variant: Variant) -> Step:
        if (name, variant) not in self.steps:
            step = self._render(name, variant)
            if variant != self.arguments:
                # Arguments that change nothing in a step must not make the statement compute it twice.
                self.step(name, self.arguments)
                others = {other for other in self.steps.values() if other.name == name}
                step.alias = f"{name}_variant_{len(others)}"
                step = next((other for other in others if other.select == step.select), step)
            self.steps[name, variant] = step
        return self.steps[name, variant]

    def _render(self, name: str, variant: Variant) -> Step:
        if name not in self.compiler.files:
            raise LookupError(f"there is no step '{name}'")
        if any(step.name == name and step.variant == variant for step in self.open_steps):
            raise ValueError(f"the step '{name}' reads itself")
        file = self.compiler.files[name]
        self.open_steps.append(step := Step(name, file.parent.name, variant, alias=name))
        step.select = self.compiler.render(file, self).strip()
        self.open_steps.pop()
        if not step.config.key or not step.description:
            raise BuildError(
                f"{_shown(file)}, line 1: a step needs an opening comment and config(key=[...])."
            )
        return step

    def config(self, **settings: Any) -> str:
        self.open_steps[-1].config = config = msgspec.convert(settings, Config)
        return f"-- Key: {', '.join(config.key)}"

    def ref(self, name: str, **arguments: Any) -> str:
        reader = self.open_steps[-1]
        reader.inlined.append(step := self.step(name, reader.variant.varied(arguments)))
        return step.alias

    def view(self, name: str) -> str:
        if self.open_steps[-1].variant != Variant():
            return self.ref(name)  # The installed view knows nothing of the arguments.
        if name not in self.compiler.files or not is_described(name):
            raise LookupError(f"there is no view '{name}'")
        self.open_steps[-1].views.append(name)
        return name

    def source(self, table: str) -> str:
        if table in self.compiler.files or not is_described(table):
            raise LookupError(f"there is no table '{table}'")
        self.open_steps[-1].tables.append(table)
        return table

    def var(self, name: str) -> Any:
        if name not in Variant.__struct_fields__:
            raise LookupError(f"there is no argument '{name}'")
        self.open_steps[-1].variables.add(name)
        return getattr(self.open_steps[-1].variant, name)


def _sql_value(value: Any) -> str:
    """Text, a number, a truth value or None as SQL. A sequence becomes a list in brackets."""
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_sql_value, value))})"
    if isinstance(value, float):
        return f"cast('{value!r}' as double precision)"
    return "null" if value is None else str(value).lower() if isinstance(value, int) else literal(value)


class _TemplateCache(jinja2.FileSystemBytecodeCache):
    """Keeps parsed templates, which saves a command 0.3 s."""

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)

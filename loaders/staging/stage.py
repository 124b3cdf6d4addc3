"""The scratch database of one load, and the problems found so far."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import duckdb

from pgedb.db.duckdb_file import memory_limit
from pgedb.loaders import limits
from pgedb.loaders.headings import Layout
from pgedb.loaders.problems import LoadError, Problem, Severity

Progress = Callable[[str], None]
# Unless the user sets another. Past it DuckDB spills to the scratch folder.
_MEMORY_LIMIT = "2500MB"


@dataclass
class Stage:
    """Every staged row has `part` (its place in `parts`), `row`, and `tally`, the rows that it stands for.

    With `sums_people`, equal rows of a large population file are one, and have no `row`.
    """

    database: duckdb.DuckDBPyConnection
    scratch: Path
    progress: Progress
    sums_people: bool
    parts: list[Layout] = field(default_factory=list)
    row_counts: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unreadable: set[str] = field(default_factory=set)
    needs_row_numbers: bool = False
    # What earlier tables show, for later ones that cannot tell.
    years_seen: set[int] = field(default_factory=set)
    date_orders_seen: set[str] = field(default_factory=set)
    # In labelled files, each code with its label and each label with its code, by column.
    other_codes: dict[tuple[str, str], str] = field(default_factory=dict)

    @property
    def refused(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def has(self, table: str) -> bool:
        return table in self.unreadable or any(part.table.name == table for part in self.parts)

    def run(self, query: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self.database.execute(query, parameters).fetchall()

    def put(self, table: str, columns: str, rows: Iterable[Sequence[object]]) -> None:
        """Creates a table from Python rows. `columns` is as in CREATE TABLE."""
        declared = [column.split() for column in columns.split(",")]
        casts = ", ".join(f"cells[{n}]::{kind} as {name}" for n, (name, kind) in enumerate(declared, 1))
        # One JSON text binds a hundred times faster than lists, and without pandas.
        self.run(
            f"create or replace table {table} as select {casts} "
            """from (select unnest(from_json(?, '[["VARCHAR"]]')) as cells)""",
            json.dumps(list(rows), default=str),
        )

    def note(self, severity: Severity, cause: str) -> None:
        self.problems.append(Problem(severity, cause))

    def flag(
        self,
        severity: Severity,
        cause: str,
        part: int,
        row: int | None = None,
        column: str | None = None,
        value: object = None,
        detail: str | None = None,
        rows: int = 1,
    ) -> None:
        layout = self.parts[part]
        heading, text = column and layout.heading_of(column), None if value is None else str(value)
        file, sheet = layout.sheet.file, layout.sheet.name
        self.problems.append(Problem(severity, cause, file, sheet, row, heading, text, detail, rows))

    def flag_rows(self, severity: Severity, cause: str, column: str | None, query: str) -> None:
        """Reports the rows of a query that gives part, row, tally, value and detail."""
        listed = limits.ROWS_LISTED_FOR_A_CAUSE
        found = self.run(
            "select part, row, tally, value, detail, sum(tally) over () "
            f"from ({query}) as found (part, row, tally, value, detail) "
            f"order by part, row, value limit {listed}"
        )
        for part, row, tally, value, detail, _ in found:
            self.flag(severity, cause, part, row, column, value, detail, tally)
            self.needs_row_numbers |= row is None and severity == "error"
        if found and (rest := found[0][-1] - sum(each[2] for each in found)):
            self.flag(severity, cause, found[-1][0], column=column, detail="further rows", rows=rest)


@contextmanager
def staging(progress: Progress, *, sums_people: bool) -> Iterator[Stage]:
    with TemporaryDirectory(prefix="pgedb-") as scratch:
        settings: dict[str, Any] = {
            "temp_directory": scratch,
            "memory_limit": memory_limit() or _MEMORY_LIMIT,
            "autoinstall_known_extensions": False,
        }
        with duckdb.connect(config=settings) as database:
            database.execute("set enable_progress_bar = false")
            database.execute(statements("macros")["all"])
            try:
                yield Stage(database, Path(scratch), progress, sums_people)
            except (duckdb.IOException, duckdb.OutOfMemoryException, OSError) as error:
                raise _out_of_room(error) from error


@cache
def statements(file: str) -> dict[str, str]:
    """The statements of a file in `loaders/queries`, by the `-- name:` line above each."""
    text = files("pgedb.loaders").joinpath("queries", f"{file}.sql").read_text(encoding="utf-8")
    pieces = re.split(r"^-- name: (\w+)\n", text, flags=re.MULTILINE)
    return {
        name: body.strip().removesuffix(";") for name, body in zip(pieces[1::2], pieces[2::2], strict=True)
    }


def literal(text: str) -> str:
    return "'" + text.replace("\0", "").replace("'", "''") + "'"


def _out_of_room(error: Exception) -> LoadError:
    if any(cause in str(error) for cause in ("No space left", "quota exceeded", "File too large")):
        return LoadError(
            f"The disk that holds {gettempdir()}, where a load is checked, is full. "
            "Free some space, or name another folder in TMPDIR. The warehouse is unchanged."
        )
    return LoadError(f"The load stopped, and the warehouse is unchanged: {error}")

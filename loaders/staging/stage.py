"""The scratch database of one load, and the problems found so far."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import duckdb

from pgedb.db.duckdb_file import memory_limit
from pgedb.db.statements import Statements
from pgedb.loaders import limits
from pgedb.loaders.layout import Layout
from pgedb.loaders.problems import LoadError, Problem, Severity

Progress = Callable[[str], None]
# The default limit. Past it, DuckDB spills to the scratch folder.
_MEMORY_LIMIT = "2500MB"
_WORDS = re.compile(r"[^\d#]{3,}")
_ROWS_OF_A_CODE, _MOST_CODES = 5, 10
_SQL = Statements(__file__)


@dataclass
class Stage:
    """A load's scratch database. Each file or sheet that it reads is a *part* of an input table.

    Every staged row has `part` (an index into `parts`), `row` (its number in the file) and `tally` (the
    number of the file's rows that it stands for). With `sums_people`, equal rows of a large population
    file are staged as one, which has no `row`.
    """

    database: duckdb.DuckDBPyConnection
    scratch: Path
    progress: Progress
    sums_people: bool
    other_lists: Sequence[str] = ()
    parts: list[Layout] = field(default_factory=list)
    row_counts: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unreadable: set[str] = field(default_factory=set)
    needs_row_numbers: bool = False
    # What earlier tables showed settles two-digit years and doubtful dates in later ones.
    years_seen: set[int] = field(default_factory=set)
    date_orders_seen: set[str] = field(default_factory=set)
    # By column, the spelling of each category under its `codes.loose` form.
    spellings: dict[str, dict[str, str]] = field(default_factory=dict)
    # In labelled files, each code with its label and each label with its code, by column.
    other_codes: dict[tuple[str, str], str] = field(default_factory=dict)

    @property
    def refused(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def has(self, table: str, column: str) -> bool:
        return any(part.table.name == table and part.has(column) for part in self.parts)

    def run(self, query: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self.database.execute(query, parameters).fetchall()

    def create_table(self, table: str, columns: str, rows: Iterable[Sequence[object]]) -> None:
        """Creates a table from Python rows. `columns` is as in CREATE TABLE."""
        declared = [column.split() for column in columns.split(",")]
        casts = ", ".join(f"cells[{n}]::{kind} as {name}" for n, (name, kind) in enumerate(declared, 1))
        self.run(_SQL["create_table"].format(table=table, columns=casts), json.dumps(list(rows), default=str))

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
        heading = column and layout.heading_of(column)
        text = None if value is None or layout.is_private(column) else str(value)
        if severity == "error" and column and row is None and layout.table.name == "population":
            self.needs_row_numbers = True
        file, sheet = layout.sheet.file, layout.sheet.name
        self.problems.append(Problem(severity, cause, file, sheet, row, heading, text, detail, rows))

    def flag_rows(self, severity: Severity, cause: str, column: str | None, query: str) -> None:
        """Reports the rows of a query that gives part, row, tally, value and detail."""
        found = self.run(_SQL["rows_at_fault"].format(query=query, limit=limits.ROWS_LISTED_FOR_A_CAUSE))
        strays = _stray_words(found) if severity == "error" else set()
        with_names = {part for part in dict(strays) if self.parts[part].holds_names}
        for part, row, tally, value, detail, _ in found:
            if part in with_names and (part, value) in strays:
                value, detail = None, "not shown, as it may be a name"
            self.flag(severity, cause, part, row, column, value, detail, tally)
        if found and (rest := found[0][-1] - sum(each[2] for each in found)):
            self.flag(severity, cause, found[-1][0], column=column, detail="further rows", rows=rest)


def _stray_words(found: list[tuple[Any, ...]]) -> set[tuple[int, str]]:
    """The values, each with its part, that could be names in a wrong column. A code is short, or recurs."""
    rows: Counter[tuple[int, str]] = Counter()
    for part, _, tally, value, *_ in found:
        if isinstance(value, str) and _WORDS.fullmatch(value):
            rows[part, value] += tally
    are_many = len(rows) > _MOST_CODES
    return {words for words, count in rows.items() if are_many or count < _ROWS_OF_A_CODE}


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
            database.execute(_SQL["macros"] + ";" + _SQL["further_tables"])
            try:
                yield Stage(database, Path(scratch), progress, sums_people)
            except (duckdb.IOException, duckdb.OutOfMemoryException, OSError) as error:
                raise _out_of_room(error) from error


def _out_of_room(error: Exception) -> LoadError:
    if any(cause in str(error) for cause in ("No space left", "quota exceeded", "File too large")):
        return LoadError(
            f"The disk that holds {gettempdir()}, where a load is checked, is full. "
            "Free some space, or name another folder in TMPDIR. The warehouse is unchanged."
        )
    return LoadError(f"The load stopped, and the warehouse is unchanged: {error}")

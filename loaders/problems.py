"""What is wrong with an input, or worth knowing about it, and where."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Literal

from pgedb.errors import PgedbError
from pgedb.spreadsheet_text import write_csv

Severity = Literal["error", "warning"]
_EXAMPLES = 5
_SHOWN_LENGTH = 60


class ValueProblem(PgedbError, ValueError):
    """One cell cannot be read. The message is the cause, without the value or its place."""


@dataclass(frozen=True)
class Problem:
    """An error refuses the load; a warning does not. `rows` counts the rows that this entry stands for."""

    severity: Severity
    cause: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None
    detail: str | None = None
    rows: int = 1

    def __str__(self) -> str:
        return describe([self])


class LoadError(PgedbError):
    """The input was refused, and the warehouse is unchanged. `problems` has every error and warning."""

    def __init__(self, problems: str | Sequence[Problem]) -> None:
        self.problems = [Problem("error", problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return describe(problem for problem in self.problems if problem.severity == "error")


def refusal(cause: str, file: str, sheet: str | None = None, row: int | None = None) -> LoadError:
    return LoadError([Problem("error", cause, file, sheet, row)])


def describe(problems: Iterable[Problem]) -> str:
    return "\n".join(paragraphs(problems))


def paragraphs(problems: Iterable[Problem]) -> list[str]:
    """One paragraph for each cause in each column, with its first few rows."""
    groups: dict[tuple[str | None, ...], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.file, problem.sheet, problem.column, problem.cause), []).append(problem)
    return [_paragraph(group) for group in groups.values()]


def require_room_for_problems(path: Path) -> None:
    """The list may replace an earlier list, but never a file of data."""
    if not path.parent.is_dir():
        raise PgedbError(f"{path.parent}: There is no such folder.")
    if path.is_file() and path.stat().st_size:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            if not file.read(100).startswith("severity,cause,"):
                raise PgedbError(f"{path}: The file exists, and is not a list of problems. Name another.")


def write_problems(problems: Iterable[Problem], path: str | os.PathLike[str]) -> None:
    # The byte-order mark makes Excel read the file as UTF-8.
    with Path(path).open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        write_csv(file, [[field.name for field in fields(Problem)], *map(astuple, problems)], "\r\n")


def shown(value: str) -> str:
    """A user's text, quoted, short and safe to print."""
    short = value if len(value) <= _SHOWN_LENGTH else value[:_SHOWN_LENGTH] + "..."
    return "'" + "".join(character if character.isprintable() else " " for character in short) + "'"


def _paragraph(group: Sequence[Problem]) -> str:
    first = group[0]
    place = [first.file, first.sheet and f"sheet {first.sheet}", first.column and f"column {first.column}"]
    heading = ", ".join(filter(None, place))
    lines = [f"{heading}: {first.cause}" if heading else first.cause]
    lines += [f"  {example}" for problem in group[:_EXAMPLES] if (example := _example(problem))]
    if more := sum(problem.rows for problem in group[_EXAMPLES:]):
        lines.append(f"  and {more:,} more")
    return "\n".join(lines)


def _example(problem: Problem) -> str:
    value = None if problem.value is None else shown(problem.value)
    repeats = f"{problem.rows:,} rows" if problem.rows > 1 else None
    remarks = "; ".join(filter(None, [problem.detail, repeats]))
    said = " ".join(filter(None, [value, remarks and (f"({remarks})" if value else remarks)]))
    return ": ".join(filter(None, [f"row {problem.row}" if problem.row else "", said]))

"""Named SQL statements, which a module keeps in a .sql file of the same name beside it.

A line `-- name: stored_years` begins a statement. Whatever comes before the first such line describes the
file. Values are passed as `?` parameters. A `{placeholder}` is for SQL that the module itself supplies.
"""

import re
from functools import cached_property
from pathlib import Path

_NAME_LINE = re.compile(r"^-- name: (\w+)[ \t]*\n", re.MULTILINE)
_COMMENT_LINE = re.compile(r"^[ \t]*--.*\n", re.MULTILINE)


class Statements:
    """In `cards.py`, `Statements(__file__)["stored_years"]` is that statement of `cards.sql`."""

    def __init__(self, beside: str | Path) -> None:
        self._file = Path(beside).with_suffix(".sql")

    def __getitem__(self, name: str) -> str:
        if name not in self._by_name:
            raise KeyError(f"{self._file} has no statement '{name}'.")
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, str]:
        _, *parts = _NAME_LINE.split(self._file.read_text(encoding="utf-8"))
        names, texts = parts[::2], parts[1::2]
        if len(set(names)) < len(names):
            raise ValueError(f"{self._file} gives two statements one name.")
        # Comment lines are left out, as a `?` or a brace in one would be taken for a parameter.
        statements = (_COMMENT_LINE.sub("", text).strip().removesuffix(";") for text in texts)
        return dict(zip(names, statements, strict=True))

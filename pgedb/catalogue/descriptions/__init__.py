"""The one description of each table and column, and what each table or view discloses.

Each table and view has a section in `names.toml`, in `cards.toml` or in a file of `results/`. Its place says
what it discloses, and so which roles and exports get it. `columns.toml` describes a column wherever its name
means the same. A column that is stored as a load read it is described in `catalogue/inputs` instead.
"""

import tomllib
from enum import IntEnum
from functools import cache
from pathlib import Path

from pgedb.catalogue.inputs import stored_comments
from pgedb.catalogue.reading import Entry, mistake_in, read_entries

_FOLDER = Path(__file__).parent


class Sensitivity(IntEnum):
    """What a table or view discloses, from least to most."""

    RESULTS = 1
    CARDS = 2
    NAMES = 3


class Description(Entry, frozen=True):
    # What one row is. A view has none, as the opening comment of its SQL file says that.
    about: str = ""
    # The columns whose names mean something of their own here.
    columns: dict[str, str] = {}  # noqa: RUF012
    # Another table or view, whose `columns` hold here too.
    like: str | None = None


def read_descriptions(folder: Path) -> dict[str, tuple[Sensitivity, Description]]:
    files = dict.fromkeys(sorted(folder.glob("results/*.toml")), Sensitivity.RESULTS)
    files |= {folder / "cards.toml": Sensitivity.CARDS, folder / "names.toml": Sensitivity.NAMES}
    sections = [(file, *entry) for file in files for entry in read_entries(file, Description).items()]
    names = [name for _, name, _ in sections]
    for file, name, description in sections:
        if names.count(name) > 1:
            raise mistake_in(file, name, "another file has this section too")
        if description.like not in (None, *names):
            raise mistake_in(file, name, f"the field `like` names no section: {description.like}")
    return {name: (files[file], description) for file, name, description in sections}


def is_described(relation: str) -> bool:
    return relation in _described()


def relations_up_to(limit: Sensitivity) -> list[str]:
    return sorted(name for name in _described() if sensitivity_of(name) <= limit)


def sensitivity_of(relation: str) -> Sensitivity:
    """Whatever is not described is taken to hold names."""
    return _described()[relation][0] if is_described(relation) else Sensitivity.NAMES


def table_description(table: str) -> str:
    return _described()[table][1].about


def column_description(relation: str, column: str) -> str | None:
    section = _described()[relation][1] if is_described(relation) else Description()
    if own := section.columns.get(column) or stored_comments(relation).get(column):
        return own
    return column_description(section.like, column) if section.like else _shared_columns().get(column)


@cache
def _described() -> dict[str, tuple[Sensitivity, Description]]:
    return read_descriptions(_FOLDER)


@cache
def _shared_columns() -> dict[str, str]:
    return tomllib.loads((_FOLDER / "columns.toml").read_text(encoding="utf-8"))

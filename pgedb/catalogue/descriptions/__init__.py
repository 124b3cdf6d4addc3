"""The one description of each table and column, and what each table or view discloses.

`columns.toml` describes a column wherever its name means the same. The other files have a section for each
table and view, with the keys `about` (a view's is its SQL file's opening comment), `holds`, `columns` for
names that mean something of their own there, and `like` for another section whose `columns` it shares.
A column that is stored as a load read it is described in `catalogue/inputs` instead.
"""

import hashlib
import tomllib
from enum import IntEnum
from functools import cache
from importlib.resources import files
from typing import Any

from pgedb.catalogue.inputs import INPUT_TABLES, stored_comments

_SHARED_COLUMNS = "columns.toml"


class Sensitivity(IntEnum):
    """What a table or view discloses, from least to most."""

    RESULTS = 1
    CARDS = 2
    NAMES = 3


def is_described(relation: str) -> bool:
    return relation in _sections()


def relations_up_to(limit: Sensitivity) -> list[str]:
    return sorted(name for name in _sections() if sensitivity_of(name) <= limit)


def sensitivity_of(relation: str) -> Sensitivity:
    """Whatever is not declared is taken to hold names."""
    return Sensitivity[_sections().get(relation, {}).get("holds", "names").upper()]


def table_description(table: str) -> str:
    return str(_sections()[table].get("about", ""))


def column_description(relation: str, column: str) -> str | None:
    section = _sections().get(relation, {})
    if own := section.get("columns", {}).get(column) or stored_comments(relation).get(column):
        return str(own)
    return column_description(section["like"], column) if "like" in section else _shared_columns().get(column)


def descriptions_digest() -> str:
    return hashlib.sha256(repr((_texts(), INPUT_TABLES)).encode()).hexdigest()


@cache
def _texts() -> dict[str, str]:
    found = sorted((file for file in files(__name__).iterdir() if file.name.endswith(".toml")), key=str)
    return {file.name: file.read_text(encoding="utf-8") for file in found}


@cache
def _shared_columns() -> dict[str, str]:
    return tomllib.loads(_texts()[_SHARED_COLUMNS])


@cache
def _sections() -> dict[str, dict[str, Any]]:
    parsed = (tomllib.loads(text) for name, text in _texts().items() if name != _SHARED_COLUMNS)
    return {name: section for sections in parsed for name, section in sections.items()}

"""Finds the name that a query probably meant, when the engine knows no such column or table."""

import re

from pgedb.db.choices import closest
from pgedb.db.database import Database

# In each pair, DuckDB's words come first and PostgreSQL's last.
_UNKNOWN_COLUMN = re.compile(
    r'(?:Referenced (?:update )?column|not have a column (?:named|with name)) "?(\w+)'
    r'|column (?:\S+\.)?"?(\w+)"?(?: of relation \S+)? does not exist'
)
_UNKNOWN_TABLE = re.compile(r'Table with name "?(\w+)"? does not exist|relation "(\w+)" does not exist')


def with_suggestion(warehouse: Database, statement: str, refusal: str) -> str:
    """The engine's refusal, with one suggestion in place of its own, which PostgreSQL often lacks."""
    unknown = _UNKNOWN_COLUMN.search(refusal) or _UNKNOWN_TABLE.search(refusal)
    if not unknown:
        return refusal

    from pgedb.db.relations import relations

    with warehouse.reader() as reader:
        held = relations(reader.fetch, on_postgresql=reader.on_postgresql)
    known = list(held)
    if unknown.re is _UNKNOWN_COLUMN:
        named = set(re.findall(r"\w+", statement.lower()))
        known = [column.name for name in held if name.lower() in named for column in held[name].columns]
    typed = unknown[1] or unknown[2]
    # A name that exists was used in the wrong place, and the engine explains that better.
    if not (meant := closest(typed, known)) or meant.lower() == typed.lower():
        return refusal
    cause = re.sub(r"\n+(Candidate bindings|Did you mean|HINT:).*", "", refusal)
    return f"{cause}\nDid you mean '{meant}'?"

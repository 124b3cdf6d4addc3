"""The columns that a mapping adds to pgedb's own: kept ones for breakdowns, identifiers for matching."""

import re
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from pgedb.catalogue.inputs import INPUT_TABLES, ColumnKind, InputColumn, InputTable

KEEPING_TABLES = ("events", "population", "areas")
# The columns of pgedb's own that a breakdown can name.
OWN_BREAKDOWNS = ("type", "district", "stratum", "cause", "month", "parity")
# Its columns of categories that an office names itself, with their tables.
OWN_LABELS = [
    (table, each.name) for table in INPUT_TABLES.values() for each in table.columns if each.kind == "label"
]
# How each kind of identifier is read.
IDENTIFIER_KINDS: dict[str, ColumnKind] = {
    "name": "text",
    "code": "reference",
    "category": "text",
    "date": "birth_date",
    "address": "text",
}
PRIVATE_ADVICE = (
    "To use it for matching, name it under `identifiers`, which stores it as privately as a name."
)
_OWN_NAMES = {name for table in INPUT_TABLES.values() for name in table.names}
# The names that a kept column stands beside, in the views and while it is read.
_RESERVED = re.compile(
    r"series|basis|indicator|age_group|unit|estimate|se|cv|df|ci_low|ci_high|sample_events|note|breakdown|category"
    r"|weight_by_age|event_date|date_precision|in_scope|weighted_count|first_year|last_year|(kept_set|card|area|count)_id"
    r"|(age|mother_age|age_days)_(from|to)|is_matched|month|row|tally|heading|cell|refused|pgedb_.*"
)
_PRIVATE_HEADINGS = {
    heading
    for each in INPUT_TABLES["events"].columns
    if each.private
    for heading in (each.name, *each.aliases)
}
_RELATIVE = r"((mother|father|child|head|spouse|husband|wife|informant|deceased|respondent)s?_?)?"
_LOOKS_PRIVATE = re.compile(
    rf"{_RELATIVE}((first|middle|last|given|family|full|sur)?_?names?|(tele)?phone(_no|_number)?|mobile(_no|_number)"
    r"|e_?mail|national_id|nid|cnic|aadhaa?r|id_number|passport(_no|_number)?|birth_?date|dob)"
)


def identifies_a_person(heading: str) -> bool:
    return heading in _PRIVATE_HEADINGS or bool(_LOOKS_PRIVATE.fullmatch(heading))


def fault_of_name(name: str) -> str | None:
    """Why a further column cannot have this name, if it cannot."""
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
        return "A name has at most 40 Latin letters, digits and underscores, and starts with a letter."
    return "pgedb has a column of that name." if name in _OWN_NAMES or _RESERVED.fullmatch(name) else None


def extended(table: InputTable, keep: Iterable[str], identifiers: Mapping[str, str]) -> InputTable:
    """The table with its further columns. A kept column of cards or people can label a row of totals."""
    kept = [name for name in keep if table.name in KEEPING_TABLES and name not in _OWN_NAMES]
    further = [InputColumn("label", "", name=name) for name in kept]
    if table.name == "events":
        kinds = {name: IDENTIFIER_KINDS[kind] for name, kind in identifiers.items() if name not in _OWN_NAMES}
        further += [InputColumn(kind, "", private=True, name=name) for name, kind in kinds.items()]
    labels = table.labels if table.name == "areas" else (*table.labels, *kept)
    return replace(table, columns=(*table.columns, *further), labels=labels)

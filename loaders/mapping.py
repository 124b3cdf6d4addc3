"""An office's mapping: its file names, headings, codes and conventions."""

import codecs
import os
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

from pgedb.catalogue.inputs import INPUT_TABLES
from pgedb.loaders import limits
from pgedb.loaders.dates import ORDERS
from pgedb.loaders.expressions import Expression, ExpressionError, parse_expression
from pgedb.loaders.further_columns import (
    IDENTIFIER_KINDS,
    KEEPING_TABLES,
    OWN_BREAKDOWNS,
    PRIVATE_ADVICE,
    fault_of_name,
    identifies_a_person,
)
from pgedb.loaders.lists import fault_of_lists
from pgedb.loaders.problems import refusal
from pgedb.loaders.readers.encodings import find_encoding, survey
from pgedb.loaders.text import clean, heading, key

FILE_NAME = "mapping.toml"
# A TOML file, or its content.
MappingSource = str | os.PathLike[str] | Mapping[str, Any] | None
# A plain list under `missing` applies only to these columns. In a code or a count, 99 is ordinary.
_MAY_BE_UNKNOWN = (
    "sex", "age", "age_months", "mother_age", "parity", "residence", "maternal",
    "date", "month", "day", "birth_date", "mother_birth_date", "extended_on",
)  # fmt: skip
_CHOICES: dict[str, tuple[object, ...]] = {
    "date_order": tuple(ORDERS),
    "century": (1800, 1900, 2000, 2100),
    "decimal_mark": (".", ","),
    "skip_totals": (True, False),
}
_SHARED = (*_CHOICES, "encoding", "separator", "columns", "codes", "missing", "constants", "where", "compute")
_FURTHER = ("keep", "identifiers")
_OF_THE_LOAD = ("breakdowns", "other_lists")
_RENAME = 'Give it another name, and its heading under `columns`, as in columns.my_name = "HEADING".'
# Keeping these needs no setting, but saying so does no harm.
_ALWAYS_KEPT = (*OWN_BREAKDOWNS, "sex", "maternal")


@dataclass(frozen=True)
class Settings:
    """How to read one file or sheet. `codes` and `missing` hold values as `text.key` gives them."""

    file: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    date_order: str | None = None
    century: int | None = None
    decimal_mark: str | None = None
    skip_totals: bool = False
    columns: Mapping[str, list[str]] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    missing: Mapping[str, frozenset[str]] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    where: Expression | None = None
    compute: Mapping[str, Expression] = field(default_factory=dict)
    keep: tuple[str, ...] = ()
    # Each identifier's kind.
    identifiers: Mapping[str, str] = field(default_factory=dict)
    # The columns that the table's own section names, which its file must then have.
    promised: frozenset[str] = frozenset()


@dataclass(frozen=True)
class OfficeMapping:
    shared: Settings
    sections: Mapping[str, list[Settings]]
    breakdowns: tuple[str, ...] = ()
    other_lists: tuple[str, ...] = ()

    def for_table(self, table: str) -> list[Settings]:
        return self.sections.get(table) or [self.shared]


def read_mapping(source: MappingSource, **options: Any) -> OfficeMapping:
    """`options` that are not None take the place of the mapping's own settings."""
    reader, content = _opened(source)
    options = {name: value for name, value in options.items() if value is not None}
    reader.require_known(content, [*_SHARED, *_FURTHER, *_OF_THE_LOAD, *INPUT_TABLES], "setting or table")
    every_column = [name for table in INPUT_TABLES.values() for name in table.names]
    given = {
        table: [reader.table(each, table) for each in _as_list(content[table])]
        for table in INPUT_TABLES
        if table in content
    }
    every_section = [content, *(section for of_table in given.values() for section in of_table)]
    kept = [name for section in every_section for name in reader.keep(section.get("keep", []))]
    identifiers = [
        name for section in every_section for name in reader.identifiers(section.get("identifiers", {}))
    ]
    if both := set(kept) & set(identifiers):
        reader.refuse(f"`{both.pop()}` is an identifier, so it cannot be kept.")
    top = {name: value for name, value in content.items() if name in (*_SHARED, *_FURTHER)}
    shared = reader.settings(top | options, Settings(), [*every_column, *kept, *identifiers])
    sections = {
        table: [reader.section(table, {**each, **options}, shared) for each in given[table]]
        for table in given
    }
    named = (name for section in every_section for name in reader.texts(section.get("other_lists", [])))
    other_lists = sorted(set(map(clean, named)))
    if fault := fault_of_lists(other_lists):
        reader.refuse(f"`other_lists` cannot be used. {fault}")
    breakdowns = [
        reader.breakdown(each, kept)
        for section in every_section
        for each in _as_list(section.get("breakdowns", []))
    ]
    return OfficeMapping(shared, sections, tuple(breakdowns), tuple(other_lists))


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def read_table_settings(source: MappingSource, **options: Any) -> Settings:
    """The mapping of one table of any columns. Sections for the tables of a round do not apply."""
    reader, content = _opened(source)
    known = (*_SHARED, "sheet")
    reader.require_known(content, [*known, *_FURTHER, *_OF_THE_LOAD, *INPUT_TABLES], "setting")
    given = {name: content[name] for name in known if name in content}
    given |= {name: value for name, value in options.items() if value is not None}
    columns = {column for value in given.values() if isinstance(value, Mapping) for column in value}
    return reader.settings(given, Settings(), [*columns, *_MAY_BE_UNKNOWN])


def _opened(source: MappingSource) -> tuple["_Reader", dict[str, Any]]:
    if source is None or isinstance(source, Mapping):
        return _Reader("The mapping"), dict(source or {})
    path = Path(source)
    try:
        if path.stat().st_size > limits.MAPPING_BYTES:
            raise refusal(f"A mapping may be at most {limits.MAPPING_BYTES / 1e6:g} MB.", path.name)
        encoding, _ = find_encoding(path, path.name, survey(path), "cp1252")
        # Text that is pasted from a web page may have no-break spaces.
        return _Reader(path.name), tomllib.loads(path.read_text(encoding=encoding).replace("\u00a0", " "))
    except OSError as error:
        raise refusal(f"The mapping cannot be read: {error.strerror}.", str(path)) from error
    except (ValueError, RecursionError) as error:
        raise refusal(f"The mapping is not valid TOML: {error}.", path.name) from error


@dataclass(frozen=True)
class _Reader:
    file: str

    def section(self, table: str, given: Mapping[str, Any], shared: Settings) -> Settings:
        own = ["file", "sheet"] + ["keep", "breakdowns"] * (table in KEEPING_TABLES)
        own += ["identifiers", "other_lists"] * (table == "events")
        self.require_known(given, [*_SHARED, *own], f"setting of `{table}`")
        further = [*self.keep(given.get("keep", [])), *self.identifiers(given.get("identifiers", {}))]
        columns = [*INPUT_TABLES[table].names, *shared.keep, *shared.identifiers, *further]
        if foreign := [
            name for name in further if name in _ALWAYS_KEPT and name not in INPUT_TABLES[table].names
        ]:
            self.refuse(f"`{table}` cannot keep `{foreign[0]}`: pgedb has a column of that name. {_RENAME}")
        of_table = {name: value for name, value in given.items() if name not in _OF_THE_LOAD}
        settings = self.settings(of_table, shared, columns, f"{table}.")
        return replace(settings, promised=frozenset([*given.get("columns", ()), *further]))

    def settings(
        self, given: Mapping[str, Any], base: Settings, columns: list[str], prefix: str = ""
    ) -> Settings:
        changes = dict(given)
        if isinstance(given.get("missing"), list | tuple):
            changes["missing"] = {name: given["missing"] for name in _MAY_BE_UNKNOWN if name in columns}
        readers = {"columns": self.texts, "codes": self.codes, "missing": self.keys, "constants": self.text}
        for name, value in changes.items():
            if name in (*readers, "compute"):
                self.require_known(self.table(value, name), columns, f"column under `{name}`")
                read = {
                    column: readers[name](each)
                    if name in readers
                    else self.expression(f"{prefix}compute.{column}", each)
                    for column, each in value.items()
                }
                changes[name] = _merged(getattr(base, name), read)
            elif name == "where":
                changes[name] = self.expression(f"{prefix}where", value)
            elif name == "keep":
                changes[name] = tuple(dict.fromkeys([*base.keep, *self.keep(value)]))
            elif name == "identifiers":
                changes[name] = {**base.identifiers, **self.identifiers(value)}
            else:
                changes[name] = self.single(name, value)
        return replace(base, **changes)

    def expression(self, setting: str, value: Any) -> Expression:
        try:
            return parse_expression(setting, self.text(value))
        except ExpressionError as error:
            self.refuse(str(error))

    def keep(self, value: Any) -> list[str]:
        names = [heading(text) for text in self.texts(value)]
        for name in names:
            if identifies_a_person(name):
                self.refuse(f"`{name}` identifies a person, so it cannot be kept. {PRIVATE_ADVICE}")
            if name not in _ALWAYS_KEPT and (fault := fault_of_name(name)):
                self.refuse(f"`keep` cannot take `{name}`. {fault} {_RENAME}")
        return names

    def identifiers(self, value: Any) -> dict[str, str]:
        kinds = {
            heading(str(name)): self.text(kind) for name, kind in self.table(value, "identifiers").items()
        }
        self.require_known(kinds.values(), IDENTIFIER_KINDS, "kind of identifier")
        private = [column.name for column in INPUT_TABLES["events"].columns if column.private]
        for name in kinds:
            if name not in private and (fault := fault_of_name(name)):
                self.refuse(f"`identifiers` cannot take `{name}`. {fault} {_RENAME}")
        return kinds

    def breakdown(self, value: Any, kept: list[str]) -> str:
        names = [heading(name) for text in self.texts(value) for name in text.split(",")]
        self.require_known(names or [""], [*OWN_BREAKDOWNS, *kept], "kept column for `breakdowns`")
        return ",".join(dict.fromkeys(names))

    def single(self, name: str, value: Any) -> Any:
        if name in _CHOICES:
            if value not in _CHOICES[name]:
                self.refuse(f"`{name}` must be one of: {', '.join(repr(c).lower() for c in _CHOICES[name])}.")
            return _CHOICES[name][_CHOICES[name].index(value)]
        text = self.text(value)
        if name == "separator" and (len(text) != 1 or text in '"\r\n\0'):
            self.refuse('`separator` must be one character, such as ";" or "\\t".')
        if name == "encoding":
            try:
                b"a".decode(text, "ignore")
            except (LookupError, ValueError):
                self.refuse(f"There is no encoding '{text}'. Windows code pages are named like cp1252.")
            return codecs.lookup(text).name
        return text

    def table(self, value: Any, name: str) -> Mapping[str, Any]:
        if not isinstance(value, Mapping):
            self.refuse(f'`{name}` must be a section, headed [{name}], of lines such as name = "value".')
        return value

    def text(self, value: Any) -> str:
        if isinstance(value, Mapping | list | tuple):
            self.refuse(f"Expected one value, not {value}. Put a code that has a point in quotes.")
        return str(value)

    def texts(self, value: Any) -> list[str]:
        return [self.text(each) for each in _as_list(value)]

    def keys(self, value: Any) -> frozenset[str]:
        return frozenset(map(key, self.texts(value)))

    def codes(self, value: Any) -> dict[str, str]:
        return {
            key(str(code)): self.text(meaning) for code, meaning in self.table(value, "codes.COLUMN").items()
        }

    def require_known(self, given: Iterable[str], known: Iterable[str], what: str) -> None:
        known = sorted(set(known))
        for name in given:
            if name not in known:
                close = get_close_matches(str(name), known, 1)
                hint = f"Did you mean `{close[0]}`?" if close else f"There are: {', '.join(known)}."
                self.refuse(f"There is no {what} called `{name}`. {hint}")

    def refuse(self, cause: str) -> NoReturn:
        raise refusal(cause, self.file)


def _merged(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """A table's codes and missing values add to the shared ones; its other settings replace them."""
    adding = {
        n: shared[n] | own[n] for n in shared.keys() & own.keys() if isinstance(own[n], dict | frozenset)
    }
    return {**shared, **own, **adding}

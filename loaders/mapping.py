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
from pgedb.loaders.problems import refusal
from pgedb.loaders.readers.encodings import find_encoding, survey
from pgedb.loaders.text import key

FILE_NAME = "mapping.toml"
# A plain list under `missing` applies only to these columns. In a code or a count, 99 is ordinary.
_MAY_BE_UNKNOWN = ("sex", "age", "mother_age", "parity", "residence", "date", "month", "day", "extended_on")
_CHOICES: dict[str, tuple[object, ...]] = {
    "date_order": tuple(ORDERS),
    "century": (1800, 1900, 2000, 2100),
    "decimal_mark": (".", ","),
    "skip_totals": (True, False),
}
_SHARED = (*_CHOICES, "encoding", "separator", "columns", "codes", "missing", "constants")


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
    # The columns that the table's own section names, which its file must then have.
    promised: frozenset[str] = frozenset()


@dataclass(frozen=True)
class OfficeMapping:
    shared: Settings
    sections: Mapping[str, list[Settings]]

    def for_table(self, table: str) -> list[Settings]:
        return self.sections.get(table) or [self.shared]


def read_mapping(source: str | os.PathLike[str] | Mapping[str, Any] | None, **options: Any) -> OfficeMapping:
    """`options` that are not None take the place of the mapping's own settings."""
    if source is None or isinstance(source, Mapping):
        reader, content = _Reader("The mapping"), dict(source or {})
    else:
        reader, content = _Reader(Path(source).name), _read_toml(Path(source))
    options = {name: value for name, value in options.items() if value is not None}
    reader.require_known(content, [*_SHARED, *INPUT_TABLES], "setting or table")
    every_column = {name for table in INPUT_TABLES.values() for name in table.names}
    top = {name: value for name, value in content.items() if name in _SHARED}
    shared = reader.settings(top | options, Settings(), every_column)
    sections: dict[str, list[Settings]] = {}
    for table in INPUT_TABLES.keys() & content.keys():
        for section in content[table] if isinstance(content[table], list) else [content[table]]:
            reader.require_known(reader.table(section, table), [*_SHARED, "file", "sheet"], "setting")
            settings = reader.settings({**section, **options}, shared, INPUT_TABLES[table].names)
            promised = frozenset(section.get("columns", ()))
            sections.setdefault(table, []).append(replace(settings, promised=promised))
    return OfficeMapping(shared, sections)


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > limits.MAPPING_BYTES:
            raise refusal(f"A mapping may be at most {limits.MAPPING_BYTES / 1e6:g} MB.", path.name)
        encoding, _ = find_encoding(path, path.name, survey(path), "cp1252")
        return tomllib.loads(path.read_text(encoding=encoding))
    except OSError as error:
        raise refusal(f"The mapping cannot be read: {error.strerror}.", str(path)) from error
    except (ValueError, RecursionError) as error:
        raise refusal(f"The mapping is not valid TOML: {error}.", path.name) from error


@dataclass(frozen=True)
class _Reader:
    file: str

    def settings(self, given: Mapping[str, Any], base: Settings, columns: Iterable[str]) -> Settings:
        changes = dict(given)
        if isinstance(given.get("missing"), list | tuple):
            changes["missing"] = {name: given["missing"] for name in _MAY_BE_UNKNOWN if name in columns}
        readers = {"columns": self.texts, "codes": self.codes, "missing": self.keys, "constants": self.text}
        for name, value in changes.items():
            if name in readers:
                self.require_known(self.table(value, name), columns, f"column under `{name}`")
                read = {column: readers[name](each) for column, each in value.items()}
                changes[name] = _merged(getattr(base, name), read)
            else:
                changes[name] = self.single(name, value)
        return replace(base, **changes)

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
        return [self.text(each) for each in (value if isinstance(value, list | tuple) else [value])]

    def keys(self, value: Any) -> frozenset[str]:
        return frozenset(map(key, self.texts(value)))

    def codes(self, value: Any) -> dict[str, str]:
        return {
            key(str(code)): self.text(meaning) for code, meaning in self.table(value, "codes.COLUMN").items()
        }

    def require_known(self, given: Iterable[str], known: Iterable[str], what: str) -> None:
        known = sorted(known)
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

"""Reads a TOML file of the catalogue into typed entries, and names the line of any mistake."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from pgedb.errors import BuildError


class Entry(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Base of every type in the catalogue. A `ValueError` in `__post_init__` refuses the entry."""


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def read_entries(file: Path, kind: type[AnyEntry]) -> dict[str, AnyEntry]:
    """Each top-level section of the file by its name, in the order written.

    A section with `same_as = "events"` starts from the fields of the section of its name in `events.toml`.
    """
    entries = {}
    for name, section in _sections(file).items():
        try:
            if isinstance(section, dict) and (other := section.pop("same_as", None)):
                section = _sections(file.with_stem(other))[name] | section
            entries[name] = msgspec.convert(section, kind)
        except (FileNotFoundError, KeyError):
            raise mistake_in(file, name, "the field `same_as` names no file with this section") from None
        except msgspec.ValidationError as mistake:
            raise mistake_in(file, name, str(mistake)) from None
    return entries


def _sections(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as mistake:
        raise BuildError(f"{file.name}: {mistake}") from None


def mistake_in(file: Path, section: str, mistake: str) -> BuildError:
    line = _line_of(file.read_text(encoding="utf-8"), section, mistake)
    return BuildError(f"{file.name}, line {line}, in [{section}]: {mistake}")


def _line_of(text: str, section: str, mistake: str) -> int:
    """The TOML parser keeps no positions, so look for each word of the mistake's path in turn."""
    problem, _, path = mistake.partition(" - at ")
    # As in "unknown field `subset` - at `$.numerator[0]`" or "Invalid enum value 'brith' - at `$.event`".
    words = [section, *re.findall(r"[a-z_]\w*", path), *re.findall(r"(?:field `|value ')([^`']+)", problem)]
    heading = re.compile(r"^\[+\s*\"?([^\].\"]+)")
    owner, lines = "", {}
    for number, line in enumerate(text.splitlines(), start=1):
        owner = found[1] if (found := heading.match(line)) else owner
        if owner == section:
            lines[number] = line
    place = min(lines, default=1)
    for word in words:
        as_key_or_value = re.compile(rf"(^|[\s\[{{.,]){re.escape(word)}(\s*=|[\].])|\"{re.escape(word)}\"")
        place = next(
            (at for at, line in lines.items() if at >= place and as_key_or_value.search(line)), place
        )
    return place

"""Reads a TOML file of the catalogue into typed entries, and names the line of any mistake."""

import re
import tomllib
from importlib.resources.abc import Traversable
from typing import TypeVar

import msgspec

from pgedb.errors import BuildError


class Entry(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Base of every type in the catalogue. A `ValueError` in `__post_init__` refuses the entry."""


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def read_entries(file: Traversable, kind: type[AnyEntry]) -> dict[str, AnyEntry]:
    """Each top-level section of the file by its name, in the order written."""
    try:
        sections = tomllib.loads(file.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as mistake:
        raise BuildError(f"{file.name}: {mistake}") from None
    entries = {}
    for name, section in sections.items():
        try:
            entries[name] = msgspec.convert(section, kind)
        except msgspec.ValidationError as mistake:
            raise mistake_in(file, name, str(mistake)) from None
    return entries


def mistake_in(file: Traversable, section: str, mistake: str) -> BuildError:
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

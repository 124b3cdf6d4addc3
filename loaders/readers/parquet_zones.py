"""The time zones of a Parquet file's columns. Parquet stores UTC, and writers note the zone beside it."""

import base64
import json
import struct
from collections.abc import Iterator, Mapping
from contextlib import suppress

# Places in Arrow's Message.fbs and Schema.fbs. Reading them here spares a dependency of 150 MB.
_MESSAGE_HEADER, _SCHEMA_FIELDS, _TIMESTAMP_ZONE = 2, 1, 1
_FIELD_NAME, _FIELD_TYPE_KIND, _FIELD_TYPE = 0, 2, 3
_TIMESTAMP_KIND = 10


def time_zones(metadata: Mapping[bytes, bytes]) -> dict[str, str]:
    """Each column's zone, such as `Asia/Karachi` or `+05:00`, from the file's key-value metadata."""
    zones: dict[str, str] = {}
    with suppress(KeyError, ValueError, TypeError, AttributeError):
        for column in json.loads(metadata[b"pandas"])["columns"]:
            if zone := (column.get("metadata") or {}).get("timezone"):
                zones[column["field_name"]] = str(zone)
    with suppress(KeyError, ValueError, IndexError, struct.error):
        zones.update(_arrow_zones(base64.b64decode(metadata[b"ARROW:schema"])))
    return zones


def _arrow_zones(message: bytes) -> Iterator[tuple[str, str]]:
    """Walks the schema, which is a FlatBuffer after a prefix of 8 bytes, or 4 in old files."""

    def number(form: str, at: int) -> int:
        return int(struct.unpack_from(f"<{form}", message, at)[0])

    def followed(at: int) -> int:
        return at + number("I", at)

    def field(table: int, place: int) -> int:
        """Where the table's field is, or 0 if it has none."""
        index = table - number("i", table)
        offset = number("H", index + 4 + 2 * place) if 4 + 2 * place < number("H", index) else 0
        return offset and table + offset

    def text(at: int) -> str:
        start = followed(at)
        return message[start + 4 : start + 4 + number("I", start)].decode()

    root = followed(8 if message.startswith(b"\xff" * 4) else 4)
    columns = followed(field(followed(field(root, _MESSAGE_HEADER)), _SCHEMA_FIELDS))
    for place in range(number("I", columns)):
        column = followed(columns + 4 + 4 * place)
        is_timestamp = message[field(column, _FIELD_TYPE_KIND)] == _TIMESTAMP_KIND
        if is_timestamp and (zone := field(followed(field(column, _FIELD_TYPE)), _TIMESTAMP_ZONE)):
            yield text(field(column, _FIELD_NAME)), text(zone)

"""Parquet files, read by DuckDB."""

import glob
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import duckdb

from pgedb.db.quoting import identifier, literal
from pgedb.loaders.readers.parquet_zones import time_zones
from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, cell_text, file_checksum

_NO_ZONE = (
    "The file does not name these timestamps' zone in a form that pgedb knows, so they were dated in UTC. "
    "If they are local times, save them as dates."
)


def path_literal(path: Path) -> str:
    """A path in SQL, where `[` and `*` would otherwise make a pattern."""
    return literal(glob.escape(str(path.absolute())))


class ParquetSheet(Sheet):
    def __init__(self, path: Path, file: str) -> None:
        super().__init__(file)
        self.path = path
        self._source = f"read_parquet({path_literal(path)}, hive_partitioning = false)"
        described = self._fetch(f"describe from {self._source}")
        self._names, self._types = [row[0] for row in described], [row[1] for row in described]

    def checksum(self) -> str:
        return file_checksum(self.path)

    def header(self, recognises: Recognises) -> Header:
        return Header(0, self._names, sum(map(recognises, self._names)))

    def rows(self, header: Header, labelling: Collection[int] = ()) -> Iterator[Row]:
        for number, *cells in self._fetch(self.select(range(len(self._names)))):
            yield number, list(map(cell_text, cells))

    def holds_fractions(self, position: int) -> bool:
        return bool(self._types[position].startswith(("DOUBLE", "FLOAT", "DECIMAL")))

    def select(self, positions: Sequence[int]) -> str:
        """The column `row`, then these columns as text, named `c0`, `c1` and so on."""
        texts = ", ".join(f"{self._as_text(place)} as c{place}" for place in positions)
        return f"select row_number() over () as row, {texts} from {self._source}"

    def _as_text(self, place: int) -> str:
        column, kind = identifier(self._names[place]), self._types[place]
        if self.holds_fractions(place):
            return rf"nullif(regexp_replace({column}::varchar, '\.0+$', ''), 'nan')"
        if kind == "TIMESTAMP WITH TIME ZONE":
            return f"({self._on_own_clock(self._names[place])})::date::varchar"
        return f"{column}::date::varchar" if kind.startswith("TIMESTAMP") else f"{column}::varchar"

    def _on_own_clock(self, name: str) -> str:
        """The time in the column's own zone, never in the machine's."""
        metadata = dict(self._fetch(f"select key, value from parquet_kv_metadata({path_literal(self.path)})"))
        zone, column = time_zones(metadata).get(name, ""), identifier(name)
        in_utc = f"timezone('UTC', {column})"
        if offset := re.fullmatch(r"(?:UTC)?([+-])(\d\d):?(\d\d)?", zone):
            return f"{in_utc} {offset[1]} to_minutes({int(offset[2]) * 60 + int(offset[3] or 0)})"
        if self._fetch(f"select name from pg_timezone_names() where name = {literal(zone)}"):
            return f"timezone({literal(zone)}, {column})"
        if self._fetch(f"select 1 from {self._source} where {in_utc}::time <> '00:00' limit 1"):
            self.warn(_NO_ZONE, name)
        return in_utc

    def _fetch(self, query: str) -> list[tuple[Any, ...]]:
        try:
            with duckdb.connect() as connection:
                return connection.execute(query).fetchall()
        except duckdb.Error as error:
            raise self.refusal(f"The Parquet file is damaged ({error}).") from error

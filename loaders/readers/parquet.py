"""Parquet files, read by DuckDB."""

import glob
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import duckdb

from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, cell_text, file_checksum


def path_literal(path: Path) -> str:
    """A path in SQL, where `[` and `*` would otherwise make a pattern."""
    return "'" + glob.escape(str(path.absolute())).replace("'", "''") + "'"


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
        column, kind = '"' + self._names[place].replace('"', '""') + '"', self._types[place]
        if self.holds_fractions(place):
            return rf"nullif(regexp_replace({column}::varchar, '\.0+$', ''), 'nan')"
        if kind == "TIMESTAMP WITH TIME ZONE":
            # In UTC, so that the day does not depend on the machine.
            return f"timezone('UTC', {column})::date::varchar"
        return f"{column}::date::varchar" if kind.startswith("TIMESTAMP") else f"{column}::varchar"

    def _fetch(self, query: str) -> list[tuple[Any, ...]]:
        try:
            with duckdb.connect() as connection:
                return connection.execute(query).fetchall()
        except duckdb.Error as error:
            raise self.refusal(f"The Parquet file is damaged ({error}).") from error

"""A DuckDB file of results, which takes the place of the last one in a single step."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

import duckdb

from pgedb.db.duckdb_file import new_file
from pgedb.db.quoting import identifier, literal
from pgedb.db.relations import Relation
from pgedb.db.statements import Statements
from pgedb.export.contents import ABOUT, DICTIONARY, ordered_rows
from pgedb.services.publication.results import Results

_SQL = Statements(__file__)


def write_snapshot(results: Results, tables: Sequence[Relation], path: Path) -> None:
    connection = results.copy.connection
    with new_file(path, overwrite=True) as draft:
        connection.execute(f"attach {literal(str(draft.absolute()))} as snapshot")
        try:
            connection.execute("begin")
            for table in tables:
                name = f"snapshot.{identifier(table.name)}"
                connection.execute(f"create table {name} as {ordered_rows(table)}")
                comments = {
                    f"column {name}.{identifier(column.name)}": column.comment for column in table.columns
                }
                for subject, comment in ({f"table {name}": table.comment} | comments).items():
                    if comment:
                        connection.execute(f"comment on {subject} is {literal(comment)}")
            connection.execute("commit")
            connection.execute("checkpoint snapshot")
        finally:
            with suppress(duckdb.Error):
                connection.execute("detach snapshot")


def is_snapshot(path: Path) -> bool:
    with suppress(duckdb.Error):
        names = _names(path, "select table_name from duckdb_tables()")
        return {ABOUT, DICTIONARY} <= set(names) and "warehouse_settings" not in names
    return False


def snapshot_additions(path: Path) -> str | None:
    """The tables, views, columns and macros that the snapshot's own dictionary does not list."""
    added = _names(path, _SQL["additions"])
    return f"holds {', '.join(added[:5])}, which pgedb did not write" if added else None


def _names(path: Path, query: str) -> list[str]:
    def read(file: Path) -> list[str]:
        with closing(duckdb.connect(file.absolute(), read_only=True)) as connection:
            return [row[0] for row in connection.execute(query).fetchall()]

    with suppress(duckdb.Error):
        return read(path)
    # A client that opened it for writing locks readers out, but not a copy. Its last changes are in the log.
    with tempfile.TemporaryDirectory() as folder:
        with suppress(FileNotFoundError):
            shutil.copy(f"{path}.wal", Path(folder, "copy.duckdb.wal"))
        return read(Path(shutil.copy(path, Path(folder, "copy.duckdb"))))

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
from pgedb.export.contents import ABOUT, ordered_rows
from pgedb.services.publication.results import Results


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
        return _has_only_an_export(path)
    # A client that has the file open for writing locks readers out, so look at a copy of it.
    with tempfile.TemporaryDirectory() as folder, suppress(duckdb.Error):
        return _has_only_an_export(Path(shutil.copy(path, Path(folder, "copy.duckdb"))))
    return False


def _has_only_an_export(path: Path) -> bool:
    with closing(duckdb.connect(path.absolute(), read_only=True)) as connection:
        names = {row[0] for row in connection.execute("select table_name from duckdb_tables()").fetchall()}
    return ABOUT in names and "warehouse_settings" not in names

"""Opens a DuckDB file, and says plainly why that failed."""

import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from pgedb.errors import PgedbError, QueryError, WarehouseError

# Many BI drivers embed DuckDB 1.4, which cannot open a file in the default format.
STORAGE_VERSION = "v1.4.0"
MEMORY_VARIABLE = "PGEDB_MEMORY_LIMIT"
_DATA_SUFFIXES = {".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".parquet", ".xlsx"}


def connect(path: Path, *, write: bool) -> duckdb.DuckDBPyConnection:
    _require_duckdb_file(path)
    try:
        return _open(path, read_only=not write)
    except duckdb.ConnectionException:
        # A process can hold a file in one mode only, so a reader joins an open writer.
        if write:
            raise
        return _open(path, read_only=False)


@contextmanager
def new_file(path: Path, *, overwrite: bool = False) -> Iterator[Path]:
    """Yields an empty database beside `path`, which takes that name only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".draft_{uuid.uuid4().hex}.duckdb")
    try:
        duckdb.connect(draft, config={"storage_compatibility_version": STORAGE_VERSION}).close()
        try:
            yield draft
        except WarehouseError as refused:
            raise WarehouseError(str(refused).replace(draft.name, path.name)) from refused
        if _log_of(draft).exists():
            with _open(draft, read_only=False) as connection:
                connection.execute("checkpoint")
        if path.exists() and not overwrite:
            raise WarehouseError(f"Another program created {path} meanwhile. Run the command again.")
        # DuckDB would replay an older file's log into this one.
        _log_of(path).unlink(missing_ok=True)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
        _log_of(draft).unlink(missing_ok=True)


def memory_limit() -> str | None:
    """The user's limit on DuckDB's memory, past which it spills to disk."""
    given = os.environ.get(MEMORY_VARIABLE, "").strip()
    size = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?([MGT])(i?)B?", given, re.ASCII | re.IGNORECASE)
    if given and not (size and float(size[1]) * 1000 ** "MGT".index(size[2].upper()) >= 100):
        raise PgedbError(f"{MEMORY_VARIABLE} is '{given}'. Give a size of 100MB or more, such as 6GB.")
    return f"{size[1]}{size[2]}{size[3]}B" if size else None


def explain(error: BaseException, path: Path) -> PgedbError:
    """Turns an error of DuckDB or of the operating system into a message for the user."""
    text = str(error)
    if "Could not set lock" in text or "used by another process" in text:
        return WarehouseError(
            f"{path} is locked: another program has it open. Close that program and try again."
        )
    if "different configuration" in text:
        return WarehouseError(f"{path} is locked: this program has it open already. Close that connection.")
    if any(cause in text for cause in ("No space left", "quota exceeded", "File too large")):
        return WarehouseError(f"The disk that holds {path} is full. Free some space and try again.")
    if "not a valid DuckDB database" in text or "sqlite" in text.lower().replace(str(path).lower(), ""):
        return WarehouseError(f"{path} is not a pgedb warehouse.")
    if any(
        cause in text for cause in ("Could not read enough bytes", "Corrupt database", "attempted to read")
    ):
        return WarehouseError(f"{path} is damaged or cut short. Restore it from a backup, or load it afresh.")
    if "Trying to read a database file with version number" in text or "newer version of DuckDB" in text:
        return WarehouseError(
            f"{path} was written by a newer release of pgedb or DuckDB. Install that release."
        )
    if isinstance(error, duckdb.OutOfMemoryException):
        return WarehouseError(
            f"DuckDB ran out of memory. Raise {MEMORY_VARIABLE}, or take one year at a time."
        )
    if "read-only mode" in text:
        return QueryError("This statement would change the warehouse. Use --write to allow that.")
    if isinstance(error, OSError | duckdb.IOException | duckdb.SerializationException):
        return WarehouseError(f"Cannot use {path}: {text}")
    return QueryError(text)


def _open(path: Path, *, read_only: bool) -> duckdb.DuckDBPyConnection:
    limit = memory_limit()
    # No settings here: they would bar a plain `duckdb.connect` in the same process.
    connection = duckdb.connect(os.fspath(path.absolute()), read_only=read_only)
    connection.execute("set enable_progress_bar = false")
    if limit:
        connection.execute(f"set memory_limit = '{limit}'")
    return connection


def _log_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.wal")


def _require_duckdb_file(path: Path) -> None:
    if not path.exists():
        raise WarehouseError(
            f"There is no warehouse at {path}. Create one with `pgedb load` or `pgedb demo`."
        )
    if path.is_dir():
        raise WarehouseError(f"{path} is a folder, not a pgedb warehouse.")
    # DuckDB would open such a file as a database in memory. Reading its header instead is unsafe:
    # closing any descriptor of a file drops the locks that this process holds on it.
    if {suffix.lower() for suffix in path.suffixes} & _DATA_SUFFIXES:
        raise WarehouseError(f"{path} is not a pgedb warehouse.")

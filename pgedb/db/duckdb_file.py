"""Opens a DuckDB file, and says plainly why that failed."""

import errno
import os
import re
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from pgedb.db.quoting import literal
from pgedb.errors import PgedbError, QueryError, WarehouseError

# Many BI drivers embed DuckDB 1.4, which cannot open a file in the default format.
STORAGE_VERSION = "v1.4.0"
MEMORY_VARIABLE = "PGEDB_MEMORY_LIMIT"
# ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
_WINDOWS_LOCK_ERRORS = (32, 33)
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
    except duckdb.IOException as error:
        # The message quotes the system's, which is in the user's language, so the lock is tested for.
        if _is_locked(path, write=write):
            raise _locked(path) from error
        raise


@contextmanager
def new_file(path: Path, *, overwrite: bool = False, holding: bytes | None = None) -> Iterator[Path]:
    """Yields a database beside `path`, which takes that name only if the block succeeds.

    It is empty, unless `holding` gives the `contents` of another.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".draft_{uuid.uuid4().hex}.duckdb")
    try:
        if not holding:
            duckdb.connect(draft, config={"storage_compatibility_version": STORAGE_VERSION}).close()
        try:
            if holding:
                _fill(draft, holding)
            yield draft
        except WarehouseError as refused:
            raise WarehouseError(str(refused).replace(draft.name, path.name)) from refused
        _absorb_log(draft)
        if path.exists() and not overwrite:
            raise WarehouseError(f"Another program created {path} meanwhile. Run the command again.")
        # DuckDB would replay an older file's log into this one.
        _log_of(path).unlink(missing_ok=True)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
        _log_of(draft).unlink(missing_ok=True)


def contents(path: Path) -> bytes:
    """The whole of a database that no connection has open."""
    _absorb_log(path)
    return path.read_bytes()


def _fill(path: Path, database: bytes) -> None:
    try:
        path.write_bytes(database)
    except OSError as error:
        raise explain(error, path) from error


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
    # These are DuckDB's own words, whatever the language of the system's message after them.
    is_locked = "Could not set lock" in text or "File is already open in" in text
    if is_locked or getattr(error, "winerror", None) in _WINDOWS_LOCK_ERRORS:
        return _locked(path)
    if "different configuration" in text or "Unique file handle conflict" in text:
        return WarehouseError(f"{path} is locked: this program has it open already. Close that connection.")
    is_full = any(cause in text for cause in ("No space left", "quota exceeded", "File too large"))
    if is_full or getattr(error, "errno", None) == errno.ENOSPC:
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


def configure(connection: duckdb.DuckDBPyConnection, *, steps_only: bool = False) -> None:
    """`steps_only` is for a connection that will run pgedb's own SQL, and none of a user's."""
    connection.execute("set enable_progress_bar = false")
    # On chains as long as pgedb's, these two take a third of the planning time and win none of it back.
    unhelpful = "projection_pullup,projection_placement"
    if steps_only:
        # DuckDB guesses that every step has one row, and would put the larger side of a join in memory.
        unhelpful += ",build_side_probe_side"
    connection.execute(f"set disabled_optimizers = '{unhelpful}'")
    if limit := memory_limit():
        connection.execute(f"set memory_limit = '{limit}'")


def spilling_folder(connection: duckdb.DuckDBPyConnection) -> str:
    [(folder,)] = connection.execute("select current_setting('temp_directory')").fetchall()
    return str(folder)


@contextmanager
def without_spilling(connection: duckdb.DuckDBPyConnection, folder: str) -> Iterator[None]:
    """Keeps queries in memory, where one that does not fit fails. Afterwards they spill to `folder` again.

    Where DuckDB may spill, it sets memory aside for each of a query's hundreds of joins and sums. None is
    then left for the few large ones, which run in pieces on one core.
    """
    # A cursor of its own can restore the setting after a query has failed.
    with connection.cursor() as settings:
        # DuckDB refuses once it has spilled.
        with suppress(duckdb.NotImplementedException):
            settings.execute("set temp_directory = ''")
        try:
            yield
        finally:
            with suppress(duckdb.NotImplementedException):
                settings.execute(f"set temp_directory = {literal(folder)}")


def _open(path: Path, *, read_only: bool) -> duckdb.DuckDBPyConnection:
    # No settings here: they would bar a plain `duckdb.connect` in the same process.
    connection = duckdb.connect(os.fspath(path.absolute()), read_only=read_only)
    configure(connection)
    return connection


def _locked(path: Path) -> WarehouseError:
    return WarehouseError(f"{path} is locked: another program has it open. Close that program and try again.")


def _is_locked(path: Path, *, write: bool) -> bool:
    """Only for a file that DuckDB could not open: closing it would drop this process's own locks."""
    try:
        if sys.platform == "win32":
            import _winapi

            access = _winapi.GENERIC_READ | (_winapi.GENERIC_WRITE if write else 0)
            shared_with_readers = 0 if write else 1
            _winapi.CloseHandle(
                _winapi.CreateFile(str(path), access, shared_with_readers, 0, _winapi.OPEN_EXISTING, 0, 0)
            )
        else:
            import fcntl

            with path.open("rb+" if write else "rb") as file:
                fcntl.lockf(file, (fcntl.LOCK_EX if write else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError) or getattr(error, "winerror", None) in _WINDOWS_LOCK_ERRORS
    return False


def _absorb_log(path: Path) -> None:
    if _log_of(path).exists():
        with _open(path, read_only=False) as connection:
            connection.execute("checkpoint")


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

"""Copies a whole warehouse before an upgrade."""

import glob
import os
import shutil
import subprocess
from contextlib import closing
from itertools import count
from pathlib import Path

from pgedb.db import duckdb_file
from pgedb.db.failures import explained
from pgedb.db.location import Location
from pgedb.errors import WarehouseError

_DEFAULT_DUMP = Path("warehouse.dump")
_ALTERNATIVE = "Back it up yourself, then run `pgedb upgrade --no-backup`."


def back_up(location: Location, revision: str, target: Path | None = None) -> Path:
    """Returns the copy: a DuckDB file, or an archive for pg_restore. It never takes another file's place."""
    target = target or _free_name(location, revision)
    if target.exists():
        raise WarehouseError(f"{target} exists, and a backup never overwrites a file.")
    # Half a backup must not pass for a whole one.
    partial = target.with_name(f"{target.name}.partial")
    try:
        if location.path is None:
            _dump(location, partial)
        else:
            _copy(location, location.path, partial)
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(target)
    except OSError as error:
        raise duckdb_file.explain(error, target) from error
    finally:
        partial.unlink(missing_ok=True)
    return target


def backups_beside(location: Location) -> list[Path]:
    """The backups that upgrades have left under their default names."""
    path = location.path or _DEFAULT_DUMP
    return sorted(path.parent.glob(f"{glob.escape(path.stem)}.backup-*"))


def _free_name(location: Location, revision: str) -> Path:
    path = location.path or _DEFAULT_DUMP
    names = (f"{path.stem}.backup-{revision}{f'-{n}' * (n > 1)}{path.suffix}" for n in count(1))
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())


def _copy(location: Location, path: Path, target: Path) -> None:
    with explained(location), closing(duckdb_file.connect(path, write=True)) as connection:
        connection.execute("checkpoint")
    # Copying the file drops this process's lock on it. So another writer can only be detected afterwards.
    before = path.stat().st_mtime_ns
    shutil.copy(path, target)
    if path.stat().st_mtime_ns != before:
        raise WarehouseError(f"Another program changed {path} during the backup. Run the command again.")


def _dump(location: Location, target: Path) -> None:
    program = shutil.which("pg_dump")
    if program is None:
        raise WarehouseError(
            f"A PostgreSQL warehouse is backed up by pg_dump, which is not installed. {_ALTERNATIVE}"
        )
    password = dict(location.passwords).get("password")
    target.touch(mode=0o600)  # It holds people's names.
    done = subprocess.run(
        [program, "--format=custom", "--no-password", f"--file={target}", f"--dbname={location.url}"],
        env=os.environ | ({"PGPASSWORD": password} if password else {}),
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise WarehouseError(f"The backup failed: {done.stderr.strip()}\n{_ALTERNATIVE}")

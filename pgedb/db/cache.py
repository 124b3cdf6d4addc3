"""The user's cache, which holds only what pgedb can make again: parsed SQL files and an empty warehouse."""

import gzip
import os
import sys
import uuid
import zlib
from contextlib import suppress
from pathlib import Path

FOLDER_VARIABLE = "PGEDB_CACHE"
# Each installed release has a file of its own.
_FILES_KEPT = 20


def folder() -> Path | None:
    """None if it cannot be created."""
    with suppress(OSError, RuntimeError):
        usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
        path = Path(os.environ.get(FOLDER_VARIABLE) or Path(usual or Path.home() / ".cache", "pgedb"))
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return path
    return None


def fetch(name: str) -> bytes | None:
    """What was kept under this name, unless it is gone or fails its checksum."""
    if place := folder():
        with suppress(OSError, EOFError, zlib.error):
            return gzip.decompress((place / f"{name}.pgedb.gz").read_bytes())
    return None


def keep(name: str, contents: bytes) -> None:
    if not (place := folder()):
        return
    draft = place / f"{uuid.uuid4().hex}.pgedb.gz"
    with suppress(OSError):
        draft.write_bytes(gzip.compress(contents, compresslevel=1))
        draft.replace(place / f"{name}.pgedb.gz")
        for old in sorted(place.glob("*.pgedb.gz"), key=os.path.getmtime)[:-_FILES_KEPT]:
            old.unlink()

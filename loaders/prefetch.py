"""Creates a new warehouse on another thread while a large input is read, as each takes seconds."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from pgedb.db.location import Location

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from pgedb.loaders.discovery import Source

# Below this there is little to gain, and a refusal would wait for the thread.
LARGE_BYTES = 5_000_000


@contextmanager
def prefetch_warehouse(location: Location, source: Source) -> Iterator[Future[Connection] | None]:
    """Yields the transaction that creates the warehouse, or None. It is kept only if the block succeeds."""
    path = location.path
    if path is None or path.exists() or not path.parent.is_dir() or not is_large(source):
        yield None
        return

    def begin(stack: ExitStack) -> Connection:
        from pgedb.db.writing import transaction

        return stack.enter_context(transaction(location, create=True))

    with ExitStack() as stack, ThreadPoolExecutor(1) as thread:
        yield thread.submit(begin, stack)


def is_large(source: Source) -> bool:
    if isinstance(source, str | os.PathLike):
        # What cannot be read is for discovery to report.
        with suppress(OSError, ValueError):
            path = Path(source).expanduser()
            files = path.iterdir() if path.is_dir() else [path]
            return sum(file.stat().st_size for file in files) >= LARGE_BYTES
    return False

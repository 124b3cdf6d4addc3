"""Writes a file so that a reader finds the old one or the new one, whole."""

import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pgedb.errors import PgedbError


class ExportError(PgedbError):
    """An export or a report cannot be written as asked."""


def refuse_url(path: Path) -> None:
    """Refuses a URL without quoting it, as it may be the warehouse's own and hold a password."""
    if re.match(r"\w{2,}(\+\w+)?:[/\\]", str(path)):
        raise ExportError("The output must be a file or folder, not a URL. Name the warehouse with --db.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a name beside `path`, whose file takes that of `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".draft_{uuid.uuid4().hex}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

"""Where a warehouse is: a DuckDB file or a PostgreSQL database."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from pgedb.errors import WarehouseError

DEFAULT_FILE = "warehouse.duckdb"
ENVIRONMENT_VARIABLE = "PGEDB_DATABASE"


@dataclass(frozen=True)
class Location:
    """Either `path` or `url` is set. Its text form never shows a password."""

    path: Path | None = None
    url: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return str(self.path) if self.url is None else _without_password(self.url)


def locate(database: str | os.PathLike[str] | None = None) -> Location:
    """Reads a file path or SQLAlchemy URL, by default from PGEDB_DATABASE."""
    text = os.fspath(database or os.environ.get(ENVIRONMENT_VARIABLE) or DEFAULT_FILE)
    scheme, separator, rest = text.partition("://")
    backend = scheme.partition("+")[0].lower()
    if separator and backend in ("postgresql", "postgres"):
        return Location(url=f"postgresql://{rest}")
    if separator and backend != "duckdb":
        raise WarehouseError(f"pgedb runs on DuckDB and PostgreSQL, not on '{backend}'.")
    file = rest.removeprefix("/").partition("?")[0] if separator else text
    if not file or file.startswith(":memory:"):
        raise WarehouseError("A warehouse must be a file: one in memory would be lost at once.")
    return Location(path=Path(file).expanduser())


def _without_password(url: str) -> str:
    return re.sub(r"(://[^:/@]*):.*@", r"\1:***@", re.sub(r"(?i)(password=)[^&]*", r"\1***", url))

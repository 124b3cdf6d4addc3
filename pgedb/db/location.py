"""Where a warehouse is: a DuckDB file or a PostgreSQL database."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from pgedb.errors import WarehouseError

DEFAULT_FILE = "warehouse.duckdb"
ENVIRONMENT_VARIABLE = "PGEDB_DATABASE"

_URL_FORM = "Write a PostgreSQL warehouse as postgresql://USER:PASSWORD@HOST:PORT/DATABASE."
_MISTYPED_URL = re.compile(r"(?i)^(jdbc:)?postgres(ql)?(\+\w+)?(:|//)|(^|[\s;])(password|pwd|dbname)\s*=")
_PASSWORD_SETTING = re.compile(r"(?i)(?<=[?&])((?:ssl)?password)=([^&]*)&?")
# A password runs to the last `@`, as people paste one without escaping it. A port after the colon is not one.
_LOGIN = re.compile(r"(?P<user>[^:/?\[]*):(?!\d+/[\w-]*\?\w+=)(?P<password>.*)@(?P<server>[^@]*)", re.DOTALL)
_BAD_PORT = re.compile(r"[^/?\[]*:(?!\d*(?:[/?,]|$))")


@dataclass(frozen=True)
class Location:
    """Either `path` or `url` is set. Passwords are kept out of `url`, so no message can quote them."""

    path: Path | None = None
    url: str | None = None
    passwords: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        return self.url or str(self.path)


def locate(database: str | os.PathLike[str] | None = None) -> Location:
    """Reads a file path or SQLAlchemy URL, by default from PGEDB_DATABASE."""
    text = os.fspath(database or os.environ.get(ENVIRONMENT_VARIABLE) or DEFAULT_FILE)
    scheme, separator, rest = text.partition("://")
    backend = scheme.partition("+")[0].strip().lower()
    if separator and backend in ("postgresql", "postgres"):
        return _on_postgresql(rest)
    if _MISTYPED_URL.search(text):
        raise WarehouseError(_URL_FORM)
    if separator and backend != "duckdb":
        raise WarehouseError(f"pgedb runs on DuckDB and PostgreSQL, not on '{backend}'.")
    file = rest.removeprefix("/").partition("?")[0] if separator else text
    if not file or file.startswith(":memory:"):
        raise WarehouseError("A warehouse must be a file: one in memory would be lost at once.")
    return Location(path=Path(file).expanduser())


def without_passwords(message: str) -> str:
    """Masks the password of any URL in a message, as one may have been given in the wrong place."""
    masked = re.sub(r"(?i)(password=)[^&\s]*", r"\1***", message)
    return re.sub(r"(?i)(postgres[\w+]*:/+[^:\s]*):.*@", r"\1:***@", masked)


def _on_postgresql(address: str) -> Location:
    passwords = {name.lower(): unquote(value) for name, value in _PASSWORD_SETTING.findall(address)}
    address = _PASSWORD_SETTING.sub("", address).rstrip("?&")
    if login := _LOGIN.fullmatch(address):
        passwords.setdefault("password", unquote(login["password"]))
        address = f"{login['user'].replace('@', '%40')}@{login['server']}"
    if _BAD_PORT.match(address):  # Most likely a password with no `@` after it.
        raise WarehouseError(_URL_FORM)
    return Location(url=f"postgresql://{address}", passwords=tuple(passwords.items()))

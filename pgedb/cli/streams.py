"""Standard input and output in UTF-8. When they are redirected, Windows would use a local code page."""

import codecs
import io
import sys

from pgedb.cli import progress
from pgedb.errors import QueryError


def write_utf8() -> None:
    """A terminal keeps its own encoding, and shows an escape for what it cannot."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def read_input() -> str:
    """UTF-8, with or without a byte-order mark, or the UTF-16 that Windows PowerShell saves."""
    if sys.stdin.isatty():
        progress.hide()
        return sys.stdin.read()
    content = sys.stdin.buffer.read()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise QueryError(f"Standard input is not UTF-8, in line {line}. Save it as UTF-8.") from None

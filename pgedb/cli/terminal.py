"""Writes text for people: within the terminal's width, and with no escapes but pgedb's own."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

import click

from pgedb.cli import progress

USUAL_WIDTH = 100
_NARROWEST = 30
# Control characters, and those that reverse the text after them. Joiners stay, as Urdu and Bengali need them.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Line(NamedTuple):
    """`style` is one of rich's, such as "bold"."""

    text: str
    style: str = ""


def known_width() -> int | None:
    """The terminal's columns, or those that COLUMNS gives. A pipe has none."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS", "").isdecimal():
        return max(shutil.get_terminal_size((USUAL_WIDTH, 24)).columns, _NARROWEST)
    return None


def text_width() -> int:
    """Long lines of prose are hard to read, however wide the terminal."""
    return min(known_width() or USUAL_WIDTH, USUAL_WIDTH)


def printable(text: str) -> str:
    """One line that a terminal shows and does not obey."""
    return _CONTROLS.sub(" ", text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def wrapped(text: str, width: int, *, hanging: int = 0) -> list[str]:
    """Breaks only at spaces, so that a number or a name stays whole."""
    lines = textwrap.wrap(
        text, width, subsequent_indent=" " * hanging, break_long_words=False, break_on_hyphens=False
    )
    return lines or [""]


def echo(message: str = "", *, err: bool = False) -> None:
    """Prints a message in place of any progress bar."""
    progress.hide()
    click.echo(printable_lines(message), err=err)


def print_lines(lines: Iterable[Line]) -> None:
    """Styles show only at a terminal, and never under NO_COLOR."""
    progress.hide()
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        from rich.style import Style

        texts = [Style.parse(style).render(text) if style else text for text, style in lines]
    else:
        texts = [line.text for line in lines]
    click.echo("\n".join(texts))

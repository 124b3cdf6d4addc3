"""The pieces that the template lays out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from matplotlib.figure import Figure


class Value(NamedTuple):
    """A table's cell, with smaller text under it."""

    text: str
    detail: str = ""


@dataclass(frozen=True)
class Table:
    """A `folded` table gives a chart's figures: closed on the screen, and not printed."""

    caption: str
    headings: list[Value]
    rows: list[list[Value]]
    folded: bool = False
    is_prose: bool = False
    source: str = ""


@dataclass(frozen=True)
class Chart:
    """`height` is in inches. A chart is half a page across unless it is `wide`."""

    title: str
    subtitle: str
    draw: Callable[[Figure], None]
    height: float
    wide: bool = False
    shows_all_rounds: bool = False


class Headline(NamedTuple):
    label: str
    value: str
    unit: str
    interval: str
    source: str


@dataclass
class Section:
    anchor: str
    title: str
    paragraphs: list[str] = field(default_factory=list)
    headlines: list[Headline] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    why_left_out: str = ""

    def left_out(self, reason: str) -> "Section":
        self.why_left_out = reason
        return self

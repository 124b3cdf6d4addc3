"""Turns a Matplotlib drawing into SVG that can stand inside the page, with its text as text."""

import io
import warnings
from typing import Any
from xml.etree import ElementTree

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from pgedb.report.blocks import Chart

INK, FAINT = "#1c2733", "#5b6773"
# Told apart by shape as well, for readers who are colour-blind or print in grey.
STYLES = {
    "CD": {"color": "#12406b", "marker": "o"},
    "LR": {"color": "#d9730d", "marker": "s"},
    "CS": {"color": "#2a9d8f", "marker": "^"},
    "female": {"color": "#a23b72", "marker": "o"},
    "male": {"color": "#3f88c5", "marker": "s"},
    "both": {"color": "#12406b", "marker": "o"},
}
# Light enough for an interval to show on a bar.
GROUP_COLOURS = ["#7fb0dc", "#f0b36b", "#8fcbb5", "#cfa0c4", "#d9cf7a"]
UNKNOWN_COLOUR = "#c5ccd3"
_HALF_PAGE, _WHOLE_PAGE = 4.5, 9.2
_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "pgedb",
    "text.parse_math": False,
    "font.size": 9.5,
    "text.color": INK,
    "axes.labelcolor": FAINT,
    "axes.edgecolor": "#aab3bc",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "grid.color": "#e6eaee",
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "legend.frameon": False,
    "lines.markersize": 4.5,
}
_LINK = "{http://www.w3.org/1999/xlink}href"


def as_svg(chart: Chart, name: str, simulated: bool) -> Markup:
    """`name` is unique in the page. A chart of simulated data says so itself, in case it is copied out."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        # The browser draws the text, in a font that has the script.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(
            figsize=(_WHOLE_PAGE if chart.wide else _HALF_PAGE, chart.height), layout="constrained"
        )
        chart.draw(figure)
        handles, labels = figure.axes[0].get_legend_handles_labels()
        if len(handles) > 1:
            figure.legend(
                handles, labels, loc="outside upper left", ncols=3, borderaxespad=0, columnspacing=1.2
            )
        if simulated:
            figure.text(0.995, 0.005, "Simulated data", ha="right", va="bottom", fontsize=8, color="#8a5a00")
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return _inline(text.getvalue(), name)


def _inline(svg: str, name: str) -> Markup:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        # Every drawing numbers its parts alike, and a page's ids must differ.
        if "id" in element.attrib:
            element.set("id", f"{name}-{element.get('id')}")
        if link := element.attrib.pop(_LINK, None):
            element.set("href", f"#{name}-{link[1:]}")
        if clip := element.get("clip-path"):
            element.set("clip-path", clip.replace("#", f"#{name}-"))
    del root.attrib["width"], root.attrib["height"]
    return Markup(ElementTree.tostring(root, encoding="unicode"))

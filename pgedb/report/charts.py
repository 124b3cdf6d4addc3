"""Each function draws one kind of chart on an empty figure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter

from pgedb.report.drawing import FAINT, GROUP_COLOURS, INK, STYLES, UNKNOWN_COLOUR
from pgedb.report.wording import age_label
from pgedb.services.publication.labels import SERIES, SEXES

_LABELS = SERIES | SEXES
_THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")
# An open group is drawn as reaching this age, or as five years wide if that is more.
OPEN_GROUP_END = 90
PANELS_IN_A_ROW = 3
_LONGEST_NAME = 26
_MOST_YEAR_LABELS = 8

Lines = Mapping[str, pd.DataFrame]


def trend(figure: Figure, lines: Lines) -> None:
    """Series by year, set a little apart so that their intervals do not hide each other."""
    axes = figure.subplots()
    years = sorted({int(year) for rows in lines.values() for year in rows["year"]})
    step = max(years[-1] - years[0], 2) / 45
    for place, (series, rows) in enumerate(lines.items()):
        shifted = rows["year"] + (place - (len(lines) - 1) / 2) * step
        axes.plot(shifted, rows["estimate"], **_style(series), linewidth=2 if series == "CD" else 1.2)
        axes.vlines(shifted, rows["ci_low"], rows["ci_high"], color=STYLES[series]["color"], alpha=0.45)
    if len(years) <= _MOST_YEAR_LABELS and years[-1] - years[0] < 12:
        axes.set_xticks(years)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(_MOST_YEAR_LABELS - 1, integer=True))
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set(xlabel="Year", xlim=(years[0] - 3 * step, years[-1] + 3 * step))
    _from_zero(axes, pd.concat(lines.values()))


def series_side_by_side(figure: Figure, lines: Lines) -> None:
    axes = figure.subplots()
    for place, (series, rows) in enumerate(lines.items()):
        axes.bar(place, rows["estimate"], width=0.55, color=STYLES[series]["color"], alpha=0.75)
        axes.vlines(place, rows["ci_low"], rows["ci_high"], color="black", linewidth=1.2)
    axes.set_xticks(range(len(lines)), [SERIES[series] for series in lines])
    axes.set(xlim=(len(lines) / 2 - 2, len(lines) / 2 + 1), xlabel=" ")
    _from_zero(axes, pd.concat(lines.values()))


def bars(figure: Figure, panels: Lines, coloured: bool = False) -> None:
    """Each row has a `label` and its estimate as `text`. A panel's name is two lines: title and unit."""
    columns = min(len(panels), PANELS_IN_A_ROW)
    for number, (name, rows) in enumerate(panels.items(), start=1):
        axes, places = figure.add_subplot(-(-len(panels) // columns), columns, number), np.arange(len(rows))
        colours = [
            UNKNOWN_COLOUR if key == "unknown" else GROUP_COLOURS[place * coloured % len(GROUP_COLOURS)]
            for place, key in enumerate(rows.index)
        ]
        reach = _reach(rows)
        ends = rows[["estimate", "ci_high"]].max(axis="columns").fillna(0).clip(upper=reach)
        axes.barh(places, rows["estimate"].fillna(0), height=0.62, color=colours)
        axes.hlines(places, rows["ci_low"], ends, color=INK, linewidth=1.1)
        runs_on = places[rows["ci_high"].to_numpy() > reach]
        axes.plot(np.full(len(runs_on), reach), runs_on, ">", color=INK, markersize=4)
        for place, end, text in zip(places, ends, rows["text"], strict=True):
            axes.annotate(text, (end, place), (5, 0), textcoords="offset points", va="center", weight="bold")
        title, _, unit = name.partition("\n")
        for text, height, style in ((title, 15, {"weight": "bold"}), (unit, 3, {"color": FAINT, "size": 8})):
            axes.annotate(text, (0, 1), (0, height if name else 0), "axes fraction", "offset points", **style)
        axes.set_yticks(places, map(_shortened, rows["label"]), color=INK)
        axes.set(
            xlim=(0, reach * (1.08 if columns == 1 else 1.32)),
            ylim=(len(rows) - 0.45, -0.55),
            xticks=[],
            xlabel=" ",
        )
        axes.spines["bottom"].set_visible(False)
        axes.tick_params(length=0)
        axes.grid(visible=False)


def completeness_by_area(figure: Figure, areas: pd.DataFrame) -> None:
    """`areas` has `label` and `key`, and its rows are drawn from the top down."""
    places = areas.drop_duplicates("key").reset_index(drop=True)
    events = areas.groupby("event")
    panels = figure.subplots(1, events.ngroups, sharey=True, squeeze=False)[0]
    for axes, (event, rows) in zip(panels, events, strict=True):
        height = pd.Index(places["key"]).get_indexer(rows["key"])
        axes.hlines(height, rows["lr_completeness"], rows["cs_completeness"], color="#c5ccd3", zorder=1)
        for series in ("LR", "CS"):
            shares = rows[f"{series.lower()}_completeness"]
            axes.plot(shares, height, **_style(series), linestyle="", markersize=5.5, clip_on=False)
        _share_axis(axes, str(event))
        axes.grid(axis="x")
        axes.tick_params(axis="y", length=0)
    panels[0].set_yticks(places.index, [_shortened(label) for label in places["label"]])
    panels[0].set_ylim(len(places) - 0.4, -0.6)


def completeness_spread(figure: Figure, areas: pd.DataFrame) -> None:
    events = areas.groupby("event")
    panels = figure.subplots(1, events.ngroups, sharey=True, squeeze=False)[0]
    for axes, (event, rows) in zip(panels, events, strict=True):
        axes.hist(
            [rows["lr_completeness"].clip(upper=1), rows["cs_completeness"].clip(upper=1)],
            bins=list(np.arange(11) / 10),
            color=[STYLES["LR"]["color"], STYLES["CS"]["color"]],
            label=[SERIES["LR"], SERIES["CS"]],
        )
        _share_axis(axes, str(event))
    panels[0].set_ylabel("Number of areas")
    panels[0].yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    panels[0].yaxis.set_major_formatter(_THOUSANDS)


def pyramid(figure: Figure, sides: Lines) -> None:
    """Each row has a `share` of all people. A bar's length is its share for five years of age."""
    axes = figure.subplots()
    for sex, rows in sides.items():
        width = _widths(rows)
        length = rows["share"] * 5 / width * (-1 if sex == "male" else 1)
        colour = STYLES[sex]["color"]
        axes.barh(
            rows["age_from"], length, width, align="edge", color=colour, edgecolor="white", label=SEXES[sex]
        )
    groups = pd.concat(sides.values()).drop_duplicates("age_from")
    axes.set_yticks(groups["age_from"] + _widths(groups) / 2, map(age_label, groups["age_group"]), fontsize=8)
    reach = max(map(abs, axes.get_xlim()))
    axes.set(xlim=(-reach if "male" in sides else 0, reach if len(sides) > 1 or "male" not in sides else 0))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * abs(share):g}%"))
    axes.set(xlabel="Share of those counted", ylabel="Age")
    axes.margins(y=0.01)
    axes.grid(axis="y", visible=False)
    axes.grid(axis="x")
    axes.tick_params(axis="y", length=0)


def death_rates(figure: Figure, lines: Lines) -> None:
    axes = figure.subplots()
    # A rate of zero has no place on this scale, and leaves a gap.
    positive = {
        sex: rows.assign(estimate=rows["estimate"].where(rows["estimate"] > 0)) for sex, rows in lines.items()
    }
    _curves(axes, positive, banded=list(lines))
    rates = pd.concat(positive.values())["estimate"]
    axes.set(yscale="log", ylim=(rates.min() / 3, rates.max() * 3), xlabel="Age", xlim=(0, None))
    axes.yaxis.set_major_formatter(_THOUSANDS)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_minor_locator(NullLocator())


def fertility_rates(figure: Figure, lines: Lines, banded: str) -> None:
    axes = figure.subplots()
    _curves(axes, lines, banded=[banded])
    axes.set(xlim=(10, 55), xlabel="Age of mother")
    _from_zero(axes, pd.concat(lines.values()))


def survivors(figure: Figure, lines: Lines) -> None:
    axes = figure.subplots()
    for sex, rows in lines.items():
        axes.plot(rows["age"], rows["lx"] / rows["lx"].iloc[0], **_style(sex), markersize=3, clip_on=False)
    axes.set(ylim=(0, 1), xlim=(0, None), xlabel="Age")
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def years_left(figure: Figure, lines: Lines) -> None:
    axes = figure.subplots()
    for sex, rows in lines.items():
        axes.plot(rows["age"], rows["ex"], **_style(sex), markersize=3)
        _band(axes, sex, rows["age"], rows["ex_ci_low"], rows["ex_ci_high"])
    axes.set(xlim=(0, None), xlabel="Age")
    _from_zero(axes, pd.concat(lines.values()).rename(columns={"ex": "estimate", "ex_ci_high": "ci_high"}))


def _curves(axes: Axes, lines: Lines, banded: list[str]) -> None:
    for name, rows in lines.items():
        middle = rows["age_from"].astype(float) + _widths(rows) / 2
        axes.plot(
            middle, rows["estimate"], **_style(name), markersize=3.5, linewidth=1.8 if name in banded else 1.1
        )
        if name in banded:
            _band(axes, name, middle, rows["ci_low"], rows["ci_high"])


def _band(axes: Axes, name: str, ages: pd.Series, low: pd.Series, high: pd.Series) -> None:
    axes.fill_between(ages, low, high, color=STYLES[name]["color"], alpha=0.14, linewidth=0)


def _reach(rows: pd.DataFrame) -> float:
    """Where an axis ends. A very wide interval may run off it, so that the rest stay legible."""
    return float(min(rows[["estimate", "ci_high"]].max().max(), 1.8 * rows["estimate"].max())) or 1


def _from_zero(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set_ylim(0, 1.06 * _reach(rows))
    axes.yaxis.set_major_formatter(_THOUSANDS)


def _share_axis(axes: Axes, event: str) -> None:
    axes.set(xlim=(0, 1), xlabel=f"Share of {event}s found")
    axes.set_title(f"{event.capitalize()}s", loc="left", fontweight="bold")
    axes.xaxis.set_major_formatter(PercentFormatter(1))


def _widths(rows: pd.DataFrame) -> pd.Series:
    to_the_end = (OPEN_GROUP_END - rows["age_from"].astype(float)).clip(lower=5)
    return (rows["age_to"] - rows["age_from"] + 1).astype(float).fillna(to_the_end)


def _style(name: str) -> dict[str, Any]:
    return {**STYLES[name], "label": _LABELS[name]}


def _shortened(label: str) -> str:
    # XML has no control characters. Joiners, which Bengali and Urdu need, stay.
    text = "".join(
        " " if character < " " or character in "\ufffe\uffff" else character for character in label
    )
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"

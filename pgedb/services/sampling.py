"""Draws a stratified sample of areas from a frame, in one or more stages (Yusuf, paragraphs 3-6)."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Literal

import numpy as np
import pandas as pd

from pgedb.loaders.readers.found_table import Source, column_name
from pgedb.methods.sampling import draw_units, inclusion_probabilities
from pgedb.services.sampling_frame import STRATUM, Frame, SamplingError, read_frame

_SELECTIONS = ("equal", "pps")


@dataclass(frozen=True)
class Stage:
    """Draws `count` of the units that the frame's column `unit` names, within each unit drawn before.

    `selection` is 'equal' or 'pps'. It, or `count`, may instead name a column with each stratum's own value.
    """

    unit: str
    count: int | str = 1
    selection: str = "equal"


@dataclass(frozen=True)
class Sample:
    """The input tables `strata` and `areas`. `areas` also has each stage's unit and probability."""

    strata: pd.DataFrame
    areas: pd.DataFrame
    warnings: list[str]


def draw_sample(
    frame: Source,
    stages: Sequence[Stage],
    *,
    seed: int = 1,
    size: str = "population",
    method: Literal["default", "paper"] = "default",
    encoding: str | None = None,
) -> Sample:
    """Draws a stratified sample of areas.

    Args:
        frame: A file or DataFrame with a row for each area that could be drawn.
        stages: From the largest unit down. If the last is not of areas, one area is drawn from each of its
            units, with equal probability.
        seed: Fixes the draw.
        size: The frame's column to which pps is proportional.
        method: "default" weights an area by the inverse of its probability. "paper" gives no weight, so
            that the area is raised by P / (n p).
        encoding: The file's code page, where it cannot be detected.

    Returns:
        The strata, the areas drawn and any warnings.

    Example:
        >>> draw_sample("frame.csv", [Stage("area", 20, "pps")])
    """
    all_areas = read_frame(frame, column_name(size), encoding)
    stages = _completed(stages)
    if seed < 0:
        raise SamplingError(f"The seed is {seed}; it cannot be negative.")
    if method not in ("default", "paper"):
        raise SamplingError(f"The method is default or paper, not '{method}'.")
    if method == "paper":
        all_areas.require("population", "for the paper's raising factors")
    rng = np.random.default_rng(seed)

    # `parent` numbers the units drawn so far, at first the strata.
    drawn = pd.DataFrame({"parent": all_areas.cells.groupby(STRATUM).ngroup(), "probability": 1.0})
    for number, stage in enumerate(stages, start=1):
        units = _draw_stage(all_areas, stage, drawn["parent"], rng)
        drawn = drawn.loc[units.index].assign(parent=units["unit"])
        drawn["probability"] *= units["probability"]
        drawn[f"stage_{number}_unit"] = all_areas.cells[stage.unit]
        drawn[f"stage_{number}_probability"] = units["probability"]

    described = ["area", "name", *STRATUM, "systems", "type", "population"]
    areas = all_areas.cells.loc[drawn.index, [column for column in described if column in all_areas.cells]]
    if method != "paper":
        areas["weight"] = 1 / drawn["probability"]
    areas = areas.join(drawn.drop(columns="parent")).sort_values([*STRATUM, "area"], ignore_index=True)
    strata = _strata(all_areas)
    return Sample(strata, areas, all_areas.warnings + _variance_warnings(strata, areas))


def _completed(stages: Sequence[Stage]) -> list[Stage]:
    """The stages, with columns named as the frame's reader names them, and ending in one of areas."""
    stages = [
        Stage(
            column_name(unit), column_name(count) if isinstance(count, str) else count, column_name(selection)
        )
        for unit, count, selection in map(astuple, stages)
    ]
    units = [stage.unit for stage in stages]
    if not units or len(set(units)) < len(units) or "area" in units[:-1]:
        raise SamplingError("Give one or more stages, each of another unit, from the largest down to area.")
    return [*stages] if units[-1] == "area" else [*stages, Stage("area")]


def _draw_stage(
    frame: Frame, stage: Stage, parent: "pd.Series[int]", rng: np.random.Generator
) -> pd.DataFrame:
    """The frame's rows that this stage keeps, with their unit's number and its probability."""
    frame.require(stage.unit, "to draw units from")
    if stage.unit in ("population", frame.size):
        raise SamplingError(f"'{stage.unit}' is a size. A stage names a column of units, such as area.")
    frame.refuse_respellings(stage.unit, within=STRATUM)
    blank = frame.cells[stage.unit].isna()
    in_use = ~blank.groupby([frame.cells[column] for column in STRATUM]).transform("all")
    frame.refuse_any(blank & in_use, stage.unit, "is empty, though other rows of its stratum have one")
    rows = pd.DataFrame(
        {
            "code": frame.cells[stage.unit].fillna(""),
            "count": _counts(frame, stage, in_use),
            "pps": _is_pps(frame, stage, in_use),
            "size": frame.cells.get(frame.size, 1.0),
        }
    ).loc[parent.index]
    rows["unit"] = rows.groupby([parent, "code"]).ngroup()
    by_unit = rows.assign(parent=parent).groupby("unit")
    units = by_unit[["parent", "count", "pps"]].first()
    sizes = np.where(units["pps"], by_unit["size"].sum(), 1.0)
    counts = units["count"].to_numpy(int)

    probability, short = np.full(len(units), np.nan), 0
    for members in map(np.asarray, units.groupby("parent").indices.values()):
        chances = inclusion_probabilities(sizes[members], counts[members[0]])
        chosen = draw_units(chances, rng)
        probability[members[chosen]] = chances[chosen]
        short += counts[members[0]] > len(members)
    if short:
        frame.warnings.append(
            f"In {short} place(s) there were fewer of '{stage.unit}' than asked for; all were taken."
        )
    return rows[["unit"]].assign(probability=probability[rows["unit"]]).dropna()


def _counts(frame: Frame, stage: Stage, in_use: "pd.Series[bool]") -> "pd.Series[float]":
    if isinstance(stage.count, str):
        frame.require(stage.count, f"for the number of '{stage.unit}' to draw")
        counts = pd.to_numeric(frame.by_stratum(stage.count), errors="coerce")
        whole_number = (counts >= 1) & (counts % 1 == 0)
        frame.refuse_any(in_use & ~whole_number, stage.count, "is not a whole number from 1 up")
    elif stage.count >= 1 and stage.count % 1 == 0:
        counts = pd.Series(float(stage.count), index=in_use.index)
    else:
        raise SamplingError(
            f"The stage '{stage.unit}' must draw a whole number from 1 up, not {stage.count}."
        )
    return counts.where(in_use, 1).clip(upper=len(counts) + 1)


def _is_pps(frame: Frame, stage: Stage, in_use: "pd.Series[bool]") -> "pd.Series[bool]":
    selection = pd.Series(stage.selection, index=in_use.index)
    if stage.selection not in _SELECTIONS:
        frame.require(stage.selection, "to say how units are drawn, and that is neither equal nor pps")
        selection = frame.by_stratum(stage.selection).str.lower()
        frame.refuse_any(in_use & ~selection.isin(_SELECTIONS), stage.selection, "is neither equal nor pps")
    if (selection == "pps").any():
        frame.require(frame.size, "to draw in proportion to size")
    return selection == "pps"


def _strata(frame: Frame) -> pd.DataFrame:
    by_stratum = frame.cells.groupby(STRATUM)
    strata = by_stratum.size().to_frame("clusters")
    if "population" in frame.cells:
        strata["population"] = by_stratum["population"].sum()
    if "domain" in frame.cells:
        strata["domain"] = by_stratum["domain"].first()
    return strata.reset_index()


def _variance_warnings(strata: pd.DataFrame, areas: pd.DataFrame) -> list[str]:
    """Standard errors compare the areas of a domain, as if each had been drawn on its own."""
    warnings = []
    domains = strata[STRATUM].assign(domain=strata.get("domain", strata["stratum"]))
    sizes = areas.merge(domains, on=STRATUM).groupby(["province", "domain"]).size()
    if alone := [f"{province} {domain}" for province, domain in sizes[sizes == 1].index]:
        warnings.append(
            f"{len(alone)} domain(s) have one area, which gives no standard error (first: {alone[0]}). "
            "Draw two, or join strata with a `domain` column."
        )
    path, shared = [*STRATUM], pd.Series(False, index=areas.index)
    for unit in areas.filter(regex=r"^stage_\d+_unit$").columns:
        path.append(unit)
        shared |= areas.duplicated(path, keep=False) & (areas[unit.replace("unit", "probability")] < 1)
    if shared.any():
        warnings.append(
            f"{shared.sum()} areas share a sampled unit with another. Standard errors treat areas as drawn "
            "separately, so they may be too small. Draw more units, and one area from each."
        )
    return warnings

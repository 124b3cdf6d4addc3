"""Draws a sample from stages written as on the command line, and writes it as a design to load."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pgedb.services.sampling import Sample, Stage, draw_sample
from pgedb.services.sampling_frame import SamplingError
from pgedb.services.table_folders import refuse_to_overwrite, write_folder


def write_sample(
    frame: str | os.PathLike[str] | pd.DataFrame,
    folder: str | os.PathLike[str],
    stages: str | Sequence[str | Stage],
    *,
    size: str = "population",
    replace: bool = False,
    **options: Any,
) -> Sample:
    """Draws sample areas from a frame, and writes strata.csv and areas.csv.

    Args:
        frame: A file or DataFrame with a row for each area that could be drawn.
        folder: Where the two files go.
        stages: From the largest unit down, each a `Stage` or text of the form "UNIT[:COUNT[:equal|pps]]".
        size: The frame's column to which pps is proportional.
        replace: Overwrite a design that the folder already has.
        **options: `seed`, `method` and `encoding`, as `pgedb.services.sampling.draw_sample` takes them.

    Returns:
        The strata, the areas drawn and any warnings.

    Example:
        >>> Warehouse.sample("frame.csv", "design", ["district:2:pps", "area"], seed=7)
    """
    folder = Path(folder)
    written = {(folder / name).resolve() for name in ("strata.csv", "areas.csv")}
    if not isinstance(frame, pd.DataFrame) and Path(frame).resolve() in written:
        raise SamplingError(f"The sample would overwrite its frame, {frame}. Use another folder.")
    if not replace:
        refuse_to_overwrite(folder, ["strata", "areas"])
    listed = [stages] if isinstance(stages, str) else stages
    plan = [_parse_stage(stage) if isinstance(stage, str) else stage for stage in listed]
    drawn = draw_sample(frame, plan, size=_column_name(size), **options)
    write_folder({"strata": drawn.strata, "areas": drawn.areas}, folder)
    return drawn


def _column_name(typed: str) -> str:
    """Columns are read under lower-case names, with _ between words."""
    return "_".join(typed.lower().split())


def _parse_stage(stage: str) -> Stage:
    unit, *rest = map(_column_name, stage.split(":"))
    if rest in (["equal"], ["pps"]):
        rest.insert(0, "")
    if not unit or len(rest) > 2:
        raise SamplingError(f"The stage '{stage}' is not UNIT[:COUNT[:equal|pps]].")
    count, selection = [*rest, "", ""][:2]
    number_or_column = int(count) if count.removeprefix("-").isdecimal() else count or 1
    return Stage(unit, number_or_column, selection or "equal")

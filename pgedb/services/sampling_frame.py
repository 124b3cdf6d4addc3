"""Reads and checks a sampling frame: one row for each area that could be drawn."""

from dataclasses import dataclass, field

import pandas as pd

from pgedb.errors import PgedbError
from pgedb.loaders.readers.found_table import Source
from pgedb.loaders.readers.table import TextTable, marks_shown
from pgedb.loaders.text import SPREADSHEET_ERROR, fold

STRATUM = ["province", "stratum"]
_CODES = [*STRATUM, "area"]
# What a failed lookup leaves. Such an area would be a stratum of its own, and so be drawn for certain.
_NO_CODE = rf"(?i){SPREADSHEET_ERROR}|n/a|nan|null|[-.?]+"
_UNDIVIDED = {"province": "Whole", "stratum": "1"}
_SYSTEMS = {"LR+CS": "LR+CS", "CS+LR": "LR+CS", "BOTH": "LR+CS", "LR": "LR", "CS": "CS"}


class SamplingError(PgedbError):
    """A frame or a plan from which no sample can be drawn."""


@dataclass
class Frame(TextTable):
    """Its cells are text, but for `population` and the column that `size` names."""

    size: str = "population"
    warnings: list[str] = field(default_factory=list)
    error_type = SamplingError

    def refuse_respellings(self, column: str, within: list[str]) -> None:
        """`East` beside `EAST.` would be sampled as two units."""
        texts = self.cells[column]
        plain = texts.map({text: fold(text).rstrip(".") for text in texts.dropna().unique()})
        first = texts.groupby([*(self.cells[outer] for outer in within), plain]).transform("first")
        self.refuse_any(first.notna() & (texts != first), column, "is spelled differently on another row")

    def by_stratum(self, column: str) -> "pd.Series[str]":
        """A column that describes strata. It may be filled on only some of a stratum's rows."""
        first = self.cells.groupby(STRATUM)[column].transform("first")
        differs = self.cells[column].notna() & (self.cells[column] != first)
        self.refuse_any(differs, column, "differs from an earlier row of the same stratum")
        return first


def read_frame(source: Source, size: str, encoding: str | None) -> Frame:
    frame = Frame.from_source(source, [*_CODES, "population", size], encoding=encoding)
    frame.size = size
    _read_codes(frame)
    _read_systems(frame)
    if "domain" in frame.cells:
        frame.cells["domain"] = frame.by_stratum("domain").fillna(frame.cells["stratum"])
    if size != "population":
        frame.require(size, "for the size of areas")
        frame.cells[size] = _numbers(frame, size)
    if "population" in frame.cells:
        frame.cells["population"] = _numbers(frame, "population")
        if uninhabited := int((frame.cells["population"] == 0).sum()):
            frame.warnings.append(f"{uninhabited} area(s) with a population of 0 were left out of the frame.")
            frame.cells = frame.cells[frame.cells["population"] > 0]
    if size in frame.cells:
        frame.refuse_any(frame.cells[size] == 0, size, "gives the area no chance of being drawn")
    if frame.cells.empty:
        raise SamplingError(f"{frame.name} has no inhabited area to draw.")
    # The sample then depends on the seed and the codes, not on the order of the file.
    frame.cells = frame.cells.sort_values("area")
    return frame


def _read_codes(frame: Frame) -> None:
    frame.require("area", "for the code of each area")
    for column, name in _UNDIVIDED.items():
        if column not in frame.cells:
            frame.cells[column] = name
            frame.warnings.append(f"{frame.name} has no column '{column}', so it is not divided by {column}.")
    for column in _CODES:
        frame.refuse_any(frame.cells[column].isna(), column, "is empty")
        frame.refuse_any(frame.cells[column].str.fullmatch(_NO_CODE), column, "stands for a missing value")
    frame.refuse_respellings("province", within=[])
    frame.refuse_respellings("stratum", within=["province"])
    frame.refuse_any(frame.cells["area"].duplicated(), "area", "is repeated; each area needs its own code")
    frame.refuse_any(frame.cells["province"].str.lower() == "all", "province", "is kept for the total")


def _read_systems(frame: Frame) -> None:
    given = frame.cells.get("systems", pd.Series("LR+CS", index=frame.cells.index)).fillna("LR+CS")
    systems = given.str.upper().str.replace(" ", "").map(_SYSTEMS)
    frame.refuse_any(systems.isna(), "systems", "is not LR+CS, LR or CS")
    frame.cells["systems"] = systems


def _numbers(frame: Frame, column: str) -> "pd.Series[float]":
    # Codes such as 1.01 say nothing of how counts are written, so each column must show its own mark.
    frame.decimal_marks = marks_shown(frame.cells[column])
    return frame.parse_numbers(column)

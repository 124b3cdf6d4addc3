"""Reads and checks a sampling frame: one row for each area that could be drawn."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

import pandas as pd

from pgedb.errors import PgedbError
from pgedb.loaders import ValueProblem, read_table
from pgedb.loaders.numbers import parse_number, parse_numbers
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
class Frame:
    """`rows` are text, but for `population` and the column `size`. Their index is the file's row numbers."""

    source: str
    rows: pd.DataFrame
    size: str
    warnings: list[str] = field(default_factory=list)

    def refuse(self, row: object, cause: str) -> NoReturn:
        raise SamplingError(f"{self.source}, row {row}: {cause}")

    def require(self, column: str, purpose: str) -> None:
        if column not in self.rows:
            columns = ", ".join(self.rows.columns)
            raise SamplingError(f"{self.source} has no column '{column}' {purpose}. It has: {columns}.")

    def refuse_any(self, faulty: "pd.Series[bool]", column: str, cause: str) -> None:
        if faulty.any():
            row = faulty.idxmax()
            value = self.rows.loc[faulty, column].iloc[0]
            self.refuse(row, f"{column} {cause}." if pd.isna(value) else f"{column} '{value}' {cause}.")

    def refuse_respellings(self, column: str, within: list[str]) -> None:
        """`East` beside `EAST.` would be sampled as two units."""
        texts = self.rows[column]
        plain = texts.map({text: fold(text).rstrip(".") for text in texts.dropna().unique()})
        first = texts.groupby([*(self.rows[outer] for outer in within), plain]).transform("first")
        self.refuse_any(first.notna() & (texts != first), column, "is spelled differently on another row")

    def by_stratum(self, column: str) -> "pd.Series[str]":
        """A column that describes strata. It may be filled on only some of a stratum's rows."""
        first = self.rows.groupby(STRATUM)[column].transform("first")
        differs = self.rows[column].notna() & (self.rows[column] != first)
        self.refuse_any(differs, column, "differs from an earlier row of the same stratum")
        return first


def read_frame(source: Path | pd.DataFrame, size: str, encoding: str | None) -> Frame:
    if isinstance(source, pd.DataFrame):
        rows = source.convert_dtypes().astype("str").set_axis(range(1, len(source) + 1))
        frame = Frame("The frame", rows.replace("", None), size)
    else:
        rows = read_table(source, columns=[*_CODES, "population", size], encoding=encoding)
        frame = Frame(source.name, rows, size)
    _read_codes(frame)
    _read_systems(frame)
    if "domain" in frame.rows:
        frame.rows["domain"] = frame.by_stratum("domain").fillna(frame.rows["stratum"])
    if size != "population":
        frame.require(size, "for the size of areas")
        frame.rows[size] = _numbers(frame, size)
    if "population" in frame.rows:
        frame.rows["population"] = _numbers(frame, "population")
        if uninhabited := int((frame.rows["population"] == 0).sum()):
            frame.warnings.append(f"{uninhabited} area(s) with a population of 0 were left out of the frame.")
            frame.rows = frame.rows[frame.rows["population"] > 0]
    if size in frame.rows:
        frame.refuse_any(frame.rows[size] == 0, size, "gives the area no chance of being drawn")
    if frame.rows.empty:
        raise SamplingError(f"{frame.source} has no inhabited area to draw.")
    # The sample then depends on the seed and the codes, not on the order of the file.
    frame.rows = frame.rows.sort_values("area")
    return frame


def _read_codes(frame: Frame) -> None:
    frame.require("area", "for the code of each area")
    for column, name in _UNDIVIDED.items():
        if column not in frame.rows:
            frame.rows[column] = name
            frame.warnings.append(
                f"{frame.source} has no column '{column}', so it is not divided by {column}."
            )
    for column in _CODES:
        frame.refuse_any(frame.rows[column].isna(), column, "is empty")
        frame.refuse_any(frame.rows[column].str.fullmatch(_NO_CODE), column, "stands for a missing value")
    frame.refuse_respellings("province", within=[])
    frame.refuse_respellings("stratum", within=["province"])
    frame.refuse_any(frame.rows["area"].duplicated(), "area", "is repeated; each area needs its own code")
    frame.refuse_any(frame.rows["province"].str.lower() == "all", "province", "is kept for the total")


def _read_systems(frame: Frame) -> None:
    given = frame.rows.get("systems", pd.Series("LR+CS", index=frame.rows.index)).fillna("LR+CS")
    systems = given.str.upper().str.replace(" ", "").map(_SYSTEMS)
    frame.refuse_any(systems.isna(), "systems", "is not LR+CS, LR or CS")
    frame.rows["systems"] = systems


def _numbers(frame: Frame, column: str) -> "pd.Series[float]":
    texts = frame.rows[column]
    frame.refuse_any(texts.isna(), column, "is empty")
    thousands = texts.str.fullmatch(r"[1-9]\d{0,2}\.\d{3}")
    if thousands.equals(texts.str.contains(".", regex=False)):
        frame.refuse_any(
            thousands, column, "may be in thousands or have decimals; write it without the point"
        )
    try:
        numbers = pd.Series(parse_numbers(texts.tolist()), index=texts.index, dtype=float)
    except ValueProblem as problem:
        for row, text in texts.items():
            try:
                parse_number(text)
            except ValueProblem as of_row:
                frame.refuse(row, f"{column}: {of_row}")
        raise SamplingError(f"{frame.source}, {column}: {problem}") from problem
    frame.refuse_any(~numbers.between(0, float("inf"), inclusive="left"), column, "is not 0 or more")
    return numbers

"""Writes a drawn design or a simulated round to a folder, without overwriting unasked."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from pgedb.errors import PgedbError
from pgedb.spreadsheet_text import as_literal_text

_ROWS_AT_A_TIME = 200_000


def refuse_to_overwrite(folder: Path, tables: Iterable[str]) -> None:
    if present := [f"{name}.csv" for name in tables if (folder / f"{name}.csv").exists()]:
        raise PgedbError(f"{folder} already has {', '.join(present)}. Use another folder, or --replace.")


def write_folder(tables: Mapping[str, pd.DataFrame], folder: Path, *, one_row_a_person: bool = False) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        tidied = table.apply(_for_people) if len(table) else table
        if name == "population" and one_row_a_person:
            _write_people(tidied, folder / "population.csv")
        else:
            tidied.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")


def _write_people(counts: pd.DataFrame, path: Path) -> None:
    """People in order of year and area, and within an area in no order, as a listing would have them."""
    rng = np.random.default_rng(0)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(counts.columns.drop("count"))
        for start in range(0, len(counts), _ROWS_AT_A_TIME):
            part = counts.iloc[start : start + _ROWS_AT_A_TIME]
            # Each line is formatted once and repeated, which is ten times as quick as a row at a time.
            lines: list[str] = []
            cells = part.drop(columns="count").to_numpy(object, na_value="").tolist()
            csv.writer(SimpleNamespace(write=lines.append), lineterminator="\n").writerows(cells)
            area = part.groupby(["year", "area"], sort=False).ngroup().to_numpy()
            people = np.repeat(np.arange(len(part)), part["count"].to_numpy())
            people = people[np.argsort(area[people] + rng.random(len(people)))]
            file.write("".join(np.array(lines, dtype=object)[people]))


def _for_people(column: pd.Series) -> pd.Series:
    """Whole numbers without a decimal point, and text that a spreadsheet will not run."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.rename_categories(lambda text: as_literal_text(str(text)))
    if pd.api.types.is_float_dtype(column):
        is_whole = ((column % 1 == 0) & (column.abs() < 1e15))[column.notna()].all()
        return column.astype("Int64") if is_whole else column
    return column.map(as_literal_text, na_action="ignore") if column.dtype == "str" else column

"""Writes input tables as a folder of CSV files that `pgedb load` reads."""

import csv
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

_ROWS_AT_A_TIME = 200_000


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path, *, one_row_a_person: bool = False) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        if name == "population" and one_row_a_person:
            _write_people(table, folder / "population.csv")
        else:
            table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")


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

"""Writes a drawn design or a simulated round to a folder, without overwriting unasked."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from pgedb.errors import PgedbError
from pgedb.simulation.files import write_tables
from pgedb.spreadsheet_text import as_literal_text


def refuse_to_overwrite(folder: Path, tables: Iterable[str]) -> None:
    if present := [f"{name}.csv" for name in tables if (folder / f"{name}.csv").exists()]:
        raise PgedbError(f"{folder} already has {', '.join(present)}. Use another folder, or --replace.")


def write_folder(tables: Mapping[str, pd.DataFrame], folder: Path, *, one_row_a_person: bool = False) -> None:
    tidied = {name: table.apply(_for_people) if len(table) else table for name, table in tables.items()}
    write_tables(tidied, folder, one_row_a_person=one_row_a_person)


def _for_people(column: pd.Series) -> pd.Series:
    """Whole numbers without a decimal point, and text that a spreadsheet will not run."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.rename_categories(lambda text: as_literal_text(str(text)))
    if pd.api.types.is_float_dtype(column):
        return (
            column.astype("Int64")
            if ((column % 1 == 0) & (column.abs() < 1e15))[column.notna()].all()
            else column
        )
    return column.map(as_literal_text, na_action="ignore") if column.dtype == "str" else column

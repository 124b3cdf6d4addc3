"""Lays life tables out as rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pgedb.methods.measures import age_label
from pgedb.methods.survivorship import LifeTable
from pgedb.services.demography.analysis import Record, with_notes_last

_COLUMNS = ["age", "width", "mx", "qx", "ax", "lx", "dx", "nLx", "Tx", "ex"]
_ERRORS = ["se", "ci_low", "ci_high"]


class LabelledTable(NamedTuple):
    about: Record
    table: LifeTable
    note: str | None


def stacked(tables: Sequence[LabelledTable], errors: pd.DataFrame | None = None) -> pd.DataFrame:
    """One row an age group. The warehouse's tables come with the `errors` of each row's life expectancy."""
    if not tables:
        return pd.DataFrame(columns=[*_COLUMNS, "note"])
    about = pd.DataFrame([each.about | {"note": each.note} for each in tables])
    about = about.loc[about.index.repeat([each.table.age.size for each in tables])].reset_index(drop=True)
    rows = pd.DataFrame(
        {name: np.concatenate([getattr(each.table, name) for each in tables]) for name in _COLUMNS}
    )
    if errors is not None:
        ranges = zip(rows["age"], rows["age"] + rows["width"] - 1, strict=True)
        rows.insert(
            0, "age_group", [age_label(first, None if np.isnan(last) else last) for first, last in ranges]
        )
        rows[[f"ex_{name}" for name in _ERRORS]] = errors[_ERRORS].to_numpy(float)
    return with_notes_last(pd.concat([about, rows.astype({"age": int, "width": "Int64"})], axis="columns"))

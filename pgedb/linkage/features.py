"""Turns cards into the columns that are compared."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pgedb.linkage.spelling import Address, Name, read_address, read_household, read_name

_OLDEST = 130


def features_of(cards: pd.DataFrame) -> pd.DataFrame:
    """One row for each card, numbered from 0. A `block` is the cards of one area."""
    cards = cards.reset_index(drop=True)
    dates = cards["event_date"].astype("datetime64[s]").where(cards["date_precision"].isin(["day", "month"]))
    days = (dates - pd.Timestamp("1970-01-01")).dt.days.astype("Int32")
    columns = {
        "position": np.arange(len(cards)),
        "block": cards.groupby("area").ngroup(),
        "is_lr": cards["system"] == "LR",
        "year": cards["year"],
        "settled_pair": cards["settled_pair"].astype("Int64"),
        "day_number": days.where(cards["date_precision"] == "day"),
        "month_number": (dates.dt.year * 12 + dates.dt.month).astype("Int32"),
        "sex": cards["sex"].astype("str"),
        "parity": cards["parity"].astype("Int32"),
        "household": _read(cards["household"], lambda text: (read_household(text),), ("code",))["code"],
    }
    parts = [
        pd.DataFrame(columns),
        *(
            _read(cards[field], read_name, Name._fields).add_prefix(f"{field}_")
            for field in ("name", "head_name")
        ),
        _read(cards["address"], read_address, Address._fields).add_prefix("address_"),
        *(_age(cards, field) for field in ("age", "mother_age")),
    ]
    return pd.concat(parts, axis="columns")


def _read(
    texts: "pd.Series[Any]", reader: Callable[[str], tuple[str | None, ...] | None], forms: tuple[str, ...]
) -> pd.DataFrame:
    """Reads each distinct text once."""
    codes, distinct = pd.factorize(texts)
    blank = (None,) * len(forms)
    # A missing text has code -1, which picks the last row.
    rows = [*(reader(str(text)) or blank for text in distinct), blank]
    return pd.DataFrame(rows, columns=list(forms), dtype="str").iloc[codes].reset_index(drop=True)


def _age(cards: pd.DataFrame, field: str) -> pd.DataFrame:
    youngest = cards[f"{field}_from"].astype("Int32")
    oldest = cards[f"{field}_to"].astype("Int32").fillna(_OLDEST)
    age = pd.DataFrame({"from": youngest, "to": oldest, "range": youngest * 1000 + oldest})
    return age.add_prefix(f"{field}_")

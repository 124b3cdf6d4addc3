"""Says in words how far a pair of cards agrees on each field, for those who review it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pgedb.linkage import levels
from pgedb.linkage.arrays import BLANK, Integers
from pgedb.linkage.comparison import Comparison
from pgedb.linkage.parts import Pairs
from pgedb.linkage.worded_fields import PLACES

_FIELDS = ("name", "head_name", "household", "address", "date", "sex", "age", "mother_age", "parity")


def agreement(comparison: Comparison, pairs: Pairs) -> pd.DataFrame:
    """A row for each pair, with the columns of the table `link_agreements`. No value of a card is in it."""
    found = {name: grades.level for name, grades in comparison.grades(pairs).items()}
    labels = pd.DataFrame(index=range(len(pairs.left)), columns=[*_FIELDS], dtype="str")
    for part in comparison.parts:
        words = np.array([*(level.label for level in part.scale), None])
        labels[part.name] = pd.Series(words[np.maximum(found[part.name], BLANK)], dtype="str")
    labels["date"] = labels["date"].fillna(labels["month"])
    for field in ("name", "head_name"):
        if f"{field}: order" in found:
            labels[field] = _name(field, found)
    if "address: words" in found:
        address, number = labels["address: words"], labels["address: number"]
        labels["address"] = (
            address.mask((number == "different") & (address != "different"), "alike but for the number")
            .mask((number == "same") & (address == "different"), "same number only")
            .fillna(number)
        )
    return labels[[*_FIELDS]].astype("str").add_suffix("_agreement")


def _name(field: str, found: Mapping[str, Integers]) -> Any:
    words = np.array([found[name] for place in PLACES if (name := f"{field}: {place}") in found])
    length = found[f"{field}: length"]
    worst, alike = words.max(axis=0), (words != BLANK) & (words <= levels.SHORTENED)
    conditions = {
        "shortened": (worst <= levels.SHORTENED) & ((length > 0) | (worst == levels.SHORTENED)),
        "same": worst <= levels.SAME,
        "spelled differently": worst <= levels.ONE_SLIP,
        "sounds alike": worst <= levels.TWO_SLIPS,
        "first word alike": alike[:2].any(axis=0),
        "another word alike": alike.any(axis=0),
        "faintly alike": ((words != BLANK) & (words < levels.DIFFERENT)).any(axis=0),
    }
    labels = np.select(list(conditions.values()), list(conditions), "different")
    return pd.Series(labels, dtype="str").mask(length == BLANK)

"""Figures printed in the five PGE papers, and the Coale-Demeny constants. CREDITS.md names the sources."""

from __future__ import annotations

from importlib.resources import files
from typing import TYPE_CHECKING

from pgedb.errors import QueryError

if TYPE_CHECKING:
    import pandas as pd

_CODES = {"area": "str", "stratum": "str", "domain": "str", "age_group": "str"}


def names() -> list[str]:
    return sorted(
        file.name.removesuffix(".csv") for file in files(__name__).iterdir() if file.name.endswith(".csv")
    )


def table(name: str) -> pd.DataFrame:
    """A table as printed, errors included. Codes of areas, strata and domains are text."""
    import pandas as pd

    if name not in names():
        raise QueryError(f"There is no published table '{name}'. Choose from: {', '.join(names())}.")
    with (files(__name__) / f"{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, dtype=_CODES)

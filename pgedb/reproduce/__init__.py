"""Recomputes the tables of the five PGE papers from their printed inputs, through the code that users run."""

from importlib import import_module

import pandas as pd

from pgedb.db.choices import Choice, resolve_choice
from pgedb.reproduce.comparison import KINDS, STATUSES, Table

__all__ = ["PAPERS", "reproduce", "summarize"]

PAPERS = ("yusuf", "afzal", "aslam", "khan-bean", "robinson")


def reproduce(papers: Choice = PAPERS) -> pd.DataFrame:
    """Recomputes the papers' tables, and compares them with print.

    Args:
        papers: Any of "yusuf", "afzal", "aslam", "khan-bean" and "robinson".
    Returns: One row a printed cell, with its `status` and `kind`, or a block of `cells` left out.
    Example: reproduce(["afzal"]).query("status == 'erratum'")
    """
    rows = []
    for paper in dict.fromkeys(resolve_choice("paper", papers, PAPERS) or PAPERS):
        module = import_module(f"{__name__}.{paper.replace('-', '_')}")
        tables: list[Table] = module.tables()
        rows += [
            {"paper": paper, "table": table.title, **cell._asdict()}
            for table in tables
            for cell in table.cells
        ]
    return pd.DataFrame(rows)


def summarize(cells: pd.DataFrame) -> pd.DataFrame:
    """Counts each table's cells by status, and those that agree by their kind.

    Args:
        cells: As `reproduce` returns them.
    Returns: One row a table. `method`, `fitted`, `arithmetic` and `identity` add up to `agree`.
    Example: summarize(reproduce())["method"].sum()
    """
    tallies = {heading: cells["cells"] * (cells["status"] == status) for status, heading in STATUSES.items()}
    tallies |= {kind: tallies["agree"] * (cells["kind"] == kind) for kind in KINDS}
    counts = pd.DataFrame(tallies).groupby([cells["paper"], cells["table"]], sort=False).sum()
    counts.insert(0, "compared", counts[["agree", "errata", "miss", "differ"]].sum(axis="columns"))
    return counts[list(dict.fromkeys(["compared", "agree", *KINDS, *counts]))].reset_index()

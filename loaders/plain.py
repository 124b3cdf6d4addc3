"""Reads one table of any format as text, for commands that take a file and not a round."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from pgedb.loaders.problems import LoadError, refusal
from pgedb.loaders.readers import best_sheets, open_sheets
from pgedb.loaders.text import clean, heading

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    path: str | os.PathLike[str],
    columns: Iterable[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Trimmed text, missing where blank, indexed by the file's row numbers, under snake_case headings.

    `columns` are headings to expect. They tell the header from a title, and the table from other sheets.
    """
    import pandas as pd

    path, expected = Path(path), {heading(name) for name in columns}
    sheets = open_sheets(path, encoding=encoding)
    if sheet is not None:
        sheets = [each for each in sheets if each.name is None or heading(each.name) == heading(sheet)]
    found = best_sheets(sheets, lambda name: heading(name) in expected)
    if not found:
        raise refusal(f"There is no sheet {sheet or 'with a table'}.", path.name)
    chosen, header = found[0]
    names = {place: heading(name) for place, name in enumerate(header.names) if heading(name)}
    # A life table has both lx and Lx.
    if "Lx" in header.names and "lx" in header.names:
        names[header.names.index("Lx")] = "nlx"
    listed = list(names.values())
    if repeated := [name for name in listed if listed.count(name) > 1 and (name in expected or not expected)]:
        raise chosen.refusal(f"Two columns are headed {repeated[0]}.", header.row or None)
    names = {listed_place: name for listed_place, name in names.items() if listed.count(name) == 1}

    labels = {place: chosen.value_labels(place) for place in names}
    rows = {}
    for number, cells in chosen.rows(header):
        texts = [clean(labels[place].get(cells[place], cells[place])) or None for place in names]
        if any(texts):
            rows[number] = texts
    if errors := [problem for problem in chosen.problems if problem.severity == "error"]:
        raise LoadError(errors)
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=list(names.values()), dtype="str")

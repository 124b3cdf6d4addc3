"""Gets from a file or DataFrame to cells of text, without the rows that are no part of the table."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from pgedb.errors import PgedbError
from pgedb.loaders import LoadError, read_table
from pgedb.loaders.numbers import readings, shown_marks
from pgedb.loaders.text import clean, fold, heading

_TOTAL = re.compile(r"all( ages)?|(grand |sub-?)?totals?|sum")


class TableError(PgedbError):
    """A table given to a demographic service cannot be read."""


def cells_in(file: Path, expected_headings: list[str]) -> pd.DataFrame:
    try:
        return read_table(file, columns=expected_headings)
    except LoadError as refusal:
        # The reader's advice names an option that only `pgedb load` has.
        if "--encoding" in str(refusal):
            raise TableError(
                f"{file.name}: the encoding is unclear. Save it as UTF-8, or as a workbook."
            ) from refusal
        raise


def cells_of(frame: pd.DataFrame) -> pd.DataFrame:
    """As a file's reader gives them. A named index, such as the age, is a column too."""
    named = frame.reset_index(drop=not any(frame.index.names))
    names = ["nlx" if name == "Lx" else heading(str(name)) for name in named]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise TableError(f"The table has two columns called '{repeated[0]}'.")
    cells = named.set_axis(names, axis="columns").convert_dtypes().astype("str")
    cleaned = cells.map(lambda text: clean(text) or None, na_action="ignore")
    return cleaned.astype("str").set_axis(range(1, len(cells) + 1))


def decimal_mark(cells: pd.DataFrame) -> str | None:
    """The one mark that the table's numbers show, as 0.5 and 1.234.567 do and 1.234 does not."""
    marks = shown_marks(readings(text) for text in set(cells.to_numpy().flat) if isinstance(text, str))
    return marks.pop() if len(marks) == 1 else None


def without_totals_and_remarks(cells: pd.DataFrame, key: str) -> pd.DataFrame:
    """`key` is the column of ages or years."""
    rows = zip(cells[key].fillna(""), cells.drop(columns=key).fillna("").to_numpy(), strict=True)
    return cells.loc[[_is_data(own, others) for own, others in rows]]


def _is_data(key: str, others: Iterable[str]) -> bool:
    if any(character.isdigit() for character in key):
        return True
    is_total = any(_TOTAL.fullmatch(fold(text)) for text in ([key] if key else others))
    return not is_total and any(map(readings, others))

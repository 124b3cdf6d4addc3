"""What every format's reader gives: one table of text, and the way to find its header."""

import datetime
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path

from pgedb.loaders.problems import LoadError, Problem, refusal
from pgedb.loaders.text import clean

Row = tuple[int, list[str]]
Recognises = Callable[[str], bool]
_ROWS_SEARCHED = 60


@dataclass(frozen=True)
class Header:
    row: int
    names: list[str]
    recognised: int
    # The filled rows over the header, such as a title.
    above: Sequence[list[str]] = ()


class Sheet(ABC):
    """Rows are numbered as a spreadsheet would show them; in formats without a header row, from 1."""

    # Set where the format or the separator shows that a point is the decimal mark.
    usual_decimal_mark: str | None = "."
    visible = True
    # The day from which a date given as a bare number counts; None if such a number is no date.
    serial_zero: datetime.date | None = datetime.date(1899, 12, 30)

    def __init__(self, file: str, name: str | None = None) -> None:
        self.file, self.name = file, name
        self.problems: list[Problem] = []

    @abstractmethod
    def header(self, recognises: Recognises) -> Header: ...

    @abstractmethod
    def rows(self, header: Header, labelling: Collection[int] = ()) -> Iterator[Row]:
        """The rows under the header, at its width. A merged cell is repeated in the `labelling` columns."""

    @abstractmethod
    def checksum(self) -> str: ...

    def warn(self, cause: str, column: str | None = None) -> None:
        """A sheet can be read twice, but gives each warning once."""
        if (warning := Problem("warning", cause, self.file, self.name, column=column)) not in self.problems:
            self.problems.append(warning)

    def value_labels(self, position: int) -> dict[str, str]:
        return {}

    def holds_fractions(self, position: int) -> bool:
        """Whether the column had fractions as numbers, not text, so that its points are decimal marks."""
        return False

    def refusal(self, cause: str, row: int | None = None) -> LoadError:
        return refusal(cause, self.file, self.name, row)


def find_header(rows: Iterator[Row], recognises: Recognises) -> Header | None:
    """The first of the top rows with the most known headings; failing any, the first of the widest."""
    filled = ((number, [clean(cell) for cell in cells]) for number, cells in rows if "".join(cells).strip())
    candidates: list[Header] = []
    earlier: list[Row] = []
    for number, cells in islice(filled, _ROWS_SEARCHED):
        if cells[0].startswith("# ") and not any(map(recognises, cells[1:])):
            continue
        above = [texts for _, texts in earlier]
        candidates.append(_scored(number, cells, above, recognises))
        # In a header of two rows, a heading may stand over a blank.
        if (
            candidates[-1].recognised
            and earlier
            and earlier[-1][0] == number - 1
            and sum(map(bool, above[-1])) > 1
        ):
            joined = [lower or upper for lower, upper in zip_longest(cells, above[-1], fillvalue="")]
            stacked = _scored(number, joined, above, recognises)
            if not any(cell[:1].isdigit() for cell in cells) and stacked.recognised > 1:
                candidates.append(stacked)
        earlier.append((number, cells))
    best = max(candidates, key=lambda header: header.recognised, default=None)
    if best is None or best.recognised > 1:
        return best
    return max(candidates, key=lambda header: sum(map(bool, header.names)))


def cell_text(cell: object) -> str:
    """A typed cell as a CSV file would hold it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else repr(float(cell))
    if isinstance(cell, datetime.datetime):
        return cell.date().isoformat()
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "replace")
    return "" if cell is None else str(cell)


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _scored(number: int, names: list[str], above: Sequence[list[str]], recognises: Recognises) -> Header:
    return Header(number, names, len({name.casefold() for name in names if name and recognises(name)}), above)

"""DataFrames, and the Stata and SPSS files that are read into them."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pgedb.loaders.problems import refusal
from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, cell_text, file_checksum


class FrameSheet(Sheet):
    def __init__(self, frame: pd.DataFrame, file: str) -> None:
        super().__init__(file)
        named = [name for name in frame.index.names if name is not None and name not in frame.columns]
        self.frame = frame.reset_index(named) if named else frame

    def header(self, recognises: Recognises) -> Header:
        names = [cell_text(name) for name in self.frame.columns]
        return Header(0, names, sum(map(recognises, names)))

    def rows(self, header: Header, labelling: Collection[int] = ()) -> Iterator[Row]:
        texts = self.texts(range(len(header.names)))
        for number, *cells in texts.astype(object).fillna("").itertuples(index=False, name=None):
            yield number, cells

    def texts(self, positions: Sequence[int]) -> pd.DataFrame:
        """The column `row`, then these columns as text, named `c0`, `c1` and so on."""
        columns = {f"c{place}": self._as_text(self.frame.iloc[:, place]) for place in positions}
        return pd.DataFrame({"row": np.arange(1, len(self.frame) + 1), **columns})

    def holds_fractions(self, position: int) -> bool:
        kind = pd.api.types.infer_dtype(self.frame.iloc[:, position])
        return kind in ("floating", "mixed-integer-float", "decimal")

    def checksum(self) -> str:
        try:
            hashes = pd.util.hash_pandas_object(self.frame, index=False)
        except (TypeError, UnicodeError):
            hashes = pd.util.hash_pandas_object(self.frame.map(ascii), index=False)
        return hashlib.sha256(
            repr(list(self.frame.columns)).encode() + hashes.to_numpy().tobytes()
        ).hexdigest()

    def _as_text(self, column: "pd.Series[Any]") -> Any:
        if isinstance(column.dtype, pd.StringDtype):
            return column.array
        try:
            codes, values = pd.factorize(column)
        except TypeError:
            raise self.refusal(f"Column {column.name} holds lists or other objects, not values.") from None
        # A 32-bit float keeps its short form only as text.
        is_short = str(column.dtype).lower() == "float32"
        cells = [float(str(value)) for value in values.to_numpy()] if is_short else values.tolist()
        places, texts = pd.factorize(np.array([*map(cell_text, cells), ""], dtype=object))
        return pd.Categorical.from_codes(places[codes], pd.Index(texts, dtype="str"))


class LabelledSheet(FrameSheet):
    """A Stata or SPSS file. Values that the file declares missing are blank."""

    def __init__(self, path: Path, file: str, kind: str, encoding: str | None) -> None:
        import pyreadstat

        read = {"stata": pyreadstat.read_dta, "spss": pyreadstat.read_sav}[kind]
        try:
            try:
                frame, about = read(str(path))
            except (UnicodeError, pyreadstat.ReadstatError):
                frame, about = read(str(path), encoding=encoding or "cp1252")
        except Exception as error:
            raise refusal(f"The file is damaged, or needs `encoding` to be set ({error}).", file) from error
        super().__init__(frame, file)
        self.path = path
        self.labels: Mapping[str, Mapping[Any, str]] = about.variable_value_labels
        for name, shown_as in about.original_variable_types.items():
            if (shown_as or "").startswith("%tm"):
                self.frame[name] = self.frame[name].map(_stata_month, na_action="ignore")

    def checksum(self) -> str:
        return file_checksum(self.path)

    def value_labels(self, position: int) -> dict[str, str]:
        labels = self.labels.get(self.frame.columns[position], {})
        return {cell_text(code): label for code, label in labels.items()}


def _stata_month(months: float) -> str:
    years, month = divmod(int(months), 12)
    return f"{1960 + years}-{month + 1:02}"

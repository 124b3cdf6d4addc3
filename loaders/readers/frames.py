"""DataFrames."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from pgedb.loaders.readers.sheet import Header, Recognises, Row, Sheet, cell_text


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
        if column.dtype == object and pd.api.types.infer_dtype(column) in ("datetime", "mixed"):
            # One moment in two time zones is one value to `factorize`, but can be two dates.
            column = column.map(lambda cell: cell.date() if isinstance(cell, datetime) else cell, "ignore")
        try:
            codes, values = pd.factorize(column)
        except TypeError:
            raise self.refusal(f"Column {column.name} holds lists or other objects, not values.") from None
        # A 32-bit float keeps its short form only as text.
        is_short = str(column.dtype).lower() == "float32"
        cells = [float(str(value)) for value in values.to_numpy()] if is_short else values.tolist()
        places, texts = pd.factorize(np.array([*map(cell_text, cells), ""], dtype=object))
        return pd.Categorical.from_codes(places[codes], pd.Index(texts, dtype="str"))

"""Opens a file of any supported format as one or more tables of text."""

from collections.abc import Sequence
from pathlib import Path

from pgedb.loaders import limits
from pgedb.loaders.problems import refusal
from pgedb.loaders.readers.sheet import Header, Recognises, Sheet

WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
SUFFIXES = WORKBOOK_SUFFIXES | {".csv", ".tsv", ".tab", ".txt", ".dta", ".sav", ".zsav", ".parquet", ".pq"}
_SIGNATURES = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"\x1f\x8b\x08": "gzip",
    b"PAR1": "parquet",
    b"<stata_dta>": "stata",
    b"$FL2": "spss",
    b"$FL3": "spss",
}


def open_sheets(
    path: Path, file: str | None = None, *, encoding: str | None = None, separator: str | None = None
) -> Sequence[Sheet]:
    """The format is told by the content, since offices rename files. `file` is its name in messages."""
    file = file or path.name
    if not path.is_file():
        raise refusal("This is not a file." if path.exists() else "There is no such file.", file)
    try:
        kind = _kind(path)
        limit = limits.FILE_BYTES if kind in ("text", "gzip", "parquet") else limits.IN_MEMORY_FILE_BYTES
        if path.stat().st_size > limit:
            raise refusal(f"The file is larger than the limit of {limit / 1e9:g} GB for its format.", file)
        return _open(kind, path, file, encoding, separator)
    except OSError as error:
        raise refusal(f"The file cannot be read: {error.strerror}.", file) from error


def best_sheets(sheets: Sequence[Sheet], recognises: Recognises) -> list[tuple[Sheet, Header]]:
    """The sheets whose headers have the most known names. Hidden sheets are passed over."""
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    headed = [(sheet, sheet.header(recognises)) for sheet in shown]
    most = max((header.recognised for _, header in headed), default=0)
    return [(sheet, header) for sheet, header in headed if header.recognised == most]


def _kind(path: Path) -> str:
    with path.open("rb") as opened:
        start = opened.read(16)
    # Stata files before version 13 have no signature.
    usual = "stata" if path.suffix.lower() == ".dta" else "text"
    return next((kind for signature, kind in _SIGNATURES.items() if start.startswith(signature)), usual)


def _open(kind: str, path: Path, file: str, encoding: str | None, separator: str | None) -> Sequence[Sheet]:
    # Each reader is imported only when needed: pandas alone takes a second.
    if kind == "text":
        from pgedb.loaders.readers.delimited import DelimitedSheet

        return [DelimitedSheet(path, file, encoding, separator)]
    if kind == "gzip":
        from pgedb.loaders.readers.delimited import GzippedSheet

        return [GzippedSheet(path, file, encoding, separator)]
    if kind == "workbook":
        from pgedb.loaders.readers.workbook import Workbook

        return Workbook(path, file).sheets
    if kind == "parquet":
        from pgedb.loaders.readers.parquet import ParquetSheet

        return [ParquetSheet(path, file)]
    from pgedb.loaders.readers.statistical import StatisticalSheet

    return [StatisticalSheet(path, file, kind, encoding)]

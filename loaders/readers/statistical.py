"""Stata and SPSS files. Both store a date as a number, and only the variable's format gives its unit."""

import re
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat

from pgedb.loaders.problems import refusal
from pgedb.loaders.readers.frames import FrameSheet
from pgedb.loaders.readers.sheet import cell_text, file_checksum

_STATA_ZERO, _SPSS_ZERO = datetime(1960, 1, 1), datetime(1582, 10, 14)
# The months that began with a leap second behind them. Stata's %tC counts those seconds, and %tc does not.
_LEAP_MONTHS = (
    "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07 1985-07 "
    "1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 "
    "2017-01"
)
_LEAP_SECONDS = [
    (datetime.strptime(month, "%Y-%m") - _STATA_ZERO).total_seconds() + earlier
    for earlier, month in enumerate(_LEAP_MONTHS.split())
]
_SPSS_DAYS = {"DATE", "ADATE", "EDATE", "JDATE", "SDATE", "DATETIME", "YMDHMS"}
_SPSS_DURATIONS = {"TIME", "DTIME", "MTIME"}
_SPSS_PERIODS = {"WKYR": "week", "MOYR": "month", "QYR": "quarter"}
_STATA_PERIODS = {"w": "week", "m": "month", "q": "quarter", "h": "half-year", "y": "year"}
_PERIODS_A_YEAR = {"week": 52, "month": 12, "quarter": 4, "half-year": 2, "year": 1}
_ROUGH_DATES = {
    "week": "The dates are known only to the week. Each was read as its week's fourth day.",
    "quarter": "The dates are known only to the quarter. Each was read as its quarter's middle month.",
    "half-year": "The dates are known only to the half-year. Each was read as its third month.",
}

# Turns a variable's stored number into text.
Conversion = Callable[[float], str]


class StatisticalSheet(FrameSheet):
    """Values that the file declares missing are blank."""

    serial_zero = None

    def __init__(self, path: Path, file: str, kind: str, encoding: str | None) -> None:
        read = {"stata": pyreadstat.read_dta, "spss": pyreadstat.read_sav}[kind]
        try:
            # pyreadstat would convert only the few date formats that it knows by their full name.
            try:
                frame, about = read(str(path), disable_datetime_conversion=True)
            except (UnicodeError, pyreadstat.ReadstatError):
                frame, about = read(
                    str(path), disable_datetime_conversion=True, encoding=encoding or "cp1252"
                )
        except Exception as error:
            raise refusal(f"The file is damaged, or needs `encoding` to be set ({error}).", file) from error
        super().__init__(frame, file)
        self.path = path
        self.labels: Mapping[str, Mapping[Any, str]] = about.variable_value_labels
        self._periods: dict[str, str | None] = {}
        for name, display in about.original_variable_types.items():
            if pd.api.types.infer_dtype(frame[name]) == "string":
                continue
            stored = frame[name].dropna()
            period, convert = (
                _stata_dates(display or "") if kind == "stata" else _spss_dates(display or "", stored)
            )
            if convert:
                self._periods[name] = period
                self.frame[name] = stored.map({each: _as_date(each, convert) for each in stored.unique()})

    def texts(self, positions: Sequence[int]) -> pd.DataFrame:
        for name in self.frame.columns[list(positions)]:
            if cause := _ROUGH_DATES.get(self._periods.get(name) or ""):
                self.warn(cause, name)
        return super().texts(positions)

    def checksum(self) -> str:
        return file_checksum(self.path)

    def value_labels(self, position: int) -> dict[str, str]:
        labels = self.labels.get(self.frame.columns[position], {})
        return {cell_text(code): label for code, label in labels.items()}


def _as_date(stored: float, convert: Conversion) -> str:
    try:
        return convert(float(stored))
    except (OverflowError, ValueError):  # A code such as 99999999, which a mapping can list as missing.
        return cell_text(float(stored))


def _stata_dates(display: str) -> tuple[str | None, Conversion | None]:
    """The letter after `%t` gives the unit; the rest is a mask for display. `%d` is the old name of `%td`."""
    family = re.match(r"%-?(?:t(.)|(d))", display)
    letter = (family[1] or family[2]) if family else ""
    if period := _STATA_PERIODS.get(letter):
        first_year, a_year = 0 if period == "year" else _STATA_ZERO.year, _PERIODS_A_YEAR[period]
        return period, lambda count: _middle(period, first_year + int(count // a_year), int(count % a_year))
    conversions: dict[str, Conversion] = {
        "d": lambda days: _day(_STATA_ZERO, days * 86_400),
        "c": lambda ms: _day(_STATA_ZERO, ms / 1000),
        "C": lambda ms: _day(_STATA_ZERO, ms / 1000 - bisect_right(_LEAP_SECONDS, ms / 1000)),
        # Its calendar is in another file, so the number must not pass for a year or a date.
        "b": lambda days: f"business day {days:g}",
    }
    return None, conversions.get(letter)


def _spss_dates(display: str, stored: "pd.Series[float]") -> tuple[str | None, Conversion | None]:
    """Every format stores seconds. One that shows only the month may hide whole dates, which are kept."""
    family = display.upper().rstrip("0123456789.")
    if family in _SPSS_DURATIONS:
        return None, lambda seconds: f"{seconds:g} seconds"
    if period := _SPSS_PERIODS.get(family):
        starts = {each: _spss_period(period, each) for each in stored.unique()}
        if all(starts.values()):
            return period, lambda seconds: str(starts[seconds])
    return None, (lambda seconds: _day(_SPSS_ZERO, seconds)) if period or family in _SPSS_DAYS else None


def _spss_period(period: str, seconds: float) -> str | None:
    """The middle of the period, if it begins at this moment."""
    try:
        day = date.fromisoformat(_day(_SPSS_ZERO, seconds))
    except (OverflowError, ValueError):
        return cell_text(float(seconds))
    if period == "week":
        number, days_in = divmod(day.timetuple().tm_yday - 1, 7)
        return None if days_in else _middle(period, day.year, number)
    number, months_in = divmod(day.month - 1, 12 // _PERIODS_A_YEAR[period])
    return None if months_in or day.day > 1 else _middle(period, day.year, number)


def _day(zero: datetime, seconds: float) -> str:
    return (zero + timedelta(seconds=seconds)).date().isoformat()


def _middle(period: str, year: int, number: int) -> str:
    """`number` counts the year's periods from 0. In both programs the first week begins on 1 January."""
    if period == "week":
        return min(date(year, 1, 4) + timedelta(weeks=number), date(year, 12, 31)).isoformat()
    months = 12 // _PERIODS_A_YEAR[period]
    middle = date(year, number * months + (months + 1) // 2, 1).isoformat()
    return middle[:4] if period == "year" else middle[:7]

"""The death rates of a user's table that has no counts: from its rates, or else from its `qx` or `lx`."""

from dataclasses import replace

import numpy as np

from pgedb.methods.checks import Floats
from pgedb.methods.implied_rates import closed_group_rates, open_group_rate
from pgedb.services.demography.plain_table import AgeTable

# From this age on, a whole country can have nobody alive, or nobody who dies, in a year of age.
_EXTREME_AGE = 90
# The first age of each group, its death rate, and a note.
Rates = tuple[Floats, Floats, str | None]


def given_rates(rows: AgeTable, per: float, q0: float | None) -> Rates:
    """The column `mx`. At extreme ages, the table ends with the last deaths before a missing rate."""
    ages, mx = rows.ages, rows.numbers("mx", blanks=True, per=per)
    if q0 is not None and np.isnan(mx[0]):
        mx[0] = 0
    end = next(iter(np.flatnonzero(np.isnan(mx) & (ages >= _EXTREME_AGE))), ages.size) or ages.size
    while end > 1 and ages[end - 1] >= _EXTREME_AGE and mx[end - 1] == 0:
        end -= 1
    faults = np.flatnonzero((np.isnan(mx) | (mx > np.where(ages < 60, 2, 10)))[:end])
    if faults.size:
        cause = "is empty." if np.isnan(mx[faults[0]]) else "is too high for one person. Give --per 1000?"
        raise rows.error(f"the death rate {cause}", rows.cells.index[faults[0]])
    note = f"The table is closed at {ages[end - 1]:g}+, as the rates after that are missing or 0."
    return ages[:end], mx[:end], note if end < ages.size else None


def implied_rates(rows: AgeTable, per: float, sex: str, method: str) -> Rates:
    """The rates that give back the table's `qx`, or else its `lx`."""
    ages, qx = rows.ages, _chances_of_dying(rows, per)
    # The open group is the first that nobody outlives. A table that stops short of one gains a row.
    first, last = rows.ranges[-1]
    if last is None or np.isnan(qx[-1]) or ages.size == 1:
        qx[-1] = 1
    elif not (qx == 1).any():
        ages, qx = np.append(ages, last + 1 if last > first else 2 * ages[-1] - ages[-2]), np.append(qx, 1)
    place = int(np.argmax(qx == 1))
    for fault in np.flatnonzero(np.isnan(qx[:place])).tolist():
        raise rows.error("qx is empty.", rows.cells.index[fault])
    if place == 0:
        raise rows.error("it needs qx or lx for at least one closed age group.")
    ages, closed = ages[: place + 1], qx[:place]
    mx = closed_group_rates(ages, closed, sex, method)
    open_row = replace(rows, cells=rows.cells.iloc[place : place + 1])
    if open_row.has("ex") and (years_left := open_row.numbers("ex", blanks=True)[0]) > 0:
        return ages, np.append(mx, 1 / years_left), None
    note = f"The table has no death rate for {ages[-1]:g}+, so one is extrapolated by Gompertz's law."
    rate = open_group_rate(closed[-1], ages[-1] - ages[-2])
    return ages, np.append(mx, rate), None if method == "paper" else note


def _chances_of_dying(rows: AgeTable, per: float) -> Floats:
    """NaN where the table does not tell."""
    if rows.has("qx") and not (rows.has("lx") and np.isnan(rows.numbers("qx", blanks=True)[:-1]).any()):
        qx = rows.numbers("qx", blanks=True, per=per)
        for fault in np.flatnonzero(qx > 1).tolist():
            raise rows.error("qx is over 1. Give --per 1000?", rows.cells.index[fault])
        return qx
    lx = rows.numbers("lx")
    for fault in np.flatnonzero(np.diff(lx) > 0).tolist():
        raise rows.error("lx rises, but survivors can only fall with age.", rows.cells.index[fault + 1])
    outliving = np.divide(lx[1:], lx[:-1], out=np.zeros(lx.size - 1), where=lx[:-1] > 0)
    return np.append(1 - outliving, np.nan)

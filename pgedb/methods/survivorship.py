"""A life table's columns.

Age is the last axis of every array. Any axes before it hold further tables, which lets one call
compute all the nudged tables that a derivative needs.
"""

from dataclasses import dataclass

import numpy as np

from pgedb.methods.checks import Floats, MethodError

RADIX = 100_000


@dataclass(frozen=True)
class LifeTable:
    """`age` is each group's first age, and the last group is open."""

    age: Floats
    mx: Floats
    qx: Floats
    ax: Floats
    lx: Floats
    dx: Floats
    nLx: Floats
    Tx: Floats
    ex: Floats

    @property
    def width(self) -> Floats:
        return np.diff(self.age, append=np.nan)

    def years_lived(self, starts: Floats, ends: Floats) -> Floats:
        """Years lived between pairs of ages, for each birth."""
        if self.age[0] != 0:
            raise MethodError(f"The life table starts at age {self.age[0]:g}; this needs one from birth.")
        return (self._years_above(starts) - self._years_above(ends)) / RADIX

    def _years_above(self, ages: Floats) -> Floats:
        """Tx at any age. Within a group, its years are shared out as under a constant hazard."""
        group = np.searchsorted(self.age, ages, side="right") - 1
        into, width = ages - self.age[group], np.diff(self.age, append=np.inf)[group]
        hazard = np.maximum(self.mx[..., group], 1e-12)
        passed = np.expm1(-hazard * into) / np.expm1(-hazard * width)
        return np.asarray(self.Tx[..., group] - self.nLx[..., group] * passed)

    def median_length_of_life(self) -> Floats:
        """The age that half of those alive at the first age reach; NaN if it lies in the open group."""
        start, end = self.lx[..., :-1], self.lx[..., 1:]
        halved = (start > RADIX / 2) & (end <= RADIX / 2)
        within = (start - RADIX / 2) / np.where(halved, start - end, 1)
        ages = (halved * (self.age[:-1] + self.width[:-1] * within)).sum(axis=-1)
        return np.where(halved.any(axis=-1), ages, np.nan)


def survivors(closed_qx: Floats) -> Floats:
    return RADIX * np.cumprod(np.insert(1 - closed_qx, 0, 1.0, axis=-1), axis=-1)


def assemble(
    ages: Floats, closed_qx: Floats, closed_ax: Floats, open_ex: Floats, widths: Floats | None = None
) -> LifeTable:
    """The table that follows from each closed group's chance of dying and years lived by those who die."""
    widths = np.diff(ages) if widths is None else widths
    qx, ax = _append(closed_qx, np.ones_like(open_ex)), _append(closed_ax, open_ex)
    lx = survivors(closed_qx)
    years_each = _append(widths * (1 - closed_qx) + closed_ax * closed_qx, open_ex)
    # Working back from the open group, unlike Tx / lx, stays finite where nobody is left.
    ex = years_each.copy()
    for group in reversed(range(ages.size - 1)):
        ex[..., group] += (1 - qx[..., group]) * ex[..., group + 1]
    return LifeTable(ages, qx / years_each, qx, ax, lx, lx * qx, lx * years_each, lx * ex, ex)


def _append(closed: Floats, last: Floats) -> Floats:
    return np.concatenate([closed, np.asarray(last)[..., None]], axis=-1)

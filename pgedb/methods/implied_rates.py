"""The death rates that lie behind a life table's chances of dying."""

import numpy as np

from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.methods.life_table import GREVILLE_SLOPE, life_table

_MOST_PASSES = 200
# Years into the open group, far enough that nobody is left.
_STEP, _YEARS_AHEAD = 0.01, 150


def closed_group_rates(ages: Floats, closed_qx: Floats, sex: str, method: str) -> Floats:
    """The rates from which `life_table` gives back these chances. `ages` ends with the open group's start."""
    hazard = -np.log1p(-closed_qx)
    mx = hazard / np.diff(ages)
    for _ in range(_MOST_PASSES):
        qx = life_table(ages, np.append(mx, 1.0), sex=sex, method=method).qx[:-1]
        if np.allclose(qx, closed_qx, rtol=1e-12, atol=0):
            return floats(mx)
        # A rate is nearly proportional to its group's cumulative hazard.
        reached = -np.log1p(-np.minimum(qx, 1 - 1e-15))
        mx = mx * np.sqrt(np.divide(hazard, reached, out=np.ones_like(mx), where=reached > 0))
    raise MethodError("No death rates give these chances of dying.")


def open_group_rate(last_qx: float, last_width: float) -> float:
    """If mortality rises on from the last closed group's by Gompertz's law, at Greville's slope."""
    if last_qx == 0:
        raise MethodError("Nobody dies in the last closed age group, so nothing shows how the table ends.")
    # The hazard at the open age over the slope, such that the group before it has its chance of dying.
    level = -np.log1p(-last_qx) / -np.expm1(-GREVILLE_SLOPE * last_width)
    years = np.arange(_STEP / 2, _YEARS_AHEAD, _STEP)
    return float(1 / (_STEP * np.exp(-level * np.expm1(GREVILLE_SLOPE * years)).sum()))

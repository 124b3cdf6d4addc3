"""The odds ratio between the register and the survey that a third list implies.

The third list holds events that both systems missed, so among its events their two-by-two table is whole.
The one assumption is that the systems depend on each other alike on the third list and off it.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import Floats, MethodError, not_negative
from pgedb.methods.log_linear import fit_log_linear

_Z = 1.959963984540054
_CELLS = np.array(list(product((False, True), repeat=3))[1:])
_ALL_PAIRS = [(0, 1), (0, 2), (1, 2)]


@dataclass(frozen=True)
class OddsRatio:
    estimate: float
    log_variance: float

    @property
    def interval(self) -> tuple[float, float]:
        factor = math.exp(_Z * math.sqrt(self.log_variance))
        return self.estimate / factor, self.estimate * factor


@dataclass(frozen=True)
class Dependence:
    """The CD figures need `overall`. It differs from `on_third_list` if that list depends on both systems."""

    overall: OddsRatio
    on_third_list: OddsRatio


def implied_dependence(counts: ArrayLike) -> Dependence:
    """Estimates the odds ratio within areas, since K is estimated area by area.

    Args:
        counts: Events by [area, in the register, in the survey, on the third list], with 0 no and 1 yes.
    Returns:
        The odds ratios. A MethodError is raised if a combination of lists has no event in any area.
    Example:
        implied_dependence([[[[0, 327], [683, 21]], [[994, 45], [183, 17]]]]).overall.estimate  # 6.06
    """
    by_area = not_negative(counts, "The counts")
    pooled = by_area.sum(axis=0)
    names = np.array(["LR", "CS", "third list"])
    if empty := ["+".join(names[cell]) for cell in _CELLS[pooled.ravel()[1:] == 0]]:
        raise MethodError(f"Empty cells: {', '.join(empty)}.")
    within_areas, across_areas = _mantel_haenszel(by_area[..., 1]), _mantel_haenszel(pooled[None, ..., 1])
    overall = _overall(pooled)
    # Areas in which both systems do well make the pooled table look dependent. That part is taken out.
    adjusted = OddsRatio(
        overall.estimate * within_areas.estimate / across_areas.estimate,
        overall.log_variance + max(within_areas.log_variance - across_areas.log_variance, 0),
    )
    return Dependence(adjusted, within_areas)


def _overall(pooled: Floats) -> OddsRatio:
    """The odds ratio in the whole table, once the model of all three pairs has filled in its unseen cell."""
    fit = fit_log_linear(_CELLS, pooled.ravel()[1:], _ALL_PAIRS)
    fitted = np.append(fit.unseen, fit.fitted).reshape(2, 2, 2)
    by_system = fitted.sum(axis=2, keepdims=True)
    signs = np.array([[1, -1], [-1, 1]])[..., None]
    gradient = (signs * fitted / by_system).ravel() @ np.vstack([fit.unseen_row, fit.design])
    return OddsRatio(math.exp((signs * np.log(by_system)).sum()), float(gradient @ fit.covariance @ gradient))


def _mantel_haenszel(tables: Floats) -> OddsRatio:
    """The odds ratio common to two-by-two tables, with the variance of Robins, Breslow and Greenland."""
    tables = tables[tables.sum(axis=(1, 2)) > 0]
    neither, survey_only, register_only, both = tables.reshape(-1, 4).T
    events = tables.sum(axis=(1, 2))
    agreeing, differing = both * neither / events, register_only * survey_only / events
    above, below = agreeing.sum(), differing.sum()
    if not (above and below):
        raise MethodError("The areas have too few events on the third list.")
    share = (both + neither) / events
    variance = (share / above + (1 - share) / below) @ (agreeing / above + differing / below) / 2
    return OddsRatio(float(above / below), float(variance))

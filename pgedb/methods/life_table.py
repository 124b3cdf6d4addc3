"""Period life tables from death rates: the sound default, and that of Aslam, Hashmi and Seltzer."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pgedb.methods.checks import (
    METHODS,
    SEXES,
    Floats,
    MethodError,
    floats,
    not_negative,
    one_of,
    rising_ages,
)
from pgedb.methods.coale_demeny import child_separation, under_five_separation
from pgedb.methods.survivorship import LifeTable, assemble, survivors

# Greville's constant: how fast the logarithm of adult mortality rises with each year of age.
GREVILLE_SLOPE = 0.095
WIDEST_GREVILLE_GROUP = 10

PAPER_A0 = 0.3
# The paper does not say so, but its 4L1 is a trapezoid 4.5 years wide.
PAPER_CHILD_WIDTH = 4.5
REED_MERRELL = 0.008
REED_MERRELL_CHILD = (0.9806, 2.079)


def life_table(
    ages: ArrayLike, mx: ArrayLike, *, q0: ArrayLike | None = None, sex: str = "both", method: str = "default"
) -> LifeTable:
    """The life table of these death rates per person-year. `ages` start the groups; the last is open.

    `q0`, infant deaths over births, takes the place of the rate at age 0.
    """
    one_of(method, METHODS, "method")
    one_of(sex, SEXES, "sex")
    rates = not_negative(mx, "Death rates")
    starts = rising_ages(ages, rates)
    infant_q = None if q0 is None else not_negative(q0, "Infant mortality")
    if infant_q is not None and not has_infant_group(starts):
        raise MethodError("Infant mortality is given, but the first age group is not age 0 alone.")
    if infant_q is not None and (infant_q >= 1).any():
        raise MethodError("Infant mortality is a probability, and must be below 1.")
    if method == "paper":
        return _paper_table(starts, rates, infant_q)
    if (rates[..., -1] == 0).any():
        raise MethodError(
            f"The open age group {starts[-1]:g}+ has no deaths, so nobody in it would ever die. "
            "Start it at a lower age."
        )
    return _default_table(starts, rates, infant_q, sex)


def has_infant_group(ages: Floats) -> bool:
    return list(ages[:2]) == [0, 1]


def expected_sex_ratio(sex_ratio_at_birth: ArrayLike, male_e0: ArrayLike, female_e0: ArrayLike) -> Floats:
    """Males to females in the stationary population, on the scale of the ratio given."""
    return floats(sex_ratio_at_birth) * floats(male_e0) / floats(female_e0)


def _default_table(ages: Floats, mx: Floats, q0: Floats | None, sex: str) -> LifeTable:
    widths, closed = np.diff(ages), mx[..., :-1].copy()
    ax = _greville_ax(widths, closed)
    if has_infant_group(ages):
        a0, a1 = child_separation(_infant_q(closed[..., 0], sex) if q0 is None else q0, sex)
        if q0 is not None:
            closed[..., 0] = q0 / (1 - (1 - a0) * q0)
        ax[..., 0] = a0
        if list(ages[:3]) == [0, 1, 5]:
            ax[..., 1] = a1
    elif list(ages[:2]) == [0, 5]:
        ax[..., 0] = under_five_separation(closed[..., 0], sex)
    # An ax of 1 / mx would make qx 1. So ax is capped halfway between that and a constant hazard's ax.
    with np.errstate(divide="ignore", over="ignore"):
        ax = np.minimum(ax, (_constant_hazard_ax(widths, closed) + 1 / closed) / 2)
    return assemble(ages, _chance_of_dying(widths, closed, ax), ax, 1 / mx[..., -1])


def _chance_of_dying(width: Floats | float, mx: Floats, ax: Floats | float) -> Floats:
    return np.minimum(width * mx / (1 + (width - ax) * mx), 1.0)


def _infant_q(m0: Floats, sex: str) -> Floats:
    """The separation factor depends on q0 itself, but so weakly that a few passes settle both."""
    q0 = m0
    for _ in range(8):
        q0 = _chance_of_dying(1.0, m0, child_separation(q0, sex)[0])
    return q0


def _greville_ax(widths: Floats, mx: Floats) -> Floats:
    """Greville's series fails at very high rates and in wide groups, which get a constant hazard."""
    constant = _constant_hazard_ax(widths, mx)
    greville = widths / 2 - widths**2 / 12 * (mx - GREVILLE_SLOPE)
    return np.where(widths <= WIDEST_GREVILLE_GROUP, np.maximum(greville, constant), constant)


def _constant_hazard_ax(widths: Floats, mx: Floats) -> Floats:
    hazard = np.maximum(widths * mx, 1e-5)
    return floats(widths * (1 / hazard + np.exp(-hazard) / np.expm1(-hazard)))


def _paper_table(ages: Floats, mx: Floats, q0: Floats | None) -> LifeTable:
    widths, closed = np.diff(ages), mx[..., :-1]
    qx = -np.expm1(-widths * closed - REED_MERRELL * widths**3 * closed**2)
    for child in np.flatnonzero((ages[:-1] == 1) & (widths == 4)):
        qx[..., child] = _paper_child_q(closed[..., child])
        widths[child] = PAPER_CHILD_WIDTH
    ax = np.broadcast_to(widths / 2, qx.shape).copy()
    if has_infant_group(ages):
        ax[..., 0] = PAPER_A0
        qx[..., 0] = _chance_of_dying(1.0, closed[..., 0], PAPER_A0) if q0 is None else q0
    # The paper's log10(lx) is negative below one survivor, so at least ten are assumed.
    open_ex = np.log10(np.maximum(survivors(qx)[..., -1], 10))
    table = assemble(ages, qx, ax, open_ex, widths)
    observed = mx.copy()
    if q0 is not None:
        observed[..., 0] = table.mx[..., 0]
    return replace(table, mx=observed)


def _paper_child_q(mx: Floats) -> Floats:
    intercept, slope = REED_MERRELL_CHILD
    if (mx > (peak := intercept / slope / 2)).any():
        raise MethodError(
            f"The paper's formula for ages 1-4 fails at death rates above {peak:.3f}. Use the default method."
        )
    return floats(-np.expm1(-4 * mx * (intercept - slope * mx)))

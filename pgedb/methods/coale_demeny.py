"""The four families of model life tables of Coale, Demeny and Vaughan (1983), from their constants."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from pgedb import published
from pgedb.methods.checks import METHODS, Floats, MethodError, floats, one_of
from pgedb.methods.survivorship import LifeTable, assemble

FAMILIES = ("West", "North", "East", "South")
MODEL_SEXES = ("male", "female")
LEVELS = np.arange(1.0, 26.0)
AGES = floats([0, 1, *range(5, 101, 5)])
# A projected decline may start from heavier mortality than the printed level 1 (a female e0 of 20).
LOWEST_LEVEL = -3.0

_HIGH_INFANT_MORTALITY = 0.1
_ADULT_AX = [2.25, *[2.6] * 13, 2.5]
# Robinson, Seltzer and Hashmi's Table A-1 fits these.
_PAPER_AX = [0.25, 1.9, *[2.5] * 15]
_INDEX_RANGE = (-10.0, 100.0)
_OLD_AGE_GRID = np.linspace(80, 120, 401)


def model_life_table(family: str, sex: str, level: ArrayLike, *, method: str = "default") -> LifeTable:
    """The table at a level from 1 to 25, whole or not. Several levels give several tables.

    `paper` keeps the chances of dying, and counts years lived as Robinson's Table A-1 does.
    """
    one_of(method, METHODS, "method")
    levels = floats(level)
    if not ((levels >= LOWEST_LEVEL) & (levels <= LEVELS[-1])).all():
        raise MethodError("The model life tables run from level 1 to level 25.")
    indexes, reached = _index_curve(family, sex)
    index = np.interp(life_expectancy_at(family, sex, levels), reached, indexes)
    return _table_at_index(family, sex, index, method)


def model_sex(sex: str) -> str:
    return one_of(sex, MODEL_SEXES, "sex of the model life tables")


def life_expectancy_at(family: str, sex: str, level: ArrayLike) -> Floats:
    return np.interp(floats(level), *_levels(family, sex))


def level_at(family: str, sex: str, life_expectancy: ArrayLike) -> Floats:
    levels, expectancies = _levels(family, sex)
    return np.interp(floats(life_expectancy), expectancies, levels)


def child_separation(q0: Floats, sex: str, family: str = "West") -> tuple[Floats, Floats]:
    """Years lived at age 0, and at ages 1 to 4, by the children who die at those ages."""
    if sex == "both":
        boys, girls = child_separation(q0, "male", family), child_separation(q0, "female", family)
        return (boys[0] + girls[0]) / 2, (boys[1] + girls[1]) / 2
    given = _constants("separation", family, sex)
    a0, a1 = (
        np.where(
            q0 >= _HIGH_INFANT_MORTALITY,
            given[f"{age}_high"][0],
            given[f"{age}_intercept"][0] + given[f"{age}_slope"][0] * q0,
        )
        for age in ("a0", "a1")
    )
    return a0, a1


def under_five_separation(death_rate: Floats, sex: str) -> Floats:
    """Years lived by those who die under 5, in the West table with this death rate under 5."""
    if sex == "both":
        return (under_five_separation(death_rate, "male") + under_five_separation(death_rate, "female")) / 2
    return np.interp(death_rate, *_under_five_curve(sex))


@cache
def _under_five_curve(sex: str) -> tuple[Floats, Floats]:
    tables = model_life_table("West", sex, LEVELS[::-1])
    deaths, years = tables.dx[:, :2].sum(axis=1), tables.nLx[:, :2].sum(axis=1)
    return deaths / years, (years - 5 * tables.lx[:, 2]) / deaths


@cache
def _constants(table: str, family: str, sex: str) -> dict[str, Floats]:
    one_of(family, FAMILIES, "family of model life tables")
    rows = published.table(f"coale_demeny_{table}")
    rows = rows[(rows["region"] == family) & (rows["sex"] == model_sex(sex)[0].upper())]
    return {str(name): floats(column) for name, column in rows.drop(columns=["region", "sex"]).items()}


@cache
def _levels(family: str, sex: str) -> tuple[Floats, Floats]:
    e0 = _constants("levels", family, sex)["e0"]
    lowest = e0[0] - (LEVELS[0] - LOWEST_LEVEL) * (e0[1] - e0[0])
    return np.insert(LEVELS, 0, LOWEST_LEVEL), np.insert(e0, 0, lowest)


@cache
def _index_curve(family: str, sex: str) -> tuple[Floats, Floats]:
    """The life expectancy that each index gives, on a grid fine enough to invert by interpolation."""
    indexes = np.linspace(*_INDEX_RANGE, 2201)
    return indexes, np.maximum.accumulate(_table_at_index(family, sex, indexes, "default").ex[:, 0])


def _table_at_index(family: str, sex: str, index: Floats, method: str) -> LifeTable:
    qx = _chances_of_dying(_constants("coefficients", family, sex), np.asarray(index)[..., None])
    ax = np.empty_like(qx)
    if method == "paper":
        ax[...] = _PAPER_AX
    else:
        ax[..., 0], ax[..., 1] = child_separation(qx[..., 0], sex, family)
        ax[..., 2:] = _ADULT_AX
    old_qx, old_ax, open_ex = _old_ages(qx[..., -1:], _constants("separation", family, sex))
    return assemble(AGES, np.concatenate([qx, old_qx], -1), np.concatenate([ax, old_ax], -1), open_ex)


def _chances_of_dying(given: dict[str, Floats], index: Floats) -> Floats:
    linear = given["lin_a"] + given["lin_b"] * index
    logarithmic = 10 ** (given["log_a"] + given["log_b"] * index) / 10_000
    # The logarithmic curve crosses the line twice, and lies under it in between, where their mean is taken.
    # Before the first crossing it falls faster than the line, which tells the two outer sides apart.
    before_crossings = logarithmic * np.log(10) * given["log_b"] < given["lin_b"]
    outside = np.where(before_crossings, linear, logarithmic)
    return np.minimum(np.where(logarithmic < linear, (linear + logarithmic) / 2, outside), 0.99)


def _old_ages(q75: Floats, given: dict[str, Floats]) -> tuple[Floats, Floats, Floats]:
    """qx and ax from 80 to 99, and e100, under a Gompertz hazard."""
    at_77 = q75 / (5 - 2.5 * q75)
    slope = np.log((given["mu105_intercept"][0] + 1.75 * q75) / at_77) / (105 - 77.5)
    cumulative = at_77 / slope * np.exp(slope * (_OLD_AGE_GRID - 77.5))
    alive = np.exp(cumulative[..., :1] - cumulative)
    steps = (alive[..., 1:] + alive[..., :-1]) / 2 * np.diff(_OLD_AGE_GRID)
    edges = np.searchsorted(_OLD_AGE_GRID, AGES[-5:] - 1e-9)
    lx, years = alive[..., edges], np.add.reduceat(steps, edges, axis=-1)
    dx = -np.diff(lx, axis=-1)
    return dx / lx[..., :-1], (years[..., :-1] - 5 * lx[..., 1:]) / dx, years[..., -1] / lx[..., -1]

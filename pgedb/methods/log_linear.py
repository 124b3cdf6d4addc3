"""A Poisson log-linear model of the events seen on each combination of lists (Fienberg 1972).

The table has a cell for each combination. One cell cannot be seen: the events that no list has. A model
fitted to the other cells predicts it, as the exponential of its intercept.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pgedb.methods.checks import Floats, MethodError

Flags = NDArray[np.bool_]
# The lists, by position, that depend on each other: (0, 2) is the interaction of the first and third.
Term = tuple[int, ...]

# Half the 95% point of chi-squared with one degree of freedom.
_LIKELIHOOD_DROP = 3.841458820694124 / 2
# An interval that is still open at this many times the estimate has no upper limit.
_WIDEST_INTERVAL = 1e4
_MOST_ITERATIONS = 200


@dataclass(frozen=True)
class LogLinearFit:
    """`design`, `counts` and `fitted` leave out the cells that the model puts at exactly zero."""

    design: Floats
    unseen_row: Floats
    counts: Floats
    fitted: Floats
    coefficients: Floats
    parameters: int

    @cached_property
    def covariance(self) -> Floats:
        return np.linalg.inv(self.design.T @ (self.design * self.fitted[:, None])).astype(np.float64)

    @property
    def unseen(self) -> float:
        return math.exp(self.unseen_row @ self.coefficients)

    @property
    def estimate(self) -> float:
        return float(self.counts.sum()) + self.unseen

    @property
    def se(self) -> float:
        intercept_variance = self.unseen_row @ self.covariance @ self.unseen_row
        return math.sqrt(self.unseen + self.unseen**2 * intercept_variance)

    @cached_property
    def log_likelihood(self) -> float:
        log_factorials = sum(math.lgamma(count + 1) for count in self.counts[self.counts > 0])
        return float(self.counts @ (self.design @ self.coefficients) - self.fitted.sum() - log_factorials)

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The sample's size is the number of events seen, not of cells."""
        return self.parameters * math.log(self.counts.sum()) - 2 * self.log_likelihood

    @property
    def deviance(self) -> float:
        seen = self.counts > 0
        return abs(round(float(2 * self.counts[seen] @ np.log(self.counts[seen] / self.fitted[seen])), 6))

    @property
    def df(self) -> int:
        return len(self.counts) - len(self.coefficients)

    def interval(self) -> tuple[float, float | None]:
        """The 95% profile-likelihood interval of the total (Cormack 1992). It may have no upper limit."""
        from scipy.optimize import brentq, minimize_scalar

        # The search runs over log(1 + unseen), in which the likelihood is nearly symmetric.
        floor, ceiling = 1e-6, math.log(_WIDEST_INTERVAL * self.estimate)
        around = (floor, math.log1p(self.unseen) + 1)
        peak = minimize_scalar(lambda at: -self._profile(at), bounds=around, options={"xatol": 1e-4})

        def above_cut(at: float) -> float:
            return float(self._profile(at) + peak.fun + _LIKELIHOOD_DROP)

        def limit(end: float) -> float | None:
            inner, step = peak.x, math.copysign(0.5, end - peak.x)
            while inner != end:
                outer = min(max(inner + step, floor), ceiling)
                if above_cut(outer) < 0:
                    return seen + math.expm1(brentq(above_cut, inner, outer, xtol=1e-8))
                inner, step = outer, 2 * step
            return None

        seen = float(self.counts.sum())
        return limit(floor) or seen, limit(ceiling)

    def _profile(self, log1p_unseen: float) -> float:
        """The multinomial log-likelihood, but for a constant, of the table with its unseen cell filled in."""
        unseen = math.expm1(log1p_unseen)
        design, counts = np.vstack([self.design, self.unseen_row]), np.append(self.counts, unseen)
        total = counts.sum()
        log_shares = design @ _poisson_coefficients(design, counts) - math.log(total)
        return float(math.lgamma(total + 1) - math.lgamma(unseen + 1) + counts @ log_shares)


def fit_log_linear(cells: Flags, counts: Floats, terms: Sequence[Term]) -> LogLinearFit:
    """Fits a model with an effect for each list, and the interactions in `terms`.

    Args:
        cells: A row for every combination of lists but the unseen one, and a column for each list.
        counts: The events in each cell.
        terms: The interactions, with all those that they imply.
    Returns:
        The fit. A MethodError is raised if empty cells leave the unseen cell undetermined.
    Example:
        fit_log_linear(np.array([[1, 0], [0, 1], [1, 1]], bool), np.array([30.0, 20, 10]), []).estimate  # 120
    """
    interactions = [cells[:, list(term)].all(axis=1) for term in terms]
    design = np.column_stack([np.ones(len(cells)), cells, *interactions]).astype(np.float64)
    kept = ~_vanishing_cells(design, counts)
    # Without those cells some parameters mean nothing, so the fit uses a basis of what is left.
    basis = np.linalg.svd(design[kept], full_matrices=False).Vh[: np.linalg.matrix_rank(design[kept])].T
    if not math.isclose(basis[0] @ basis[0], 1):
        raise MethodError("Empty cells leave the number of unseen events undetermined.")
    reduced = design[kept] @ basis
    coefficients = _poisson_coefficients(reduced, counts[kept])
    fitted = np.exp(reduced @ coefficients)
    return LogLinearFit(reduced, basis[0], counts[kept], fitted, coefficients, design.shape[1])


def _vanishing_cells(design: Floats, counts: Floats) -> Flags:
    """The empty cells that the likelihood drives to zero (Fienberg and Rinaldo 2012).

    They are those that some change of the parameters lowers, while it raises none and moves no filled cell.
    """
    empty = counts == 0
    vanishing = np.zeros(len(counts), bool)
    parameters, empties = design.shape[1], int(empty.sum())
    if np.linalg.matrix_rank(design[~empty]) < parameters:
        from scipy.optimize import linprog

        lowered = linprog(
            np.r_[np.zeros(parameters), -np.ones(empties)],
            A_ub=np.hstack([design[empty], np.eye(empties)]),
            b_ub=np.zeros(empties),
            A_eq=np.hstack([design[~empty], np.zeros((len(counts) - empties, empties))]),
            b_eq=np.zeros(len(counts) - empties),
            bounds=[(None, None)] * parameters + [(0, 1)] * empties,
        )
        vanishing[empty] = lowered.x[parameters:] > 0.5
    return vanishing


def _poisson_coefficients(design: Floats, counts: Floats) -> Floats:
    """Maximum likelihood, by iteratively reweighted least squares."""
    log_fitted = np.log(counts + 0.5)
    for _ in range(_MOST_ITERATIONS):
        fitted = np.exp(log_fitted)
        weighted = design.T * fitted
        coefficients = np.linalg.solve(
            weighted @ design, weighted @ log_fitted + design.T @ (counts - fitted)
        )
        previous, log_fitted = log_fitted, design @ coefficients
        # Each step squares the error, so what remains after a step this small is about 1e-10.
        if np.abs(log_fitted - previous).max() < 1e-5:
            return coefficients.astype(np.float64)
    raise MethodError("The fit does not converge.")

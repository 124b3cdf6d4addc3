"""The total number of events from three or more lists, under each way in which the lists may be dependent.

Models that fit alike can differ severalfold, so all of them are returned, and none is chosen.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from pgedb.methods.checks import MethodError, not_negative
from pgedb.methods.log_linear import LogLinearFit, Term, fit_log_linear

# The number of events that are on exactly these lists.
Overlaps = Mapping[frozenset[str], float]
Model = frozenset[Term]

FEWEST_LISTS, MOST_LISTS = 3, 10
_MOST_LISTS_FOR_ALL_MODELS = 4
# A model that is further than this from the lowest AIC, and from the lowest BIC, has next to no support.
SUPPORT = 10
_MOST_SEARCHED_MODELS_SHOWN = 50


@dataclass(frozen=True)
class ListModel:
    """`name` gives the lists that depend on each other, as `a*b + c`. `fit` is None if there is none."""

    name: str
    fit: LogLinearFit | None
    fits: bool


def list_models(lists: Sequence[str], overlaps: Overlaps) -> list[ListModel]:
    """Fits every hierarchical model that lacks the highest interaction, or searches beyond four lists.

    Args:
        lists: The lists' names.
        overlaps: The events on each combination of lists. One that is left out has none.
    Returns:
        The models, from the lowest AIC, with those that cannot be estimated last.
    Example:
        list_models("abc", {frozenset("a"): 90, frozenset("ab"): 30, frozenset("bc"): 12, ...})
    """
    if not FEWEST_LISTS <= len(lists) <= MOST_LISTS:
        raise MethodError(f"The models need {FEWEST_LISTS} to {MOST_LISTS} lists, not {len(lists)}.")
    if unused := [name for name in lists if not any(name in on and n for on, n in overlaps.items())]:
        raise MethodError(f"The list {unused[0]} has no events.")
    cells = _cells(lists)
    counts = not_negative([overlaps.get(frozenset(cell), 0) for cell in cells], "The counts")
    flags = np.array([[name in cell for name in lists] for cell in cells])

    @cache
    def fit(model: Model) -> LogLinearFit | None:
        with suppress(MethodError, np.linalg.LinAlgError):
            return fit_log_linear(flags, counts, sorted(model))
        return None

    def aic(model: Model) -> float:
        return found.aic if (found := fit(model)) else np.inf

    pairs = frozenset(combinations(range(len(lists)), 2))
    tried: set[Model] = set()
    if len(lists) <= _MOST_LISTS_FOR_ALL_MODELS:
        tried = landmarks = set(_hierarchical_models(len(lists)))
    else:
        # From independence, add or drop the pair that lowers the AIC most, until none does.
        visited: set[Model] = set()
        best = Model()
        while best not in visited:
            visited.add(best)
            neighbours = [best, *(best ^ {pair} for pair in sorted(pairs))]
            tried.update([pairs, *neighbours])
            best = min(neighbours, key=aic)
        landmarks = {pairs, *visited}

    ranked = sorted(tried, key=lambda model: (aic(model), len(model), sorted(model)))
    estimable = {model: found for model in ranked if (found := fit(model))}
    lowest_bic = min((found.bic for found in estimable.values()), default=np.inf)
    fitting = [
        model
        for model, found in estimable.items()
        if found.aic <= aic(ranked[0]) + SUPPORT or found.bic <= lowest_bic + SUPPORT
    ]
    by_estimate = sorted(fitting, key=lambda model: estimable[model].estimate)
    shown = {*landmarks, *fitting[:_MOST_SEARCHED_MODELS_SHOWN], *by_estimate[:1], *by_estimate[-1:]}
    return [
        ListModel(_name(model, lists), fit(model), model in fitting) for model in ranked if model in shown
    ]


def empty_cells(lists: Sequence[str], overlaps: Overlaps) -> list[str]:
    """The combinations of lists that have no event, as `a+c`."""
    return ["+".join(cell) for cell in _cells(lists) if not overlaps.get(frozenset(cell))]


def _cells(lists: Sequence[str]) -> list[tuple[str, ...]]:
    return [cell for size in range(1, len(lists) + 1) for cell in combinations(lists, size)]


def _hierarchical_models(lists: int) -> Iterator[Model]:
    """For three or four lists: any set of pairs, with any of the triples whose pairs are all in it."""
    for pairs in _subsets(list(combinations(range(lists), 2))):
        triples = [each for each in combinations(range(lists), 3) if set(combinations(each, 2)) <= pairs]
        yield from (pairs | chosen for chosen in _subsets(triples if lists > 3 else []))


def _subsets(terms: Sequence[Term]) -> Iterator[Model]:
    return (Model(chosen) for size in range(len(terms) + 1) for chosen in combinations(terms, size))


def _name(model: Model, lists: Sequence[str]) -> str:
    if not model:
        return "independent"
    terms = [*model, *((place,) for place in range(len(lists)))]
    highest = [term for term in terms if not any(set(term) < set(other) for other in terms)]
    highest.sort(key=lambda term: (-len(term), term))
    return " + ".join("*".join(lists[place] for place in term) for term in highest)

"""Derivatives of a method's results by its inputs, from which SQL builds their standard errors."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import numpy as np

from pgedb.methods.checks import Floats, floats

Name = TypeVar("Name", bound=Hashable)
_RELATIVE_STEP = 1e-5


def linearize(
    function: Callable[[Floats], Mapping[Name, Floats]], inputs: Floats
) -> dict[Name, tuple[float, Floats]]:
    """Each result's value and gradient, by central differences.

    `function` gets all the nudged inputs at once, one set a row. An input of 0 is left alone and gets
    the derivative 0: a total of no cards is 0 in every area, and adds no variance.
    """
    steps = _RELATIVE_STEP * np.abs(inputs)
    results = function(np.vstack([inputs, inputs + np.diag(steps), inputs - np.diag(steps)]))
    spans = np.where(steps == 0, 1, 2 * steps)
    return {
        name: (float(values[0]), (values[1 : inputs.size + 1] - values[inputs.size + 1 :]) / spans)
        for name, values in results.items()
    }


@dataclass(frozen=True)
class Linearized:
    """A value, with its derivative by each of the inputs that it depends on."""

    value: float
    gradient: Mapping[Any, float] = field(default_factory=dict)

    @classmethod
    def by_chain_rule(cls, value: float, slopes: Iterable[float], arguments: Sequence[Self]) -> Self:
        """The value of a function whose `slopes` by these `arguments` are known."""
        gradient = defaultdict[Any, float](float)
        for slope, argument in zip(slopes, arguments, strict=True):
            for name, derivative in argument.gradient.items():
                gradient[name] += slope * derivative
        return cls(float(value), gradient)

    @classmethod
    def of(cls, function: Callable[[Floats], Any], arguments: Sequence[Self]) -> Self:
        """The result of a function that takes the arguments' values as one vector."""
        values = floats([argument.value for argument in arguments])
        if not any(argument.gradient for argument in arguments):
            return cls(float(function(values)))
        ((value, slopes),) = linearize(
            lambda rows: {0: np.apply_along_axis(function, 1, rows)}, values
        ).values()
        return cls.by_chain_rule(value, slopes, arguments)

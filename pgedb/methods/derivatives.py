"""Derivatives of a method's results by its inputs, from which SQL builds their standard errors."""

from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

import numpy as np

from pgedb.methods.checks import Floats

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

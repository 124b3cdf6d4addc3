"""The kinds of array that this package passes about."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.signedinteger[Any]]
Strings = NDArray[np.object_]

# The code of a missing value, and the level of a pair in which either card has none.
BLANK = -1

"""Names for the array types used throughout."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Complexes = NDArray[np.complex128]


class Array(NamedTuple):
    """The type of an array in a compiled struct."""

    dtype: type
    ndim: int

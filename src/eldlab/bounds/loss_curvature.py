"""How far Kron's loss can lie from its tangent.

    loss(P + d) = loss(P) + gradient . d + d'Bd,    least x |d|^2  <=  d'Bd  <=  sum_i most_i d_i^2

`least` is B's smallest eigenvalue, and `most` holds its absolute row sums, as in Gershgorin's
theorem.
"""

from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats

_EIGENVALUE_ERROR = 1e-12  # of B's largest entry


class CurvatureLimits(NamedTuple):
    least: float  # never positive
    most: Floats


def curvature_limits(b: Floats) -> CurvatureLimits:
    """`b` is symmetric."""
    smallest = np.linalg.eigvalsh(b)[0] - _EIGENVALUE_ERROR * np.abs(b).max()
    return CurvatureLimits(min(smallest, 0.0), np.abs(b).sum(axis=1))

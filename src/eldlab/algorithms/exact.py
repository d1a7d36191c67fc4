"""The reference solver, in the form of an algorithm. docs/exact.md gives the method."""

from dataclasses import dataclass

from eldlab.algorithms.base import Method
from eldlab.parameters import parameter


@dataclass(frozen=True, kw_only=True)
class Exact(Method):
    """The proved optimum, by branch and bound; on a network, a local optimum by SLSQP."""

    gap: float = parameter(0.001, "stop when the bound is this close, in $/h", 1e-6)
    time_limit: float = parameter(60.0, "seconds, after which the remaining gap is reported", 0)

"""A mixed-integer linear program that is built block by block, and solved by HiGHS."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from eldlab.arrays import Floats, Integers

_SOLVED = 0  # SciPy's status. Its status for "infeasible" also covers errors, so it is never read.


class ProgramSolution(NamedTuple):
    """`lower_bound` is what HiGHS proved of the objective."""

    values: Floats
    lower_bound: float


class Program:
    """Variables are known by their column numbers, in arrays of any shape."""

    def __init__(self) -> None:
        self._low: list[Floats] = []
        self._high: list[Floats] = []
        self._cost: list[Floats] = []
        self._integer: list[Floats] = []
        self._columns = 0
        self._blocks: list[tuple[Integers, Floats]] = []
        self._least: list[Floats] = []
        self._most: list[Floats] = []

    def variables(
        self,
        shape: int | tuple[int, ...],
        low: ArrayLike = 0.0,
        high: ArrayLike = np.inf,
        cost: float = 0.0,
        integer: bool = False,
    ) -> Integers:
        self._low.append(np.broadcast_to(low, shape).ravel())
        self._high.append(np.broadcast_to(high, shape).ravel())
        self._cost.append(np.full(shape, cost).ravel())
        self._integer.append(np.full(shape, integer).ravel())
        first = self._columns
        self._columns += int(np.prod(shape))
        return np.arange(first, self._columns).reshape(shape)

    def require(
        self,
        terms: list[tuple[ArrayLike, Integers]],
        least: ArrayLike = -np.inf,
        most: ArrayLike = np.inf,
    ) -> None:
        """Add constraints least <= sum of coefficients x variables <= most.

        Each term is a pair of coefficients and variables, with a row for each constraint.
        """
        count = len(terms[0][1])
        if count == 0:
            return
        columns = [variables.reshape(count, -1) for _, variables in terms]
        coefficients = [
            np.broadcast_to(factors, variables.shape).reshape(count, -1)
            for factors, variables in terms
        ]
        self._blocks.append((np.hstack(columns), np.hstack(coefficients)))
        self._least.append(np.broadcast_to(least, count))
        self._most.append(np.broadcast_to(most, count))

    def solve(
        self, seconds: float, relative_gap: float = 0.0, presolve: bool = True
    ) -> ProgramSolution | None:
        """None if HiGHS ran out of time, or failed in any other way."""
        if seconds <= 0:
            return None
        matrix = sparse.vstack([self._rows(*block) for block in self._blocks])
        outcome = milp(
            np.concatenate(self._cost),
            integrality=np.concatenate(self._integer),
            bounds=Bounds(np.concatenate(self._low), np.concatenate(self._high)),
            constraints=LinearConstraint(
                matrix, np.concatenate(self._least), np.concatenate(self._most)
            ),
            options={"time_limit": seconds, "mip_rel_gap": relative_gap, "presolve": presolve},
        )
        if outcome.status != _SOLVED:
            return None
        if outcome.mip_dual_bound is None:  # it had no integer variable
            return ProgramSolution(outcome.x, outcome.fun)
        return ProgramSolution(outcome.x, outcome.mip_dual_bound)

    def _rows(self, columns: Integers, coefficients: Floats) -> sparse.csr_array:
        count, width = columns.shape
        starts = width * np.arange(count + 1)
        entries = coefficients.ravel().astype(float), columns.ravel(), starts
        return sparse.csr_array(entries, shape=(count, self._columns))

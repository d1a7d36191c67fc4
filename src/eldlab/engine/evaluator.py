"""The evaluator: an algorithm proposes points, and this does the rest."""

from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from eldlab.arrays import Complexes, Floats, Integers
from eldlab.engine.balance import BALANCED_MW, Balance, build_balance
from eldlab.engine.fleet import build_fleet
from eldlab.engine.grid import PowerFlow
from eldlab.engine.random import seeded
from eldlab.engine.search import PARK, PENALTY, PROPORTIONAL, Search, evaluate_all
from eldlab.errors import InputError
from eldlab.model.objective import COST, Objective
from eldlab.model.system import System

Constraints = Literal["park", "proportional", "penalty"]

_CONSTRAINTS = {"park": PARK, "proportional": PROPORTIONAL, "penalty": PENALTY}
_LEAST_PENALTY_FACTOR = 500.0  # Mustafa and Abdilahi's value for 40 units


class BudgetSpent(BaseException):
    """Ends a Python algorithm. It is no `Exception`, so that a library cannot swallow it."""


@lru_cache(maxsize=16)
def checkpoints(budget: int) -> Integers:
    """The evaluation counts at which the trace is kept: about 150, dense at the start."""
    counts = np.r_[np.geomspace(1, budget, 100), np.linspace(1, budget, 61)]
    return np.unique(np.r_[np.minimum(counts.round().astype(np.int64), budget), budget])


class Evaluator:
    """Repairs, prices and counts the points of one trial, and keeps the best.

    A point holds the output of every unit in service, except a network's slack unit.

    Attributes:
        lower, upper: the bounds of each coordinate, in MW.
        rng: a NumPy generator seeded for this trial.
        budget: the evaluations that the trial may use.
    """

    def __init__(
        self,
        system: System,
        budget: int,
        seed: int = 0,
        constraints: Constraints = "park",
        objective: Objective = COST,
        penalty_factor: float | None = None,
    ) -> None:
        from eldlab.engine.assess import assessor  # loads Numba

        self.budget = budget
        self.rng = np.random.default_rng(seed)
        self._system = system
        self._flow = PowerFlow(system) if system.network else None
        # A penalty alone almost never balances to 1e-6 MW, so the last evaluation is a repair.
        self._reserved = int(constraints == "penalty" and budget > 1)
        size = len(system.free)
        order = system.free + ([] if system.slack is None else [system.slack])
        fleet = build_fleet([system.units[k] for k in order], objective)
        self.lower, self.upper = fleet.lower[:size].copy(), fleet.upper[:size].copy()
        if penalty_factor is None:
            penalty_factor = max(_LEAST_PENALTY_FACTOR, 10 * objective.steepest_slope(system))
        flow = self._flow
        self._search = Search(
            lower=fleet.lower[:size],
            upper=fleet.upper[:size],
            rng=seeded(seed),
            best=np.zeros(size),
            best_value=np.inf,
            nearest=self.lower.copy(),
            nearest_value=np.inf,
            budget=budget - self._reserved,
            checkpoints=np.r_[checkpoints(budget), 0],
            trace=np.full(len(checkpoints(budget)), np.inf),
            assess=assessor(flow is not None).address,
            constraints=_CONSTRAINTS[constraints],
            penalty_factor=penalty_factor,
            loss_weight=objective.loss,
            fleet=fleet,
            balance=Balance(demand=system.demand) if flow else build_balance(system),
            dispatch=np.zeros(size + 1),
            **({"grid": flow.grid, "anchor": flow.anchor} if flow else {}),
            anchor_loss=flow.anchor_loss if flow else 0.0,
        )

    @property
    def evaluations(self) -> int:
        """The evaluations used so far."""
        return self._search.count

    def evaluate(self, points: ArrayLike) -> tuple[Floats, Floats]:
        """Evaluate one point, or one per row. Returns the repaired points and their values.

        When the budget runs out, this ends the algorithm by raising `BudgetSpent`.
        """
        repaired = np.array(points, dtype=float, order="C")
        if repaired.ndim not in (1, 2) or repaired.shape[-1] != len(self.lower):
            raise InputError(
                f"evaluate() takes points of {len(self.lower)} outputs, one per row; "
                f"got shape {repaired.shape}."
            )
        if np.isnan(repaired).any():
            raise InputError("evaluate() was given a point that contains NaN.")
        rows = np.atleast_2d(repaired)
        values = np.empty(len(rows))
        expected = self.evaluations + len(rows)
        evaluate_all(self._search, rows, values)
        if self.evaluations < expected:
            raise BudgetSpent
        return repaired, values if repaired.ndim == 2 else values[0]

    def __call__(self, points: ArrayLike) -> Floats:
        """The values alone, for optimisers that take an objective function."""
        return self.evaluate(points)[1]

    # The rest is for the code that runs trials. A user's algorithm must not call it.

    def _cancel(self) -> None:
        """Stop the search from another thread."""
        self._search.budget = 0

    def _finish(self) -> tuple[float, Floats, Complexes | None, Floats]:
        """The best value, its dispatch and voltages, and the trace.

        If no point was feasible, the value is infinite and the dispatch is the nearest one.
        """
        search = self._search
        if self._reserved and search.budget:
            search.budget, search.constraints = search.count + 1, PARK
            self.evaluate(search.nearest if search.nearest_value < np.inf else search.best)
        search.trace[search.traced :] = search.best_value
        point = search.best if search.best_value < np.inf else search.nearest
        return search.best_value, *complete(self._system, point, self._flow), search.trace


def complete(
    system: System, point: Floats, flow: PowerFlow | None
) -> tuple[Floats, Complexes | None]:
    """The dispatch of all units that a point stands for, and its voltages on a network."""
    solved = flow.solve(point) if flow else None
    if solved is None or system.slack is None:
        dispatch = np.zeros(len(system.units))
        dispatch[system.free] = point
        return dispatch, None
    needed = solved.dispatch[system.slack]
    for low, high in system.units[system.slack].intervals:
        if low - BALANCED_MW <= needed <= high + BALANCED_MW:
            solved.dispatch[system.slack] = min(max(needed, low), high)
    return solved.dispatch, solved.voltages

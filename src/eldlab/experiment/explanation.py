"""Why the exact solver's dispatch is where it is: the coordination equations.

    (dF_i/dP_i) x L_i = lambda,    with the penalty factor  L_i = 1 / (1 - d loss / d P_i)

They hold for each unit that no limit, ramp, zone or kink holds. The terms are worked out here from
the data, and not taken from the solver. See Wood, Wollenberg and Sheble, "Power Generation,
Operation, and Control".
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from eldlab.arrays import Floats
from eldlab.model.check import Check
from eldlab.model.incremental import (
    Hold,
    incremental_cost,
    kinks_reached,
    limits_reached,
    ramps_reached,
)
from eldlab.model.objective import Objective
from eldlab.model.system import System, with_headroom
from eldlab.problems import problem_of

_SAME_PRICE = 1e-5  # of the largest incremental cost

Holds = list[list[list[Hold]]]  # by period, then by unit


@dataclass(frozen=True, eq=False)
class Explanation:
    """Each array has a row for each period and a column for each unit. NaN is unknown.

    `incremental_cost` is that of the next MW, and `incremental_cost_below` that of the last.
    `prices` is a single column: each period's lambda.
    """

    mw: Floats
    incremental_cost: Floats
    incremental_cost_below: Floats
    penalty_factor: Floats
    prices: Floats
    held_by: Holds

    @property
    def penalised(self) -> Floats:
        return self.incremental_cost * self.penalty_factor

    @property
    def penalised_below(self) -> Floats:
        return self.incremental_cost_below * self.penalty_factor

    @property
    def is_free(self) -> np.ndarray:
        return np.array([[not holds for holds in period] for period in self.held_by])

    @property
    def is_at_lambda(self) -> np.ndarray:
        size = np.nan_to_num(np.abs(self.penalised)).max()
        return np.abs(self.penalised - self.prices) <= _SAME_PRICE * size

    def to_dict(self, shape: tuple[int, ...]) -> dict[str, Any]:
        """Its part of result.json, where each figure is laid out as the dispatch is."""
        return {
            "incremental_cost": self.incremental_cost.reshape(shape),
            "incremental_cost_below": self.incremental_cost_below.reshape(shape),
            "penalty_factor": self.penalty_factor.reshape(shape),
            "held_by": self.held_by if len(shape) > 1 else self.held_by[0],
        }


def explain(
    system: System, objective: Objective, checked: Check, price: float | list[float] | None
) -> Explanation:
    """`checked` is feasible, and `price` is its marginal price, if that is known."""
    problem = problem_of(system)
    system = with_headroom(system)
    mw = np.atleast_2d(checked.dispatch)
    below = np.full(mw.shape, np.nan)
    above = np.full(mw.shape, np.nan)
    for k in system.online:
        sides = [
            incremental_cost(system.units[k], output, objective) for output in mw[:, k].tolist()
        ]
        below[:, k], above[:, k] = np.transpose(sides)

    losses = np.atleast_2d(problem.incremental_losses(checked))
    if objective.loss:
        below += objective.loss * losses
        above += objective.loss * losses
    delivers = (losses < 1) & ~np.isnan(above)
    penalty_factor = np.divide(1, 1 - losses, out=np.full(mw.shape, np.nan), where=delivers)

    prices = np.array(price, dtype=float).reshape(-1, 1)  # None becomes NaN
    prices = np.broadcast_to(prices, (len(mw), 1))
    held_by = _holds(system, objective, mw)
    explanation = Explanation(mw, above, below, penalty_factor, prices, held_by)
    if problem.is_congested(checked):
        is_known = ~np.isnan(explanation.penalised - prices)
        for t, k in np.argwhere(explanation.is_free & is_known & ~explanation.is_at_lambda):
            held_by[t][k].append(problem.congestion)
    return explanation


def _holds(system: System, objective: Objective, mw: Floats) -> Holds:
    held_by: Holds = [[[] for _ in system.units] for _ in mw]
    for k, unit in enumerate(system.first_units):
        outputs = mw[:, k].tolist()
        befores = [unit.p0, *outputs[:-1]]
        afters = [*outputs[1:], None]
        for period, before, output, after in zip(held_by, befores, outputs, afters, strict=True):
            holds = period[k]
            if not unit.online:
                holds.append("out of service")
                continue
            holds.extend(limits_reached(unit, output))
            holds.extend(ramps_reached(unit, before, output, after))
            if objective.cost:
                holds.extend(kinks_reached(unit, output))
    return held_by

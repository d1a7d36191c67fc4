"""A local optimum on an AC network, by sequential quadratic programming. Nothing is proved."""

import math
import time
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from eldlab.arrays import Floats
from eldlab.engine.evaluator import Evaluator
from eldlab.engine.grid import PowerFlow
from eldlab.exact.solver import Optimum
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.model.units import Emission

_STEP_MW = 0.01  # for central differences: far above the flow's own error
_STARTS = 20


class _Stop(Exception):
    """The time is up, or a step has left the region where the flow converges."""


def local_optimum(system: System, objective: Objective, time_limit: float) -> Optimum:
    """Descend from the best of a few points. If none is feasible, return the nearest dispatch."""
    evaluator, flow = Evaluator(system, 10**6, objective=objective), PowerFlow(system)
    started = time.perf_counter()
    bounds = np.column_stack([evaluator.lower, evaluator.upper])
    spread = evaluator.rng.uniform(evaluator.lower, evaluator.upper, (_STARTS, len(bounds)))
    points, values = evaluator.evaluate(np.vstack([flow.anchor, flow.stated, spread]))

    @lru_cache(maxsize=4 * len(bounds) + 4)
    def slack_at(outputs: tuple[float, ...]) -> float:
        solved = flow.solve(np.array(outputs))
        if solved is None or time.perf_counter() > started + time_limit:
            raise _Stop
        return float(solved.dispatch[system.slack])

    def slack(x: Floats) -> float:
        return slack_at(tuple(x))

    def slack_gradient(x: Floats) -> Floats:
        steps = np.eye(len(x)) * _STEP_MW
        return np.array([slack(x + step) - slack(x - step) for step in steps]) / (2 * _STEP_MW)

    terms = [_term(system, objective, k) for k in (*system.free, system.slack or 0)]
    scale = objective.steepest_slope(system) or 1.0

    def value(x: Floats) -> float:
        return math.fsum(term(mw) for term, mw in zip(terms, (*x, slack(x)), strict=True)) / scale

    def gradient(x: Floats) -> Floats:
        outputs = zip(terms, (*x, slack(x)), strict=True)
        slopes = np.array([term(mw + 1e-4) - term(mw - 1e-4) for term, mw in outputs]) / 2e-4
        return np.asarray(slopes[:-1] + slopes[-1] * slack_gradient(x)) / scale

    unit = system.units[system.slack or 0]
    within_limits = {
        "type": "ineq",
        "fun": lambda x: np.array([slack(x) - unit.lowest, unit.highest - slack(x)]),
        "jac": lambda x: np.outer([1, -1], slack_gradient(x)),
    }
    try:
        if len(bounds):
            minimize(
                value,
                points[values.argmin()],
                method="SLSQP",
                jac=gradient,
                bounds=bounds,
                constraints=within_limits,
                callback=lambda x: evaluator(x),  # keeps the best feasible iterate
                options={"ftol": 1e-10, "maxiter": 1000},
            )
    except _Stop:
        pass
    dispatch = evaluator._finish()[1]
    return Optimum("local", dispatch, None, evaluator.evaluations, time.perf_counter() - started)


def _term(system: System, objective: Objective, position: int) -> Callable[[float], float]:
    """One unit's share of the objective. Loss is generation less a constant demand."""
    unit = system.units[position]
    emission = unit.emission or Emission()
    return lambda mw: objective.value(unit.cost(mw), mw, emission.rate(mw))

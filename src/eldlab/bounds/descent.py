"""A local optimum on an AC network, by sequential quadratic programming. Nothing is proved."""

import math
import time
from functools import lru_cache

import numpy as np
from scipy.optimize import Bounds, minimize

from eldlab.arrays import Floats
from eldlab.bounds.optimum import Optimum, Status
from eldlab.engine.tally import Tally
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.model.units import Emission
from eldlab.power_flow.grid import PowerFlow

_SLOPE_STEP_MW = 0.01  # for central differences: far above the flow's own error
_CURVATURE_STEP_MW = 1.0
_STARTS = 20
_UNUSABLE = 1e20  # makes the line search step back


class _Diverged(Exception):
    """The descent has reached the edge of the region where the flow converges."""


def local_optimum(
    system: System, objective: Objective, evaluator: Tally, time_limit: float
) -> Optimum:
    """Descend from the best of a few points. If none is feasible, return the nearest dispatch."""
    flow = PowerFlow(system)
    started, size = time.perf_counter(), len(evaluator.lower)
    spread = evaluator.rng.uniform(evaluator.lower, evaluator.upper, (_STARTS, size))
    points, values = evaluator.evaluate(np.vstack([flow.anchor, flow.stated, spread]))
    status: Status = "local"
    try:
        if size:
            problem = _Reduced(system, objective, flow, started + time_limit)
            _descend(problem, evaluator, points[values.argmin()])
    except (TimeoutError, _Diverged):
        status = "stopped"
    dispatch = evaluator.finish()[1]
    return Optimum(status, dispatch, None, evaluator.evaluations, time.perf_counter() - started)


class _Reduced:
    """The objective and the slack's output, as functions of the other units' outputs."""

    def __init__(
        self, system: System, objective: Objective, flow: PowerFlow, deadline: float
    ) -> None:
        self.units = [system.units[k] for k in (*system.free, system.slack or 0)]
        self.price = objective.steepest_slope(system) or 1.0
        self._objective, self._flow, self._deadline = objective, flow, deadline
        self._slack_at = lru_cache(maxsize=4 * len(self.units))(self._solve)

    def _solve(self, outputs: tuple[float, ...]) -> float | None:
        if time.perf_counter() > self._deadline:
            raise TimeoutError
        solved = self._flow.solve(np.array(outputs))
        return float(solved.dispatch[self._flow.system.slack]) if solved else None

    def converges(self, x: Floats) -> bool:
        return self._slack_at(tuple(x.tolist())) is not None

    def slack(self, x: Floats) -> float:
        if (output := self._slack_at(tuple(x.tolist()))) is None:
            raise _Diverged
        return output

    def slack_gradient(self, x: Floats) -> Floats:
        steps = np.eye(len(x)) * _SLOPE_STEP_MW
        return np.array([self.slack(x + s) - self.slack(x - s) for s in steps]) / 2 / _SLOPE_STEP_MW

    def _terms(self, outputs: Floats) -> Floats:
        """Each unit's share of the objective. Loss is generation less a constant demand."""
        return np.array(
            [
                self._objective.value(unit.cost(mw), mw, (unit.emission or Emission()).rate(mw))
                for unit, mw in zip(self.units, outputs.tolist(), strict=True)
            ]
        )

    def _slopes(self, x: Floats, step: float) -> Floats:
        outputs = np.r_[x, self.slack(x)]
        return (self._terms(outputs + step) - self._terms(outputs - step)) / (2 * step)

    def value(self, x: Floats) -> float:
        return math.fsum(self._terms(np.r_[x, self.slack(x)]))

    def gradient(self, x: Floats) -> Floats:
        slopes = self._slopes(x, 1e-4)
        return slopes[:-1] + slopes[-1] * self.slack_gradient(x)

    def curvature(self, x: Floats) -> Floats:
        """Roughly, each unit's own second derivative and that of the losses that it causes."""
        h = _CURVATURE_STEP_MW
        outputs = np.r_[x, self.slack(x)]
        own = self._terms(outputs + h) + self._terms(outputs - h) - 2 * self._terms(outputs)
        lost = [self.slack(x + s) + self.slack(x - s) - 2 * outputs[-1] for s in h * np.eye(len(x))]
        return (np.abs(own[:-1]) + np.abs(self._slopes(x, h)[-1] * np.array(lost))) / h**2


def _descend(problem: _Reduced, evaluator: Tally, start: Floats) -> None:
    """The evaluator keeps the best feasible iterate."""
    # SLSQP first assumes a curvature of 1 everywhere. Making that true saves most of its steps.
    mw = 1 / np.sqrt(np.maximum(problem.curvature(start), 1e-6 * problem.price))
    slack = problem.units[-1]

    def value(z: Floats) -> float:
        return problem.value(z * mw) if problem.converges(z * mw) else _UNUSABLE

    def room(z: Floats) -> Floats:
        output = problem.slack(z * mw) if problem.converges(z * mw) else slack.lowest
        return np.array([output - slack.lowest, slack.highest - output])

    last = minimize(
        value,
        start / mw,
        method="SLSQP",
        jac=lambda z: problem.gradient(z * mw) * mw,
        bounds=Bounds(evaluator.lower / mw, evaluator.upper / mw),
        constraints={
            "type": "ineq",
            "fun": room,
            "jac": lambda z: np.outer([1, -1], problem.slack_gradient(z * mw) * mw),
        },
        callback=lambda z: evaluator(z * mw),
        options={"ftol": 1e-9 * problem.price, "maxiter": 1000},
    )
    evaluator(last.x * mw)

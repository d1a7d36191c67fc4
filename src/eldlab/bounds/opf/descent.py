"""A local optimum of an optimal power flow, by SciPy's SLSQP on the `Program` of its controls."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import Bounds, minimize, nnls

from eldlab.arrays import Floats
from eldlab.bounds.network.descent import free_outputs
from eldlab.bounds.network.relaxation import RelaxedPoint
from eldlab.bounds.opf.program import Diverged, Program, Stretch, stretches_of
from eldlab.engine.counting import CountingEvaluator
from eldlab.model.controls import ControlKind, places_of
from eldlab.model.incremental import NEAR_MW
from eldlab.model.objective import Objective
from eldlab.model.system import System, slack_last
from eldlab.power_flow.controlled import ControlledFlow

# SLSQP first assumes a curvature of 1. These per-unit steps make that roughly true.
_STEPS: dict[ControlKind, float] = {"output": 2.0, "set_point": 0.5, "shunt": 5.0, "tap": 2.0}
_FINE_FLOW_TOLERANCE = 1e-11  # per-unit
_HEADROOMS = (1e-8, 1e-6)  # per-unit; the second is for when SLSQP ends outside a limit
_VALUE_TOLERANCE = 1e-11
_MOST_ITERATIONS = 1000
_MOST_CONTROLS = 1000  # its matrices are dense, and one step cannot be interrupted
_UNUSABLE = 1e10  # makes the line search step back
_HINT_ERROR_MW = 0.05
_BINDING = 1e-5  # per-unit


class ControlDescent:
    """The evaluator keeps the best feasible point, and else the nearest."""

    def __init__(self, system: System, objective: Objective, evaluator: CountingEvaluator) -> None:
        self._system = system
        self._objective = objective
        self._evaluator = evaluator
        self._flow = _fine_flow(system)
        self._stretches = _stretches_by_unit(system, objective)
        self._tried: set[tuple[Stretch, ...]] = set()
        self._cheapest_hint: dict[tuple[Stretch, ...], float] = {}

    def from_scratch(self, deadline: float, hint: RelaxedPoint | None = None) -> bool:
        """Descend from the hint, or failing that from the data's point. False if none ended."""
        starts = [self._flow.reference_point]
        if hint is not None:
            starts.insert(0, _point_near(self._system, hint))
        has_ended = False
        for start in starts:
            repaired, _ = self._evaluator.evaluate(start)
            has_ended = self._descend(repaired, deadline) or has_ended
            if has_ended and self._evaluator.state.best_value < math.inf:
                break
        return has_ended

    def try_from(self, hint: RelaxedPoint, gap: float, deadline: float) -> None:
        """Descend again, unless a hint as cheap had the units on the same stretches."""
        start = _point_near(self._system, hint)
        slack = self._system.online.index(self._system.slack or 0)
        outputs = np.r_[free_outputs(self._system, hint), hint.outputs[slack]]
        stretches = _nearest_stretches(self._stretches, outputs, _HINT_ERROR_MW)
        pairs = zip(stretches, outputs.tolist(), strict=True)
        value = sum(stretch.formula.value(mw) for stretch, mw in pairs)
        if value < self._cheapest_hint.get(stretches, math.inf) - gap:
            self._cheapest_hint[stretches] = value
            self._descend(start, deadline, stretches)

    def _descend(
        self, point: Floats, deadline: float, stretches: tuple[Stretch, ...] | None = None
    ) -> bool:
        """A unit that ends on a kink goes on with the stretch beyond it, while that helps."""
        system = self._system
        if len(system.controls) > _MOST_CONTROLS:
            return False
        try:
            if stretches is None:
                flow = self._flow.solve(point)
                if flow is None:
                    return False
                outputs = flow.dispatch[slack_last(system)]
                stretches = _nearest_stretches(self._stretches, outputs)
            while True:
                known = self._evaluator.state.best_value
                self._tried.add(stretches)
                program = Program(self._flow, self._objective, stretches, deadline)
                point = self._minimum(program, point)
                stretches = _beyond_kinks(self._stretches, stretches, program.outputs(point))
                if stretches in self._tried or not self._evaluator.state.best_value < known:
                    return True
        except (TimeoutError, Diverged):
            return False

    def _minimum(self, program: Program, point: Floats) -> Floats:
        for headroom in _HEADROOMS:
            point = _minimise(program, self._system, point, headroom, self._evaluator)
            self._evaluator(point)
            if self._evaluator.state.treatment.feasible:
                break
        return point


def _fine_flow(system: System) -> ControlledFlow:
    flow = ControlledFlow(system)
    grid = flow.flow.grid
    usual_tolerance = grid.tolerance
    grid.tolerance = _FINE_FLOW_TOLERANCE
    if flow.solve(flow.reference_point) is None:  # a large network's rounding is above it
        grid.tolerance = usual_tolerance
    return flow


def _stretches_by_unit(system: System, objective: Objective) -> list[list[Stretch]]:
    """For the free units, and then the slack."""
    return [stretches_of(system.units[k], objective) for k in slack_last(system)]


def _nearest_stretches(
    by_unit: list[list[Stretch]], outputs: Floats, reach_mw: float = NEAR_MW
) -> tuple[Stretch, ...]:
    """Of two within reach, as at a change of fuel, the cheaper one."""
    nearest = []
    for stretches, mw in zip(by_unit, outputs.tolist(), strict=True):
        distances = np.array([max(stretch.low - mw, mw - stretch.high, 0) for stretch in stretches])
        values = np.array([stretch.formula.value(mw) for stretch in stretches])
        is_near = distances <= distances.min() + reach_mw
        nearest.append(stretches[int(np.argmin(np.where(is_near, values, np.inf)))])
    return tuple(nearest)


def _beyond_kinks(
    by_unit: list[list[Stretch]], held: tuple[Stretch, ...], outputs: Floats
) -> tuple[Stretch, ...]:
    """For each unit, another stretch that its output lies on, or else the one that it has."""
    following = []
    for stretches, current, mw in zip(by_unit, held, outputs.tolist(), strict=True):
        touching = [
            stretch
            for stretch in stretches
            if stretch != current and stretch.low - NEAR_MW <= mw <= stretch.high + NEAR_MW
        ]
        following.append(touching[0] if touching else current)
    return tuple(following)


def _point_near(system: System, hint: RelaxedPoint) -> Floats:
    """The controls that a relaxed solution suggests."""
    network = system.grid
    squared = np.abs(hint.squared_voltage)
    set_points = np.sqrt(squared[places_of("set_point", system.controls)])
    shunts = (hint.mvar * network.base_mva + network.buses.qd - network.buses.q_injected) / squared
    shunts = shunts[places_of("shunt", system.controls)]
    point = np.nan_to_num(np.r_[free_outputs(system, hint), set_points, shunts, hint.taps])
    pairs = zip(system.controls, point.tolist(), strict=True)
    return np.array([control.clipped(value) for control, value in pairs])


def _steps(system: System, unknowns: int) -> Floats:
    """What each unknown is divided by, so that their scales are alike."""
    steps = np.ones(unknowns)
    for k, control in enumerate(system.controls):
        steps[k] = _STEPS[control.kind]
        if control.kind in ("output", "shunt"):
            steps[k] *= system.grid.base_mva
    return steps


def _minimise(
    program: Program,
    system: System,
    start: Floats,
    headroom: float,
    watch: Callable[[Floats], object],
) -> Floats:
    x = program.unknowns_at(start)
    steps = _steps(system, len(x))
    constraints = len(program.room(x))

    def value(z: Floats) -> float:
        try:
            return program.value(z * steps)
        except Diverged:
            return _UNUSABLE

    def room(z: Floats) -> Floats:
        try:
            return program.room(z * steps, headroom)
        except Diverged:
            return np.zeros(constraints)

    last = minimize(
        value,
        x / steps,
        method="SLSQP",
        jac=lambda z: program.gradient(z * steps) * steps,
        bounds=Bounds(program.lower / steps, program.upper / steps),
        constraints={
            "type": "ineq",
            "fun": room,
            "jac": lambda z: program.room_slopes(z * steps) * steps,
        },
        callback=lambda z: watch((z * steps)[: program.controls]),
        options={"ftol": _VALUE_TOLERANCE, "maxiter": _MOST_ITERATIONS},
    )
    return (last.x * steps)[: program.controls]


def marginal_price(system: System, objective: Objective, point: Floats) -> float | None:
    """The cost of the next MW of load at the slack bus, at a local optimum.

    It is the slack's incremental cost, and the multiplier of any limit that holds the slack. The
    multipliers come from the Karush-Kuhn-Tucker conditions, by non-negative least squares.
    """
    flow = ControlledFlow(system)
    solved = flow.solve(point)
    if solved is None or len(point) > _MOST_CONTROLS:
        return None
    outputs = solved.dispatch[slack_last(system)]
    stretches = _nearest_stretches(_stretches_by_unit(system, objective), outputs)
    program = Program(flow, objective, stretches, math.inf)
    x = program.unknowns_at(point)
    steps = _steps(system, len(x))
    each = np.eye(len(x))
    room = np.r_[program.room(x), (program.upper - x) / steps, (x - program.lower) / steps]
    slopes = np.vstack([program.room_slopes(x) * steps, -each, each])
    is_binding = room < _BINDING
    multipliers = np.zeros(len(room))
    if is_binding[list(program.slack_rows)].any():
        multipliers[is_binding], _ = nnls(slopes[is_binding].T, program.gradient(x) * steps)
    at_upper, at_lower = multipliers[list(program.slack_rows)]
    of_limits = (at_upper - at_lower) * program.value_scale / system.grid.base_mva
    # The stretches count all generation as loss, and the load is not.
    return float(program.incremental_costs(x)[-1] + of_limits - objective.loss)

"""A local optimum of an optimal power flow, by SciPy's SLSQP on the `Program` of its controls."""

import math
from collections.abc import Callable

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.network.descent import free_outputs
from eldlab.bounds.network.relaxation import RelaxedPoint
from eldlab.bounds.network.slsqp import scaled_minimum
from eldlab.bounds.opf.program import MOST_CONTROLS, Diverged, Program
from eldlab.bounds.opf.stretches import Stretch, beyond_kinks, nearest_stretches, stretches_by_unit
from eldlab.engine.counting import CountingEvaluator
from eldlab.model.controls import places_of
from eldlab.model.objective import Objective
from eldlab.model.system import System, slack_last
from eldlab.power_flow.controlled import ControlledFlow

_HEADROOMS = (1e-8, 1e-6)  # per-unit; the second is for when SLSQP ends outside a limit
_VALUE_TOLERANCE = 1e-11
_UNUSABLE = 1e10  # makes the line search step back
_HINT_ERROR_MW = 0.05


class ControlDescent:
    """The evaluator keeps the best feasible point, and else the nearest."""

    def __init__(self, system: System, objective: Objective, evaluator: CountingEvaluator) -> None:
        self._system = system
        self._objective = objective
        self._evaluator = evaluator
        self._flow = ControlledFlow(system)
        self._flow.refine()
        self._stretches = stretches_by_unit(system, objective)
        self._tried: set[tuple[Stretch, ...]] = set()
        self._cheapest_hint: dict[tuple[Stretch, ...], float] = {}

    def from_scratch(self, deadline: float, hint: RelaxedPoint | None = None) -> bool:
        """Descend from the hint, or failing that from the data's point. False if none ended."""
        starts = [self._flow.reference_point]
        if hint is not None:
            starts.insert(0, _point_near(self._system, hint))
            stretches, value = self._priced(hint)
            self._cheapest_hint[stretches] = value
        has_ended = False
        for start in starts:
            repaired, _ = self._evaluator.evaluate(start)
            has_ended = self._descend(repaired, deadline) or has_ended
            if has_ended and self._evaluator.state.best_value < math.inf:
                break
        return has_ended

    def try_from(self, hint: RelaxedPoint, gap: float, deadline: float) -> None:
        """Descend again, unless a hint as cheap had the units on the same stretches."""
        stretches, value = self._priced(hint)
        if value < self._cheapest_hint.get(stretches, math.inf) - gap:
            self._cheapest_hint[stretches] = value
            self._descend(_point_near(self._system, hint), deadline, stretches)

    def _priced(self, hint: RelaxedPoint) -> tuple[tuple[Stretch, ...], float]:
        """The stretches that its outputs are on, and the units' part of the objective there."""
        slack = self._system.online.index(self._system.slack or 0)
        outputs = np.r_[free_outputs(self._system, hint), hint.outputs[slack]]
        stretches = nearest_stretches(self._stretches, outputs, _HINT_ERROR_MW)
        pairs = zip(stretches, outputs.tolist(), strict=True)
        return stretches, sum(stretch.formula.value(mw) for stretch, mw in pairs)

    def _descend(
        self, point: Floats, deadline: float, stretches: tuple[Stretch, ...] | None = None
    ) -> bool:
        """A unit that ends on a kink goes on with the stretch beyond it, while that helps."""
        system = self._system
        if len(system.controls) > MOST_CONTROLS:
            return False
        try:
            if stretches is None:
                flow = self._flow.solve(point)
                if flow is None:
                    return False
                outputs = flow.dispatch[slack_last(system)]
                stretches = nearest_stretches(self._stretches, outputs)
            while True:
                known = self._evaluator.state.best_value
                self._tried.add(stretches)
                program = Program(self._flow, self._objective, stretches, deadline)
                point = self._minimum(program, point)
                stretches = beyond_kinks(self._stretches, stretches, program.outputs(point))
                if stretches in self._tried or not self._evaluator.state.best_value < known:
                    return True
        except (TimeoutError, Diverged):
            return False

    def _minimum(self, program: Program, point: Floats) -> Floats:
        for headroom in _HEADROOMS:
            point = _minimise(program, point, headroom, self._evaluator)
            self._evaluator(point)
            if self._evaluator.state.treatment.feasible:
                break
        return point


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


def _minimise(
    program: Program,
    start: Floats,
    headroom: float,
    watch: Callable[[Floats], object],
) -> Floats:
    unknowns = program.unknowns_at(start)
    constraints = len(program.room(unknowns))

    def value(x: Floats) -> float:
        try:
            return program.value(x)
        except Diverged:
            return _UNUSABLE

    def room(x: Floats) -> Floats:
        try:
            return program.room(x, headroom)
        except Diverged:
            return np.zeros(constraints)

    last = scaled_minimum(
        value=value,
        gradient=program.gradient,
        room=room,
        room_jacobian=program.room_slopes,
        start=unknowns,
        lower=program.lower,
        upper=program.upper,
        scale=program.steps,
        tolerance=_VALUE_TOLERANCE,
        watch=lambda x: watch(x[: program.control_count]),
    )
    return last[: program.control_count]

"""An optimal power flow. A point is `System.controls`: outputs, set points, shunts and taps."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.optimum import Optimum
from eldlab.compiled.jit import address_of
from eldlab.engine.counting import CountingEvaluator, Encoding
from eldlab.engine.search import Treatment
from eldlab.model.check import Check
from eldlab.model.controls import ControlValues, by_name
from eldlab.model.objective import Objective, is_l_index_alone
from eldlab.model.opf_check import all_controls, check_controls
from eldlab.model.system import System, load_buses
from eldlab.model.units import Unit
from eldlab.power_flow.controlled import ControlledFlow
from eldlab.power_flow.grid import Flow
from eldlab.problems.network import NetworkProblem

if TYPE_CHECKING:
    from eldlab.bounds.network.solver import LocalSolver

_ABOVE_ANY_L_INDEX = 10.0  # it is 1 at the point of collapse
_ABOVE_ANY_DEVIATION = 1.0  # per-unit, at one bus


class OpfProblem(NetworkProblem):
    assumption = None
    congestion = "network"

    def encoding(self, objective: Objective, slack: int | None = None) -> Encoding:
        from eldlab.engine.by_controls import OpfData, assess, build_opf_data  # loads Numba

        flow = ControlledFlow(self.system)
        data = build_opf_data(flow, objective, _ceiling(self.system, objective))

        def dispatch(point: Floats) -> Floats:
            return self._dispatch(point[: len(self.system.free)], flow.solve(point))

        address = address_of(assess, Treatment, OpfData)
        return Encoding(
            data.lower,
            data.upper,
            address,
            data,
            dispatch,
            is_all_mw=False,
            has_random_repair=False,
        )

    def controls_at(self, point: Floats) -> ControlValues:
        return by_name(self.system.controls, point)

    def optimum(
        self, objective: Objective, gap: float, time_limit: float, polish: bool = True
    ) -> Optimum:
        optimum = self._search(objective, gap, time_limit)
        if is_l_index_alone(objective):
            return replace(optimum, lower_bound=None)
        return optimum

    def _descent(self, objective: Objective, evaluator: CountingEvaluator) -> "LocalSolver":
        from eldlab.bounds.opf.descent import ControlDescent

        return ControlDescent(self.system, objective, evaluator)

    def check(self, dispatch: Floats, controls: ControlValues | None = None) -> Check:
        solved = self._flow_at(dispatch, controls or {})
        voltages = solved.voltages if solved else None
        return check_controls(self.system, dispatch, controls or {}, voltages)

    def total_violation(self, checked: Check) -> float:
        """In MW, Mvar and MVA, where one per-unit of voltage or one radian counts as the base."""
        base = self.system.grid.base_mva
        worth_in_mw = {"voltage": base, "angle": math.radians(base)}
        return sum(worth_in_mw.get(v.kind, 1) * v.amount for v in checked.violations)

    def _flow_at(self, dispatch: Floats, controls: ControlValues) -> Flow | None:
        values = all_controls(self.system, dispatch, controls)
        return ControlledFlow(self.system).solve(_point_of(values))

    def with_slack(self, dispatch: Floats, controls: ControlValues | None = None) -> Floats:
        return self._dispatch(dispatch[self.system.free], self._flow_at(dispatch, controls or {}))

    def start(self) -> Check | None:
        stated = np.array([link.pg for link in self.system.connections])
        if not stated.any():
            return None
        checked = self.check(self.with_slack(stated))
        return None if self.has_diverged(checked) else checked

    def marginal_price(self, objective: Objective, checked: Check, seconds: float) -> float | None:
        from eldlab.bounds.opf.price import marginal_price

        return marginal_price(self.system, objective, _point_of(checked.controls or {}))

    def incremental_losses(self, checked: Check) -> Floats:
        from eldlab.bounds.opf.derivatives import SolvedPoint

        system = self.system
        losses = np.full(len(system.units), np.nan)
        if checked.voltages is None:
            return losses
        flow = Flow(checked.dispatch, checked.loss, checked.voltages)
        solved = SolvedPoint(system, _point_of(checked.controls or {}), flow)
        losses[system.free] = 1 + solved.slack_slopes[: len(system.free)] * system.grid.base_mva
        losses[system.slack] = 0
        return losses

    def is_congested(self, checked: Check) -> bool:
        """A limit on a voltage or on Mvar nearly always binds, and moves the prices a little."""
        return True

    def converges_without_q_limits(self, checked: Check) -> bool:
        return False  # its flow never switches at them

    def description(self) -> dict[str, Any]:
        system = self.system
        _, vmax = system.grid.voltage_ranges
        load_vmax = float(vmax[load_buses(system)].max(initial=0))
        description = super().description() | {"n_controls": len(system.controls)}
        if system.grid.q_limits != "none":
            description["q_limits"] = "enforce"
        if 0 < load_vmax < math.inf:
            description["load_vmax"] = load_vmax
        return description


def _point_of(controls: ControlValues) -> Floats:
    """From all the controls, in a point's order."""
    return np.array(list(controls.values()))


def _ceiling(system: System, objective: Objective) -> float:
    """A value that no feasible point reaches."""
    units = [system.units[k] for k in system.online]
    at_least_output = 0.0
    for unit in units:
        emission = unit.emission.rate(unit.lowest) if unit.emission else 0.0
        at_least_output += objective.value(unit.cost(unit.lowest), unit.lowest, emission)
    jumps = sum(objective.cost * _jumps_of(unit) for unit in units)
    room_mw = sum(unit.highest - unit.lowest for unit in units)
    of_units = at_least_output + jumps + objective.steepest_slope(system) * room_mw
    of_the_rest = objective.value(
        cost=0,
        loss=-system.demand,  # above, all generation counts as loss
        emission=0,
        voltage_deviation=_ABOVE_ANY_DEVIATION * system.grid.size,
        l_index=_ABOVE_ANY_L_INDEX,
    )
    return of_units + of_the_rest


def _jumps_of(unit: Unit) -> float:
    """How far its cost can step up where its fuel changes, in all."""
    return sum(
        abs(above.cost(above.start) - below.cost(above.start))
        for below, above in pairwise(unit.curves)
    )

"""One period on an AC network. A point is the outputs in service, less the slack unit's."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.polish import LEAST_POLISHING_SECONDS
from eldlab.bounds.optimum import Optimum
from eldlab.compiled.jit import address_of
from eldlab.engine.balance import BALANCED_MW
from eldlab.engine.counting import CountingEvaluator, Encoding
from eldlab.engine.fleet import build_fleet
from eldlab.engine.search import Treatment
from eldlab.errors import InputError
from eldlab.model.check import Check, check
from eldlab.model.network import RATING_TOLERANCE_MVA
from eldlab.model.objective import Objective
from eldlab.power_flow.grid import PowerFlow
from eldlab.problems.base import Columns, Problem

_SENSITIVITY = 1.2  # MW at the slack per MW elsewhere, generously
_SAVINGS_MARGIN = 1.05  # the effects of several units on a flow do not quite add up
_FLOW_NOISE = 0.1  # of the gap: how far the flow's tolerance can move a dispatch's value


class NetworkProblem(Problem):
    step, charts = "evaluation", ("dispatch", "flows")
    open_status = "local"
    assumption = "the voltage set points and taps held as given"

    def encoding(self, objective: Objective, slack: int | None = None) -> Encoding:
        from eldlab.engine.by_flow import NetworkData, assess  # loads Numba

        system, flow = self.system, PowerFlow(self.system)
        fleet = build_fleet([system.units[k] for k in (*system.free, system.slack or 0)], objective)
        network, (ff, ft, tf, tt) = system.grid, system.grid.branches.admittances()
        start, end = network.branches.start, network.branches.end
        ends = {
            "near_bus": (start, end),
            "far_bus": (end, start),
            "self_admittance": (ff, tt),
            "mutual_admittance": (ft, tf),
        }
        ratings = network.enforced_ratings_at_ends / network.base_mva
        wired = NetworkData(
            **{name: np.concatenate(own)[ratings < np.inf] for name, own in ends.items()},
            rating=ratings[ratings < np.inf],
            fleet=fleet,
            grid=flow.grid,
            demand=system.demand,
            loss_weight=objective.loss,
            reference_point=flow.reference_point,
            reference_loss=flow.reference_loss,
            dispatch=np.zeros(len(fleet.lower)),
        )
        address, dispatch = (
            address_of(assess, Treatment, NetworkData),
            partial(self._dispatch, flow),
        )
        return Encoding(fleet.lower[:-1], fleet.upper[:-1], address, wired, dispatch)

    def _dispatch(self, flow: PowerFlow, point: Floats) -> Floats:
        if (solved := flow.solve(point)) is None:
            return self.system.placed(point)
        slack = self.system.slack or 0
        needed = solved.dispatch[slack]
        for low, high in self.system.units[slack].intervals:
            if low - BALANCED_MW <= needed <= high + BALANCED_MW:
                solved.dispatch[slack] = min(max(needed, low), high)
        return solved.dispatch

    def optimum(
        self, objective: Objective, gap: float, time_limit: float, polish: bool = True
    ) -> Optimum:
        from eldlab.bounds.network.solver import network_optimum

        optimum = network_optimum(self.system, objective, self._tally(objective), gap, time_limit)
        smooth = self.system.grid.q_limits != "saadat"
        if not (polish and smooth) or optimum.dispatch is None or optimum.status == "stopped":
            return optimum
        started = time.perf_counter()
        deadline = started + max(time_limit - optimum.seconds, LEAST_POLISHING_SECONDS)
        dispatch = self._polished(objective, optimum.dispatch, gap, deadline)
        seconds = optimum.seconds + time.perf_counter() - started
        return replace(optimum, dispatch=dispatch, seconds=seconds)

    def _polished(
        self, objective: Objective, dispatch: Floats, gap: float, deadline: float
    ) -> Floats:
        """The dispatch as it is, unless polishing leaves it feasible and no dearer."""
        from eldlab.bounds.network.optimality import polished_outputs

        before = self.check(dispatch)
        if not before.feasible:
            return dispatch
        outputs = polished_outputs(self.system, objective, dispatch, deadline)
        if outputs is None:
            return dispatch
        after = self.check(self._dispatch(PowerFlow(self.system), outputs))
        value_before = objective.value(before.cost, before.loss, before.emission)
        value_after = objective.value(after.cost, after.loss, after.emission)
        if after.feasible and value_after <= value_before + _FLOW_NOISE * gap:
            return after.dispatch
        return dispatch

    def best_dispatch(self, objective: Objective, time_limit: float) -> Floats:
        from eldlab.bounds.network.descent import Descent

        tally = self._tally(objective)
        Descent(self.system, objective, tally).from_scratch(time.perf_counter() + time_limit)
        return tally.finish()[1]

    def _tally(self, objective: Objective) -> CountingEvaluator:
        return CountingEvaluator(
            self.encoding(objective), 10**6, 0, "park", objective.penalty(self.system)
        )

    def marginal_price(self, objective: Objective, found: Check, seconds: float) -> float | None:
        from eldlab.bounds.network.optimality import marginal_price

        return marginal_price(self.system, objective, found.dispatch, seconds)

    @property
    def price_bus(self) -> int:
        grid = self.system.grid
        return int(grid.buses.number[grid.slack_bus])

    def sensitivity(self, found: Check, radii: Floats) -> Floats:
        return np.full(len(radii), _SENSITIVITY)

    def overload_allowances(self, found: Check, radii: Floats) -> list[float]:
        system, grid = self.system, self.system.grid
        if found.voltages is None or not grid.enforces_ratings:
            return []
        flow, outputs = PowerFlow(system), found.dispatch[system.free]
        carried = grid.carried(found.voltages)
        savings = np.zeros(len(carried))
        for step in np.diag(radii[system.free]):
            nearby = [flow.solve(outputs + step), flow.solve(outputs - step)]
            flows = [grid.carried(solved.voltages) for solved in nearby if solved]
            savings += carried - np.min([carried, *flows], axis=0)
        overloaded = carried > grid.ratings + RATING_TOLERANCE_MVA
        return (_SAVINGS_MARGIN * savings[overloaded] + RATING_TOLERANCE_MVA).tolist()

    def slack(self, unit: str | int | None) -> int:
        own = self.system.slack or 0
        if unit is not None and super().slack(unit) != own:
            name = self.system.units[own].name
            raise InputError(f"This network's slack is unit {name}. Leave slack_unit out.")
        return own

    def check(self, dispatch: Floats) -> Check:
        solved = PowerFlow(self.system).solve(dispatch[self.system.free])
        return check(self.system, dispatch, solved.voltages if solved else None)

    def with_slack(self, dispatch: Floats) -> Floats:
        solved = PowerFlow(self.system).solve(dispatch[self.system.free])
        return solved.dispatch if solved else dispatch

    def start(self) -> Check | None:
        flow = PowerFlow(self.system)
        solved = flow.solve(flow.stated)
        return check(self.system, solved.dispatch, solved.voltages) if solved else None

    def description(self) -> dict[str, Any]:
        grid = self.system.grid
        enforced = {"line_limits": "enforce"} if grid.enforces_ratings else {}
        return super().description() | {"q_limits": grid.q_limits} | enforced

    def breaches(self, found: Check | None) -> dict[str, list[Any]]:
        grid, voltages = self.system.grid, found.voltages if found else None
        return {
            "overloads": [] if voltages is None else grid.overloads(voltages),
            "voltage_violations": [] if voltages is None else grid.voltage_violations(voltages),
        }

    def remarks(self, found: Check) -> Iterator[str]:
        if found.voltages is not None:
            low, high = np.abs(found.voltages).min(), np.abs(found.voltages).max()
            yield f"Voltages {low:.4f} to {high:.4f} pu."
        overloads, voltages = self.breaches(found).values()
        unenforced = overloads * (not self.system.grid.enforces_ratings)
        yield from (f"Warning: {breach}." for breach in unenforced + voltages)
        if unenforced:
            yield "Add line_limits=enforce to keep within the ratings."

    def advice(self) -> Iterator[str]:
        system = self.system
        least = sum(system.units[k].lowest for k in system.online)
        if system.demand < least:
            yield f"The load of {system.demand:,g} MW is below the units' minimum of {least:,g} MW."
            yield "Raise the load, or take a unit out with case.outage."
        elif system.grid.enforces_ratings:
            yield "Lower the load, or use line_limits=report to see the dispatch without ratings."
        else:
            yield "Lower the load, or add case.lift_slack_limit=true."

    def tables(self, found: Check) -> dict[str, Columns]:
        if found.voltages is None:
            return {}
        grid, voltages = self.system.grid, found.voltages
        numbers, injected = grid.buses.number, grid.injections(voltages)
        (sent, returned), mva = grid.flows(voltages), grid.carried(voltages)
        buses = {
            "bus": numbers,
            "voltage_pu": np.abs(voltages),
            "angle_degrees": np.degrees(np.angle(voltages)),
            "injected_mw": injected.real,
            "injected_mvar": injected.imag,
        }
        lines: dict[str, Any] = {
            "from": numbers[grid.branches.start],
            "to": numbers[grid.branches.end],
            "from_mw": sent.real,
            "from_mvar": sent.imag,
            "to_mw": returned.real,
            "to_mvar": returned.imag,
            "loss_mw": (sent + returned).real,
            "mva": mva,
            "rating_mva": [rating if rating < np.inf else None for rating in grid.ratings.tolist()],
            "loading": [
                a / b if b < np.inf else None for a, b in np.c_[mva, grid.ratings].tolist()
            ],
        }
        tables = {"voltages": buses, "flows": lines}
        return {name: [(k, "g", v) for k, v in own.items()] for name, own in tables.items()}

"""Descend to a local optimum, and bound it by the tightest relaxation that the time allows.

Under `q_limits=switch`, a generator's bus is in one of three states:

    |V| = set point, Qmin <= Q <= Qmax;    Q = Qmax, |V| <= set point;    Q = Qmin, |V| >= set point

The relaxation allows them all at once, and branch and bound then decides them bus by bus.
"""

import heapq
import math
import time
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.network.costs import Costs
from eldlab.bounds.network.descent import Descent
from eldlab.bounds.network.lifted import Cliques, branch_pairs, chordal_cliques
from eldlab.bounds.network.relaxation import SLACK_TOLERANCES, Ranges, Relaxation, Relaxed
from eldlab.bounds.optimum import Optimum, Status
from eldlab.engine.counting import CountingEvaluator
from eldlab.errors import NoReference
from eldlab.model.check import bus_tolerance
from eldlab.model.network import PQ, PV
from eldlab.model.objective import Objective
from eldlab.model.system import System

_MOST_BUSES = 3_000  # the bound factorises a dense matrix
_TEXTBOOK_DRIFT = 0.05 + 1e-9  # five nudges of a set point
# The tightest comes first.
_RELAXATIONS = {"semidefinite": chordal_cliques, "second-order cone": branch_pairs}
_STATES_OF_A_BUS = 3


def network_optimum(
    system: System,
    objective: Objective,
    evaluator: CountingEvaluator,
    gap: float,
    time_limit: float,
) -> Optimum:
    started = time.perf_counter()
    descent = Descent(system, objective, evaluator)
    deadline = started + time_limit
    tree = _Tree(system, objective)
    tree.relax(started + time_limit / 2)
    status: Status = "local" if descent.from_scratch(deadline) else "stopped"
    for hint in tree.branches(deadline, evaluator, gap):
        descent.try_from(hint, gap, deadline)
    value, dispatch, _ = evaluator.finish()
    bound = tree.bound if math.isfinite(tree.bound) else None
    if tree.bound == math.inf:
        status = "infeasible"
    elif value - tree.bound <= gap:
        status = "optimal"
    seconds = time.perf_counter() - started
    return Optimum(status, dispatch, bound, evaluator.evaluations, seconds, tree.method)


class _Leaf(NamedTuple):
    bound: float
    serial: int
    ranges: Ranges
    relaxed: Relaxed


class _BusState(NamedTuple):
    """Ranges of its reactive injection and of its squared voltage."""

    q_low: float
    q_high: float
    w_low: float
    w_high: float


class _Tree:
    """The branch and bound over the buses' states. `method` names the relaxation in use."""

    def __init__(self, system: System, objective: Objective) -> None:
        self._system = system
        self._objective = objective
        self._serial = count()
        self._open: list[_Leaf] = []
        self._closed = math.inf
        self._seconds_each = 0.0
        self.method = ""
        self._relaxation: Relaxation | None = None
        self._root = _ranges(system)

    @property
    def bound(self) -> float:
        return min(self._closed, self._open[0].bound) if self._open else self._closed

    def relax(self, deadline: float) -> None:
        system = self._system
        network = system.grid
        best = Relaxed(-math.inf)
        try:
            costs = Costs(system, self._objective)
            price = self._objective.steepest_slope(system)
        except NoReference:
            self._closed = -math.inf
            return
        if (network.branches.r >= 0).all() and (network.buses.gs >= 0).all():
            least = system.demand - SLACK_TOLERANCES * bus_tolerance(system)
            best = Relaxed(costs.least_to_supply(least, price))
            self.method = "leaving out the losses"
        if network.size <= _MOST_BUSES:
            relaxed = self._tightest_in_time(costs, price or 1.0, deadline)
            if relaxed:
                best = relaxed._replace(bound=max(best.bound, relaxed.bound))
        self._open.append(_Leaf(best.bound, next(self._serial), self._root, best))

    def _tightest_in_time(self, costs: Costs, price: float, deadline: float) -> Relaxed | None:
        """Solve the first relaxation that gives a bound in time, and keep it for the branches."""
        network = self._system.grid
        for name, cliques_of in _RELAXATIONS.items():
            cliques = cliques_of(network)
            started = time.perf_counter()
            if started + _expected_seconds(network.size, cliques) >= deadline:
                continue
            relaxation = Relaxation(self._system, costs, price, cliques)
            relaxed = relaxation.solve(self._root, deadline - time.perf_counter())
            if relaxed.bound > -math.inf:
                self._relaxation = relaxation
                self._seconds_each = time.perf_counter() - started
                self.method = f"a {name} relaxation"
                return relaxed
        return None

    def branches(
        self, deadline: float, evaluator: CountingEvaluator, gap: float
    ) -> Iterator[Floats]:
        """Raise the bound, and yield the free units' outputs in each leaf's relaxed solution."""
        system = self._system
        while self._open and self._open[0].bound < evaluator.state.best_value - gap:
            bound, _, ranges, relaxed = self._open[0]
            children = self._children(ranges, relaxed)
            if children and time.perf_counter() + _STATES_OF_A_BUS * self._seconds_each > deadline:
                return
            heapq.heappop(self._open)
            if not (children and self._relaxation):
                self._closed = min(self._closed, bound)
                if relaxed.outputs is not None:
                    yield np.delete(relaxed.outputs, system.online.index(system.slack or 0))
                return  # no other branch can raise the bound above this one
            for child in children:
                solved = self._relaxation.solve(child, max(deadline - time.perf_counter(), 0))
                leaf = _Leaf(max(bound, solved.bound), next(self._serial), child, solved)
                heapq.heappush(self._open, leaf)

    def _children(self, ranges: Ranges, relaxed: Relaxed) -> list[Ranges]:
        """Split at the undecided bus whose relaxed voltage is furthest from being allowed."""
        network = self._system.grid
        q_low, w_low = ranges.low.reshape(2, -1)
        q_high, w_high = ranges.high.reshape(2, -1)
        undecided = (q_low < q_high) & (w_low < w_high)
        if network.q_limits != "switch" or not undecided.any():
            return []
        wanted = network.buses.vm**2
        scores = np.ones(network.size)
        if relaxed.values is not None:
            q, w = relaxed.values.reshape(2, -1)
            from_limit = np.where(w > wanted, q - q_low, q_high - q)
            scores = np.abs(w - wanted) * np.clip(from_limit, 0, 1)
        bus = int(np.argmax(np.where(undecided, scores, -1)))
        states = [_BusState(q_low[bus], q_high[bus], wanted[bus], wanted[bus])]
        if math.isfinite(q_high[bus]):
            states.append(_BusState(q_high[bus], q_high[bus], 0, wanted[bus]))
        if math.isfinite(q_low[bus]):
            states.append(_BusState(q_low[bus], q_low[bus], wanted[bus], np.inf))
        children = []
        for state in states:
            child = Ranges(ranges.low.copy(), ranges.high.copy())
            child.low[[bus, network.size + bus]] = state.q_low, state.w_low
            child.high[[bus, network.size + bus]] = state.q_high, state.w_high
            children.append(child)
        return children


def _ranges(system: System) -> Ranges:
    network = system.grid
    generation = system.bus_generation
    buses = network.buses
    is_load = generation.kind == PQ
    has_limit = np.isfinite(generation.qmin) | np.isfinite(generation.qmax)
    is_limited = (generation.kind == PV) & has_limit
    may_switch = is_limited & (network.q_limits == "switch")
    drift = np.where(is_limited & (network.q_limits == "saadat"), _TEXTBOOK_DRIFT, 0.0)

    def injection(limit: Floats, unlimited: float) -> Floats:
        mvar = np.select([is_load, may_switch], [generation.qg, limit], unlimited)
        return (mvar + buses.q_injected - buses.qd) / network.base_mva

    voltage_is_free = is_load | may_switch
    w_low = np.where(voltage_is_free, 0, (buses.vm - drift) ** 2)
    w_high = np.where(voltage_is_free, np.inf, (buses.vm + drift) ** 2)
    return Ranges(
        low=np.r_[injection(generation.qmin, -np.inf), w_low],
        high=np.r_[injection(generation.qmax, np.inf), w_high],
    )


def _expected_seconds(buses: int, cliques: Cliques) -> float:
    """A rough fit to MATPOWER's cases, since a step of the solver cannot be interrupted."""
    sizes = np.array([len(clique) for clique in cliques], dtype=float)
    return float(
        3e-4 * buses + 1e-10 * buses**3 + 1e-5 * (sizes**4).sum() + 1e-8 * (sizes**6).sum()
    )

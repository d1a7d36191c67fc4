"""Descend to a local optimum, and bound it by the tightest relaxation that the time allows."""

import heapq
import math
import time
from collections.abc import Iterator
from itertools import count

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.network.costs import Costs
from eldlab.bounds.network.descent import Descent
from eldlab.bounds.network.lifted import Cliques, branch_pairs, chordal_cliques
from eldlab.bounds.network.relaxation import Ranges, Relaxation, Relaxed
from eldlab.bounds.optimum import Optimum, Status
from eldlab.engine.counting import CountingEvaluator
from eldlab.errors import NoReference
from eldlab.model.check import bus_tolerance
from eldlab.model.network import PQ, PV
from eldlab.model.objective import Objective
from eldlab.model.system import System

_MOST_BUSES = 3_000  # the bound factorises a dense matrix
_TEXTBOOK_DRIFT = 0.05 + 1e-9  # five nudges of a set point


def network_optimum(
    system: System,
    objective: Objective,
    evaluator: CountingEvaluator,
    gap: float,
    time_limit: float,
) -> Optimum:
    started, descent = time.perf_counter(), Descent(system, objective, evaluator)
    deadline, tree = started + time_limit, _Tree(system, objective)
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


class _Tree:
    """Under `switch` a bus holds its set point or either Mvar limit. These are the branches."""

    def __init__(self, system: System, objective: Objective) -> None:
        self._system, self._objective, self._serial = system, objective, count()
        self._open: list[tuple[float, int, Ranges, Relaxed]] = []
        self._closed, self._seconds_each, self.method = math.inf, 0.0, ""
        self._relaxation: Relaxation | None = None
        self._root = _ranges(system)

    @property
    def bound(self) -> float:
        return min(self._closed, self._open[0][0]) if self._open else self._closed

    def relax(self, deadline: float) -> None:
        system, network, best = self._system, self._system.grid, Relaxed(-math.inf)
        try:
            costs, price = Costs(system, self._objective), self._objective.steepest_slope(system)
        except NoReference:
            self._closed = -math.inf
            return
        if (network.branches.r >= 0).all() and (network.buses.gs >= 0).all():
            least = system.demand - 3 * bus_tolerance(system)
            best, self.method = (
                Relaxed(costs.least_to_supply(least, price)),
                "leaving out the losses",
            )
        kinds = ("semidefinite", chordal_cliques), ("second-order cone", branch_pairs)
        for name, cliques_of in kinds if network.size <= _MOST_BUSES else ():
            cliques, started = cliques_of(network), time.perf_counter()
            if started + _expected_seconds(network.size, cliques) < deadline:
                relaxation = Relaxation(system, costs, price or 1.0, cliques)
                relaxed = relaxation.solve(self._root, deadline - time.perf_counter())
                if relaxed.bound > -math.inf:
                    self._relaxation, self._seconds_each = relaxation, time.perf_counter() - started
                    self.method = f"a {name} relaxation"
                    best = relaxed._replace(bound=max(best.bound, relaxed.bound))
                    break
        self._open.append((best.bound, next(self._serial), self._root, best))

    def branches(
        self, deadline: float, evaluator: CountingEvaluator, gap: float
    ) -> Iterator[Floats]:
        """Raise the bound, and yield the free units' outputs in each leaf's relaxed solution."""
        system = self._system
        while self._open and self._open[0][0] < evaluator.state.best_value - gap:
            bound, _, ranges, relaxed = self._open[0]
            children = self._children(ranges, relaxed)
            if children and time.perf_counter() + 3 * self._seconds_each > deadline:
                return
            heapq.heappop(self._open)
            if not (children and self._relaxation):
                self._closed = min(self._closed, bound)
                if relaxed.outputs is not None:
                    yield np.delete(relaxed.outputs, system.online.index(system.slack or 0))
                return  # no other branch can raise the bound above this one
            for child in children:
                own = self._relaxation.solve(child, max(deadline - time.perf_counter(), 0))
                heapq.heappush(self._open, (max(bound, own.bound), next(self._serial), child, own))

    def _children(self, ranges: Ranges, relaxed: Relaxed) -> list[Ranges]:
        """Split at the undecided bus whose relaxed voltage is furthest from being allowed."""
        network = self._system.grid
        (q_low, w_low), (q_high, w_high) = (side.reshape(2, -1) for side in ranges)
        undecided = (q_low < q_high) & (w_low < w_high)
        if network.q_limits != "switch" or not undecided.any():
            return []
        wanted, scores = network.buses.vm**2, np.ones(network.size)
        if relaxed.values is not None:
            q, w = relaxed.values.reshape(2, -1)
            scores = np.abs(w - wanted) * np.clip(np.where(w > wanted, q - q_low, q_high - q), 0, 1)
        bus = int(np.argmax(np.where(undecided, scores, -1)))
        states = [
            (q_low[bus], wanted[bus], q_high[bus], wanted[bus]),
            (q_high[bus], 0, q_high[bus], wanted[bus]),
            (q_low[bus], wanted[bus], q_low[bus], np.inf),
        ]
        children = []
        for state in states[:1] + [own for own in states[1:] if math.isfinite(own[0])]:
            child = np.array(ranges)
            child[:, [bus, network.size + bus]] = np.reshape(state, (2, 2))
            children.append(Ranges(*child))
        return children


def _ranges(system: System) -> Ranges:
    network, generation = system.grid, system.bus_generation
    buses, is_load = network.buses, generation.kind == PQ
    limited = (generation.kind == PV) & (
        np.isfinite(generation.qmin) | np.isfinite(generation.qmax)
    )
    switching = limited & (network.q_limits == "switch")
    drift = _TEXTBOOK_DRIFT * (limited & (network.q_limits == "saadat"))
    sides = []
    for sign, limit, voltage in ((-1, generation.qmin, 0), (1, generation.qmax, np.inf)):
        mvar = np.where(is_load, generation.qg, np.where(switching, limit, sign * np.inf))
        squared = np.where(is_load | switching, voltage, (buses.vm + sign * drift) ** 2)
        sides.append(np.r_[(mvar + buses.q_injected - buses.qd) / network.base_mva, squared])
    return Ranges(*sides)


def _expected_seconds(buses: int, cliques: Cliques) -> float:
    """A rough fit to MATPOWER's cases, since a step of the solver cannot be interrupted."""
    sizes = np.array([len(clique) for clique in cliques], dtype=float)
    return float(
        3e-4 * buses + 1e-10 * buses**3 + 1e-5 * (sizes**4).sum() + 1e-8 * (sizes**6).sum()
    )

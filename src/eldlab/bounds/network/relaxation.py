"""Solve a convex relaxation with Clarabel, and compute a bound from its multipliers.

Any multipliers give a valid bound, by weak duality. So the solver's tolerance, or its running out
of time, can only weaken it.
"""

import math
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from eldlab.arrays import Floats
from eldlab.bounds.network.costs import Costs
from eldlab.bounds.network.lifted import Cliques, Lifted, interleaved
from eldlab.model.check import bus_tolerance
from eldlab.model.system import System
from eldlab.power_flow.grid import FLOW_TOLERANCE_MW

# A small reward for high voltages keeps the multipliers' Hermitian form strictly positive.
_REWARDS = (1e-7, 1e-5, 1e-3)


class Ranges(NamedTuple):
    """Per-unit limits on each bus's reactive injection, and then on each squared voltage."""

    low: Floats
    high: Floats


class Relaxed(NamedTuple):
    """`bound` is infinite if no flow is within the ranges. `values` are ordered like them."""

    bound: float
    outputs: Floats | None = None
    values: Floats | None = None


class Relaxation:
    """The unknowns are x, the outputs, and the outlined costs. `price` scales the objective."""

    def __init__(self, system: System, costs: Costs, price: float, cliques: Cliques) -> None:
        network, lifted = system.grid, Lifted(system.grid, cliques)
        self._system, self._costs, self._lifted = system, costs, lifted
        base, count = network.base_mva, len(system.online)
        self._scale, self._size = price * base, lifted.size + count + len(costs.outlined)
        self._ranged = sparse.vstack([lifted.injection.imag, lifted.squared_voltage], "csr")
        ratings = network.enforced_ratings_at_ends / base
        self._flows, self._ratings = lifted.flow[ratings < np.inf], ratings[ratings < np.inf]
        self._unit_buses = system.unit_buses[system.online]
        outputs = sparse.eye(count, self._size, lifted.size, format="csr")
        supply = sparse.eye(network.size, format="csc")[:, self._unit_buses] @ outputs
        self._balance = self._widened(lifted.injection.real) - supply, -network.buses.pd / base
        self._limits = [(outputs, costs.high / base), (-outputs, -costs.low / base)]
        for column, unit in enumerate(costs.outlined, lifted.size + count):
            slopes, intercepts = costs.tangents(unit)
            rows = sparse.lil_matrix((len(slopes), self._size))
            rows[:, lifted.size + unit], rows[:, column] = slopes[:, None] / price, -1
            self._limits.append((rows, -intercepts / self._scale))
        discs = interleaved([0 * self._flows.real, self._flows.real, self._flows.imag])
        blocks, cones = lifted.cones()
        self._conic = [
            (-self._widened(discs), np.kron(self._ratings, [1, 0, 0])),
            (-self._widened(blocks), np.zeros(blocks.shape[0])),
        ]
        self._cones = [clarabel.SecondOrderConeT(3)] * len(self._ratings) + cones
        before, after = np.zeros(lifted.size), np.ones(len(costs.outlined))
        self._linear = np.r_[before, costs.linear / price, after]
        curvature = np.r_[before, 2 * base * costs.quadratic / price, 0 * after]
        self._quadratic = sparse.diags(curvature, format="csc")

    def _widened(self, rows: Any) -> Any:
        rows = sparse.csr_matrix(rows, copy=True)
        rows.resize(rows.shape[0], self._size)
        return rows

    def solve(self, ranges: Ranges, seconds: float) -> Relaxed:
        (low, high), ranged = ranges, self._widened(self._ranged)
        equal = low == high
        under, over = ~equal & (high < np.inf), ~equal & (low > -np.inf)
        groups = [self._balance, (ranged[equal], low[equal])]
        groups += [(ranged[under], high[under]), (-ranged[over], -low[over])]
        groups += self._limits + self._conic
        ends = np.cumsum([len(limits) for _, limits in groups])
        cones = [clarabel.ZeroConeT(ends[1]), clarabel.NonnegativeConeT(ends[-3] - ends[1])]
        matrix = sparse.vstack([rows for rows, _ in groups], "csc")
        matrix.eliminate_zeros()
        limits = np.concatenate([own for _, own in groups])
        settings = clarabel.DefaultSettings()
        settings.verbose = settings.chordal_decomposition_enable = settings.presolve_enable = False
        settings.max_threads = 1
        settings.static_regularization_constant = 1e-6  # a complex block, made real, is degenerate
        for reward in _REWARDS:
            settings.time_limit = seconds
            linear = self._linear - reward * (np.arange(self._size) < self._system.grid.size)
            found = clarabel.DefaultSolver(
                self._quadratic, linear, matrix, limits, cones + self._cones, settings
            ).solve()
            parts, on_ranges = np.split(np.array(found.z), ends), np.zeros(len(low))
            if not np.isfinite(found.z).all():
                break
            on_ranges[equal] = parts[1]
            on_ranges[under] += parts[2]
            on_ranges[over] -= parts[3]
            relaxed = self._proved(ranges, parts[0], on_ranges, parts[-3], np.array(found.x))
            seconds -= found.solve_time
            if relaxed.bound > -math.inf or seconds < found.solve_time:
                return relaxed
        return Relaxed(-math.inf)

    def _proved(
        self, ranges: Ranges, prices: Floats, on_ranges: Floats, on_discs: Floats, point: Floats
    ) -> Relaxed:
        """The least of the Lagrangian, over all true voltages and allowed outputs."""
        system, lifted, costs = self._system, self._lifted, self._costs
        network, on_flows = system.grid, on_discs[1::3] + 1j * on_discs[2::3]
        base, buses = network.base_mva, network.size
        weights = prices @ lifted.injection.real + on_ranges @ self._ranged
        weights -= (on_flows.conj() @ self._flows).real
        fixed = (ranges.low == ranges.high)[buses:]
        pressed = np.where(on_ranges > 0, ranges.high, np.where(on_ranges < 0, ranges.low, 0))
        rest = lifted.least(weights, fixed, ranges.low[buses:]) + prices @ network.buses.pd / base
        rest -= on_ranges @ pressed + np.abs(on_flows) @ self._ratings
        # A checked dispatch may be off by the flow's tolerance at a bus, and else by the check's.
        allowed, textbook = bus_tolerance(system), network.q_limits == "saadat"
        sizes = np.abs(np.r_[on_ranges[:buses], on_flows, 3 * prices[network.slack_bus]])
        rest -= np.abs(prices).sum() * (allowed if textbook else FLOW_TOLERANCE_MW) / base
        rest -= sizes.sum() * allowed / base
        paid = prices[self._unit_buses] / base
        if (
            rest
            > np.maximum(paid * costs.low, paid * costs.high).sum() + 1e-10 * np.abs(weights).sum()
        ):
            return Relaxed(math.inf)  # so multiples of these multipliers give any bound at all
        x, outputs = point[: lifted.size], point[lifted.size :][: len(paid)] * base
        bound = float(rest * self._scale + costs.least(paid * self._scale))
        return Relaxed(bound, outputs, self._ranged @ x)

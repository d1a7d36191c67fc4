"""A semidefinite relaxation of dispatch on an AC network, and a bound from its multipliers.

    minimise    sum_i f_i(P_i)
    subject to  Re S(W) = generation - load at each bus,   ranges of Im S(W) and of W_ii,
                the units' limits,   |flow(W)| <= rating,   W positive semidefinite

That is the relaxation of Lavaei and Low, "Zero Duality Gap in Optimal Power Flow Problem" (2012).
Clarabel solves it, but its value is not used. Any multipliers give a valid bound by weak duality,
as in Oustry, D'Ambrosio, Liberti and Ruiz, "Certified and Accurate SDP Bounds for the ACOPF
Problem" (2022). So the solver's tolerance, or its running out of time, can only weaken the bound.
"""

import math
from typing import Any, Generic, NamedTuple, TypeVar

import clarabel
import numpy as np
from scipy import sparse

from eldlab.arrays import Complexes, Floats
from eldlab.bounds.network.costs import Costs
from eldlab.bounds.network.lifted import Cliques, Lifted, interleaved
from eldlab.model.check import bus_tolerance
from eldlab.model.system import System
from eldlab.power_flow.grid import FLOW_TOLERANCE_MW

# A small reward for high voltages keeps the multipliers' Hermitian form strictly positive.
_REWARDS = (1e-7, 1e-5, 1e-3)
_REGULARISATION = 1e-6  # a complex block, made real, is degenerate
_ROUNDING = 1e-10  # of the weights in a proof of infeasibility
SLACK_TOLERANCES = 3  # the slack's balance may be off by this many times a bus's tolerance

T = TypeVar("T")


class Ranges(NamedTuple):
    """Per-unit limits on each bus's reactive injection, and then on each squared voltage."""

    low: Floats
    high: Floats

    @property
    def is_fixed(self) -> np.ndarray:
        return self.low == self.high

    @property
    def has_upper(self) -> np.ndarray:
        return ~self.is_fixed & (self.high < np.inf)

    @property
    def has_lower(self) -> np.ndarray:
        return ~self.is_fixed & (self.low > -np.inf)


class Relaxed(NamedTuple):
    """`bound` is infinite if no flow is within the ranges. `values` are ordered like them."""

    bound: float
    outputs: Floats | None = None
    values: Floats | None = None


class _Block(NamedTuple):
    """Constraints that `limits` - `rows` x the unknowns lie in some cone."""

    rows: Any
    limits: Floats


class _ByBlock(NamedTuple, Generic[T]):
    """The blocks of constraints, or their multipliers, in the order that Clarabel is given them."""

    # Equalities:
    balance: T
    fixed: T
    # Inequalities:
    upper: T
    lower: T
    output_limits: T
    cost_tangents: T
    # Cones:
    ratings: T
    semidefinite: T


class Relaxation:
    """The unknowns are x of `Lifted`, the outputs, and the costs that are not parabolas.

    `price` is a typical incremental cost, which scales the objective.
    """

    def __init__(self, system: System, costs: Costs, price: float, cliques: Cliques) -> None:
        self._system = system
        self._costs = costs
        self._price = price
        self._base = system.grid.base_mva
        self._lifted = Lifted(system.grid, cliques)
        self._first_output = self._lifted.size
        self._first_cost = self._first_output + len(system.online)
        self._size = self._first_cost + len(costs.envelopes)
        self._outputs = sparse.eye(len(system.online), self._size, self._first_output, format="csr")
        self._unit_buses = system.unit_buses[system.online]
        self._ranged = sparse.vstack(
            [self._lifted.injection.imag, self._lifted.squared_voltage], "csr"
        )
        ratings = system.grid.enforced_ratings_at_ends / self._base
        self._flows = self._lifted.flow[ratings < np.inf]
        self._ratings = ratings[ratings < np.inf]

        into_cones, self._clique_cones = self._lifted.cones()
        self._for_any_ranges = {
            "balance": self._constraint_balance(),
            "output_limits": self._constraint_output_limits(),
            "cost_tangents": self._constraint_cost_tangents(),
            "ratings": self._constraint_ratings(),
            "semidefinite": _Block(-self._widened(into_cones), np.zeros(into_cones.shape[0])),
        }

    def solve(self, ranges: Ranges, seconds: float) -> Relaxed:
        blocks = self._blocks(ranges)
        matrix = sparse.vstack([block.rows for block in blocks], "csc")
        matrix.eliminate_zeros()
        limits = np.concatenate([block.limits for block in blocks])
        ends = np.cumsum([len(block.limits) for block in blocks])
        for reward in _REWARDS:
            quadratic, linear = self._objective(reward)
            solution = clarabel.DefaultSolver(
                quadratic, linear, matrix, limits, self._cones(blocks), _settings(seconds)
            ).solve()
            if not np.isfinite(solution.z).all():
                break
            multipliers = _ByBlock(*np.split(np.array(solution.z), ends[:-1]))
            relaxed = self._proved(ranges, multipliers, np.array(solution.x))
            seconds -= solution.solve_time
            if relaxed.bound > -math.inf or seconds < solution.solve_time:
                return relaxed
        return Relaxed(-math.inf)

    def _objective(self, reward: float) -> tuple[Any, Floats]:
        """Its Hessian and its linear terms."""
        outputs = slice(self._first_output, self._first_cost)
        curvature = np.zeros(self._size)
        curvature[outputs] = 2 * self._base * self._costs.quadratic / self._price
        linear = np.zeros(self._size)
        linear[: self._system.grid.size] = -reward
        linear[outputs] = self._costs.linear / self._price
        linear[self._first_cost :] = 1
        return sparse.diags(curvature, format="csc"), linear

    def _blocks(self, ranges: Ranges) -> _ByBlock[_Block]:
        ranged = self._widened(self._ranged)
        return _ByBlock(
            fixed=_Block(ranged[ranges.is_fixed], ranges.low[ranges.is_fixed]),
            upper=_Block(ranged[ranges.has_upper], ranges.high[ranges.has_upper]),
            lower=_Block(-ranged[ranges.has_lower], -ranges.low[ranges.has_lower]),
            **self._for_any_ranges,
        )

    def _cones(self, blocks: _ByBlock[_Block]) -> list[Any]:
        equalities = (blocks.balance, blocks.fixed)
        inequalities = (blocks.upper, blocks.lower, blocks.output_limits, blocks.cost_tangents)
        return [
            clarabel.ZeroConeT(sum(len(block.limits) for block in equalities)),
            clarabel.NonnegativeConeT(sum(len(block.limits) for block in inequalities)),
            *[clarabel.SecondOrderConeT(3)] * len(self._ratings),
            *self._clique_cones,
        ]

    def _constraint_balance(self) -> _Block:
        """Each bus sends into the network its generation less its load."""
        network = self._system.grid
        supply = sparse.eye(network.size, format="csc")[:, self._unit_buses] @ self._outputs
        sent = self._widened(self._lifted.injection.real)
        return _Block(sent - supply, -network.buses.pd / self._base)

    def _constraint_output_limits(self) -> _Block:
        rows = sparse.vstack([self._outputs, -self._outputs])
        return _Block(rows, np.r_[self._costs.high, -self._costs.low] / self._base)

    def _constraint_cost_tangents(self) -> _Block:
        """Each cost that is not a parabola lies above the tangents to its convex envelope."""
        all_rows = [sparse.lil_matrix((0, self._size))]
        all_limits = [np.zeros(0)]
        for column, unit in enumerate(self._costs.envelopes, self._first_cost):
            slopes, intercepts = self._costs.tangents(unit)
            rows = sparse.lil_matrix((len(slopes), self._size))
            rows[:, self._first_output + unit] = slopes[:, None] / self._price
            rows[:, column] = -1
            all_rows.append(rows)
            all_limits.append(-intercepts / (self._price * self._base))
        return _Block(sparse.vstack(all_rows), np.concatenate(all_limits))

    def _constraint_ratings(self) -> _Block:
        """(rating, MW, Mvar) is in a second-order cone, at each end of each enforced branch."""
        discs = interleaved([0 * self._flows.real, self._flows.real, self._flows.imag])
        return _Block(-self._widened(discs), np.kron(self._ratings, [1, 0, 0]).astype(float))

    def _widened(self, rows: Any) -> Any:
        """Rows over x, as rows over all the unknowns."""
        rows = sparse.csr_matrix(rows, copy=True)
        rows.resize(rows.shape[0], self._size)
        return rows

    def _proved(self, ranges: Ranges, multipliers: _ByBlock[Floats], point: Floats) -> Relaxed:
        """The least of the Lagrangian, over all true voltages and allowed outputs."""
        network = self._system.grid
        prices = multipliers.balance
        on_ranges = np.zeros(len(ranges.low))
        on_ranges[ranges.is_fixed] = multipliers.fixed
        on_ranges[ranges.has_upper] += multipliers.upper
        on_ranges[ranges.has_lower] -= multipliers.lower
        _, on_mw, on_mvar = multipliers.ratings.reshape(-1, 3).T
        on_flows = on_mw + 1j * on_mvar

        weights = prices @ self._lifted.injection.real + on_ranges @ self._ranged
        weights -= (on_flows.conj() @ self._flows).real
        voltages = slice(network.size, None)
        least = self._lifted.least(weights, ranges.is_fixed[voltages], ranges.low[voltages])
        active_limits = np.select([on_ranges > 0, on_ranges < 0], [ranges.high, ranges.low])
        of_network = least + prices @ network.buses.pd / self._base
        of_network -= on_ranges @ active_limits + np.abs(on_flows) @ self._ratings
        of_network -= self._worth_of_tolerances(prices, on_ranges[: network.size], on_flows)

        paid = prices[self._unit_buses] / self._base
        most_paid = np.maximum(paid * self._costs.low, paid * self._costs.high).sum()
        if of_network > most_paid + _ROUNDING * np.abs(weights).sum():
            return Relaxed(math.inf)  # so multiples of these multipliers give any bound at all
        scale = self._price * self._base
        return Relaxed(
            bound=float(of_network * scale + self._costs.least(paid * scale)),
            outputs=point[self._first_output : self._first_cost] * self._base,
            values=self._ranged @ point[: self._first_output],
        )

    def _worth_of_tolerances(self, prices: Floats, on_mvar: Floats, on_flows: Complexes) -> float:
        """A feasible dispatch may miss by the flow's tolerance at a bus, else by the check's."""
        network = self._system.grid
        tolerance = bus_tolerance(self._system)
        mw_tolerance = tolerance if network.q_limits == "saadat" else FLOW_TOLERANCE_MW
        others = np.r_[on_mvar, on_flows, SLACK_TOLERANCES * prices[network.slack_bus]]
        worth = np.abs(prices).sum() * mw_tolerance + np.abs(others).sum() * tolerance
        return float(worth / self._base)


def _settings(seconds: float) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.chordal_decomposition_enable = False
    settings.presolve_enable = False
    settings.max_threads = 1
    settings.static_regularization_constant = _REGULARISATION
    settings.time_limit = seconds
    return settings

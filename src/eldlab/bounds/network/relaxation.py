"""A semidefinite relaxation of dispatch on an AC network, and a bound from its multipliers.

    minimise    sum_i f_i(P_i) + weight x voltage deviation
    subject to  Re S(W) = generation - load at each bus,   ranges of Im S(W) and of W_ii,
                the units' limits,   |flow(W)| <= rating,   W positive semidefinite,
                and in an optimal power flow the constraints of `lifted_controls.py`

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
from eldlab.bounds.network.lifted_controls import (
    Block,
    LiftedControls,
    Lines,
    lines_under_deviation,
)
from eldlab.bounds.network.region import Ranges, Region
from eldlab.model.check import bus_tolerance
from eldlab.model.objective import Objective
from eldlab.model.opf_check import most_voltage_deviation
from eldlab.model.system import System
from eldlab.power_flow.grid import FLOW_TOLERANCE_MW

# A small reward for unbounded voltages keeps the multipliers' Hermitian form strictly positive.
_REWARDS = (1e-7, 1e-5, 1e-3)
_REGULARISATION = 1e-6  # a complex block, made real, is degenerate
_ROUNDING = 1e-10  # of the weights in a proof of infeasibility
SLACK_TOLERANCES = 3  # the slack's balance may be off by this many times a bus's tolerance

T = TypeVar("T")


class RelaxedPoint(NamedTuple):
    """The relaxation's solution. `outputs` are MW, and the rest are per-unit, as in a `Region`.

    Here `mvar` includes the shunts. A tap's error is 0 where it acts as a true one would.
    """

    outputs: Floats
    mvar: Floats
    squared_voltage: Floats
    taps: Floats
    tap_errors: Floats


class Relaxed(NamedTuple):
    """`bound` is infinite if no flow is within the region."""

    bound: float
    point: RelaxedPoint | None = None


class _ByBlock(NamedTuple, Generic[T]):
    """The blocks of constraints, or their multipliers, in the order that Clarabel is given them."""

    # Equalities:
    balance: T
    fixed: T
    control_equalities: T
    # Inequalities:
    upper: T
    lower: T
    control_inequalities: T
    output_limits: T
    cost_tangents: T
    deviation_lines: T
    # Cones:
    ratings: T
    semidefinite: T


class Relaxation:
    """The unknowns are x of `Lifted`, the outputs, each cost that is no parabola, and each bus's
    voltage deviation if that counts.
    """

    def __init__(
        self, system: System, objective: Objective, costs: Costs, cliques: Cliques
    ) -> None:
        network = system.grid
        self._system = system
        self._base = network.base_mva
        self._price = typical_price(system, objective)  # which scales the objective
        self._deviation_weight = objective.voltage_deviation / (self._price * self._base)
        self._lifted = Lifted(network, cliques)
        self._controls = LiftedControls(system, self._lifted)
        self._lines = Lines(np.zeros(0, int), np.zeros(0), np.zeros(0))
        if objective.voltage_deviation:
            self._lines = lines_under_deviation(system)

        self._first_output = self._lifted.size
        self._first_cost = self._first_output + len(system.online)
        self._first_deviation = self._first_cost + len(costs.envelopes)
        self._size = self._first_deviation + len(np.unique(self._lines.bus))
        self._outputs = sparse.eye(len(system.online), self._size, self._first_output, format="csr")
        self._unit_buses = system.unit_buses[system.online]
        self._ranged = sparse.vstack(
            [self._lifted.injection.imag, self._lifted.squared_voltage], "csr"
        )
        ratings = network.enforced_ratings_at_ends / self._base
        self._flows = self._lifted.flow[ratings < np.inf]
        self._ratings = ratings[ratings < np.inf]

        into_cones, self._clique_cones = self._lifted.cones()
        self._for_any_region = {
            "balance": self._constraint_balance(),
            "control_equalities": self._on_x(self._controls.equalities()),
            "deviation_lines": self._constraint_deviation_lines(),
            "ratings": self._constraint_ratings(),
            "semidefinite": self._on_x(Block(-into_cones, np.zeros(into_cones.shape[0]))),
        }

    def solve(self, region: Region, seconds: float) -> Relaxed:
        blocks = self._blocks(region)
        matrix = sparse.vstack([block.rows for block in blocks], "csc")
        matrix.eliminate_zeros()
        limits = np.concatenate([block.limits for block in blocks])
        ends = np.cumsum([len(block.limits) for block in blocks])
        for reward in _REWARDS:
            quadratic, linear = self._objective(region, reward)
            solution = clarabel.DefaultSolver(
                quadratic, linear, matrix, limits, self._cones(blocks), _settings(seconds)
            ).solve()
            if not np.isfinite(solution.z).all():
                break
            multipliers = _ByBlock(*np.split(np.array(solution.z), ends[:-1]))
            bound = self._proved_bound(region, blocks, multipliers)
            if bound == math.inf:
                return Relaxed(bound)
            if bound > -math.inf:
                return Relaxed(bound, self._point(np.array(solution.x)))
            seconds -= solution.solve_time
            if seconds < solution.solve_time:
                break
        return Relaxed(-math.inf)

    def _objective(self, region: Region, reward: float) -> tuple[Any, Floats]:
        """Its Hessian and its linear terms."""
        costs = region.costs
        is_unbounded = self._controls.all_squared_voltages(region).high == np.inf
        outputs = slice(self._first_output, self._first_cost)
        curvature = np.zeros(self._size)
        curvature[outputs] = 2 * self._base * costs.quadratic / self._price
        linear = np.zeros(self._size)
        linear[np.flatnonzero(is_unbounded)] = -reward
        linear[outputs] = costs.linear / self._price
        linear[self._first_cost : self._first_deviation] = 1
        linear[self._first_deviation :] = self._deviation_weight
        return sparse.diags(curvature, format="csc"), linear

    def _ranges(self, region: Region) -> Ranges:
        """Of each bus's Mvar, and then of each squared voltage. Shunts have their own rows."""
        low = np.r_[region.mvar.low, region.squared_voltage.low]
        high = np.r_[region.mvar.high, region.squared_voltage.high]
        low[self._controls.shunt_buses] = -np.inf
        high[self._controls.shunt_buses] = np.inf
        return Ranges(low, high)

    def _blocks(self, region: Region) -> _ByBlock[Block]:
        ranges = self._ranges(region)
        ranged = self._widened(self._ranged)
        return _ByBlock(
            fixed=Block(ranged[ranges.is_fixed], ranges.low[ranges.is_fixed]),
            upper=Block(ranged[ranges.has_upper], ranges.high[ranges.has_upper]),
            lower=Block(-ranged[ranges.has_lower], -ranges.low[ranges.has_lower]),
            control_inequalities=self._on_x(self._controls.inequalities(region)),
            output_limits=self._constraint_output_limits(region.costs),
            cost_tangents=self._constraint_cost_tangents(region.costs),
            **self._for_any_region,
        )

    def _cones(self, blocks: _ByBlock[Block]) -> list[Any]:
        equalities = (blocks.balance, blocks.fixed, blocks.control_equalities)
        inequalities = (
            blocks.upper, blocks.lower, blocks.control_inequalities, blocks.output_limits,
            blocks.cost_tangents, blocks.deviation_lines,
        )  # fmt: skip
        return [
            clarabel.ZeroConeT(sum(len(block.limits) for block in equalities)),
            clarabel.NonnegativeConeT(sum(len(block.limits) for block in inequalities)),
            *[clarabel.SecondOrderConeT(3)] * len(self._ratings),
            *self._clique_cones,
        ]

    def _constraint_balance(self) -> Block:
        """Each bus sends into the network its generation less its load."""
        network = self._system.grid
        supply = sparse.eye(network.size, format="csc")[:, self._unit_buses] @ self._outputs
        sent = self._widened(self._lifted.injection.real)
        return Block(sent - supply, -network.buses.pd / self._base)

    def _constraint_output_limits(self, costs: Costs) -> Block:
        rows = sparse.vstack([self._outputs, -self._outputs])
        return Block(rows, np.r_[costs.high, -costs.low] / self._base)

    def _constraint_cost_tangents(self, costs: Costs) -> Block:
        """Each cost that is not a parabola lies above the tangents to its convex envelope."""
        all_rows = [sparse.lil_matrix((0, self._size))]
        all_limits = [np.zeros(0)]
        for column, (unit, tangents) in enumerate(costs.tangents.items(), self._first_cost):
            slopes, intercepts = tangents
            rows = sparse.lil_matrix((len(slopes), self._size))
            rows[:, self._first_output + unit] = slopes[:, None] / self._price
            rows[:, column] = -1
            all_rows.append(rows)
            all_limits.append(-intercepts / (self._price * self._base))
        return Block(sparse.vstack(all_rows), np.concatenate(all_limits))

    def _constraint_deviation_lines(self) -> Block:
        """Each load bus's voltage deviation lies above its lines."""
        lines = self._lines
        _, deviation = np.unique(lines.bus, return_inverse=True)
        rows = sparse.lil_matrix((len(lines.bus), self._size))
        each = np.arange(len(lines.bus))
        rows[each, lines.bus] = lines.slope
        rows[each, self._first_deviation + deviation] = -1
        return Block(rows.tocsr(), -lines.intercept)

    def _constraint_ratings(self) -> Block:
        """(rating, MW, Mvar) is in a second-order cone, at each end of each enforced branch."""
        discs = interleaved([0 * self._flows.real, self._flows.real, self._flows.imag])
        return self._on_x(Block(-discs, np.kron(self._ratings, [1, 0, 0]).astype(float)))

    def _on_x(self, block: Block) -> Block:
        return Block(self._widened(block.rows), block.limits)

    def _widened(self, rows: Any) -> Any:
        """Rows over x, as rows over all the unknowns."""
        rows = sparse.csr_matrix(rows, copy=True)
        rows.resize(rows.shape[0], self._size)
        return rows

    def _point(self, unknowns: Floats) -> RelaxedPoint:
        x = unknowns[: self._first_output]
        return RelaxedPoint(
            outputs=unknowns[self._first_output : self._first_cost] * self._base,
            mvar=self._lifted.injection.imag @ x,
            squared_voltage=self._lifted.squared_voltage @ x,
            taps=self._controls.taps_at(x),
            tap_errors=self._controls.tap_errors(x),
        )

    def _proved_bound(
        self, region: Region, blocks: _ByBlock[Block], multipliers: _ByBlock[Floats]
    ) -> float:
        """The least of the Lagrangian, over all true voltages and allowed outputs."""
        weights, constant = self._terms_of_network(region, multipliers)
        for block, on_block in (
            (blocks.control_equalities, multipliers.control_equalities),
            (blocks.control_inequalities, np.maximum(multipliers.control_inequalities, 0)),
            (blocks.deviation_lines, self._within_weight(multipliers.deviation_lines)),
        ):
            weights += (on_block @ block.rows)[: self._first_output]
            constant -= float(on_block @ block.limits)
        squares = self._controls.all_squared_voltages(region)
        of_network = self._lifted.least(weights, *squares) + constant

        costs = region.costs
        paid = multipliers.balance[self._unit_buses] / self._base
        most_if_feasible = np.maximum(paid * costs.low, paid * costs.high).sum()
        if self._deviation_weight:
            most_if_feasible += self._deviation_weight * most_voltage_deviation(self._system)
        if of_network > most_if_feasible + _ROUNDING * np.abs(weights).sum():
            return math.inf
        scale = self._price * self._base
        return float(of_network * scale + costs.least(paid * scale))

    def _terms_of_network(
        self, region: Region, multipliers: _ByBlock[Floats]
    ) -> tuple[Floats, float]:
        """The weights on x and the constant that the balance, the ranges and the ratings give."""
        network = self._system.grid
        ranges = self._ranges(region)
        prices = multipliers.balance
        on_ranges = np.zeros(len(ranges.low))
        on_ranges[ranges.is_fixed] = multipliers.fixed
        on_ranges[ranges.has_upper] += multipliers.upper
        on_ranges[ranges.has_lower] -= multipliers.lower
        _, on_mw, on_mvar = multipliers.ratings.reshape(-1, 3).T
        on_flows = on_mw + 1j * on_mvar

        weights = prices @ self._lifted.injection.real + on_ranges @ self._ranged
        weights -= (on_flows.conj() @ self._flows).real
        active_limits = np.select([on_ranges > 0, on_ranges < 0], [ranges.high, ranges.low])
        constant = prices @ network.buses.pd / self._base
        constant -= on_ranges @ active_limits + np.abs(on_flows) @ self._ratings
        constant -= self._worth_of_tolerances(prices, on_ranges[: network.size], on_flows)
        return weights, float(constant)

    def _within_weight(self, on_lines: Floats) -> Floats:
        """A bus's lines lie under its weighted deviation while their multipliers sum to no more."""
        on_lines = np.maximum(on_lines, 0)
        sums = np.bincount(self._lines.bus, on_lines)[self._lines.bus]
        return on_lines * self._deviation_weight / np.maximum(sums, self._deviation_weight)

    def _worth_of_tolerances(self, prices: Floats, on_mvar: Floats, on_flows: Complexes) -> float:
        """A feasible dispatch may miss by the flow's tolerance at a bus, else by the check's."""
        network = self._system.grid
        tolerance = bus_tolerance(self._system)
        mw_tolerance = tolerance if network.q_limits == "saadat" else FLOW_TOLERANCE_MW
        others = np.r_[on_mvar, on_flows, SLACK_TOLERANCES * prices[network.slack_bus]]
        worth = np.abs(prices).sum() * mw_tolerance + np.abs(others).sum() * tolerance
        return float(worth / self._base)


def typical_price(system: System, objective: Objective) -> float:
    """What one MW may change the objective by. One per-unit of voltage counts as one of power."""
    of_voltages = (objective.voltage_deviation + objective.l_index) / system.grid.base_mva
    price = objective.steepest_slope(system) + of_voltages
    return price or 1.0


def _settings(seconds: float) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.chordal_decomposition_enable = False
    settings.presolve_enable = False
    settings.max_threads = 1
    settings.static_regularization_constant = _REGULARISATION
    settings.time_limit = seconds
    return settings

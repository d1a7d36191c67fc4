"""Successive linear programming around a schedule: to reach feasibility, and to polish.

    minimise    costs_up . up + costs_down . down
    subject to  the ramps and limits at  schedule + up - down,
                delivered . (up - down) - error = lacking  in each period (the balance's tangent)

Where a move may cross a zone, a binary variable chooses its side. HiGHS solves the program. See
Nocedal and Wright, "Numerical Optimization" (2006), on linearised steps within a trust region.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from eldlab.arrays import Floats
from eldlab.bounds.horizon.constraints import KINK_MW, ScheduleConstraints, kinks
from eldlab.compiled.jit import kernel
from eldlab.engine.fleet import Fleet, build_fleet, unit_price
from eldlab.model.objective import Objective
from eldlab.model.units import Unit

_INFEASIBLE = 2  # linprog's status, which also covers an error in the model
_LEAST_SECONDS = 0.01
_ANY_SOLUTION = 1.0  # a relative gap that the first integer solution meets


class LinearStep(NamedTuple):
    """`schedule` is None if the program was not solved. `gain` is the fall in its objective."""

    schedule: Floats | None
    gain: float = 0.0
    looks_infeasible: bool = False


class _UpAndDown(NamedTuple):
    """One figure for raising each output, and one for lowering it."""

    up: Floats
    down: Floats

    def flat(self) -> Floats:
        return np.concatenate([self.up.ravel(), self.down.ravel()])


class _Zones(NamedTuple):
    """One entry for each zone in each period."""

    output: np.ndarray  # its position in the flat schedule
    start: Floats
    end: Floats


_NO_ZONES = _Zones(np.zeros(0, int), np.zeros(0), np.zeros(0))


class ScheduleLP:
    def __init__(self, constraints: ScheduleConstraints) -> None:
        self._constraints = constraints

    def nearest(self, schedule: Floats, seconds: float, relaxed: bool) -> LinearStep:
        """The least moves that meet the demand by the loss's tangent, and avoid the zones.

        `relaxed` allows for any error of that tangent.
        """
        room = self._room(schedule)
        error = np.zeros((len(schedule), 2))
        if relaxed:
            least, most = self._constraints.loss_curvature
            squares = np.maximum(room.up, room.down) ** 2
            error = np.column_stack([least * squares.sum(axis=1), squares @ most])
        costs = _UpAndDown(np.ones(schedule.shape), np.ones(schedule.shape))
        return self._solve(schedule, costs, room, error, self._zones(), seconds)

    def cheapest(
        self, schedule: Floats, objective: Objective, radius: float, seconds: float
    ) -> LinearStep:
        """The best moves of at most `radius` MW, by chords that stop at the next kink."""
        up, down = np.clip(self._room(schedule), 0, radius)
        for k, unit in enumerate(self._constraints.units):
            to_kinks = _room_to_kinks(unit, schedule[:, k])
            up[:, k] = np.minimum(up[:, k], to_kinks.up)
            down[:, k] = np.minimum(down[:, k], to_kinks.down)
        room = _UpAndDown(up, down)
        slopes = self._chords(schedule, objective, room)
        no_error = np.zeros((len(schedule), 2))
        return self._solve(schedule, slopes, room, no_error, _NO_ZONES, seconds)

    def _room(self, schedule: Floats) -> _UpAndDown:
        return _UpAndDown(self._constraints.high - schedule, schedule - self._constraints.low)

    def _chords(self, schedule: Floats, objective: Objective, room: _UpAndDown) -> _UpAndDown:
        """What each move adds to the objective per hour, for each MW."""
        fleet = build_fleet(self._constraints.units, objective)

        def values_at(outputs: Floats) -> Floats:
            values = np.empty(outputs.shape)
            price_outputs(fleet, np.ascontiguousarray(outputs), values)
            return values + objective.loss * outputs  # loss is generation less a constant

        here = values_at(schedule)
        up = (values_at(schedule + room.up) - here) / np.maximum(room.up, KINK_MW)
        down = (values_at(schedule - room.down) - here) / np.maximum(room.down, KINK_MW)
        # Where the cost is concave, a move up and down at once would seem to gain.
        can_do_both = (room.up > 0) & (room.down > 0)
        false_gain = np.where(can_do_both, np.maximum(-(up + down), 0), 0)
        return _UpAndDown(up + false_gain / 2, down + false_gain / 2)

    def _zones(self) -> _Zones:
        units = self._constraints.units
        periods = len(self._constraints.demands)
        columns = [k for k, unit in enumerate(units) for _ in unit.zones]
        zones = [zone for unit in units for zone in unit.zones]
        period_starts = len(units) * np.arange(periods)
        return _Zones(
            output=np.add.outer(period_starts, np.array(columns, int)).ravel(),
            start=np.tile([float(start) for start, _ in zones], periods),
            end=np.tile([float(end) for _, end in zones], periods),
        )

    def _solve(
        self,
        schedule: Floats,
        costs: _UpAndDown,
        room: _UpAndDown,
        error: Floats,
        zones: _Zones,
        seconds: float,
    ) -> LinearStep:
        """The unknowns are the moves up, the moves down, the tangent's errors and the zones' sides.

        `error` has the range of each period's.
        """
        periods = len(schedule)
        moves = 2 * schedule.size
        sides = len(zones.output)
        inequalities, limits = self._ramps_and_zones(schedule, zones)
        delivered, lacking = self._constraints.tangent(schedule)
        balance = self._constraints.sums_by_period(delivered)
        equalities = sparse.hstack(
            [balance, -balance, -sparse.eye(periods), _zeros(periods, sides)]
        )
        lower = np.r_[np.zeros(moves), error[:, 0], np.zeros(sides)]
        upper = np.r_[np.maximum(room.flat(), 0), error[:, 1], np.ones(sides)]
        is_side = np.arange(len(upper)) >= moves + periods
        scale = np.abs(costs.flat()).max() or 1.0
        solution = linprog(
            np.r_[costs.flat() / scale, np.zeros(periods + sides)],
            A_ub=inequalities,
            b_ub=limits,
            A_eq=equalities,
            b_eq=lacking,
            bounds=np.column_stack([lower, upper]),
            integrality=is_side if sides else None,
            options={"time_limit": max(seconds, _LEAST_SECONDS), "mip_rel_gap": _ANY_SOLUTION},
        )
        if solution.x is None:
            return LinearStep(None, looks_infeasible=solution.status == _INFEASIBLE)
        up, down = solution.x[:moves].reshape(2, *schedule.shape)
        return LinearStep(schedule + up - down, gain=-solution.fun * scale)

    def _ramps_and_zones(self, schedule: Floats, zones: _Zones) -> tuple[sparse.spmatrix, Floats]:
        """Rows over all the unknowns, and their upper limits.

        With side 0 an output is at most its zone's start, and with side 1 at least its end.
        """
        constraints = self._constraints
        start_to_high = constraints.high.ravel()[zones.output] - zones.start
        low_to_end = zones.end - constraints.low.ravel()[zones.output]
        zoned = sparse.eye(schedule.size, format="csr")[zones.output]
        on_outputs = sparse.vstack([constraints.ramps, zoned, -zoned])
        on_errors = _zeros(on_outputs.shape[0], len(schedule))
        on_sides = sparse.vstack(
            [
                _zeros(len(constraints.ramp_limits), len(zones.output)),
                sparse.diags(-start_to_high),
                sparse.diags(low_to_end),
            ]
        )
        limits = np.r_[constraints.ramp_limits, zones.start, low_to_end - zones.end]
        rows = sparse.hstack([on_outputs, -on_outputs, on_errors, on_sides])
        return rows, limits - on_outputs @ schedule.ravel()


def _zeros(rows: int, columns: int) -> sparse.csr_matrix:
    return sparse.csr_matrix((rows, columns))


def _room_to_kinks(unit: Unit, mw: Floats) -> _UpAndDown:
    """MW from each output to the next kink. It is 0 where a zone lies between."""
    edges = np.r_[-np.inf, kinks(unit), np.inf]

    def room_to(edge: Floats) -> Floats:
        room = np.abs(edge - mw)
        midway = (mw + edge) / 2
        for start, end in unit.zones:
            room[(start < midway) & (midway < end)] = 0
        return room

    above = edges[np.searchsorted(edges, mw + KINK_MW)]
    below = edges[np.searchsorted(edges, mw - KINK_MW) - 1]
    return _UpAndDown(room_to(above), room_to(below))


@kernel
def price_outputs(fleet: Fleet, schedule: Floats, values: Floats) -> None:
    for t in range(schedule.shape[0]):
        for unit in range(schedule.shape[1]):
            values[t, unit] = unit_price(fleet, unit, schedule[t, unit])

"""Linear programs around a schedule, by HiGHS: to reach feasibility, and to polish."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from eldlab.arrays import Floats
from eldlab.engine.fleet import build_fleet
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.model.units import Unit

KINK_MW = 1e-7  # an output this near a kink is on it


def kinks(unit: Unit) -> Floats:
    """The outputs at which its cost is not smooth: limits, zone edges, fuels and valve points."""
    found = list(np.ravel(unit.intervals))
    for curve, low, high in unit.spans():
        step = np.pi / abs(curve.f) if curve.has_valve_points else np.inf
        first = curve.start + np.ceil((low - curve.start) / step) * step if step < np.inf else low
        found += [low, *np.arange(first, high, min(step, high - low + 1))]
    return np.unique([mw for mw in found if any(a <= mw <= b for a, b in unit.intervals)])


class Moves:
    """The constraints on moving each output of a schedule up or down."""

    def __init__(self, system: System, periods: int | None = None) -> None:
        self.system, self.demands = system, np.array(system.demands[:periods])
        self.units = [system.later_units[k] for k in system.online]
        self.loss = system.loss and system.loss.restricted(system.online)
        count, size = len(self.demands), len(self.units)
        self.low = np.tile([float(unit.lowest) for unit in self.units], (count, 1))
        self.high = np.tile([float(unit.highest) for unit in self.units], (count, 1))
        first = [system.first_units[k] for k in system.online]
        self.low[0], self.high[0] = np.array([(unit.lowest, unit.highest) for unit in first]).T
        steps = sparse.kron(
            sparse.eye(count - 1, count, 1) - sparse.eye(count - 1, count), sparse.eye(size)
        )
        limits = np.tile(
            [(unit.ramp_up, unit.ramp_down) for unit in self.units], (count - 1, 1)
        ).T.ravel()
        self.ramps = sparse.vstack([steps, -steps], "csr")[np.isfinite(limits)]
        self.ramp_limits = limits[np.isfinite(limits)]

    def evenly_loaded(self) -> Floats:
        """Every unit at the same share of its range, which leaves out the losses and the ramps."""
        span = self.high - self.low
        share = (self.demands - self.low.sum(axis=1)) / np.maximum(span.sum(axis=1), 1e-9)
        return self.low + np.clip(share, 0, 1)[:, None] * span

    def between_zones(self, schedule: Floats) -> tuple[Floats, Floats]:
        """The ends of the allowed interval that each output is in, or is nearest to."""
        low, high = self.low.copy(), self.high.copy()
        for k, unit in enumerate(self.units):
            for (_, start), (end, _) in pairwise(unit.intervals):
                above = schedule[:, k] > (start + end) / 2
                low[above, k] = np.maximum(low[above, k], end)
                high[~above, k] = np.minimum(high[~above, k], start)
        return low, high

    def tangent(self, schedule: Floats) -> tuple[Floats, Floats]:
        """What each output's next MW delivers, and what each period lacks."""
        lacking = self.demands - schedule.sum(axis=1)
        if not self.loss:
            return np.ones(schedule.shape), lacking
        half = schedule @ self.loss.b
        lost = ((half + self.loss.b0) * schedule).sum(axis=1) + self.loss.b00
        return 1 - 2 * half - self.loss.b0, lacking + lost

    def sums_by_period(self, weights: Floats) -> sparse.csr_matrix:
        """The matrix that takes a flat schedule to each period's weighted sum of outputs."""
        periods, units = weights.shape
        starts = units * np.arange(periods + 1)
        return sparse.csr_matrix((weights.ravel(), np.arange(weights.size), starts))

    @cached_property
    def curvatures(self) -> tuple[float, Floats]:
        """For any step d, d'Bd lies between the first and the second, times d squared, summed."""
        if not self.loss:
            return 0.0, np.zeros(len(self.units))
        b = self.loss.b
        return min(np.linalg.eigvalsh(b)[0] - 1e-12 * np.abs(b).max(), 0.0), np.abs(b).sum(axis=1)

    def least_bends(self, prices: Floats) -> Floats:
        """For any step d, a period's price x d'Bd is at least the sum of these times d^2."""
        least, most = self.curvatures
        return prices[:, None] * np.where(prices[:, None] > 0, least, most)

    def ramp_room(self, schedule: Floats) -> Floats:
        """The MW by which each ramp constraint holds; negative where it is broken."""
        return self.ramp_limits - self.ramps @ schedule.ravel()

    def nearest(self, schedule: Floats, seconds: float, relaxed: bool) -> Any:
        """The least moves that meet the demand by the loss's tangent, and avoid the zones.

        `relaxed` allows for any error of that tangent.
        """
        room = np.array([self.high - schedule, schedule - self.low])
        least, most = self.curvatures
        squares = room.max(axis=0) ** 2 * relaxed
        error = least * squares.sum(axis=1), squares @ most
        return self._solve(schedule, np.ones(room.shape), room, seconds, error)

    def cheapest(
        self, schedule: Floats, objective: Objective, radius: float, seconds: float
    ) -> Any:
        """The best moves of at most `radius` MW, by chords that stop at the next kink."""
        room = np.clip([self.high - schedule, schedule - self.low], 0, radius)
        for k, unit in enumerate(self.units):
            mw, edges = schedule[:, k], np.r_[-np.inf, kinks(unit), np.inf]
            ahead = (
                edges[np.searchsorted(edges, mw + KINK_MW)],
                edges[np.searchsorted(edges, mw - KINK_MW) - 1],
            )
            for own, edge in zip(room, ahead, strict=True):
                own[:, k] = np.minimum(own[:, k], np.abs(edge - mw))
                for low, high in unit.zones:
                    own[(low < (mw + edge) / 2) & ((mw + edge) / 2 < high), k] = 0
        here, up, down = (
            self._values(objective, mw) for mw in (schedule, schedule + room[0], schedule - room[1])
        )
        slopes = np.array([up - here, down - here]) / np.maximum(room, KINK_MW)
        # Where the cost is concave, a move up and down at once would seem to gain.
        slopes -= np.minimum(slopes.sum(axis=0), 0) / 2 * (room.min(axis=0) > 0)
        return self._solve(schedule, slopes, room, seconds, None)

    def _values(self, objective: Objective, schedule: Floats) -> Floats:
        """Each output's share of the objective per hour. Loss is generation less a constant."""
        fleet = build_fleet(self.units, objective)
        curve = np.tile(fleet.curve_first[:-1], (len(schedule), 1))
        for k in np.flatnonzero(np.diff(fleet.curve_first) > 1):
            starts = fleet.start[fleet.curve_first[k] + 1 : fleet.curve_first[k + 1]]
            curve[:, k] += np.searchsorted(starts, schedule[:, k])
        angle = np.pi * fleet.half_turns_per_mw[curve] * (schedule - fleet.start[curve])
        smooth = (
            fleet.c0[curve]
            + (fleet.c1[curve] + objective.loss + fleet.c2[curve] * schedule) * schedule
        )
        growth = fleet.eta * np.exp(fleet.delta * schedule) if len(fleet.eta) else 0
        return smooth + fleet.ripple[curve] * np.abs(np.sin(angle)) + growth

    def _solve(
        self,
        schedule: Floats,
        costs: Floats,
        room: Floats,
        seconds: float,
        error: tuple[Floats, Floats] | None,
    ) -> Any:
        """The unknowns are the moves up, the moves down, the tangent's errors and the zones' sides.

        Without `error`, no move can reach a zone. The result's `schedule` is set if it succeeds.
        """
        (count, size), flat = schedule.shape, schedule.ravel()
        delivered, lacking = self.tangent(schedule)
        zones = np.array(
            [(k, *z) for k, u in enumerate(self.units) for z in u.zones if error]
        ).reshape(-1, 3)
        output = (np.arange(count)[:, None] * size + zones[:, 0].astype(int)).ravel()
        below, above = np.tile(zones[:, 1:], (count, 1)).T
        picked = sparse.eye(flat.size, format="csr")[output]
        up_to, down_to = self.high.ravel()[output] - below, above - self.low.ravel()[output]
        rows = sparse.vstack([self.ramps, picked, -picked])
        limits = np.r_[self.ramp_limits, below, down_to - above] - rows @ flat
        sides = sparse.vstack(
            [
                sparse.csr_matrix((len(self.ramp_limits), len(output))),
                sparse.diags(-up_to),
                sparse.diags(down_to),
            ]
        )
        balance = self.sums_by_period(delivered)
        lowest, highest = error or (np.zeros(count), np.zeros(count))
        upper = np.r_[np.maximum(room.ravel(), 0), highest, np.ones(len(output))]
        lower = np.r_[np.zeros(2 * flat.size), lowest, np.zeros(len(output))]
        scale = np.abs(costs).max() or 1.0
        found = linprog(
            np.r_[costs.ravel() / scale, np.zeros(count + len(output))],
            sparse.hstack([rows, -rows, sparse.csr_matrix((rows.shape[0], count)), sides]),
            limits,
            sparse.hstack(
                [balance, -balance, -sparse.eye(count), sparse.csr_matrix((count, len(output)))]
            ),
            lacking,
            np.c_[lower, upper],
            integrality=(np.arange(len(upper)) >= len(upper) - len(output))
            if len(output)
            else None,
            options={"time_limit": max(seconds, 0.01), "mip_rel_gap": 1.0},
        )
        found.schedule = None
        if found.x is not None:
            up, down = found.x[: 2 * flat.size].reshape(2, count, size)
            found.schedule, found.scale = schedule + up - down, scale
        return found

"""The constraints of dynamic economic dispatch, as arrays with a row for each period.

    sum_i P[t,i] = demand[t] + loss(P[t]),    R P <= r (the ramps),    low <= P <= high

A schedule here has a column for each unit in service. R acts on it flattened, period after period.
"""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eldlab.arrays import Floats
from eldlab.bounds.loss_curvature import CurvatureLimits, curvature_limits
from eldlab.model.system import System
from eldlab.model.units import Unit

KINK_MW = 1e-7  # an output this near a kink is on it


def kinks(unit: Unit) -> Floats:
    """The outputs at which its cost is not smooth: limits, zone edges, fuels and valve points."""
    outputs = list(np.ravel(unit.intervals))
    for curve, low, high in unit.spans():
        outputs.append(low)
        if curve.has_valve_points:
            period = np.pi / abs(curve.f)
            first = curve.start + np.ceil((low - curve.start) / period) * period
            outputs.extend(np.arange(first, high, period))
    allowed = [mw for mw in outputs if any(low <= mw <= high for low, high in unit.intervals)]
    return np.unique(allowed)


class Tangent(NamedTuple):
    """The balance to first order, at some schedule."""

    delivered: Floats  # of each output's next MW
    lacking: Floats  # MW, in each period


class ScheduleConstraints:
    def __init__(self, system: System) -> None:
        self.system = system
        self.demands = np.array(system.demands)
        self.units = [system.later_units[k] for k in system.online]
        self.loss = system.loss.restricted(system.online) if system.loss else None
        periods = len(self.demands)

        self.low = np.tile([float(unit.lowest) for unit in self.units], (periods, 1))
        self.high = np.tile([float(unit.highest) for unit in self.units], (periods, 1))
        self.low[0] = [system.first_units[k].lowest for k in system.online]
        self.high[0] = [system.first_units[k].highest for k in system.online]

        next_less_this = sparse.eye(periods - 1, periods, 1) - sparse.eye(periods - 1, periods)
        rises = sparse.kron(next_less_this, sparse.eye(len(self.units)))
        most_rise = np.tile([unit.ramp_up for unit in self.units], periods - 1)
        most_fall = np.tile([unit.ramp_down for unit in self.units], periods - 1)
        limits = np.concatenate([most_rise, most_fall])
        self.ramps = sparse.vstack([rises, -rises], "csr")[np.isfinite(limits)]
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

    def tangent(self, schedule: Floats) -> Tangent:
        lacking = self.demands - schedule.sum(axis=1)
        if not self.loss:
            return Tangent(np.ones(schedule.shape), lacking)
        half_gradient = schedule @ self.loss.b
        lost = ((half_gradient + self.loss.b0) * schedule).sum(axis=1) + self.loss.b00
        return Tangent(1 - 2 * half_gradient - self.loss.b0, lacking + lost)

    def sums_by_period(self, weights: Floats) -> sparse.csr_matrix:
        """The matrix that takes a flat schedule to each period's weighted sum of outputs."""
        periods, units = weights.shape
        starts = units * np.arange(periods + 1)
        return sparse.csr_matrix((weights.ravel(), np.arange(weights.size), starts))

    @cached_property
    def loss_curvature(self) -> CurvatureLimits:
        if not self.loss:
            return CurvatureLimits(0.0, np.zeros(len(self.units)))
        return curvature_limits(self.loss.b)

    def least_curvatures(self, prices: Floats) -> Floats:
        """For any step d, a period's price x d'Bd is at least the sum of these times d^2."""
        least, most = self.loss_curvature
        return prices[:, None] * np.where(prices[:, None] > 0, least, most)

    def ramp_room(self, schedule: Floats) -> Floats:
        """The MW by which each ramp constraint holds; negative where it is broken."""
        return self.ramp_limits - self.ramps @ schedule.ravel()

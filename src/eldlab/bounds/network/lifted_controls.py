"""What an optimal power flow adds to the relaxation. All of it is linear in W = V V*.

A tap t leads from the bus f to an inner bus k, with V_k = V_f / t. With 1/t between a and b,

    Im W_fk = 0,    (a + b) W_fk - W_kk - a b W_ff >= 0

A shunt injects its susceptance times W_ii. The angle across a branch is that of its entry of W.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from eldlab.arrays import Floats
from eldlab.bounds.network.lifted import Lifted
from eldlab.bounds.network.region import Ranges, Region
from eldlab.model.controls import only, places_of
from eldlab.model.network import VOLTAGE_TOLERANCE
from eldlab.model.opf_check import ANGLE_TOLERANCE_DEGREES, MVAR_TOLERANCE
from eldlab.model.system import System, load_buses

_HALF_TURN = 180  # degrees: a wider range of angles is not convex, and is left out
_TANGENT_VOLTAGES = (1.0, 0.995, 0.99, 0.98, 0.97, 0.96, 0.95, 0.925, 0.9)


class Block(NamedTuple):
    """Constraints that `limits` - `rows` x the unknowns lie in some cone."""

    rows: Any
    limits: Floats


class Lines(NamedTuple):
    """Each lies under |V - 1| at its bus: intercept + slope x W_ii."""

    bus: np.ndarray
    intercept: Floats
    slope: Floats


class LiftedControls:
    """Its constraints are on x of `Lifted`. A network without controls has none."""

    def __init__(self, system: System, lifted: Lifted) -> None:
        self._system = system
        self._lifted = lifted
        network = system.grid
        self.shunt_buses = places_of("shunt", system.controls)
        self._tap_buses = network.branches.start[places_of("tap", system.controls)]
        inner_buses = np.arange(network.size, lifted.buses)
        self._before_tap = lifted.entries(self._tap_buses, self._tap_buses).real
        self._across_tap = lifted.entries(self._tap_buses, inner_buses)
        self._after_tap = lifted.entries(inner_buses, inner_buses).real

    def equalities(self) -> Block:
        """A tap does not turn the voltage."""
        return Block(self._across_tap.imag, np.zeros(len(self._tap_buses)))

    def inequalities(self, region: Region) -> Block:
        blocks = [
            self._constraint_taps(region.taps),
            self._constraint_shunts(region.mvar),
            self._constraint_angles(),
        ]
        rows = sparse.vstack([block.rows for block in blocks], "csr")
        return Block(rows, np.concatenate([block.limits for block in blocks]))

    def _constraint_taps(self, taps: Ranges) -> Block:
        a = 1 / taps.high
        b = 1 / taps.low
        rows = self._after_tap + _scaled(a * b, self._before_tap)
        rows -= _scaled(a + b, self._across_tap.real)
        return Block(rows, np.zeros(len(a)))

    def _constraint_shunts(self, mvar: Ranges) -> Block:
        """Some susceptance within its limits leaves the rest of the bus's Mvar within theirs."""
        base = self._system.grid.base_mva
        shunts = only("shunt", self._system.controls)
        injected = self._lifted.injection.imag[self.shunt_buses]
        squared = self._lifted.squared_voltage[self.shunt_buses]
        least_rest = injected - _scaled([shunt.high / base for shunt in shunts], squared)
        most_rest = injected - _scaled([shunt.low / base for shunt in shunts], squared)
        rows = sparse.vstack([least_rest, -most_rest], "csr")
        limits = np.r_[mvar.high[self.shunt_buses], -mvar.low[self.shunt_buses]]
        is_limited = limits < np.inf
        return Block(rows[is_limited], limits[is_limited] + MVAR_TOLERANCE / base)

    def _constraint_angles(self) -> Block:
        low, high = self._system.grid.angle_ranges
        low = low - ANGLE_TOLERANCE_DEGREES
        high = high + ANGLE_TOLERANCE_DEGREES
        is_convex = high - low <= _HALF_TURN
        across = self._lifted.across[is_convex]
        above_high = _scaled(np.exp(-1j * np.radians(high[is_convex])), across).imag
        above_low = _scaled(np.exp(-1j * np.radians(low[is_convex])), across).imag
        rows = sparse.vstack([above_high, -above_low])
        return Block(rows, np.zeros(rows.shape[0]))

    def all_squared_voltages(self, region: Region) -> Ranges:
        """The ranges at the network's buses, and then those that follow at the inner ones."""
        low, high = region.squared_voltage
        return Ranges(
            low=np.r_[low, low[self._tap_buses] / region.taps.high**2],
            high=np.r_[high, high[self._tap_buses] / region.taps.low**2],
        )

    def taps_at(self, x: Floats) -> Floats:
        return np.sqrt(np.abs(self._before_tap @ x / (self._after_tap @ x)))

    def tap_errors(self, x: Floats) -> Floats:
        """W_ff W_kk - W_fk^2, which is 0 for true voltages."""
        return (self._before_tap @ x) * (self._after_tap @ x) - (self._across_tap.real @ x) ** 2


def lines_under_deviation(system: System) -> Lines:
    """Below 1, tangents of 1 - sqrt(W). Above 1, the chord of sqrt(W) - 1 up to the bus's limit."""
    _, vmax = system.grid.voltage_ranges
    lines = []
    for bus in np.flatnonzero(load_buses(system)).tolist():
        for voltage in _TANGENT_VOLTAGES:
            lines.append((bus, 1 - voltage / 2, -1 / (2 * voltage)))
        slope = 1 / (max(vmax[bus], 1) + 1 + VOLTAGE_TOLERANCE)
        lines.append((bus, -slope, slope))
    bus, intercept, slope = np.reshape(lines, (-1, 3)).T
    return Lines(bus.astype(int), intercept, slope)


def _scaled(factors: Any, rows: Any) -> Any:
    return rows.multiply(np.reshape(factors, (-1, 1))).tocsr()

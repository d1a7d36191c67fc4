"""What one node of a network's branch and bound allows, and what the first node does."""

from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.network.costs import Costs
from eldlab.model.controls import only, places_of
from eldlab.model.network import PV, VOLTAGE_TOLERANCE
from eldlab.model.opf_check import mvar_ranges
from eldlab.model.system import System, load_buses

_TEXTBOOK_DRIFT = 0.05 + 1e-9  # five nudges of a set point


class Ranges(NamedTuple):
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

    def narrowed(self, position: int, low: float, high: float) -> "Ranges":
        narrowed = Ranges(self.low.copy(), self.high.copy())
        narrowed.low[position] = low
        narrowed.high[position] = high
        return narrowed


class Region(NamedTuple):
    """Per-unit. `mvar` is what each bus injects, apart from a shunt that is a control.

    `taps` are for those that are controls, and `costs` hold the ranges of the outputs.
    """

    mvar: Ranges
    squared_voltage: Ranges
    taps: Ranges
    costs: Costs


def whole_region(system: System, costs: Costs) -> Region:
    if system.controls:
        generated, voltage = _limits_of_optimal_power_flow(system)
    else:
        generated, voltage = _limits_at_given_set_points(system)
    network = system.grid
    is_load = load_buses(system)

    def injected(limit: Floats) -> Floats:
        mvar = np.where(is_load, system.bus_generation.qg, limit)
        return (mvar + network.buses.q_injected - network.buses.qd) / network.base_mva

    taps = only("tap", system.controls)
    return Region(
        mvar=Ranges(injected(generated.low), injected(generated.high)),
        squared_voltage=Ranges(voltage.low**2, voltage.high**2),
        taps=Ranges(np.array([tap.low for tap in taps]), np.array([tap.high for tap in taps])),
        costs=costs,
    )


def _limits_at_given_set_points(system: System) -> tuple[Ranges, Ranges]:
    """Of each bus's generated Mvar, and of its voltage."""
    network = system.grid
    generation = system.bus_generation
    has_limit = np.isfinite(generation.qmin) | np.isfinite(generation.qmax)
    is_limited = (generation.kind == PV) & has_limit
    may_switch = is_limited & (network.q_limits == "switch")
    generated = Ranges(
        low=np.where(may_switch, generation.qmin, -np.inf),
        high=np.where(may_switch, generation.qmax, np.inf),
    )
    drift = np.where(is_limited & (network.q_limits == "saadat"), _TEXTBOOK_DRIFT, 0.0)
    voltage_is_free = load_buses(system) | may_switch
    voltage = Ranges(
        low=np.where(voltage_is_free, 0, network.buses.vm - drift),
        high=np.where(voltage_is_free, np.inf, network.buses.vm + drift),
    )
    return generated, voltage


def _limits_of_optimal_power_flow(system: System) -> tuple[Ranges, Ranges]:
    """The same. The voltages' ranges are widened by the check's tolerance."""
    network = system.grid
    vmin, vmax = network.voltage_ranges
    voltage_is_free = load_buses(system)
    voltage_is_free[places_of("set_point", system.controls)] = True
    voltage = Ranges(
        low=np.where(voltage_is_free, np.maximum(vmin - VOLTAGE_TOLERANCE, 0), network.buses.vm),
        high=np.where(voltage_is_free, vmax + VOLTAGE_TOLERANCE, network.buses.vm),
    )
    return Ranges(*mvar_ranges(system)), voltage

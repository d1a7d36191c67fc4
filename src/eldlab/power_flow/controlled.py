"""The power flow of an optimal power flow, whose set points, shunts and taps change each time."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.compiled.jit import kernel
from eldlab.compiled.struct import ComplexVector, Indices, Struct
from eldlab.model.controls import by_name, places_of
from eldlab.model.network import Network
from eldlab.model.system import System, settings_of, with_controls_fixed
from eldlab.power_flow.grid import Flow, PowerFlow
from eldlab.power_flow.newton import Grid

# The reference's factors are for other taps, so new ones soon pay for themselves.
_REFACTORISE_ABOVE = 0.01


class Adjustments(Struct):
    """Where the controls enter a `Grid`. An entry is a position in its admittances."""

    set_point_bus: Indices
    direction: ComplexVector  # of its voltage in the data
    shunt_entry: Indices
    # For each tap, its branch's entries and their admittances at a ratio of 1:
    from_from_entry: Indices
    from_to_entry: Indices
    to_from_entry: Indices
    from_from: ComplexVector
    from_to: ComplexVector
    to_from: ComplexVector
    # The entries that some control changes, and their values without the controls' parts:
    changed_entry: Indices
    unchanged_part: ComplexVector


@kernel
def adjust(grid: Grid, adjustments: Adjustments, settings: Floats) -> None:
    """`settings` are a point after its outputs: the set points, the shunts, and the taps."""
    first_shunt = len(adjustments.set_point_bus)
    first_tap = first_shunt + len(adjustments.shunt_entry)
    for k in range(first_shunt):
        bus = adjustments.set_point_bus[k]
        grid.cold.magnitude[bus] = settings[k]
        grid.cold.voltage[bus] = settings[k] * adjustments.direction[k]
    for k in range(len(adjustments.changed_entry)):
        grid.admittance[adjustments.changed_entry[k]] = adjustments.unchanged_part[k]
    for k in range(len(adjustments.shunt_entry)):
        grid.admittance[adjustments.shunt_entry[k]] += 1j * (
            settings[first_shunt + k] / grid.base_mva
        )
    for k in range(len(adjustments.from_from)):
        inverse = 1 / settings[first_tap + k]
        grid.admittance[adjustments.from_from_entry[k]] += adjustments.from_from[k] * inverse**2
        grid.admittance[adjustments.from_to_entry[k]] += adjustments.from_to[k] * inverse
        grid.admittance[adjustments.to_from_entry[k]] += adjustments.to_from[k] * inverse


class ControlledFlow:
    """It has scratch space, so each thread needs its own.

    `reference_point` is the point at which `flow` found the solution that every solve begins at.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.flow = PowerFlow(_as_stated(system))
        self.flow.grid.refactorise_above = _REFACTORISE_ABOVE
        self.adjustments = _build_adjustments(system)
        self.reference_point = np.r_[self.flow.reference_point, _stated_settings(system)]

    def refine(self) -> None:
        """As `PowerFlow.refine`, before any other point is solved."""
        self.flow.refine(self.flow.reference_point)

    def solve(self, point: Floats) -> Flow | None:
        """The flow at these controls, or None if it does not converge."""
        outputs, settings = np.split(np.array(point, dtype=float), [len(self.system.free)])
        adjust(self.flow.grid, self.adjustments, settings)
        return self.flow.solve(outputs)


def _stated_settings(system: System) -> Floats:
    """The set points, shunts and taps of the data, within their limits."""
    return np.array([system.grid.stated_value(control) for control in settings_of(system)])


@lru_cache(maxsize=4)
def _as_stated(system: System) -> System:
    return with_controls_fixed(system, by_name(settings_of(system), _stated_settings(system)))


def _build_adjustments(system: System) -> Adjustments:
    network = system.grid
    set_point_buses = places_of("set_point", system.controls)
    shunt_buses = np.array(places_of("shunt", system.controls), dtype=np.int64)
    tapped = places_of("tap", system.controls)
    start = network.branches.start[tapped]
    end = network.branches.end[tapped]
    shunt_entry = _entries(network, shunt_buses, shunt_buses)
    tap_entries = np.array(
        [_entries(network, *buses) for buses in ((start, start), (start, end), (end, start))]
    )
    unchanged = network.admittance.data.copy()
    np.subtract.at(unchanged, tap_entries, network.branches.admittances()[:3, tapped])
    changed = np.unique(np.r_[shunt_entry, tap_entries.ravel()])

    at_ratio_one = replace(network.branches, tap=np.ones(len(network.branches.tap)))
    from_from, from_to, to_from, _ = at_ratio_one.admittances()[:, tapped]
    from_from_entry, from_to_entry, to_from_entry = tap_entries
    return Adjustments(
        set_point_bus=set_point_buses,
        direction=np.exp(1j * np.radians(network.buses.va_degrees[set_point_buses])),
        shunt_entry=shunt_entry,
        from_from_entry=from_from_entry,
        from_to_entry=from_to_entry,
        to_from_entry=to_from_entry,
        from_from=from_from,
        from_to=from_to,
        to_from=to_from,
        changed_entry=changed,
        unchanged_part=unchanged[changed],
    )


def _entries(network: Network, rows: Integers, columns: Integers) -> Integers:
    """The positions of these entries among the admittance matrix's, which go row by row."""
    matrix = network.admittance.tocoo()
    in_order = matrix.row.astype(np.int64) * network.size + matrix.col
    return np.searchsorted(in_order, rows * network.size + columns)

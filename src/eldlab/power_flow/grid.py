"""Prepare a system's network for the compiled power flow, and run single flows from Python."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eldlab.arrays import Complexes, Floats
from eldlab.model.network import PQ, PV, Network
from eldlab.model.system import System
from eldlab.model.units import output_limits
from eldlab.power_flow import newton
from eldlab.power_flow.block_lu import Pattern, analyse
from eldlab.power_flow.newton import Grid, Solution, keep_as_reference, solve_flow

FLOW_TOLERANCE_MW = 1e-7
_FINE_TOLERANCE = 1e-11  # per-unit, so that differences of flows keep eight digits
_REFACTORISE_ABOVE = 0.15
_MODES = {"switch": newton.SWITCH, "none": newton.NO_LIMITS, "saadat": newton.SAADAT}


@dataclass(frozen=True, eq=False)
class Flow:
    """A converged power flow. `dispatch` holds every unit, the slack included."""

    dispatch: Floats
    loss: float
    voltages: Complexes


class PowerFlow:
    """One system's power flow. It has scratch space, so each thread needs its own.

    `reference_point` holds the non-slack outputs at which the reference solution was found.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.grid = _build_grid(system)
        self.stated = np.array([system.connections[k].pg for k in system.free], dtype=float)
        self.reference_point = self.stated
        self.reference_loss = 0.0
        for outputs in (self.stated, _evenly_loaded(system)):
            if solve_flow(self.grid, outputs):
                keep_as_reference(self.grid)
                self.reference_point = outputs
                self.reference_loss = self.grid.loss_mw

    def refine(self, outputs: Floats) -> None:
        """Solve more finely from now on, unless rounding forbids that at these outputs."""
        usual_tolerance = self.grid.tolerance
        self.grid.tolerance = _FINE_TOLERANCE
        if self.solve(outputs) is None:
            self.grid.tolerance = usual_tolerance

    def solve(self, outputs: Floats) -> Flow | None:
        """The flow at these non-slack outputs, or None if it does not converge."""
        if not solve_flow(self.grid, np.ascontiguousarray(outputs, dtype=float)):
            return None
        dispatch = self.system.placed(outputs)
        dispatch[self.system.slack] = self.grid.slack_mw
        return Flow(dispatch, self.grid.loss_mw, self.grid.now.voltage.copy())


def _evenly_loaded(system: System) -> Floats:
    """The non-slack outputs when all units run at the same share of their range."""
    low, high = output_limits(system.units)
    span = high - low
    share = np.clip((system.demand - low.sum()) / max(span.sum(), 1e-9), 0, 1)
    return np.asarray(low + share * span)[system.free]


@lru_cache(maxsize=4)
def _analyse(network: Network) -> tuple[Pattern, list[int], int]:
    """The elimination plan, each admittance entry's block, and the number of blocks."""
    entries = network.admittance.tocoo()
    edges = list(zip(entries.row.tolist(), entries.col.tolist(), strict=True))
    pattern, position = analyse(network.size, edges, network.slack_bus)
    spare = len(position)
    return pattern, [position.get(edge, spare) for edge in edges], spare + 1


def _build_grid(system: System) -> Grid:
    network = system.grid
    generation = system.bus_generation
    buses = network.buses
    base = network.base_mva
    pattern, blocks, block_count = _analyse(network)

    def net(mvar: Floats) -> Floats:
        return (mvar + buses.q_injected - buses.qd) / base

    def solution() -> Solution:
        return Solution(
            voltage=buses.vm * np.exp(1j * np.radians(buses.va_degrees)),
            magnitude=buses.vm.copy(),
            holds=np.where(generation.kind == PQ, newton.HOLDS_MVAR, newton.HOLDS_VOLTAGE),
            factors=np.zeros((block_count, 4)),
        )

    if network.q_limits == "saadat":
        tolerance = network.textbook_tolerance
    else:
        tolerance = FLOW_TOLERANCE_MW / max(base, 10)
    return Grid(
        mode=_MODES[network.q_limits],
        tolerance=tolerance,
        refactorise_above=_REFACTORISE_ABOVE,
        base_mva=base,
        slack=network.slack_bus,
        pattern=pattern,
        row_first=network.admittance.indptr,
        column=network.admittance.indices,
        admittance=network.admittance.data.copy(),  # controls change it
        block=blocks,
        unit_bus=system.unit_buses[system.free],
        p_load=buses.pd / base,
        q_fixed=net(generation.qg),
        q_min=np.where(generation.kind == PV, net(generation.qmin), -np.inf),
        q_max=np.where(generation.kind == PV, net(generation.qmax), np.inf),
        cold=solution(),
        reference=solution(),
        now=solution(),
        p_wanted=np.zeros(network.size),
        power=np.zeros(network.size, dtype=complex),
        step=np.zeros(network.size, dtype=complex),
    )

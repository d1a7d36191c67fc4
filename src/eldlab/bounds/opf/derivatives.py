"""A solved power flow's figures, and their derivatives by the controls. All are per-unit.

The flow's equations g(state, controls) = 0 give  d state = -inverse(dg/d state) dg/d controls:
Dommel and Tinney, "Optimal Power Flow Solutions" (1968). The state is each bus's angle and the
logarithm of its voltage. The power that enters a branch at one end is

    S = conj(Y_self) |V_near|^2 + conj(Y_mutual) V_near conj(V_far),

and a rise of its tap acts on that branch as a fall of the voltage at its from bus would.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from eldlab.arrays import Complexes, Floats
from eldlab.model.controls import ControlKind, by_name, places_of
from eldlab.model.opf_check import generated_mvar
from eldlab.model.system import System, load_buses
from eldlab.model.voltage_quality import l_indices, voltages_without_load
from eldlab.power_flow.grid import Flow


class SolvedPoint:
    """A `..._slopes` matrix has a row for each figure, and a column for each control."""

    def __init__(self, system: System, point: Floats, flow: Flow) -> None:
        self.network = system.grid.at_controls(by_name(system.controls, point))
        self.dispatch = flow.dispatch
        self.voltages = flow.voltages
        self._system = system
        self.point = point
        self._base = self.network.base_mva
        self._is_load = load_buses(system)
        self._ends = self.network.branches.ends()

    @property
    def slack_output(self) -> float:
        return float(self.dispatch[self._system.slack]) / self._base

    @property
    def slack_slopes(self) -> Floats:
        bus = self.network.slack_bus
        of_other_units = self._changes_at("output")[bus] / self._base
        return self._injection_slopes[bus].real - of_other_units

    @property
    def mvar(self) -> Floats:
        return generated_mvar(self.network, self.voltages) / self._base

    @property
    def mvar_slopes(self) -> Floats:
        return self._injection_slopes.imag

    @property
    def magnitudes(self) -> Floats:
        return np.abs(self.voltages)

    @property
    def magnitude_slopes(self) -> Floats:
        _, log_magnitudes = self._state_slopes
        return self.magnitudes[:, None] * log_magnitudes

    @property
    def carried(self) -> Floats:
        """At the from end of each branch, and then at each to end."""
        return np.abs(self._end_flows)

    @property
    def carried_slopes(self) -> Floats:
        return _slopes_of_size(self._end_flows, self._end_slopes)

    @property
    def angles(self) -> Floats:
        """Radians across each branch."""
        return np.radians(self.network.angles_across(self.voltages))

    @property
    def angle_slopes(self) -> Floats:
        angles, _ = self._state_slopes
        return angles[self.network.branches.start] - angles[self.network.branches.end]

    @property
    def l_indices(self) -> Floats:
        return l_indices(self.network, self.voltages, self._is_load)

    @property
    def l_index_slopes(self) -> Floats:
        """With U the voltages without load, each is |1 - U / V|, and Y U is 0 at the load buses."""
        is_load = self._is_load
        voltages = self.voltages
        angles, log_magnitudes = self._state_slopes
        log_voltages = log_magnitudes + 1j * angles
        unloaded = voltages_without_load(self.network, voltages, is_load)
        # The change in Y U through Y, from the change in the power that U would inject.
        _, of_buses = self._direct_slopes(unloaded)
        currents = np.conj(of_buses / unloaded[:, None])[is_load]
        load_rows = self.network.admittance[is_load]
        currents += load_rows[:, ~is_load] @ (voltages[:, None] * log_voltages)[~is_load]
        unloaded_slopes = -splu(load_rows[:, is_load].tocsc()).solve(currents)
        ratios = (unloaded / voltages)[is_load]
        ratio_slopes = unloaded_slopes / voltages[is_load, None]
        ratio_slopes -= ratios[:, None] * log_voltages[is_load]
        return _slopes_of_size(1 - ratios, -ratio_slopes)

    def _end_terms(self, voltages: Complexes) -> tuple[Complexes, Complexes]:
        """The two terms of S, at each end of each branch."""
        ends = self._ends
        near = voltages[ends.near_bus]
        far = voltages[ends.far_bus]
        self_term = ends.self_admittance.conj() * np.abs(near) ** 2
        mutual_term = ends.mutual_admittance.conj() * near * far.conj()
        return self_term, mutual_term

    @cached_property
    def _end_flows(self) -> Complexes:
        self_term, mutual_term = self._end_terms(self.voltages)
        return self_term + mutual_term

    def _columns(self, kind: ControlKind) -> list[int]:
        return [k for k, control in enumerate(self._system.controls) if control.kind == kind]

    def _changes_at(self, kind: ControlKind) -> Floats:
        """1 at the bus of each control of this kind, in that control's column."""
        places = places_of(kind, self._system.controls)
        buses = self._system.unit_buses[places] if kind == "output" else places
        changes = np.zeros((self.network.size, len(self.point)))
        changes[buses, self._columns(kind)] = 1
        return changes

    @cached_property
    def _ends_to_buses(self) -> Any:
        return sparse.eye(self.network.size, format="csc")[:, self._ends.near_bus]

    def _direct_slopes(self, voltages: Complexes) -> tuple[Complexes, Complexes]:
        """Of the power at the branches' ends and at the buses, while the voltages are held."""
        self_term, mutual_term = self._end_terms(voltages)
        from_ends = np.array(places_of("tap", self._system.controls), dtype=np.int64)
        to_ends = from_ends + len(self.network.branches.r)
        columns = self._columns("tap")
        taps = self.point[columns]
        of_ends = np.zeros((len(self_term), len(self.point)), complex)
        of_ends[from_ends, columns] = -(2 * self_term + mutual_term)[from_ends] / taps
        of_ends[to_ends, columns] = -mutual_term[to_ends] / taps
        of_shunts = -1j * np.abs(voltages[:, None]) ** 2 * self._changes_at("shunt") / self._base
        return of_ends, self._ends_to_buses @ of_ends + of_shunts

    @cached_property
    def _direct(self) -> tuple[Complexes, Complexes]:
        return self._direct_slopes(self.voltages)

    @cached_property
    def _ends_by_state(self) -> Any:
        """The derivatives of S by every angle, and then by every logarithm of a voltage."""
        size = self.network.size
        self_term, mutual_term = self._end_terms(self.voltages)
        values = np.r_[
            1j * mutual_term, -1j * mutual_term, 2 * self_term + mutual_term, mutual_term
        ]
        near = self._ends.near_bus
        far = self._ends.far_bus
        rows = np.tile(np.arange(len(near)), 4)
        columns = np.r_[near, far, size + near, size + far]
        return sparse.csr_array((values, (rows, columns)), (len(near), 2 * size))

    @cached_property
    def _buses_by_state(self) -> Any:
        buses = self.network.buses
        size = self.network.size
        into_shunts = (buses.gs - 1j * buses.bs) / self._base * self.magnitudes**2
        of_shunts = sparse.diags([2 * into_shunts], [size], (size, 2 * size))
        return (self._ends_to_buses @ self._ends_by_state + of_shunts).tocsr()

    @cached_property
    def _state_slopes(self) -> tuple[Floats, Floats]:
        """Of the angles, and of the logarithms of the voltages."""
        size = self.network.size
        by_state = sparse.vstack([self._buses_by_state.real, self._buses_by_state.imag], "csr")
        slopes = np.zeros((2 * size, len(self.point)))
        slopes[size:] = self._changes_at("set_point") / self.magnitudes[:, None]
        _, of_settings = self._direct
        direct = of_settings - self._changes_at("output") / self._base
        mismatches = np.r_[direct.real, direct.imag] + by_state @ slopes
        # An angle follows from its bus's MW, but for the slack's, and a load voltage from its Mvar.
        follows = np.r_[np.arange(size) != self.network.slack_bus, self._is_load]
        if follows.any():
            jacobian = by_state[follows][:, follows].tocsc()
            slopes[follows] = -splu(jacobian).solve(mismatches[follows])
        return slopes[:size], slopes[size:]

    @cached_property
    def _injection_slopes(self) -> Complexes:
        _, direct = self._direct
        return direct + self._buses_by_state @ np.vstack(self._state_slopes)

    @property
    def _end_slopes(self) -> Complexes:
        direct, _ = self._direct
        return direct + self._ends_by_state @ np.vstack(self._state_slopes)


def _slopes_of_size(values: Complexes, slopes: Complexes) -> Floats:
    """Those of |values|."""
    direction = np.exp(-1j * np.angle(values))
    return (direction[:, None] * slopes).real

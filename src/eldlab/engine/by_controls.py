"""Repair and price the controls of an optimal power flow.

Every feasible point ranks above every infeasible one, and those rank by their violation: Deb, "An
Efficient Constraint Handling Method for Genetic Algorithms" (2000). A violation is in MW, Mvar and
MVA, where one per-unit of voltage or one radian counts as one per-unit of power.
"""

import math
from typing import Any

import numpy as np
from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Indices, Struct, Vector
from eldlab.engine.by_flow import (
    NetworkData,
    build_network_data,
    settle,
    value_of_dispatch,
    value_without_flow,
)
from eldlab.engine.search import PENALTY, Treatment
from eldlab.engine.voltage_measures import l_index, voltage_deviation
from eldlab.model.controls import places_of
from eldlab.model.network import VOLTAGE_TOLERANCE
from eldlab.model.objective import Objective
from eldlab.model.opf_check import ANGLE_TOLERANCE_DEGREES, MVAR_TOLERANCE, mvar_ranges
from eldlab.model.system import load_buses
from eldlab.power_flow.controlled import Adjustments, ControlledFlow, adjust


class OpfData(Struct):
    network: NetworkData
    adjustments: Adjustments
    lower: Vector
    upper: Vector
    deviation_weight: float
    l_index_weight: float
    ceiling: float  # above the value of any feasible point
    # For each tap, its branch's two ends among those of `network`:
    tap_from_end: Indices
    tap_to_end: Indices
    # For each bus, per-unit and widened by half of the check's tolerance:
    q_low: Vector  # net injections
    q_high: Vector
    v_low: Vector
    v_high: Vector
    # For each branch with a limit on its angle, in radians:
    angle_from_bus: Indices
    angle_to_bus: Indices
    angle_low: Vector
    angle_high: Vector


def build_opf_data(flow: ControlledFlow, objective: Objective, ceiling: float) -> OpfData:
    system = flow.system
    network = system.grid
    buses = network.buses
    branches = network.branches
    from_ends = np.array(places_of("tap", system.controls), dtype=np.int64)
    to_ends = from_ends + len(branches.r)
    is_watched = network.enforced_ratings_at_ends < np.inf
    is_watched[np.r_[from_ends, to_ends]] = True
    among_watched = np.cumsum(is_watched) - 1

    q_low, q_high = mvar_ranges(system)
    other_mvar = buses.q_injected - buses.qd
    v_low, v_high = network.voltage_ranges
    is_load = load_buses(system)
    angle_low, angle_high = network.angle_ranges
    has_angle_limit = np.isfinite(angle_low) | np.isfinite(angle_high)
    return OpfData(
        network=build_network_data(system, objective, flow.flow, is_watched),
        adjustments=flow.adjustments,
        lower=[control.low for control in system.controls],
        upper=[control.high for control in system.controls],
        deviation_weight=objective.voltage_deviation,
        l_index_weight=objective.l_index,
        ceiling=ceiling,
        tap_from_end=among_watched[from_ends],
        tap_to_end=among_watched[to_ends],
        q_low=(q_low + other_mvar - MVAR_TOLERANCE / 2) / network.base_mva,
        q_high=(q_high + other_mvar + MVAR_TOLERANCE / 2) / network.base_mva,
        v_low=np.where(is_load, v_low - VOLTAGE_TOLERANCE / 2, 0),
        v_high=np.where(is_load, v_high + VOLTAGE_TOLERANCE / 2, np.inf),
        angle_from_bus=branches.start[has_angle_limit],
        angle_to_bus=branches.end[has_angle_limit],
        angle_low=np.radians(angle_low[has_angle_limit] - ANGLE_TOLERANCE_DEGREES / 2),
        angle_high=np.radians(angle_high[has_angle_limit] + ANGLE_TOLERANCE_DEGREES / 2),
    )


def assess(treatment: Treatment, opf: OpfData, data: Any) -> float:
    return _assess(treatment, opf, carray(data, len(opf.lower)))


@kernel
def _assess(treatment: Treatment, opf: OpfData, point: Floats) -> float:
    network = opf.network
    outputs = point[: len(network.reference_point)]
    _apply_settings(opf, point)
    violation = settle(treatment, network, outputs)
    if violation == math.inf:
        treatment.feasible = False
        return value_without_flow(network, outputs)
    violation += network.grid.base_mva * _beyond_limits(opf)
    treatment.feasible = violation == 0
    if treatment.feasible:
        return _value(opf)
    if treatment.constraints == PENALTY:
        return _value(opf) + treatment.penalty_factor * violation
    return opf.ceiling + violation


@kernel
def _apply_settings(opf: OpfData, point: Floats) -> None:
    """Hold the set points, shunts and taps within their limits, and give them to the flow."""
    network = opf.network
    adjustments = opf.adjustments
    first = len(network.reference_point)
    for i in range(first, len(point)):
        setting = point[i] if point[i] > opf.lower[i] else opf.lower[i]  # NaN goes there too
        point[i] = min(setting, opf.upper[i])
    adjust(network.grid, adjustments, point[first:])
    first_tap = len(point) - len(opf.tap_from_end)
    for k in range(len(opf.tap_from_end)):
        inverse = 1 / point[first_tap + k]
        network.self_admittance[opf.tap_from_end[k]] = adjustments.from_from[k] * inverse**2
        network.mutual_admittance[opf.tap_from_end[k]] = adjustments.from_to[k] * inverse
        network.mutual_admittance[opf.tap_to_end[k]] = adjustments.to_from[k] * inverse


@inlined
def _beyond(value: float, low: float, high: float) -> float:
    return max(low - value, value - high, 0.0)


@kernel
def _beyond_limits(opf: OpfData) -> float:
    """Per-unit in all: of the generators' Mvar, the load voltages and the angles."""
    grid = opf.network.grid
    violation = 0.0
    for bus in range(len(grid.power)):
        violation += _beyond(grid.power[bus].imag, opf.q_low[bus], opf.q_high[bus])
        violation += _beyond(grid.now.magnitude[bus], opf.v_low[bus], opf.v_high[bus])
    voltage = grid.now.voltage
    for k in range(len(opf.angle_low)):
        across = voltage[opf.angle_from_bus[k]] * voltage[opf.angle_to_bus[k]].conjugate()
        angle = math.atan2(across.imag, across.real)
        violation += _beyond(angle, opf.angle_low[k], opf.angle_high[k])
    return violation


@kernel
def _value(opf: OpfData) -> float:
    value = value_of_dispatch(opf.network)
    if opf.deviation_weight:
        value += opf.deviation_weight * voltage_deviation(opf.network.grid)
    if opf.l_index_weight:
        value += opf.l_index_weight * l_index(opf.network.grid)
    return value

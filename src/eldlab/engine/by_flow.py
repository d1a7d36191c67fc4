"""Repair and price the outputs of all units but a network's slack, by a power flow."""

import math
from typing import Any

import numpy as np
from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import ComplexVector, Indices, Struct, Vector
from eldlab.compiled.vector_math import copy, total
from eldlab.engine.balance import BALANCED_MW
from eldlab.engine.fleet import Fleet, build_fleet, confine, nearest_allowed, price
from eldlab.engine.search import PENALTY, SLACK, Treatment
from eldlab.model.objective import Objective
from eldlab.model.system import System, slack_last
from eldlab.power_flow.grid import PowerFlow
from eldlab.power_flow.newton import Grid, solve_flow

_NO_FLOW = 1e15  # above any penalised value of a point whose flow converges
_NO_FLOW_SLOPE = 1e6  # per MW from the reference point, to lead a search back towards it
_FLOWS_PER_POINT = 8
_OVERSHOOT = 0.1  # aim inside the slack's range, since the losses move too
_PLAIN_EXCESS = 0.01  # of the demand: more than a change in the losses would explain


class NetworkData(Struct):
    fleet: Fleet  # the slack unit comes last
    grid: Grid
    demand: float
    loss_weight: float
    reference_point: Vector  # a point whose flow converges
    reference_loss: float
    dispatch: Vector  # scratch: a point and then its slack output
    # For each end of each branch whose rating is enforced:
    near_bus: Indices
    far_bus: Indices
    self_admittance: ComplexVector  # per-unit
    mutual_admittance: ComplexVector
    rating: Vector


def build_network_data(
    system: System, objective: Objective, flow: PowerFlow, is_watched: np.ndarray
) -> NetworkData:
    """`is_watched` picks the ends of branches, in the order of `enforced_ratings_at_ends`."""
    network = flow.system.grid
    fleet = build_fleet([system.units[k] for k in slack_last(system)], objective)
    ends = network.branches.ends()
    return NetworkData(
        near_bus=ends.near_bus[is_watched],
        far_bus=ends.far_bus[is_watched],
        self_admittance=ends.self_admittance[is_watched],
        mutual_admittance=ends.mutual_admittance[is_watched],
        rating=network.enforced_ratings_at_ends[is_watched] / network.base_mva,
        fleet=fleet,
        grid=flow.grid,
        demand=system.demand,
        loss_weight=objective.loss,
        reference_point=flow.reference_point,
        reference_loss=flow.reference_loss,
        dispatch=np.zeros(len(fleet.lower)),
    )


def assess(treatment: Treatment, network: NetworkData, data: Any) -> float:
    return _assess(treatment, network, carray(data, len(network.reference_point)))


@kernel
def _assess(treatment: Treatment, network: NetworkData, point: Floats) -> float:
    violation = settle(treatment, network, point)
    treatment.feasible = violation == 0
    if violation == math.inf:
        return value_without_flow(network, point)
    return value_of_dispatch(network) + treatment.penalty_factor * violation


@inlined
def value_without_flow(network: NetworkData, point: Floats) -> float:
    return _NO_FLOW + _NO_FLOW_SLOPE * _distance(point, network.reference_point)


@inlined
def value_of_dispatch(network: NetworkData) -> float:
    """The weighted cost, emission and loss."""
    return price(network.fleet, network.dispatch) + network.loss_weight * network.grid.loss_mw


@kernel
def settle(treatment: Treatment, network: NetworkData, point: Floats) -> float:
    """The slack unit closes the balance. What it cannot take is passed on to the others.

    This fills `network.dispatch`. It returns the MW and MVA by which the slack's limits and the
    ratings are broken, or infinity if no flow converges.
    """
    fleet = network.fleet
    grid = network.grid
    slack = len(point)
    repairing = treatment.constraints != PENALTY and treatment.constraints != SLACK
    confine(fleet, point)
    if repairing:
        _bring_within_reach(network, point)
    excess = 0.0
    flows = _FLOWS_PER_POINT if repairing else 1
    for flows_left in range(flows - 1, -1, -1):
        if not solve_flow(grid, point):
            if flows_left == 0:
                return math.inf
            for i in range(len(point)):
                point[i] = nearest_allowed(fleet, i, (point[i] + network.reference_point[i]) / 2)
            continue
        excess = grid.slack_mw - nearest_allowed(fleet, slack, grid.slack_mw)
        if abs(excess) <= BALANCED_MW or flows_left == 0:
            break
        aim = nearest_allowed(fleet, slack, grid.slack_mw - (1 + _OVERSHOOT) * excess)
        if not _spread(fleet, point, grid.slack_mw - aim):
            break
    copy(point, network.dispatch)
    if abs(excess) <= BALANCED_MW:
        network.dispatch[slack] = grid.slack_mw - excess
        return _overload(network)
    network.dispatch[slack] = grid.slack_mw
    return abs(excess) + _overload(network)


@kernel
def _overload(network: NetworkData) -> float:
    """MVA above the ratings, in all."""
    voltage = network.grid.now.voltage
    overload = 0.0
    for k in range(len(network.rating)):
        near = voltage[network.near_bus[k]]
        far = voltage[network.far_bus[k]]
        current = network.self_admittance[k] * near + network.mutual_admittance[k] * far
        power = near * current.conjugate()
        squared = power.real * power.real + power.imag * power.imag
        rating = network.rating[k]
        if squared > rating * rating:
            overload += math.sqrt(squared) - rating
    return overload * network.grid.base_mva


@kernel
def _bring_within_reach(network: NetworkData, point: Floats) -> None:
    """Save a flow, which might diverge, on a point that plainly overloads or idles the slack."""
    demand = network.demand
    loss = network.reference_loss
    expected = demand + loss - total(point)
    excess = expected - nearest_allowed(network.fleet, len(point), expected)
    if abs(excess) > abs(loss) + _PLAIN_EXCESS * demand:
        _spread(network.fleet, point, excess)


@kernel
def _spread(fleet: Fleet, point: Floats, mw: float) -> bool:
    """Add `mw` over the units in proportion to their room. False if they have none."""
    limits = fleet.upper if mw > 0 else fleet.lower
    room = 0.0
    for i in range(len(point)):
        room += abs(limits[i] - point[i])
    if room == 0:
        return False
    share = min(abs(mw) / room, 1.0)
    for i in range(len(point)):
        point[i] = nearest_allowed(fleet, i, point[i] + share * (limits[i] - point[i]))
    return True


@kernel
def _distance(point: Floats, other: Floats) -> float:
    distance = 0.0
    for i in range(len(point)):
        distance += abs(point[i] - other[i])
    return distance

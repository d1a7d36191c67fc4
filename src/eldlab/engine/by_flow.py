"""Repair and price the outputs of all units but a network's slack, by a power flow."""

import math
from typing import Any

from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.jit import kernel
from eldlab.compiled.struct import ComplexVector, Indices, Struct, Vector
from eldlab.compiled.vector_math import copy, total
from eldlab.engine.balance import BALANCED_MW
from eldlab.engine.fleet import Fleet, confine, nearest_allowed, price
from eldlab.engine.search import PENALTY, SLACK, Treatment
from eldlab.power_flow.newton import Grid, solve_flow

_NO_FLOW = 1e15  # above any penalised value of a point whose flow converges
_FLOWS_PER_POINT = 8
_OVERSHOOT = 0.1  # aim inside the slack's range, since the losses move too


class Wired(Struct):
    fleet: Fleet  # the slack unit comes last
    grid: Grid
    demand: float
    loss_weight: float
    anchor: Vector  # a point whose flow converges
    anchor_loss: float
    dispatch: Vector  # scratch: a point and then its slack output
    # For each end of each branch whose rating is enforced:
    near: Indices
    far: Indices
    own: ComplexVector  # admittances, per-unit
    mutual: ComplexVector
    rating: Vector


def assess(treatment: Treatment, wired: Wired, data: Any) -> float:
    return _assess(treatment, wired, carray(data, len(wired.anchor)))


@kernel
def _assess(treatment: Treatment, wired: Wired, point: Floats) -> float:
    """The slack unit closes the balance. What it cannot take is passed on to the others."""
    fleet, grid, slack = wired.fleet, wired.grid, len(point)
    repairing = treatment.constraints != PENALTY and treatment.constraints != SLACK
    treatment.feasible = False
    confine(fleet, point)
    if repairing:
        _bring_within_reach(wired, point)
    excess = 0.0
    for flows_left in range(_FLOWS_PER_POINT - 1 if repairing else 0, -1, -1):
        if not solve_flow(grid, point):
            if flows_left == 0:
                return _NO_FLOW + 1e6 * _distance(point, wired.anchor)
            for i in range(len(point)):
                point[i] = nearest_allowed(fleet, i, (point[i] + wired.anchor[i]) / 2)
            continue
        excess = grid.slack_mw - nearest_allowed(fleet, slack, grid.slack_mw)
        if abs(excess) <= BALANCED_MW or flows_left == 0:
            break
        aim = nearest_allowed(fleet, slack, grid.slack_mw - (1 + _OVERSHOOT) * excess)
        if not _spread(fleet, point, grid.slack_mw - aim):
            break
    treatment.feasible = abs(excess) <= BALANCED_MW
    copy(point, wired.dispatch)
    wired.dispatch[slack] = grid.slack_mw - (excess if treatment.feasible else 0.0)
    value = price(fleet, wired.dispatch) + wired.loss_weight * grid.loss_mw
    violation = (0.0 if treatment.feasible else abs(excess)) + _overload(wired)
    treatment.feasible = violation == 0
    return value + treatment.penalty_factor * violation


@kernel
def _overload(wired: Wired) -> float:
    """MVA above the ratings, in all."""
    voltage, overload = wired.grid.now.voltage, 0.0
    for k in range(len(wired.rating)):
        near = voltage[wired.near[k]]
        power = near * (wired.own[k] * near + wired.mutual[k] * voltage[wired.far[k]]).conjugate()
        squared, rating = power.real * power.real + power.imag * power.imag, wired.rating[k]
        if squared > rating * rating:
            overload += math.sqrt(squared) - rating
    return overload * wired.grid.base_mva


@kernel
def _bring_within_reach(wired: Wired, point: Floats) -> None:
    """Save a flow, which might diverge, on a point that plainly overloads or idles the slack."""
    demand, loss = wired.demand, wired.anchor_loss
    expected = demand + loss - total(point)
    excess = expected - nearest_allowed(wired.fleet, len(point), expected)
    if abs(excess) > abs(loss) + 0.01 * demand:
        _spread(wired.fleet, point, excess)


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

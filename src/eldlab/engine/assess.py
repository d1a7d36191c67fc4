"""Repair and price one point, with a loss formula or with a power flow."""

from functools import cache
from typing import Any

from numba import carray, types

from eldlab.arrays import Floats
from eldlab.engine.balance import BALANCED_MW, repair_park, repair_proportional, surplus
from eldlab.engine.codegen import struct_type
from eldlab.engine.fleet import Fleet, confine, nearest_allowed, price
from eldlab.engine.jit import c_callback, kernel
from eldlab.engine.power_flow import solve_flow
from eldlab.engine.search import PARK, PENALTY, PROPORTIONAL, Search
from eldlab.engine.vector_math import copy, total

_SQUARED_PENALTY = 1e10  # the "very large" r in eq. 26 of Awais et al.
_NO_FLOW = 1e15  # above any penalised value of a point whose flow converges
_FLOWS_PER_POINT = 8
_OVERSHOOT = 0.1  # aim inside the slack's range, since the losses move too


@cache
def assessor(on_network: bool) -> Any:
    """The compiled function whose address a `Search` holds."""
    signature = types.float64(struct_type(Search), types.CPointer(types.float64))
    return c_callback(_network_entry if on_network else _formula_entry, signature)


def _formula_entry(search: Search, data: Any) -> float:
    return _assess_by_formula(search, carray(data, len(search.lower)))


def _network_entry(search: Search, data: Any) -> float:
    return _assess_by_flow(search, carray(data, len(search.lower)))


@kernel
def _assess_by_formula(search: Search, point: Floats) -> float:
    fleet, balance = search.fleet, search.balance
    if search.constraints == PARK:
        excess = repair_park(fleet, balance, search.rng, point)
    elif search.constraints == PROPORTIONAL:
        excess = repair_proportional(fleet, balance, search.rng, point)
    else:
        confine(fleet, point)
        excess = surplus(balance, point)
    value = price(fleet, point) + search.loss_weight * balance.loss
    search.feasible = abs(excess) <= BALANCED_MW
    if search.feasible:
        return value
    if search.constraints == PROPORTIONAL:
        return value + _SQUARED_PENALTY * excess * excess
    return value + search.penalty_factor * abs(excess)


@kernel
def _assess_by_flow(search: Search, point: Floats) -> float:
    """The slack unit closes the balance. What it cannot take is passed on to the others."""
    fleet, grid, slack = search.fleet, search.grid, len(point)
    repairing = search.constraints != PENALTY
    search.feasible = False
    confine(fleet, point)
    if repairing:
        _bring_within_reach(search, point)
    excess = 0.0
    for flows_left in range(_FLOWS_PER_POINT - 1 if repairing else 0, -1, -1):
        if not solve_flow(grid, point):
            if flows_left == 0:
                return _NO_FLOW + 1e6 * _distance(point, search.anchor)
            for i in range(len(point)):
                point[i] = nearest_allowed(fleet, i, (point[i] + search.anchor[i]) / 2)
            continue
        excess = grid.slack_mw - nearest_allowed(fleet, slack, grid.slack_mw)
        if abs(excess) <= BALANCED_MW or flows_left == 0:
            break
        aim = nearest_allowed(fleet, slack, grid.slack_mw - (1 + _OVERSHOOT) * excess)
        if not _spread(fleet, point, grid.slack_mw - aim):
            break
    search.feasible = abs(excess) <= BALANCED_MW
    copy(point, search.dispatch)
    search.dispatch[slack] = grid.slack_mw - (excess if search.feasible else 0.0)
    value = price(fleet, search.dispatch) + search.loss_weight * grid.loss_mw
    return value if search.feasible else value + search.penalty_factor * abs(excess)


@kernel
def _bring_within_reach(search: Search, point: Floats) -> None:
    """Save a flow, which might diverge, on a point that plainly overloads or idles the slack."""
    demand, loss = search.balance.demand, search.anchor_loss
    expected = demand + loss - total(point)
    excess = expected - nearest_allowed(search.fleet, len(point), expected)
    if abs(excess) > abs(loss) + 0.01 * demand:
        _spread(search.fleet, point, excess)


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

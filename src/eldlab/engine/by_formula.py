"""Repair and price one period's outputs, with losses by a formula or none."""

from typing import Any

from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Struct, Vector
from eldlab.compiled.vector_math import copy
from eldlab.engine.balance import (
    BALANCED_MW,
    Balance,
    absorb,
    repair_park,
    repair_proportional,
    repair_shift,
    surplus,
)
from eldlab.engine.fleet import Fleet, confine, price
from eldlab.engine.search import PARK, PROPORTIONAL, SHIFT, SLACK, Treatment

_SQUARED_PENALTY = 1e10  # the "very large" r in eq. 26 of Awais et al.


class Period(Struct):
    fleet: Fleet
    balance: Balance
    loss_weight: float
    dispatch: Vector  # scratch, where the last unit is a slack and so no part of a point


def assess(treatment: Treatment, period: Period, data: Any) -> float:
    size = len(period.fleet.lower)
    if treatment.constraints == SLACK:
        size -= 1
    return _assess(treatment, period, carray(data, size))


@kernel
def _assess(treatment: Treatment, period: Period, point: Floats) -> float:
    fleet = period.fleet
    balance = period.balance
    excess = settle(treatment, period, point)
    dispatch = period.dispatch if treatment.constraints == SLACK else point
    value = price(fleet, dispatch) + period.loss_weight * balance.loss
    treatment.feasible = abs(excess) <= BALANCED_MW
    if treatment.feasible:
        return value
    if treatment.constraints == PROPORTIONAL:
        return value + _SQUARED_PENALTY * excess * excess
    return value + treatment.penalty_factor * abs(excess)


@inlined
def settle(treatment: Treatment, period: Period, point: Floats) -> float:
    """Treat the point as `constraints` says. Returns the remaining surplus."""
    fleet = period.fleet
    balance = period.balance
    if treatment.constraints == PARK:
        return repair_park(fleet, balance, treatment.rng, point)
    if treatment.constraints == PROPORTIONAL:
        return repair_proportional(fleet, balance, treatment.rng, point)
    if treatment.constraints == SHIFT:
        return repair_shift(fleet, balance, point)
    if treatment.constraints == SLACK:
        return close_by_slack(period, point)
    confine(fleet, point)
    return surplus(balance, point)


@kernel
def close_by_slack(period: Period, point: Floats) -> float:
    """Fill `period.dispatch`. Returns the surplus that the slack cannot take."""
    fleet = period.fleet
    dispatch = period.dispatch
    slack = len(point)
    confine(fleet, point)
    copy(point, dispatch)
    dispatch[slack] = fleet.lower[slack]
    return absorb(fleet, period.balance, dispatch, slack, surplus(period.balance, dispatch))

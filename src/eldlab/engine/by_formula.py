"""Repair and price one period's outputs, with losses by a formula or none."""

from typing import Any

from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.jit import kernel
from eldlab.compiled.struct import Struct
from eldlab.engine.balance import BALANCED_MW, Balance, repair_park, repair_proportional, surplus
from eldlab.engine.fleet import Fleet, confine, price
from eldlab.engine.search import PARK, PROPORTIONAL, Treatment

_SQUARED_PENALTY = 1e10  # the "very large" r in eq. 26 of Awais et al.


class Period(Struct):
    fleet: Fleet
    balance: Balance
    loss_weight: float


def assess(treatment: Treatment, period: Period, data: Any) -> float:
    return _assess(treatment, period, carray(data, len(period.fleet.lower)))


@kernel
def _assess(treatment: Treatment, period: Period, point: Floats) -> float:
    fleet, balance = period.fleet, period.balance
    if treatment.constraints == PARK:
        excess = repair_park(fleet, balance, treatment.rng, point)
    elif treatment.constraints == PROPORTIONAL:
        excess = repair_proportional(fleet, balance, treatment.rng, point)
    else:
        confine(fleet, point)
        excess = surplus(balance, point)
    value = price(fleet, point) + period.loss_weight * balance.loss
    treatment.feasible = abs(excess) <= BALANCED_MW
    if treatment.feasible:
        return value
    if treatment.constraints == PROPORTIONAL:
        return value + _SQUARED_PENALTY * excess * excess
    return value + treatment.penalty_factor * abs(excess)

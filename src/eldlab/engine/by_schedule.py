"""Repair and price a schedule. A point holds one period's outputs after another.

Each period is treated as a single one is, within what the ramps reach from the last. Where that
cannot meet the demand, the period is balanced freely and the earlier ones follow it backwards.
If they cannot, it falls back on a schedule that is known to be feasible, from which they can.
"""

from typing import Any

import numpy as np
from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Matrix, Struct, Vector
from eldlab.compiled.vector_math import copy
from eldlab.engine.balance import BALANCED_MW, build_balance, surplus
from eldlab.engine.by_formula import Period, settle
from eldlab.engine.fleet import Fleet, build_fleet, price
from eldlab.engine.search import PENALTY, SLACK, Treatment
from eldlab.model.objective import Objective
from eldlab.model.system import System

ROUNDING_MW = 1e-10  # what adding a ramp and taking it off again can leave


class Day(Struct):
    period: Period  # its limits and its demand are set anew for each period
    demands: Vector
    lowest: Matrix  # a row for the first period, and one for the later ones
    highest: Matrix
    rise: Vector
    fall: Vector
    feasible_schedule: Matrix  # found without regard to cost; empty if none is known
    schedule: Matrix  # scratch, for points without their slack unit


def build_day(
    system: System, objective: Objective, order: list[int], feasible_schedule: Floats | None
) -> Day:
    """`order` holds the positions of the units in service."""
    first = [system.first_units[k] for k in order]
    later = [system.later_units[k] for k in order]
    period = Period(
        fleet=build_fleet(later, objective.times(system.hours)),
        balance=build_balance(system, order),
        loss_weight=objective.loss * system.hours,
        dispatch=np.zeros(len(order)),
    )
    return Day(
        period=period,
        demands=system.demands,
        lowest=[[unit.lowest for unit in units] for units in (first, later)],
        highest=[[unit.highest for unit in units] for units in (first, later)],
        rise=[unit.ramp_up for unit in later],
        fall=[unit.ramp_down for unit in later],
        feasible_schedule=np.zeros((0, 0)) if feasible_schedule is None else feasible_schedule,
        schedule=np.zeros((len(system.demands), len(order))),
    )


def assess(treatment: Treatment, day: Day, data: Any) -> float:
    size = len(day.rise)
    if treatment.constraints == SLACK:
        size -= 1
    return assess_rows(treatment, day, carray(data, (len(day.demands), size)))


@kernel
def assess_rows(treatment: Treatment, day: Day, rows: Floats) -> float:
    period = day.period
    by_slack = treatment.constraints == SLACK
    repairing = not by_slack and treatment.constraints != PENALTY
    schedule = day.schedule if by_slack else rows
    mismatch = 0.0
    for t in range(len(rows)):
        _open(day, t)
        if t:
            _within_reach(day, schedule[t - 1], day.fall, day.rise)
        excess = _settle(treatment, day, rows[t])
        if by_slack:
            copy(period.dispatch, schedule[t])
        if excess > BALANCED_MW:
            if repairing and make_reachable(treatment, day, rows, t):
                continue
            mismatch += excess
            if len(day.feasible_schedule) == 0:
                repairing = False
    value = 0.0
    for t in range(len(rows)):
        value += price(period.fleet, schedule[t])
        if period.loss_weight:
            surplus(period.balance, schedule[t])
            value += period.loss_weight * period.balance.loss
    treatment.feasible = mismatch == 0
    return value + treatment.penalty_factor * mismatch


@kernel
def repair_from(treatment: Treatment, day: Day, rows: Floats, start: int) -> int:
    """Balance the periods from `start` on, each within the ramps from the one before.

    Returns the first that cannot be balanced so, or the number of periods.
    """
    for t in range(start, len(rows)):
        _open(day, t)
        if t:
            _within_reach(day, rows[t - 1], day.fall, day.rise)
        if _settle(treatment, day, rows[t]) > BALANCED_MW:
            return t
    return len(rows)


@kernel
def make_reachable(treatment: Treatment, day: Day, rows: Floats, t: int) -> bool:
    """Balance period t, and change earlier ones to allow that. False if it cannot be done."""
    stuck = _rebalance_backwards(treatment, day, rows, t)
    if stuck < 0:
        return True
    if len(day.feasible_schedule) == 0:
        return False
    _fall_back(treatment, day, rows, t, stuck)
    return True


@inlined
def _rebalance_backwards(treatment: Treatment, day: Day, rows: Floats, t: int) -> int:
    """Balance period t freely, and each earlier one within the ramps to the one after it.

    Returns the period that cannot be balanced so, or -1 once the schedule joins up.
    """
    _open(day, t)
    is_balanced = _settle(treatment, day, rows[t]) <= BALANCED_MW
    if not is_balanced:
        return t
    while t > 0 and not follows(day, rows[t - 1], rows[t]):
        t -= 1
        _open(day, t)
        _within_reach(day, rows[t + 1], day.rise, day.fall)
        if _settle(treatment, day, rows[t]) > BALANCED_MW:
            return t
    return -1


@inlined
def _fall_back(treatment: Treatment, day: Day, rows: Floats, t: int, stuck: int) -> None:
    """Give period t the feasible schedule's outputs, and join up again at `stuck` or before."""
    copy(day.feasible_schedule[t], rows[t])
    while t > 0 and (t > stuck or not follows(day, rows[t - 1], rows[t])):
        t -= 1
        _open(day, t)
        _within_reach(day, rows[t + 1], day.rise, day.fall)
        if t > 0:  # so the feasible schedule stays a way out in the period before
            _within_reach(day, day.feasible_schedule[t - 1], day.fall, day.rise)
        if _settle(treatment, day, rows[t]) > BALANCED_MW:
            copy(day.feasible_schedule[t], rows[t])


@inlined
def _open(day: Day, t: int) -> None:
    """Set period t's demand, and its limits before any ramp from a neighbour."""
    day.period.balance.demand = day.demands[t]
    copy(day.lowest[min(t, 1)], day.period.fleet.lower)
    copy(day.highest[min(t, 1)], day.period.fleet.upper)


@inlined
def _within_reach(day: Day, outputs: Floats, below: Floats, above: Floats) -> None:
    lower, upper = day.period.fleet.lower, day.period.fleet.upper
    for i in range(len(outputs)):
        lower[i] = max(lower[i], outputs[i] - below[i])
        upper[i] = min(upper[i], outputs[i] + above[i])


@inlined
def follows(day: Day, before: Floats, after: Floats) -> bool:
    for i in range(len(before)):
        if not -day.fall[i] - ROUNDING_MW <= after[i] - before[i] <= day.rise[i] + ROUNDING_MW:
            return False
    return True


@kernel
def _settle(treatment: Treatment, day: Day, row: Floats) -> float:
    """The size of the mismatch that is left, plus 1 for each unit that has no allowed output."""
    fleet = day.period.fleet
    if len(fleet.zone_low):
        _draw_limits_out_of_zones(fleet)
    unreachable = 0
    for i in range(len(fleet.lower)):
        if fleet.lower[i] > fleet.upper[i] + ROUNDING_MW:
            unreachable += 1
    return abs(settle(treatment, day.period, row)) + unreachable


@inlined
def _draw_limits_out_of_zones(fleet: Fleet) -> None:
    for i in range(len(fleet.lower)):
        for z in range(fleet.zone_first[i], fleet.zone_first[i + 1]):
            low, high = fleet.zone_low[z], fleet.zone_high[z]
            if low < fleet.lower[i] < high:
                fleet.lower[i] = low if fleet.lower[i] <= low + ROUNDING_MW else high
            if low < fleet.upper[i] < high:
                fleet.upper[i] = high if fleet.upper[i] >= high - ROUNDING_MW else low

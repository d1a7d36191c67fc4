"""Improve a schedule two units at a time.

Two units keep what they deliver together in every period, and dynamic programming finds their
best split over a stretch of periods. Random prices that fade let the search leave a local optimum.
"""

import math

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.bounds.horizon.linear import kinks
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.random import Random, below, normal, other_than, seeded, uniform
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.compiled.vector_math import copy
from eldlab.engine.by_schedule import ROUNDING_MW, Day, build_day, follows
from eldlab.engine.fleet import unit_price
from eldlab.model.objective import Objective
from eldlab.model.system import System

LONGEST = 24  # periods in a stretch
_SPLITS = 128  # candidates in a period
_KINKS = 12  # of a unit's, those tried at once


class Exchange(Struct):
    day: Day
    rng: Random
    schedule: Matrix
    kink_first: Counts
    kink: Vector
    start: int  # the stretch
    periods: int
    one: int  # the two units
    other: int
    # A row for each period of the stretch:
    limits: Matrix  # one's lowest and highest output, then the other's
    delivered: Matrix  # of each one's next MW
    count: Counts
    plain: Counts  # the candidates that do not come from a neighbouring period's
    first_mw: Matrix
    second_mw: Matrix
    total: Matrix  # the least value up to each candidate
    reach: Vector  # scratch


def build_exchange(system: System, objective: Objective, seed: int) -> Exchange:
    own = [kinks(system.later_units[k]) for k in system.online]
    return Exchange(
        day=build_day(system, objective, system.online, None),
        rng=seeded(seed),
        schedule=np.zeros((len(system.demands), len(own))),
        kink_first=np.cumsum([0, *map(len, own)]),
        kink=np.concatenate(own),
        limits=np.zeros((LONGEST, 4)),
        delivered=np.ones((LONGEST, 2)),
        count=np.zeros(LONGEST),
        plain=np.zeros(LONGEST),
        reach=np.zeros(_SPLITS),
        **{name: np.zeros((LONGEST, _SPLITS)) for name in ("first_mw", "second_mw", "total")},
    )


@kernel
def anneal(work: Exchange, units: Integers, exchanges: int, hottest: float, coolest: float) -> None:
    """Exchange between random pairs of these units. The heat is the random prices' spread."""
    for k in range(exchanges):
        first = below(work.rng, len(units))
        work.one, work.other = units[first], units[other_than(work.rng, len(units), first)]
        progress = k / (0.9 * exchanges)
        _list_splits(work)
        _price_splits(work, hottest * (coolest / hottest) ** progress if progress < 1 else 0.0)
        _take_best_path(work)


@kernel
def _list_splits(work: Exchange) -> None:
    """The present split, a step from it, the kinks, and what a ramp reaches from those nearby."""
    day, one, other = work.day, work.one, work.other
    step = (day.highest[1, one] - day.lowest[1, one]) * math.exp(-1 - 9 * uniform(work.rng))
    for s in range(work.periods):
        _open(work, s)
        now = work.schedule[work.start + s]
        work.first_mw[s, 0], work.second_mw[s, 0], work.count[s] = now[one], now[other], 1
        _try(work, s, 0, now[one] + step)
        _try(work, s, 0, now[one] - step)
        for side in range(2):
            unit = other if side else one
            first, count = work.kink_first[unit], work.kink_first[unit + 1] - work.kink_first[unit]
            for k in range(min(count, _KINKS)):
                _try(
                    work,
                    s,
                    side,
                    work.kink[first + (k if count <= _KINKS else below(work.rng, count))],
                )
            if s == 0 or s == work.periods - 1:
                _try(work, s, side, work.limits[s, 2 * side])
                _try(work, s, side, work.limits[s, 2 * side + 1])
        work.plain[s] = work.count[s]
    for s in range(1, work.periods):
        for side in range(2):
            unit, outputs = (other, work.second_mw) if side else (one, work.first_mw)
            for k in range(work.plain[s - 1]):
                _try(work, s, side, outputs[s - 1, k] + day.rise[unit])
                _try(work, s, side, outputs[s - 1, k] - day.fall[unit])
            for k in range(work.plain[s]):
                _try(work, s - 1, side, outputs[s, k] - day.rise[unit])
                _try(work, s - 1, side, outputs[s, k] + day.fall[unit])


@inlined
def _open(work: Exchange, s: int) -> None:
    """Periods outside the stretch stay as they are, and so limit its ends."""
    day, t, balance = work.day, work.start + s, work.day.period.balance
    for side in range(2):
        unit = work.other if side else work.one
        low, high = day.lowest[min(t, 1), unit], day.highest[min(t, 1), unit]
        if s == 0 and t > 0:
            before = work.schedule[t - 1, unit]
            low, high = max(low, before - day.fall[unit]), min(high, before + day.rise[unit])
        if s == work.periods - 1 and t + 1 < len(work.schedule):
            after = work.schedule[t + 1, unit]
            low, high = max(low, after - day.rise[unit]), min(high, after + day.fall[unit])
        work.limits[s, 2 * side], work.limits[s, 2 * side + 1] = low, high
        if len(balance.b0):
            half = 0.0
            for j in range(len(balance.b0)):
                half += balance.b[unit, j] * work.schedule[t, j]
            work.delivered[s, side] = 1 - 2 * half - balance.b0[unit]


@inlined
def _try(work: Exchange, s: int, side: int, mw: float) -> None:
    """List the split in which one of the two has this output, if both are then allowed."""
    limits, k = work.limits[s], work.count[s]
    if not limits[2 * side] <= mw <= limits[2 * side + 1] or k == _SPLITS:
        return
    unit, partner = (work.other, work.one) if side else (work.one, work.other)
    now, b = work.schedule[work.start + s], work.day.period.balance.b
    change = mw - now[unit]
    if len(b):
        gained = (work.delivered[s, side] - b[unit, unit] * change) * change
        slope = work.delivered[s, 1 - side] - 2 * b[unit, partner] * change
        change = 2 * gained / (slope + math.sqrt(slope * slope + 4 * b[partner, partner] * gained))
    rest = now[partner] - change
    if limits[2 - 2 * side] <= rest <= limits[3 - 2 * side] and abs(change) > ROUNDING_MW:
        work.first_mw[s, k], work.second_mw[s, k] = (rest, mw) if side else (mw, rest)
        work.count[s] = k + 1


@kernel
def _price_splits(work: Exchange, heat: float) -> None:
    day, one, other = work.day, work.one, work.other
    fleet, loss_weight, reach = day.period.fleet, day.period.loss_weight, work.reach
    for s in range(work.periods):
        first, second, total, count = (
            work.first_mw[s],
            work.second_mw[s],
            work.total[s],
            work.count[s],
        )
        noise = heat * normal(work.rng)
        for k in range(count):
            total[k] = unit_price(fleet, one, first[k]) + (noise + loss_weight) * first[k]
        for k in range(count):
            total[k] += unit_price(fleet, other, second[k]) + loss_weight * second[k]
        for side in range(2):
            unit, outputs = (other, second) if side else (one, first)
            for z in range(fleet.zone_first[unit], fleet.zone_first[unit + 1]):
                for k in range(count):
                    total[k] = (
                        math.inf
                        if fleet.zone_low[z] < outputs[k] < fleet.zone_high[z]
                        else total[k]
                    )
        if s:
            for k in range(count):
                reach[k] = math.inf
            for earlier in range(work.count[s - 1]):
                a, b, c, d = _next_limits(work, s - 1, earlier)
                value = work.total[s - 1, earlier]
                for k in range(count):  # without branches, so that it vectorises
                    reached = (
                        (a <= first[k]) & (first[k] <= b) & (c <= second[k]) & (second[k] <= d)
                    )
                    reach[k] = value if reached & (value < reach[k]) else reach[k]
            for k in range(count):
                total[k] += reach[k]


@inlined
def _next_limits(work: Exchange, s: int, k: int) -> tuple[float, float, float, float]:
    day, first, second = work.day, work.first_mw[s, k], work.second_mw[s, k]
    return (
        first - day.fall[work.one] - ROUNDING_MW,
        first + day.rise[work.one] + ROUNDING_MW,
        second - day.fall[work.other] - ROUNDING_MW,
        second + day.rise[work.other] + ROUNDING_MW,
    )


@kernel
def _take_best_path(work: Exchange) -> None:
    first = second = 0.0
    for s in range(work.periods - 1, -1, -1):
        best, least = -1, math.inf
        for k in range(work.count[s]):
            if work.total[s, k] < least:
                a, b, c, d = _next_limits(work, s, k)
                if s == work.periods - 1 or (a <= first <= b and c <= second <= d):
                    best, least = k, work.total[s, k]
        if best < 0:  # only in the last period, where rounding has cut even the present path
            return
        first, second = work.first_mw[s, best], work.second_mw[s, best]
        work.schedule[work.start + s, work.one] = first
        work.schedule[work.start + s, work.other] = second


@kernel
def splice(work: Exchange, best: Floats) -> None:
    """Go back to `best` in those periods of the stretch where that is cheaper and can be done."""
    day, new, fleet = work.day, work.schedule, work.day.period.fleet
    saved, switched = work.total, work.first_mw  # a column for ending on `best`, and one on ours
    for s in range(work.periods):
        t, extra = work.start + s, 0.0
        for i in range(len(day.rise)):
            if new[t, i] != best[t, i]:
                extra += unit_price(fleet, i, new[t, i]) - unit_price(fleet, i, best[t, i])
                extra += day.period.loss_weight * (new[t, i] - best[t, i])
        for ours in range(2):
            stay = saved[s - 1, ours] if s else 0.0
            switch = saved[s - 1, 1 - ours] if s else math.inf
            before, after = (best, new) if ours else (new, best)
            switched[s, ours] = switch < stay and follows(day, before[t - 1], after[t])
            saved[s, ours] = (switch if switched[s, ours] else stay) + extra * ours
    ours = int(saved[work.periods - 1, 1] < saved[work.periods - 1, 0])
    for s in range(work.periods - 1, -1, -1):
        if not ours:
            copy(best[work.start + s], new[work.start + s])
        ours ^= int(switched[s, ours])

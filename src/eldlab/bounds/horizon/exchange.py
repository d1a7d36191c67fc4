"""Improve a schedule two units at a time, by block coordinate descent with annealing.

    minimise    sum_t f_a(P[t,a]) + f_b(P[t,b]) + noise_t x P[t,a]
    subject to  what a and b deliver together stays the same in each period, within their ramps

Dynamic programming finds the best split over a stretch of periods, among a list of candidates. The
noise is a random price whose spread, the temperature, falls to zero. It lets the search leave a
local optimum, as in Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing" (1983).
"""

import math

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.bounds.horizon.constraints import kinks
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
_WARM_SHARE = 0.9  # of the exchanges; the rest have no noise
_LOG_STEP_RANGE = 9  # the logarithm of a random step is uniform over a range this wide

ONE, OTHER = 0, 1  # the two sides of the pair


class Exchange(Struct):
    day: Day
    rng: Random
    schedule: Matrix
    kink_first: Counts  # unit i has the kinks from kink_first[i] up to kink_first[i + 1]
    kink: Vector
    start: int  # the stretch
    periods: int
    one: int  # the two units
    other: int
    # A row for each period of the stretch, and a column for each side:
    low: Matrix
    high: Matrix
    delivered: Matrix  # of the next MW
    # A row for each period, and a column for each candidate split:
    one_mw: Matrix
    other_mw: Matrix
    total: Matrix  # the least value up to that split
    # For each period:
    count: Counts  # of its candidates
    basic_count: Counts  # of those that do not come from a neighbouring period's
    joins_old: Counts  # for `splice`: whether the best path changes schedule on entering it
    joins_new: Counts
    least_before: Vector  # scratch, for each candidate


def build_exchange(system: System, objective: Objective, seed: int) -> Exchange:
    unit_kinks = [kinks(system.later_units[k]) for k in system.online]
    return Exchange(
        day=build_day(system, objective, system.online, None),
        rng=seeded(seed),
        schedule=np.zeros((len(system.demands), len(system.online))),
        kink_first=np.cumsum([0, *map(len, unit_kinks)]),
        kink=np.concatenate(unit_kinks),
        low=np.zeros((LONGEST, 2)),
        high=np.zeros((LONGEST, 2)),
        delivered=np.ones((LONGEST, 2)),
        one_mw=np.zeros((LONGEST, _SPLITS)),
        other_mw=np.zeros((LONGEST, _SPLITS)),
        total=np.zeros((LONGEST, _SPLITS)),
        count=np.zeros(LONGEST),
        basic_count=np.zeros(LONGEST),
        joins_old=np.zeros(LONGEST),
        joins_new=np.zeros(LONGEST),
        least_before=np.zeros(_SPLITS),
    )


@kernel
def anneal(work: Exchange, units: Integers, exchanges: int, hottest: float, coolest: float) -> None:
    """Exchange between random pairs of these units, while the temperature falls."""
    for k in range(exchanges):
        first = below(work.rng, len(units))
        work.one = units[first]
        work.other = units[other_than(work.rng, len(units), first)]
        progress = k / (_WARM_SHARE * exchanges)
        temperature = hottest * (coolest / hottest) ** progress if progress < 1 else 0.0
        _list_splits(work)
        for s in range(work.periods):
            _price_splits(work, s, temperature * normal(work.rng))
            if s > 0:
                _add_best_predecessors(work, s)
        _take_best_path(work)


@inlined
def _unit_on(work: Exchange, side: int) -> int:
    return work.one if side == ONE else work.other


@inlined
def _output(work: Exchange, side: int, s: int, k: int) -> float:
    """One side's MW in split k of period s."""
    return work.one_mw[s, k] if side == ONE else work.other_mw[s, k]


@kernel
def _list_splits(work: Exchange) -> None:
    """The present split, a step from it, the kinks, and what a ramp reaches from those nearby."""
    day = work.day
    span = day.highest[1, work.one] - day.lowest[1, work.one]
    step = span * math.exp(-1 - _LOG_STEP_RANGE * uniform(work.rng))
    for s in range(work.periods):
        _open(work, s)
        now = work.schedule[work.start + s]
        work.one_mw[s, 0] = now[work.one]
        work.other_mw[s, 0] = now[work.other]
        work.count[s] = 1
        _try(work, s, ONE, now[work.one] + step)
        _try(work, s, ONE, now[work.one] - step)
        for side in range(2):
            _try_kinks(work, s, side)
            if s == 0 or s == work.periods - 1:
                _try(work, s, side, work.low[s, side])
                _try(work, s, side, work.high[s, side])
        work.basic_count[s] = work.count[s]
    for s in range(1, work.periods):
        for side in range(2):
            _try_full_ramps(work, s, side)


@inlined
def _try_kinks(work: Exchange, s: int, side: int) -> None:
    """All of the unit's kinks if they are few, and else some at random."""
    unit = _unit_on(work, side)
    first = work.kink_first[unit]
    count = work.kink_first[unit + 1] - first
    for k in range(min(count, _KINKS)):
        chosen = k if count <= _KINKS else below(work.rng, count)
        _try(work, s, side, work.kink[first + chosen])


@inlined
def _try_full_ramps(work: Exchange, s: int, side: int) -> None:
    """Between period s and the one before, in both directions."""
    rise = work.day.rise[_unit_on(work, side)]
    fall = work.day.fall[_unit_on(work, side)]
    for k in range(work.basic_count[s - 1]):
        _try(work, s, side, _output(work, side, s - 1, k) + rise)
        _try(work, s, side, _output(work, side, s - 1, k) - fall)
    for k in range(work.basic_count[s]):
        _try(work, s - 1, side, _output(work, side, s, k) - rise)
        _try(work, s - 1, side, _output(work, side, s, k) + fall)


@inlined
def _open(work: Exchange, s: int) -> None:
    """Set the pair's limits. Periods outside the stretch stay put, and so limit its ends."""
    day = work.day
    t = work.start + s
    balance = day.period.balance
    for side in range(2):
        unit = _unit_on(work, side)
        low = day.lowest[min(t, 1), unit]
        high = day.highest[min(t, 1), unit]
        if s == 0 and t > 0:
            before = work.schedule[t - 1, unit]
            low = max(low, before - day.fall[unit])
            high = min(high, before + day.rise[unit])
        if s == work.periods - 1 and t + 1 < len(work.schedule):
            after = work.schedule[t + 1, unit]
            low = max(low, after - day.rise[unit])
            high = min(high, after + day.fall[unit])
        work.low[s, side] = low
        work.high[s, side] = high
        if len(balance.b0):
            half_gradient = 0.0
            for j in range(len(balance.b0)):
                half_gradient += balance.b[unit, j] * work.schedule[t, j]
            work.delivered[s, side] = 1 - 2 * half_gradient - balance.b0[unit]


@inlined
def _try(work: Exchange, s: int, side: int, mw: float) -> None:
    """List the split in which one of the two has this output, if both are then allowed."""
    k = work.count[s]
    if not work.low[s, side] <= mw <= work.high[s, side] or k == _SPLITS:
        return
    far_side = 1 - side
    unit = _unit_on(work, side)
    partner = _unit_on(work, far_side)
    now = work.schedule[work.start + s]
    b = work.day.period.balance.b
    change = mw - now[unit]
    if len(b):  # the partner's fall is the root of a quadratic
        gained = (work.delivered[s, side] - b[unit, unit] * change) * change
        slope = work.delivered[s, far_side] - 2 * b[unit, partner] * change
        change = 2 * gained / (slope + math.sqrt(slope * slope + 4 * b[partner, partner] * gained))
    partner_mw = now[partner] - change
    if work.low[s, far_side] <= partner_mw <= work.high[s, far_side] and abs(change) > ROUNDING_MW:
        work.one_mw[s, k] = mw if side == ONE else partner_mw
        work.other_mw[s, k] = partner_mw if side == ONE else mw
        work.count[s] = k + 1


@kernel
def _price_splits(work: Exchange, s: int, noise: float) -> None:
    """Set `total` to each split's value in this period alone; infinity inside a zone."""
    fleet = work.day.period.fleet
    loss_weight = work.day.period.loss_weight
    one = work.one
    other = work.other
    one_mw = work.one_mw[s]
    other_mw = work.other_mw[s]
    total = work.total[s]
    count = work.count[s]
    for k in range(count):
        total[k] = unit_price(fleet, one, one_mw[k]) + (noise + loss_weight) * one_mw[k]
    for k in range(count):
        total[k] += unit_price(fleet, other, other_mw[k]) + loss_weight * other_mw[k]
    for side in range(2):
        unit = _unit_on(work, side)
        outputs = one_mw if side == ONE else other_mw
        for z in range(fleet.zone_first[unit], fleet.zone_first[unit + 1]):
            for k in range(count):
                if fleet.zone_low[z] < outputs[k] < fleet.zone_high[z]:
                    total[k] = math.inf


@kernel
def _add_best_predecessors(work: Exchange, s: int) -> None:
    """Add to each split's total the least among those from which the ramps can reach it."""
    one_mw = work.one_mw[s]
    other_mw = work.other_mw[s]
    least = work.least_before
    count = work.count[s]
    for k in range(count):
        least[k] = math.inf
    for earlier in range(work.count[s - 1]):
        one_low, one_high = _next_range(work, ONE, s - 1, earlier)
        other_low, other_high = _next_range(work, OTHER, s - 1, earlier)
        value = work.total[s - 1, earlier]
        for k in range(count):  # the search spends most of its time here: no branches, to vectorise
            one_reaches = (one_low <= one_mw[k]) & (one_mw[k] <= one_high)
            other_reaches = (other_low <= other_mw[k]) & (other_mw[k] <= other_high)
            least[k] = value if one_reaches & other_reaches & (value < least[k]) else least[k]
    for k in range(count):
        work.total[s, k] += least[k]


@inlined
def _next_range(work: Exchange, side: int, s: int, k: int) -> tuple[float, float]:
    """What one side can reach in the next period, from split k."""
    unit = _unit_on(work, side)
    mw = _output(work, side, s, k)
    return mw - work.day.fall[unit] - ROUNDING_MW, mw + work.day.rise[unit] + ROUNDING_MW


@inlined
def _leads_to_next(work: Exchange, s: int, k: int) -> bool:
    """Whether the schedule's next period can follow split k."""
    following = work.schedule[work.start + s + 1]
    one_low, one_high = _next_range(work, ONE, s, k)
    other_low, other_high = _next_range(work, OTHER, s, k)
    return (
        one_low <= following[work.one] <= one_high
        and other_low <= following[work.other] <= other_high
    )


@kernel
def _take_best_path(work: Exchange) -> None:
    """Write it into the schedule, from the last period back."""
    last = work.periods - 1
    for s in range(last, -1, -1):
        best = -1
        least = math.inf
        for k in range(work.count[s]):
            if work.total[s, k] < least and (s == last or _leads_to_next(work, s, k)):
                best = k
                least = work.total[s, k]
        if best < 0:  # only in the last period, where rounding has cut even the present path
            return
        work.schedule[work.start + s, work.one] = work.one_mw[s, best]
        work.schedule[work.start + s, work.other] = work.other_mw[s, best]


@kernel
def splice(work: Exchange, old: Floats) -> None:
    """Go back to `old` in those periods of the stretch where that is cheaper and can be done.

    This is a shortest path with two states in each period: the old outputs, and the new.
    """
    new = work.schedule
    on_old = 0.0  # the least extra cost so far, of a path that ends on the old outputs
    on_new = 0.0
    for s in range(work.periods):
        t = work.start + s
        work.joins_old[s] = on_new < on_old and follows(work.day, new[t - 1], old[t])
        work.joins_new[s] = on_old < on_new and follows(work.day, old[t - 1], new[t])
        if work.joins_old[s]:
            on_old = on_new
        elif work.joins_new[s]:
            on_new = on_old
        on_new += _extra_cost(work.day, old[t], new[t])

    is_on_new = on_new < on_old
    for s in range(work.periods - 1, -1, -1):
        if is_on_new:
            is_on_new = work.joins_new[s] == 0
        else:
            copy(old[work.start + s], new[work.start + s])
            is_on_new = work.joins_old[s] == 1


@inlined
def _extra_cost(day: Day, old: Floats, new: Floats) -> float:
    fleet = day.period.fleet
    extra = 0.0
    for i in range(len(old)):
        if new[i] != old[i]:
            extra += unit_price(fleet, i, new[i]) - unit_price(fleet, i, old[i])
            extra += day.period.loss_weight * (new[i] - old[i])
    return extra

"""The power balance without a network, and the repairs that meet it.

    sum(P) = demand + P'BP + B0.P + B00    (Kron's loss formula)

The `surplus` is the left side less the right. Each repair moves a point until that is zero.
"""

import math

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.random import Random, draw_unused, uniform
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.compiled.vector_math import total
from eldlab.engine.fleet import Fleet, before_zone, clipped, confine, nearest_allowed
from eldlab.model.system import System

BALANCED_MW = 5e-7  # half the check's tolerance, so that rounding cannot fail a balanced point
_CLOSED_MW = 1e-9
_PARK_PASSES = 10
_SHIFT_ROUNDS = 30
_PROPORTIONAL_ITERATIONS = 200


class Balance(Struct):
    demand: float
    b: Matrix  # symmetric; empty without losses
    b0: Vector
    b00: float
    loss: float  # of the point measured last
    half_gradient: Vector  # B times that point
    order: Counts  # scratch


def build_balance(system: System, units: list[int]) -> Balance:
    """`units` are the positions of the units in service, in the order of the outputs."""
    count = len(units)
    if system.loss is None:
        return Balance(demand=system.demand, order=np.arange(count))
    loss = system.loss.restricted(units)
    return Balance(
        demand=system.demand,
        b=loss.b,
        b0=loss.b0,
        b00=loss.b00,
        half_gradient=np.zeros(count),
        order=np.arange(count),
    )


@inlined
def surplus(balance: Balance, dispatch: Floats) -> float:
    """Generation minus demand minus loss."""
    if len(balance.b0):
        _measure_loss(balance, dispatch)
    return total(dispatch) - balance.demand - balance.loss


@kernel
def _measure_loss(balance: Balance, dispatch: Floats) -> None:
    loss = balance.b00
    for i in range(len(dispatch)):
        row = 0.0
        for j in range(len(dispatch)):
            row += balance.b[i, j] * dispatch[j]
        balance.half_gradient[i] = row
        loss += (row + balance.b0[i]) * dispatch[i]
    balance.loss = loss


@inlined
def repair_park(fleet: Fleet, balance: Balance, rng: Random, dispatch: Floats) -> float:
    """Let units, in random order, each take all of the mismatch that they can.

    Our reading of Park, Jeong, Shin and Lee (2010). Returns the remaining surplus.
    """
    confine(fleet, dispatch)
    excess = surplus(balance, dispatch)
    for _ in range(_PARK_PASSES):
        for used in range(len(dispatch)):
            if abs(excess) <= _CLOSED_MW:
                return excess
            unit = draw_unused(rng, balance.order, used)
            if len(balance.b0):  # `absorb`, written out: through a call, cs is a tenth slower
                excess = _absorb_with_loss(fleet, balance, dispatch, unit, excess)
            else:
                output = nearest_allowed(fleet, unit, dispatch[unit] - excess)
                excess += output - dispatch[unit]
                dispatch[unit] = output
    return excess


@kernel
def repair_shift(fleet: Fleet, balance: Balance, dispatch: Floats) -> float:
    """Move all units that have room by the same MW. Nothing in it is random.

    Without zones or losses, this gives the nearest balanced point. The units first move across
    zones, and then only up to them. If that leaves a mismatch, they take what they can in turn.
    Returns the remaining surplus.
    """
    for i in range(len(dispatch)):
        dispatch[i] = clipped(fleet, i, dispatch[i])
    excess = _shift(fleet, balance, dispatch, False)
    if len(fleet.zone_low):
        confine(fleet, dispatch)
        excess = _shift(fleet, balance, dispatch, True)
    for turn in range(2 * len(dispatch)):
        if abs(excess) <= _CLOSED_MW:
            break
        excess = absorb(fleet, balance, dispatch, turn % len(dispatch), excess)
    return excess


@kernel
def _shift(fleet: Fleet, balance: Balance, dispatch: Floats, zoned: bool) -> float:
    """Newton's method on the common step. Returns the remaining surplus."""
    excess = surplus(balance, dispatch)
    stops = fleet.prices  # borrowed as scratch
    for _ in range(_SHIFT_ROUNDS):
        if abs(excess) <= _CLOSED_MW:
            break
        limits = fleet.upper if excess < 0 else fleet.lower
        slope = 0.0  # of the surplus, by the step
        for i in range(len(dispatch)):
            stops[i] = before_zone(fleet, i, dispatch[i], limits[i]) if zoned else limits[i]
            share = delivered_share(balance, i) if len(balance.b0) else 1.0
            can_move = stops[i] != dispatch[i]
            slope += share * can_move  # an `if` here makes an evaluation a tenth slower
        if not slope > 0:
            break
        step = -excess / slope
        for i in range(len(dispatch)):
            moved = dispatch[i] + step
            dispatch[i] = min(moved, stops[i]) if step > 0 else max(moved, stops[i])
        excess = surplus(balance, dispatch)
    return excess


@inlined
def absorb(fleet: Fleet, balance: Balance, dispatch: Floats, unit: int, excess: float) -> float:
    """Let one unit take all of the mismatch that it can. Returns the remaining surplus."""
    if len(balance.b0):
        return _absorb_with_loss(fleet, balance, dispatch, unit, excess)
    output = nearest_allowed(fleet, unit, dispatch[unit] - excess)
    excess += output - dispatch[unit]
    dispatch[unit] = output
    return excess


@inlined
def balancing_step(balance: Balance, unit: int, excess: float) -> float:
    """The change in one unit that closes the balance, which is quadratic in its output."""
    if len(balance.b0) == 0:
        return -excess
    delivered = delivered_share(balance, unit)
    root = math.sqrt(max(delivered * delivered + 4 * balance.b[unit, unit] * excess, 0.0))
    return -2 * excess / (delivered + math.copysign(root, delivered))


@inlined
def delivered_share(balance: Balance, unit: int) -> float:
    """The part of a unit's next MW that is not lost, at the point measured last."""
    return float(1 - 2 * balance.half_gradient[unit] - balance.b0[unit])


@kernel
def _absorb_with_loss(
    fleet: Fleet, balance: Balance, dispatch: Floats, unit: int, excess: float
) -> float:
    delivered = delivered_share(balance, unit)
    curvature = balance.b[unit, unit]
    output = nearest_allowed(fleet, unit, dispatch[unit] + balancing_step(balance, unit, excess))
    step = output - dispatch[unit]
    dispatch[unit] = output
    for j in range(len(dispatch)):
        balance.half_gradient[j] += balance.b[unit, j] * step
    gained = (delivered - curvature * step) * step
    balance.loss += step - gained
    return excess + gained


@kernel
def repair_proportional(fleet: Fleet, balance: Balance, rng: Random, dispatch: Floats) -> float:
    """Share the mismatch in proportion to output: Algorithm 1 and eq. 25 of Awais et al.

    Returns the remaining surplus.
    """
    _leave_zones(fleet, rng, dispatch)
    excess = surplus(balance, dispatch)
    for _ in range(_PROPORTIONAL_ITERATIONS):
        if abs(excess) <= BALANCED_MW / 2:
            break
        share = abs(excess) / max(total(dispatch), _CLOSED_MW)
        limits = fleet.lower if excess > 0 else fleet.upper
        for i in range(len(dispatch)):
            room = limits[i] - dispatch[i]
            step = min(abs(room) * uniform(rng), share * abs(dispatch[i]))
            dispatch[i] += math.copysign(step, room)
        _leave_zones(fleet, rng, dispatch)
        excess = surplus(balance, dispatch)
    return excess


@inlined
def _leave_zones(fleet: Fleet, rng: Random, dispatch: Floats) -> None:
    """Eq. 27 of Awais et al.: land a random fraction of a MW beyond the zone's nearer edge."""
    if len(fleet.zone_low):
        for i in range(len(dispatch)):
            for z in range(fleet.zone_first[i], fleet.zone_first[i + 1]):
                low, high = fleet.zone_low[z], fleet.zone_high[z]
                if low < dispatch[i] < high:
                    beyond = (high - low) / high * uniform(rng)
                    nearer_low = dispatch[i] - low <= high - dispatch[i]
                    dispatch[i] = low - beyond if nearer_low else high + beyond
                    break
    confine(fleet, dispatch)

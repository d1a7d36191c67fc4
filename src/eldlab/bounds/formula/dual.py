"""The Lagrangian bound for a box under one linear constraint, weights . P >= target.

    maximise over price >= 0:   price x target + sum_i min_P (f_i(P) - price x weights_i x P)

Every price gives a valid bound, by weak duality. The best one is found by cutting planes in that
one dimension. See Fisher, "The Lagrangian Relaxation Method for Solving Integer Programming
Problems" (1981).
"""

import math

from eldlab.bounds.formula.box import Box, best_response, nearest_output
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Struct, Vector
from eldlab.compiled.vector_math import sort_by
from eldlab.engine.balance import BALANCED_MW

_MOST_PRICES = 200
_TIE_BREAK = 1e-14  # relative: among identical units, the later is raised first


class Point(Struct):
    """Outputs, and each unit's value there or, between two best responses, on their chord."""

    mw: Vector
    value: Vector


class Dual(Struct):
    weights: Vector
    target: float
    price: float  # the multiplier of the best bound found
    free: Point  # every unit at its own minimum
    short: Point  # best responses at a price that delivers too little
    over: Point  # and too much
    tried: Point
    mixed: Point  # the mixture of those two that meets the target
    slopes: Vector
    order: Counts


@kernel
def find_free_minimum(box: Box, dual: Dual) -> float:
    value = 0.0
    for unit in range(len(box.low)):
        dual.free.mw[unit], dual.free.value[unit] = best_response(box, unit, 0.0)
        value += dual.free.value[unit]
    return value


@kernel
def maximise_over_price(box: Box, dual: Dual, precision: float) -> float:
    """The best bound over all prices; infinity if the constraint cannot be met.

    The bound is concave in the price. Each round tries the price at which the tangents from the
    two sides cross, and only units whose response differs between the sides need asking again.
    """
    short = dual.short
    over = dual.over
    tried = dual.tried
    weights = dual.weights
    for unit in range(len(weights)):
        extreme = box.high[unit] if weights[unit] > 0 else box.low[unit]
        over.mw[unit], over.value[unit] = nearest_output(box, unit, extreme)
    assign(short, dual.free)
    short_value, shortfall = _totals(dual, short)
    over_value, over_shortfall = _totals(dual, over)
    if over_shortfall > BALANCED_MW:
        return math.inf
    eased = max(over_shortfall, 0.0)  # a demand at the very edge of reach counts as met there
    bound = short_value
    dual.price = 0.0
    for _ in range(_MOST_PRICES):
        if shortfall <= eased:
            break
        price = max((over_value - short_value) / (shortfall - over_shortfall), 0.0)
        if short_value + price * (shortfall - eased) - bound <= precision:
            break
        for unit in range(len(weights)):
            if short.mw[unit] == over.mw[unit]:
                tried.mw[unit] = short.mw[unit]
                tried.value[unit] = short.value[unit]
            else:
                tried.mw[unit], tried.value[unit] = best_response(box, unit, price * weights[unit])
        value, missing = _totals(dual, tried)
        if value + price * (missing - eased) > bound:
            bound = value + price * (missing - eased)
            dual.price = price
        if missing > eased:
            assign(short, tried)
            short_value = value
            shortfall = missing
        else:
            assign(over, tried)
            over_value = value
            over_shortfall = missing
    _mix(dual, shortfall)
    return bound


@inlined
def assign(target: Point, source: Point) -> None:
    for unit in range(len(source.mw)):
        target.mw[unit] = source.mw[unit]
        target.value[unit] = source.value[unit]


@kernel
def _totals(dual: Dual, point: Point) -> tuple[float, float]:
    """A point's value, and how far it falls short of the target."""
    value = 0.0
    delivered = 0.0
    for unit in range(len(point.mw)):
        value += point.value[unit]
        delivered += dual.weights[unit] * point.mw[unit]
    return value, dual.target - delivered


@kernel
def _mix(dual: Dual, shortfall: float) -> None:
    """Move units from `short` to `over`, cheapest first, which leaves one of them part-way."""
    short = dual.short
    over = dual.over
    mixed = dual.mixed
    count = 0
    assign(mixed, short)
    for unit in range(len(mixed.mw)):
        gain = dual.weights[unit] * (over.mw[unit] - short.mw[unit])
        if gain > 0:
            slope = (over.value[unit] - short.value[unit]) / gain
            dual.slopes[unit] = slope - _TIE_BREAK * abs(slope) * unit
            dual.order[count] = unit
            count += 1
    sort_by(dual.slopes, dual.order[:count])
    for unit in dual.order[:count]:
        gain = dual.weights[unit] * (over.mw[unit] - short.mw[unit])
        if gain > shortfall:
            share = max(shortfall, 0.0) / gain
            mixed.mw[unit] += share * (over.mw[unit] - short.mw[unit])
            mixed.value[unit] += share * (over.value[unit] - short.value[unit])
            return
        mixed.mw[unit] = over.mw[unit]
        mixed.value[unit] = over.value[unit]
        shortfall -= gain

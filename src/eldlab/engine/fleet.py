"""The units as arrays: their allowed outputs, and the price of a dispatch."""

import math
from itertools import pairwise

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.intrinsics import multiply_add
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Struct, Vector
from eldlab.compiled.vector_math import from_nearest_whole, sin_pi, total
from eldlab.model.objective import Objective
from eldlab.model.units import Emission, Interval, Unit


class Fleet(Struct):
    """Unit i owns the zones from zone_first[i] up to zone_first[i + 1], and likewise its curves.

    The objective's weights are multiplied into the coefficients.
    """

    lower: Vector
    upper: Vector
    zone_first: Counts
    zone_low: Vector
    zone_high: Vector
    curve_first: Counts
    start: Vector
    c0: Vector
    c1: Vector
    c2: Vector
    ripple: Vector
    half_turns_per_mw: Vector
    eta: Vector  # empty unless an exponential emission term counts
    delta: Vector
    prices: Vector  # scratch


def _gaps(unit: Unit) -> list[Interval]:
    """The zones as they lie between the allowed outputs: merged, in order and within the ramps."""
    return [(below[1], above[0]) for below, above in pairwise(unit.intervals)]


def build_fleet(units: list[Unit], objective: Objective) -> Fleet:
    zones = [_gaps(unit) for unit in units]
    emissions = [unit.emission or Emission() for unit in units]
    curves = [[curve for curve, _, _ in unit.spans()] for unit in units]
    rows = []
    for unit_curves, emission in zip(curves, emissions, strict=True):
        rows += [(curve, emission) for curve in unit_curves]
    eta = [objective.emission * em.eta for em in emissions]
    return Fleet(
        lower=[unit.lowest for unit in units],
        upper=[unit.highest for unit in units],
        zone_first=np.cumsum([0, *map(len, zones)]),
        zone_low=[low for unit_zones in zones for low, _ in unit_zones],
        zone_high=[high for unit_zones in zones for _, high in unit_zones],
        curve_first=np.cumsum([0, *map(len, curves)]),
        start=[curve.start for curve, _ in rows],
        c0=[objective.cost * curve.c0 + objective.emission * em.em0 for curve, em in rows],
        c1=[objective.cost * curve.c1 + objective.emission * em.em1 for curve, em in rows],
        c2=[objective.cost * curve.c2 + objective.emission * em.em2 for curve, em in rows],
        ripple=[objective.cost * abs(curve.e) for curve, _ in rows],
        half_turns_per_mw=[curve.f / math.pi for curve, _ in rows],
        eta=eta if any(eta) else [],
        delta=[em.delta if em.eta else 0.0 for em in emissions],
        prices=np.zeros(len(units)),
    )


@inlined
def _on_curve(fleet: Fleet, k: int, mw: float) -> float:
    sine = sin_pi(from_nearest_whole(fleet.half_turns_per_mw[k] * (mw - fleet.start[k])))
    smooth = multiply_add(multiply_add(fleet.c2[k], mw, fleet.c1[k]), mw, fleet.c0[k])
    return multiply_add(fleet.ripple[k], sine, smooth)


@kernel
def _on_cheapest_fuel(fleet: Fleet, unit: int, mw: float) -> float:
    first = fleet.curve_first[unit]
    k = fleet.curve_first[unit + 1] - 1
    while k > first and mw < fleet.start[k]:
        k -= 1
    if k > first and mw == fleet.start[k]:
        return min(_on_curve(fleet, k, mw), _on_curve(fleet, k - 1, mw))
    return _on_curve(fleet, k, mw)


@inlined
def price(fleet: Fleet, dispatch: Floats) -> float:
    """The weighted cost and emission of a dispatch."""
    if len(fleet.c0) == len(dispatch):
        for i in range(len(dispatch)):
            fleet.prices[i] = _on_curve(fleet, i, dispatch[i])
    else:
        for i in range(len(dispatch)):
            fleet.prices[i] = _on_cheapest_fuel(fleet, i, dispatch[i])
    for i in range(len(fleet.eta)):
        fleet.prices[i] += fleet.eta[i] * math.exp(fleet.delta[i] * dispatch[i])
    return total(fleet.prices)


@inlined
def unit_price(fleet: Fleet, unit: int, mw: float) -> float:
    if len(fleet.c0) == len(fleet.lower):  # every unit has one fuel
        value = _on_curve(fleet, unit, mw)
    else:
        value = _on_cheapest_fuel(fleet, unit, mw)
    if len(fleet.eta):
        value += fleet.eta[unit] * math.exp(fleet.delta[unit] * mw)
    return value


@inlined
def clipped(fleet: Fleet, unit: int, mw: float) -> float:
    """The output held within limits and ramps. NaN goes to the lower limit."""
    low, high = fleet.lower[unit], fleet.upper[unit]
    mw = mw if mw > low else low
    return mw if mw < high else high


@inlined
def nearest_allowed(fleet: Fleet, unit: int, mw: float) -> float:
    mw = clipped(fleet, unit, mw)
    if len(fleet.zone_low) == 0:  # spares every step of a repair two look-ups
        return mw
    for z in range(fleet.zone_first[unit], fleet.zone_first[unit + 1]):
        low, high = fleet.zone_low[z], fleet.zone_high[z]
        if low < mw < high:
            return low if mw - low <= high - mw else high
    return mw


@inlined
def before_zone(fleet: Fleet, unit: int, mw: float, target: float) -> float:
    """How far an allowed output can move towards `target` without entering a zone."""
    for z in range(fleet.zone_first[unit], fleet.zone_first[unit + 1]):
        if mw <= fleet.zone_low[z] < target:
            target = fleet.zone_low[z]
        elif target < fleet.zone_high[z] <= mw:
            target = fleet.zone_high[z]
    return target


@inlined
def confine(fleet: Fleet, outputs: Floats) -> None:
    """Move every output to the nearest allowed one."""
    if len(fleet.zone_low) == 0:
        for i in range(len(outputs)):
            outputs[i] = clipped(fleet, i, outputs[i])
    else:
        for i in range(len(outputs)):
            outputs[i] = nearest_allowed(fleet, i, outputs[i])

"""A unit's incremental cost at an output, and what holds it there.

    dF/dP = c1 + 2 c2 P - e f cos(f (start - P)) sign(e sin(f (start - P)))

At a valve point the last term jumps from -|e f| to +|e f|, so the two sides differ.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from eldlab.model.objective import Objective
from eldlab.model.units import Curve, Emission, Unit

NEAR_MW = 5e-5  # an output this near a limit or a kink is on it: half the last printed digit
_SAME_COST = 1e-9  # relative

Hold = Literal[
    "out of service", "fixed output", "lower limit", "upper limit", "prohibited zone",
    "ramp-up limit", "ramp-down limit", "ramp to the next period", "valve point", "change of fuel",
    "branch rating", "network",
]  # fmt: skip


class Sides(NamedTuple):
    """What the last MW added, and what the next would. They differ only at a kink."""

    below: float
    above: float


def incremental_cost(unit: Unit, mw: float, objective: Objective) -> Sides:
    """Per MWh, of the weighted cost and emission. A side with no curve takes the other's figure."""
    below = None
    above = None
    burning = _burning(unit, mw)
    for curve, low, high in burning:
        if low < mw - NEAR_MW:
            below = _slopes(curve, mw).below
        if high > mw + NEAR_MW:
            above = _slopes(curve, mw).above
    if above is None:
        above = below
    if above is None:  # the unit has a single output
        only_curve, _, _ = burning[0]
        above = _slopes(only_curve, mw).above
    if below is None:
        below = above
    emission = objective.emission * _emission_slope(unit.emission or Emission(), mw)
    return Sides(objective.cost * below + emission, objective.cost * above + emission)


def _burning(unit: Unit, mw: float) -> list[tuple[Curve, float, float]]:
    """The fuel at this output, with its range. Two, where they meet at the same cost."""
    here = [
        (curve, low, high)
        for curve, low, high in unit.spans()
        if low - NEAR_MW <= mw <= high + NEAR_MW
    ]
    if len(here) == 1:
        return here
    costs = [curve.cost(min(max(mw, low), high)) for curve, low, high in here]
    allowance = _SAME_COST * abs(min(costs)) + NEAR_MW * unit.steepest_slope
    return [span for span, cost in zip(here, costs, strict=True) if cost <= min(costs) + allowance]


def _slopes(curve: Curve, mw: float) -> Sides:
    smooth = curve.c1 + 2 * curve.c2 * mw
    if _is_valve_point(curve, mw):
        jump = abs(curve.e * curve.f)
        return Sides(smooth - jump, smooth + jump)
    angle = curve.f * (curve.start - mw)
    sign = math.copysign(1, curve.e * math.sin(angle))
    slope = smooth - sign * curve.e * curve.f * math.cos(angle)
    return Sides(slope, slope)


def _is_valve_point(curve: Curve, mw: float) -> bool:
    if not curve.has_valve_points:
        return False
    spacing = math.pi / abs(curve.f)
    return abs(math.remainder(mw - curve.start, spacing)) <= NEAR_MW


def _emission_slope(emission: Emission, mw: float) -> float:
    slope = emission.em1 + 2 * emission.em2 * mw
    if emission.eta:
        slope += emission.eta * emission.delta * math.exp(emission.delta * mw)
    return slope


def limits_reached(unit: Unit, mw: float) -> Iterator[Hold]:
    if unit.pmin == unit.pmax:
        yield "fixed output"
    elif _is_at(mw, unit.pmin):
        yield "lower limit"
    elif _is_at(mw, unit.pmax):
        yield "upper limit"
    if any(_is_at(mw, edge) for zone in unit.zones for edge in zone):
        yield "prohibited zone"


def ramps_reached(
    unit: Unit, before: float | None, mw: float, after: float | None
) -> Iterator[Hold]:
    """`before` and `after` are its outputs in the periods around. Its ramps are for one period."""
    if before is not None:
        if _is_at(mw, before + unit.ramp_up):
            yield "ramp-up limit"
        elif _is_at(mw, before - unit.ramp_down):
            yield "ramp-down limit"
    if after is None:
        return
    if _is_at(after, mw + unit.ramp_up) or _is_at(after, mw - unit.ramp_down):
        yield "ramp to the next period"


def kinks_reached(unit: Unit, mw: float) -> Iterator[Hold]:
    """Of its cost. A fuel's start is also a valve point, but is named for what it is."""
    for curve, low, high in unit.spans():
        if low > unit.pmin and _is_at(mw, low):
            yield "change of fuel"
        elif low + NEAR_MW < mw < high - NEAR_MW and _is_valve_point(curve, mw):
            yield "valve point"


def _is_at(mw: float, edge: float) -> bool:
    return abs(mw - edge) <= NEAR_MW

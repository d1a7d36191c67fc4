"""How a network's branch and bound splits a region where the relaxation is not exact.

An output is split where its cost lies furthest above its convex envelope, and a tap where it acts
least like a true one. Under `q_limits=switch`, a generator's bus is split into its three states:

    |V| = set point, Qmin <= Q <= Qmax;    Q = Qmax, |V| <= set point;    Q = Qmin, |V| >= set point
"""

import math

import numpy as np

from eldlab.bounds.network.region import Region
from eldlab.bounds.network.relaxation import RelaxedPoint
from eldlab.model.system import System

_TELLING_SHARE = 0.25  # of a region's gap: envelopes that explain as much are split first
_NEGLIGIBLE_SHARE = 0.1  # of the gap that is asked for
_MARGIN = 0.05  # of a range, which each part of it keeps at least
_NARROWEST_MW = 1e-3
_NARROWEST_TAP = 1e-4
_EXACT_TAP = 1e-7  # an error that is only the conic solver's


def split(
    system: System, region: Region, point: RelaxedPoint | None, gap_left: float, gap_wanted: float
) -> list[Region]:
    """Regions that together hold every dispatch of this one. Empty if no split would help."""
    if point is None:
        return _split_bus(system, region, None)
    shortfalls = _shortfalls(region, point)
    total = sum(shortfalls.values())
    by_output = []
    if total > _NEGLIGIBLE_SHARE * gap_wanted:
        unit = max(shortfalls, key=shortfalls.__getitem__)
        by_output = _split_output(system, region, unit, point.outputs[unit])
    if by_output and total >= _TELLING_SHARE * gap_left:
        return by_output
    return _split_bus(system, region, point) or _split_tap(region, point) or by_output


def _shortfalls(region: Region, point: RelaxedPoint) -> dict[int, float]:
    """For each unit whose range can be split, by its place among those in service."""
    costs = region.costs
    return {
        unit: costs.shortfall(unit, point.outputs[unit])
        for unit in costs.envelopes
        if costs.high[unit] - costs.low[unit] > _NARROWEST_MW
    }


def _inside(value: float, low: float, high: float) -> float:
    margin = _MARGIN * (high - low)
    return min(max(value, low + margin), high - margin)


def _split_output(system: System, region: Region, unit: int, mw: float) -> list[Region]:
    costs = region.costs
    cut = _inside(mw, costs.low[unit], costs.high[unit])
    intervals = system.units[system.online[unit]].intervals
    # Where the cut is in a prohibited zone, the parts end at its edges.
    below = max(min(high, cut) for low, high in intervals if low <= cut)
    above = min(max(low, cut) for low, high in intervals if high >= cut)
    parts = [(costs.low[unit], below), (above, costs.high[unit])]
    return [region._replace(costs=costs.narrowed(unit, *part)) for part in parts]


def _split_tap(region: Region, point: RelaxedPoint) -> list[Region]:
    taps = region.taps
    errors = np.where(taps.high - taps.low > _NARROWEST_TAP, point.tap_errors, 0)
    if not (errors > _EXACT_TAP).any():
        return []
    tap = int(np.nanargmax(errors))
    cut = _inside(point.taps[tap], taps.low[tap], taps.high[tap])
    parts = [(taps.low[tap], cut), (cut, taps.high[tap])]
    return [region._replace(taps=taps.narrowed(tap, *part)) for part in parts]


def _split_bus(system: System, region: Region, point: RelaxedPoint | None) -> list[Region]:
    """At the undecided bus whose relaxed voltage is furthest from being allowed."""
    network = system.grid
    undecided = ~region.mvar.is_fixed & ~region.squared_voltage.is_fixed
    if system.controls or network.q_limits != "switch" or not undecided.any():
        return []
    q_low, q_high = region.mvar
    wanted = network.buses.vm**2
    scores = np.ones(network.size)
    if point is not None:
        above = point.squared_voltage - wanted
        from_limit = np.where(above > 0, point.mvar - q_low, q_high - point.mvar)
        scores = np.abs(above) * np.clip(from_limit, 0, 1)
    bus = int(np.argmax(np.where(undecided, scores, -1)))

    def state(mvar: tuple[float, float], squared_voltage: tuple[float, float]) -> Region:
        return region._replace(
            mvar=region.mvar.narrowed(bus, *mvar),
            squared_voltage=region.squared_voltage.narrowed(bus, *squared_voltage),
        )

    states = [state((q_low[bus], q_high[bus]), (wanted[bus], wanted[bus]))]
    if math.isfinite(q_high[bus]):
        states.append(state((q_high[bus], q_high[bus]), (0, wanted[bus])))
    if math.isfinite(q_low[bus]):
        states.append(state((q_low[bus], q_low[bus]), (wanted[bus], np.inf)))
    return states

"""Cut each unit's objective into pieces that are smooth, and wholly convex or wholly concave.

    f(P) = c0 + c1 P + c2 P^2 + |e sin(f (start - P))| + eta exp(delta P)

The cuts are at zone edges, changes of fuel, valve points and points of inflection. Every solver in
`bounds` works on these pieces.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct
from eldlab.errors import NoReference
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.model.units import Curve, Emission, Interval, Unit

_MOST_DISTINCT = 500_000
_MOST_PIECES = 6_000_000
_PIECES_PER_VALVE_POINT = 3


class Formula(NamedTuple):
    """c0 + c1 P + c2 P^2 + amplitude sin(frequency (P - origin)) + eta exp(delta P)."""

    c0: float
    c1: float
    c2: float
    amplitude: float
    frequency: float
    origin: float
    eta: float
    delta: float

    def value(self, mw: float) -> float:
        arch = self.amplitude * math.sin(self.frequency * (mw - self.origin))
        return self.c0 + (self.c1 + self.c2 * mw) * mw + arch + self.eta * math.exp(self.delta * mw)

    def slope(self, mw: float) -> float:
        of_arch = self.amplitude * self.frequency * math.cos(self.frequency * (mw - self.origin))
        of_exponential = self.eta * self.delta * math.exp(self.delta * mw)
        return self.c1 + 2 * self.c2 * mw + of_arch + of_exponential

    def curvature(self, mw: float) -> float:
        arch = self.amplitude * math.sin(self.frequency * (mw - self.origin))
        return (
            2 * self.c2
            - self.frequency**2 * arch
            + self.eta * self.delta**2 * math.exp(self.delta * mw)
        )


class Piece(NamedTuple):
    low: float
    high: float
    convex: bool
    formula: Formula


class Pieces(Struct):
    """Unit i has the rows from first[i] up to stop[i], by rising output. Like units share."""

    first: Counts
    stop: Counts
    convex: Counts
    formula: Matrix
    ends: Matrix


# The columns of `formula`, as `Formula` orders them, and of `ends`.
_C0, _C1, _C2, _AMPLITUDE, _FREQUENCY, _ORIGIN, _ETA, _DELTA = range(len(Formula._fields))
END_COLUMNS = 6
LOW, HIGH, LOW_VALUE, HIGH_VALUE, LOW_SLOPE, HIGH_SLOPE = range(END_COLUMNS)


def unit_pieces(
    unit: Unit, objective: Objective, within: Interval = (-math.inf, math.inf)
) -> tuple[Piece, ...]:
    """The pieces, less the unit's first constant term, so that like units compare equal.

    On a balanced dispatch, loss is generation minus demand, so its weight is a linear cost.
    """
    em = unit.emission or Emission()
    weight = objective.emission
    if weight * em.eta < 0:
        raise NoReference(f"The exact solver needs em_eta of 0 or more; unit {unit.name}'s is not.")
    pieces: list[Piece] = []
    for allowed_low, allowed_high in unit.intervals:
        for curve, span_low, span_high in unit.spans():
            smooth = Formula(
                c0=objective.cost * (curve.c0 - unit.curves[0].c0),
                c1=objective.cost * curve.c1 + weight * em.em1 + objective.loss,
                c2=objective.cost * curve.c2 + weight * em.em2,
                amplitude=0.0,
                frequency=0.0,
                origin=0.0,
                eta=weight * em.eta,
                delta=em.delta if weight * em.eta else 0.0,
            )
            low = max(allowed_low, span_low, within[0])
            high = min(allowed_high, span_high, within[1])
            if low <= high:
                for arch in _arches(smooth, curve, objective.cost, low, high):
                    pieces.extend(_by_curvature(*arch))
    return tuple(pieces)


def constant_term(system: System, objective: Objective) -> float:
    """What the pieces leave out of a balanced dispatch's value, over all units and periods."""
    weights = objective.times(system.hours)
    terms = []
    for position in system.online:
        unit = system.units[position]
        em0 = unit.emission.em0 if unit.emission else 0.0
        terms.append(weights.cost * unit.curves[0].c0 + weights.emission * em0)
    # The pieces count all generation as loss, and the demand is not.
    return len(system.demands) * math.fsum(terms) - weights.loss * sum(system.demands)


def _arches(
    smooth: Formula, curve: Curve, weight: float, low: float, high: float
) -> Iterator[tuple[Formula, float, float]]:
    """Cut at the valve points. Between two of them the rectified sine is a plain one."""
    if not (weight and curve.has_valve_points):
        yield smooth, low, high
        return
    period = math.pi / abs(curve.f)
    first = math.floor((low - curve.start) / period)
    for k in range(first, max(first + 1, math.ceil((high - curve.start) / period))):
        origin = curve.start + k * period
        arch = smooth._replace(
            amplitude=weight * abs(curve.e), frequency=abs(curve.f), origin=origin
        )
        start = low if k == first else min(origin, high)
        yield arch, start, max(start, min(curve.start + (k + 1) * period, high))


def _by_curvature(formula: Formula, low: float, high: float) -> Iterator[Piece]:
    cuts = [low, *(mw for mw in _inflections(formula, low, high) if low < mw < high), high]
    for start, end in pairwise(cuts):
        yield Piece(start, end, formula.curvature((start + end) / 2) > 0, formula)


def _inflections(formula: Formula, low: float, high: float) -> list[float]:
    """On one arch the curvature is itself convex, so it changes sign twice at most."""
    strongest = formula.amplitude * formula.frequency**2
    if 2 * formula.c2 > strongest:  # the exponential term only adds to the curvature
        return []
    if formula.eta and low < high:
        from scipy.optimize import brentq, minimize_scalar

        curvature = formula.curvature
        least = minimize_scalar(curvature, bounds=(low, high), method="bounded").x
        sides = [
            (a, b) for a, b in ((low, least), (least, high)) if curvature(a) * curvature(b) < 0
        ]
        return [float(brentq(curvature, *side)) for side in sides]
    if formula.c2 <= 0:
        return []
    angle = math.asin(2 * formula.c2 / strongest)
    return [formula.origin + turn / formula.frequency for turn in (angle, math.pi - angle)]


def pack(units: Sequence[Unit], objective: Objective) -> Pieces:
    """The pieces of all units, as arrays. Units that have the same pieces share their rows."""
    flat: list[Piece] = []
    shared_rows: dict[tuple[Piece, ...], tuple[int, int]] = {}

    @cache
    def rows_of(unit: Unit) -> tuple[int, int]:
        pieces = unit_pieces(unit, objective)
        if len(flat) + len(pieces) > _MOST_DISTINCT:
            most = _MOST_DISTINCT // _PIECES_PER_VALVE_POINT
            raise NoReference(f"The exact solver takes {most:,} distinct valve points.")
        if pieces not in shared_rows:
            shared_rows[pieces] = (len(flat), len(flat) + len(pieces))
            flat.extend(pieces)
        return shared_rows[pieces]

    first, stop = np.reshape([rows_of(replace(unit, name="")) for unit in units], (-1, 2)).T
    if (stop - first).sum() > _MOST_PIECES:
        most = _MOST_PIECES // _PIECES_PER_VALVE_POINT
        raise NoReference(f"The exact solver takes {most:,} valve points in all.")
    return _packed(flat, first, stop)


def pack_near(units: Sequence[Unit], objective: Objective, outputs: Floats) -> Pieces:
    """Only what lies within 1 MW of each unit's output, which is enough for its slopes there."""
    flat: list[Piece] = []
    starts = [0]
    for unit, mw in zip(units, outputs.tolist(), strict=True):
        flat.extend(unit_pieces(unit, objective, within=(mw - 1, mw + 1)))
        starts.append(len(flat))
    return _packed(flat, np.array(starts[:-1]), np.array(starts[1:]))


def _packed(flat: list[Piece], first: Integers, stop: Integers) -> Pieces:
    ends = np.zeros((len(flat), END_COLUMNS))
    ends[:, LOW] = [piece.low for piece in flat]
    ends[:, HIGH] = [piece.high for piece in flat]
    pieces = Pieces(
        first=first,
        stop=stop,
        convex=[piece.convex for piece in flat],
        formula=np.reshape([piece.formula for piece in flat], (-1, len(Formula._fields))),
        ends=ends,
    )
    _fill_ends(pieces)
    return pieces


@kernel
def _fill_ends(pieces: Pieces) -> None:
    for k, row in enumerate(pieces.ends):
        row[LOW_VALUE], row[LOW_SLOPE], _ = expand(pieces, k, row[LOW])
        row[HIGH_VALUE], row[HIGH_SLOPE], _ = expand(pieces, k, row[HIGH])


@inlined
def expand(pieces: Pieces, k: int, mw: float) -> tuple[float, float, float]:
    """Piece k's value, slope and curvature."""
    row = pieces.formula[k]
    c0 = row[_C0]
    c1 = row[_C1]
    c2 = row[_C2]
    amplitude = row[_AMPLITUDE]
    frequency = row[_FREQUENCY]
    origin = row[_ORIGIN]
    value = c0 + (c1 + c2 * mw) * mw
    slope = c1 + 2 * c2 * mw
    curvature = 2 * c2
    if amplitude:
        angle = frequency * (mw - origin)
        arch = amplitude * math.sin(angle)
        value += arch
        slope += amplitude * frequency * math.cos(angle)
        curvature -= arch * frequency * frequency
    eta = row[_ETA]
    delta = row[_DELTA]
    if eta:
        growth = eta * math.exp(delta * mw)
        return value + growth, slope + delta * growth, curvature + delta * delta * growth
    return value, slope, curvature

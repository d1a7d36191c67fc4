"""Points that a unit's cost never falls below the convex hull of, on a range of output."""

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.pieces import (
    HIGH,
    LOW,
    Pieces,
    constant_term,
    expand,
    pack,
)
from eldlab.compiled.jit import compiled, kernel
from eldlab.model.objective import Objective
from eldlab.model.system import System

# Cells overlap, so that an edge on their border is in both, whichever way the border rounds.
CELL_OVERLAP_MW = 1e-10


def pieces_of(system: System, objective: Objective) -> tuple[Pieces, float]:
    """The pieces of one period's objective, and what they leave out of the whole horizon's."""
    units, weights = [system.later_units[k] for k in system.online], objective.times(system.hours)
    constant = len(system.demands) * sum(constant_term(unit, weights) for unit in units)
    return pack(units, weights), constant - weights.loss * sum(system.demands)


def most_points(pieces: Pieces) -> int:
    return 3 * int((pieces.stop - pieces.first).max())


@kernel
def outline(pieces: Pieces, unit: int, low: float, high: float, mw: Floats, value: Floats) -> int:
    """Fill `mw` and `value`, by rising output, and return their number; 0 if nothing is allowed.

    A concave piece lies above its chord, and a convex one above the tangents at its ends.
    """
    count = 0
    for k in range(pieces.first[unit], pieces.stop[unit]):
        left, right = max(low, pieces.ends[k, LOW]), min(high, pieces.ends[k, HIGH])
        if left <= right:
            at_left, left_slope, _ = expand(pieces, k, left)
            at_right, right_slope, _ = expand(pieces, k, right)
            mw[count], value[count], count = left, at_left, count + 1
            if pieces.convex[k] and right_slope > left_slope:
                width = right - left
                step = (at_left + right_slope * width - at_right) / (right_slope - left_slope)
                step = min(max(step, 0.0), width)
                lower = min(at_left + left_slope * step, at_right - right_slope * (width - step))
                mw[count], value[count], count = left + step, lower, count + 1
            mw[count], value[count], count = right, at_right, count + 1
    return count


@compiled
def outlines(
    pieces: Pieces, unit: int, origin: float, width: float, count: int, most: int
) -> tuple[np.ndarray, Floats, Floats]:
    """The outlines of `count` cells in a row: where each one's points start, and the points."""
    overlap = min(CELL_OVERLAP_MW, width / 4)
    room = 3 * count + 4 * most  # each end of a piece is in two cells at most
    first = np.zeros(count + 1, np.int64)
    mw = np.empty(room)
    value = np.empty(room)
    for c in range(count):
        low = origin + c * width - overlap
        high = origin + (c + 1) * width + overlap
        at = first[c]
        first[c + 1] = at + outline(pieces, unit, low, high, mw[at:], value[at:])
    return first, mw[: first[-1]].copy(), value[: first[-1]].copy()

"""A piecewise-linear underestimate of a unit's cost f on a range of output.

    points (P_k, v_k) such that  min_k (v_k - price x P_k)  <=  min_P (f(P) - price x P)

for every price. So their convex hull lies under f's convex envelope, and tends to it as the range
narrows. See Falk and Soland, "An Algorithm for Separable Nonconvex Programming Problems" (1969).
"""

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
_POINTS_PER_PIECE = 3  # its two ends, and where their tangents cross


def pieces_of(system: System, objective: Objective) -> tuple[Pieces, float]:
    """The pieces of one period's objective, and what they leave out of the whole horizon's."""
    units = [system.later_units[k] for k in system.online]
    return pack(units, objective.times(system.hours)), constant_term(system, objective)


def most_points(pieces: Pieces) -> int:
    """That one unit's envelope can have."""
    return _POINTS_PER_PIECE * int((pieces.stop - pieces.first).max())


@kernel
def convex_envelope(
    pieces: Pieces, unit: int, low: float, high: float, mw: Floats, value: Floats
) -> int:
    """Fill `mw` and `value`, by rising output, and return their number; 0 if nothing is allowed.

    A concave piece lies above its chord, and a convex one above the tangents at its ends.
    """
    count = 0
    for k in range(pieces.first[unit], pieces.stop[unit]):
        left = max(low, pieces.ends[k, LOW])
        right = min(high, pieces.ends[k, HIGH])
        if left <= right:
            at_left, left_slope, _ = expand(pieces, k, left)
            at_right, right_slope, _ = expand(pieces, k, right)
            mw[count] = left
            value[count] = at_left
            count += 1
            if pieces.convex[k] and right_slope > left_slope:
                width = right - left
                crossing = (at_left + right_slope * width - at_right) / (right_slope - left_slope)
                crossing = min(max(crossing, 0.0), width)
                lower = min(
                    at_left + left_slope * crossing, at_right - right_slope * (width - crossing)
                )
                mw[count] = left + crossing
                value[count] = lower
                count += 1
            mw[count] = right
            value[count] = at_right
            count += 1
    return count


@compiled
def envelopes_of_cells(
    pieces: Pieces, unit: int, origin: float, width: float, count: int, most: int
) -> tuple[np.ndarray, Floats, Floats]:
    """For `count` cells in a row: where each one's points start, their outputs and their values."""
    overlap = min(CELL_OVERLAP_MW, width / 4)
    room = _POINTS_PER_PIECE * count + 4 * most  # each end of a piece is in two cells at most
    first = np.zeros(count + 1, np.int64)
    mw = np.empty(room)
    value = np.empty(room)
    for c in range(count):
        low = origin + c * width - overlap
        high = origin + (c + 1) * width + overlap
        at = first[c]
        first[c + 1] = at + convex_envelope(pieces, unit, low, high, mw[at:], value[at:])
    return first, mw[: first[-1]].copy(), value[: first[-1]].copy()

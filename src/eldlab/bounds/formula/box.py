"""One node of the search: a range of output for each unit, and the pieces within it.

    best response:  minimise  f_i(P) - price x P  over the outputs P that unit i may take in the box

An output that is worse than the best response by more than the open gap cannot be optimal, and is
cut off. That is range reduction, as in Ryoo and Sahinidis, "A Branch-and-Reduce Approach to Global
Optimization" (1996).
"""

import math

from eldlab.bounds.formula.pieces import (
    END_COLUMNS,
    HIGH,
    HIGH_SLOPE,
    HIGH_VALUE,
    LOW,
    LOW_SLOPE,
    LOW_VALUE,
    Pieces,
    expand,
)
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector

RESPONSE_ERROR = 1e-10  # the most by which one unit's best response can miss its minimum
_NEWTON_STEPS = 20  # after these, bisection alone
_MOST_STEPS = 200


class Box(Struct):
    """Unit i's pieces, cut to its range, are the rows of `ends` from first[i] to first[i + 1]."""

    pieces: Pieces
    twin: Counts  # the nearest earlier unit that is interchangeable with this one, or -1
    low: Vector
    high: Vector
    first: Counts
    source: Counts  # each row's piece
    ends: Matrix


@kernel
def cut_pieces(box: Box) -> bool:
    """Fit the pieces and the ranges to each other. False if some unit has no output left."""
    _keep_twins_in_order(box)
    pieces = box.pieces
    rows = 0
    for unit in range(len(box.low)):
        low, high = box.low[unit], box.high[unit]
        for k in range(pieces.first[unit], pieces.stop[unit]):
            if max(low, pieces.ends[k, LOW]) <= min(high, pieces.ends[k, HIGH]):
                row = box.ends[rows]
                for column in range(END_COLUMNS):
                    row[column] = pieces.ends[k, column]
                if row[LOW] < low:
                    row[LOW] = low
                    row[LOW_VALUE], row[LOW_SLOPE], _ = expand(pieces, k, low)
                if row[HIGH] > high:
                    row[HIGH] = high
                    row[HIGH_VALUE], row[HIGH_SLOPE], _ = expand(pieces, k, high)
                box.source[rows] = k
                rows += 1
        if rows == box.first[unit]:
            return False
        box.first[unit + 1] = rows
        box.low[unit] = box.ends[box.first[unit], LOW]
        box.high[unit] = box.ends[rows - 1, HIGH]
    return True


@kernel
def _keep_twins_in_order(box: Box) -> None:
    """Interchangeable units may be taken in rising order, which spares their permutations."""
    for unit in range(len(box.twin)):
        if box.twin[unit] >= 0:
            box.low[unit] = max(box.low[unit], box.low[box.twin[unit]])
    for unit in range(len(box.twin) - 1, -1, -1):
        if box.twin[unit] >= 0:
            box.high[box.twin[unit]] = min(box.high[box.twin[unit]], box.high[unit])


@kernel
def best_response(box: Box, unit: int, price: float) -> tuple[float, float]:
    """The output that minimises value - price x output, and the value there."""
    best_mw = 0.0
    best_value = 0.0
    least = math.inf
    for row in range(box.first[unit], box.first[unit + 1]):
        mw, value = _row_response(box, row, price)
        if value - price * mw < least:
            best_mw = mw
            best_value = value
            least = value - price * mw
    return best_mw, best_value


@inlined
def _row_response(box: Box, row: int, price: float) -> tuple[float, float]:
    ends = box.ends[row]
    if ends[LOW_SLOPE] < price < ends[HIGH_SLOPE] and box.pieces.convex[box.source[row]]:
        return _where_slope_is(box, row, price)
    if ends[HIGH_VALUE] - ends[LOW_VALUE] < price * (ends[HIGH] - ends[LOW]):
        return ends[HIGH], ends[HIGH_VALUE]
    return ends[LOW], ends[LOW_VALUE]


@kernel
def _where_slope_is(box: Box, row: int, price: float) -> tuple[float, float]:
    """Newton's method within a bracket, on a convex piece. A quadratic needs no step."""
    ends = box.ends[row]
    low, high = ends[LOW], ends[HIGH]
    mw = low + (high - low) * (price - ends[LOW_SLOPE]) / (ends[HIGH_SLOPE] - ends[LOW_SLOPE])
    for attempt in range(_MOST_STEPS):
        value, slope, curvature = expand(box.pieces, box.source[row], mw)
        if slope < price:
            low = mw
        else:
            high = mw
        # By convexity the minimum is no further below this point than the tangent falls.
        if abs(slope - price) * (high - low) <= RESPONSE_ERROR or attempt == _MOST_STEPS - 1:
            break
        mw -= (slope - price) / curvature
        if attempt >= _NEWTON_STEPS or not low < mw < high:
            mw = (low + high) / 2
    return mw, value


@kernel
def nearest_output(box: Box, unit: int, mw: float) -> tuple[float, float]:
    """The allowed output nearest to `mw`, and the value there."""
    best_mw = 0.0
    best_value = math.inf
    distance = math.inf
    for row in range(box.first[unit], box.first[unit + 1]):
        ends = box.ends[row]
        if mw <= ends[LOW]:
            near = ends[LOW]
            value = ends[LOW_VALUE]
        elif mw >= ends[HIGH]:
            near = ends[HIGH]
            value = ends[HIGH_VALUE]
        else:
            near = mw
            value = expand(box.pieces, box.source[row], mw)[0]
        if abs(near - mw) < distance or (near == best_mw and value < best_value):
            best_mw = near
            best_value = value
            distance = abs(near - mw)
    return best_mw, best_value


@kernel
def tighten(box: Box, unit: int, price: float, allowance: float) -> None:
    """Drop outputs, from both ends, that are worse than the best response by over `allowance`."""
    mw, value = best_response(box, unit, price)
    ceiling = value - price * mw + allowance
    for row in range(box.first[unit], box.first[unit + 1]):
        if _reaches(box, row, price, ceiling):
            box.low[unit] = min(mw, _trimmed(box, row, price, ceiling, LOW))
            break
    for row in range(box.first[unit + 1] - 1, box.first[unit] - 1, -1):
        if _reaches(box, row, price, ceiling):
            box.high[unit] = max(mw, _trimmed(box, row, price, ceiling, HIGH))
            break


@kernel
def _reaches(box: Box, row: int, price: float, ceiling: float) -> bool:
    mw, value = _row_response(box, row, price)
    return value - price * mw <= ceiling


@kernel
def _trimmed(box: Box, row: int, price: float, ceiling: float, end: int) -> float:
    """Where a line that lies under the piece, drawn from one end, falls to the ceiling."""
    ends = box.ends[row]
    value = ends[LOW_VALUE] if end == LOW else ends[HIGH_VALUE]
    above = value - price * ends[end] - ceiling
    if above <= 0:
        return float(ends[end])
    slope = ends[LOW_SLOPE] if end == LOW else ends[HIGH_SLOPE]
    if not box.pieces.convex[box.source[row]]:
        slope = (ends[HIGH_VALUE] - ends[LOW_VALUE]) / (ends[HIGH] - ends[LOW])
    return float(min(max(ends[end] - above / (slope - price), ends[LOW]), ends[HIGH]))

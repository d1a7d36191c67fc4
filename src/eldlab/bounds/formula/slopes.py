"""Each unit's incremental cost at an output, which differs on the two sides of a kink."""

from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.pieces import HIGH, HIGH_VALUE, LOW, LOW_VALUE, Pieces, expand
from eldlab.compiled.jit import kernel

_END, _SLOPE, _CURVATURE = range(3)
_SAME_VALUE = 1e-9  # relative


class Side(NamedTuple):
    """The objective on one side of each output. It is smooth from the output to `end`.

    `end` is the output itself where a limit, a zone or a dearer fuel bars that way.
    """

    end: Floats
    slope: Floats
    curvature: Floats


class Slopes(NamedTuple):
    """`mw` are the outputs, moved onto any kink that they were next to."""

    mw: Floats
    value: Floats
    below: Side
    above: Side

    @property
    def can_fall(self) -> np.ndarray:
        return self.below.end < self.mw

    @property
    def can_rise(self) -> np.ndarray:
        return self.above.end > self.mw


def slopes_at(pieces: Pieces, outputs: Floats, near_mw: float) -> Slopes:
    """`outputs` has a column for each unit. An output within `near_mw` of a kink is on it."""
    mw = np.array(outputs, dtype=float, order="C")
    value = np.zeros(mw.shape)
    below = np.zeros((3, *mw.shape))
    above = np.zeros((3, *mw.shape))
    _fill(pieces, near_mw, mw.ravel(), value.ravel(), below.reshape(3, -1), above.reshape(3, -1))
    return Slopes(mw, value, Side(*below), Side(*above))


def values_at(pieces: Pieces, outputs: Floats) -> Floats:
    """At these very outputs. At a change of fuel, a rounding error can make a value jump."""
    return slopes_at(pieces, outputs, near_mw=0.0).value


@kernel
def _fill(
    pieces: Pieces, near_mw: float, outputs: Floats, values: Floats, below: Floats, above: Floats
) -> None:
    for i in range(len(outputs)):
        unit = i % len(pieces.first)
        mw = _onto_kink(pieces, unit, outputs[i], near_mw)
        least = _cheapest_value(pieces, unit, mw)
        outputs[i] = mw
        values[i] = least
        below[_END, i] = mw
        above[_END, i] = mw
        for k in range(pieces.first[unit], pieces.stop[unit]):
            low, high = pieces.ends[k, LOW], pieces.ends[k, HIGH]
            if not low - near_mw <= mw <= high + near_mw:
                continue
            value, slope, curvature = expand(pieces, k, mw)
            if value > least + _SAME_VALUE * abs(least) + near_mw * abs(slope):
                continue  # the dearer of two fuels that meet here
            if low < mw - near_mw:
                below[_END, i] = low
                below[_SLOPE, i] = slope
                below[_CURVATURE, i] = curvature
            if high > mw + near_mw:
                above[_END, i] = high
                above[_SLOPE, i] = slope
                above[_CURVATURE, i] = curvature


@kernel
def _onto_kink(pieces: Pieces, unit: int, mw: float, near_mw: float) -> float:
    """Of several within reach, the cheapest: a ramp can end a rounding error from a fuel's edge."""
    kink = mw
    least = np.inf
    for k in range(pieces.first[unit], pieces.stop[unit]):
        for end, end_value in ((LOW, LOW_VALUE), (HIGH, HIGH_VALUE)):
            if abs(pieces.ends[k, end] - mw) <= near_mw and pieces.ends[k, end_value] < least:
                kink = pieces.ends[k, end]
                least = pieces.ends[k, end_value]
    return kink


@kernel
def _cheapest_value(pieces: Pieces, unit: int, mw: float) -> float:
    least = np.inf
    for k in range(pieces.first[unit], pieces.stop[unit]):
        if pieces.ends[k, LOW] <= mw <= pieces.ends[k, HIGH]:
            least = min(least, expand(pieces, k, mw)[0])
    return least

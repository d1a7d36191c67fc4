"""The forms in which an optimiser may expect its bounds, and the box that it is then shown."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from eldlab.arrays import Floats

# A unit's range is mostly tens or hundreds of MW, as a benchmark function's is of its units. So
# a step of a fixed size means about the same from 0 to 100, which it would not from 0 to 1.
PERCENT = 100.0


class Form(NamedTuple):
    """`in_percent` gives every coordinate the same bounds, so that one number can state them.

    `hides_fixed` leaves out the coordinates of zero width.
    """

    bounds: Literal["row", "column", "list", "scalar"] = "row"
    in_percent: bool = False
    hides_fixed: bool = False
    points_as_columns: bool = False


SCALAR = Form("scalar", in_percent=True, hides_fixed=True)
ROW_IN_PERCENT = Form("row", in_percent=True, hides_fixed=True)


def all_in_percent(forms: Sequence[Form]) -> list[Form]:
    """For a point that mixes MW with per-unit, where no step of a fixed size would suit both."""
    in_percent = [form._replace(in_percent=True, hides_fixed=True) for form in forms]
    return list(dict.fromkeys(in_percent))


class Box:
    """`lower` and `upper` are the bounds that the optimiser sees.

    >>> box = Box(np.array([10.0, 5, 20]), np.array([30.0, 5, 60]), SCALAR)
    >>> box.upper, box.outputs([50, 100])
    (array([100., 100.]), array([20.,  5., 60.]))
    """

    def __init__(self, lower: Floats, upper: Floats, form: Form) -> None:
        self._lower_mw = lower
        self._in_percent = form.in_percent
        self._shown = lower < upper if form.hides_fixed else np.full(len(lower), True)
        self._is_in_mw_and_whole = not form.in_percent and bool(self._shown.all())
        self._width_mw = (upper - lower)[self._shown]
        self.lower = lower[self._shown]
        self.upper = upper[self._shown]
        if form.in_percent:
            self.lower = np.zeros(len(self.lower))
            self.upper = np.full(len(self.upper), PERCENT)

    def outputs(self, points: Any) -> Floats:
        """In MW, for the evaluator. A NaN becomes the lower limit."""
        points = np.fmax(points, self.lower)
        if self._is_in_mw_and_whole:
            return points
        outputs = np.tile(self._lower_mw, (*points.shape[:-1], 1))
        if self._in_percent:
            outputs[..., self._shown] += points / PERCENT * self._width_mw
        else:
            outputs[..., self._shown] = points
        return outputs

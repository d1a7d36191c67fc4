"""Whether an optimiser searches the box that it is given.

Code that was written for one lower and one upper bound often takes a row of them without an
error, and uses the first for every coordinate. So it is rehearsed in a box whose first coordinate
lies apart from the others, and its points in those others are looked at.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from eldlab.algorithms.outside.forms import Form
from eldlab.algorithms.outside.rehearsal import Rehearsal, Sample, Start, made_up_value
from eldlab.arrays import Floats

_FIRST_RANGE = (10.0, 410.0)
_OTHER_RANGE = (500.0, 600.0)
_FAR_ABOVE_ANY_BENCHMARK = 10_000.0
_FIRST_POINTS = 10  # they are mostly of the initial population
# Shares of the coordinates that lie within their bounds. Sound code may step outside of them.
_NEARLY_ALL = 0.9
_TOO_FEW = 0.25
_CLEARLY_FEWER = 0.4
_PILE = 0.2  # of all coordinates, at one and the same number


class _WithoutFirstCoordinate(Rehearsal):
    """So that moving the first range changes no value, and in most optimisers nothing else."""

    def value(self, points: Any) -> Any:
        return made_up_value(np.asarray(points)[..., 1:], self.lower[1:], self.upper[1:])


class BoxCheck:
    """Its runs have `iterations`, and end after `most` evaluations."""

    def __init__(
        self, start: Start, show_life: Callable[[], None], iterations: int, most: int
    ) -> None:
        self._start = start
        self._show_life = show_life
        self._iterations = iterations
        self._most = most

    def passes(self, form: Form, sample: Sample, lower: Floats, upper: Floats) -> bool:
        """`sample` is a run in this form, between these bounds. Raises the optimiser's errors."""
        size = len(lower)
        if not sample.calls:
            return True
        # In a square matrix, rows cannot be told from columns, nor a population from a row that
        # was added to a column by mistake. With one more coordinate, both show.
        has_square = size > 1 and any(len(call) == size for call in sample.calls)
        if has_square:
            size += 1
        if form.in_percent:
            made_up = self._run(Rehearsal, np.zeros(size), np.full(size, _FAR_ABOVE_ANY_BENCHMARK))
            is_sound = _follows_scalar_bounds(made_up)
        elif size == 1:
            return True
        else:
            made_up = self._run_with_first_range(_FIRST_RANGE, size)
            is_sound = self._follows_each_range(made_up, size) or _is_one_range(
                sample, lower, upper
            )
            is_sound = is_sound and not _divides_by_zero_width(sample, made_up, lower, upper)
        return is_sound and not (has_square and len(made_up.calls[0]) == size)

    def _run(self, kind: type[Rehearsal], lower: Floats, upper: Floats) -> Sample:
        with kind(self._start, lower, upper, self._show_life) as rehearsal:
            return rehearsal.run(self._iterations, self._most)

    def _run_with_first_range(self, first: tuple[float, float], size: int) -> Sample:
        lower, upper = np.array([first] + [_OTHER_RANGE] * (size - 1)).T
        return self._run(_WithoutFirstCoordinate, lower.copy(), upper.copy())

    def _follows_each_range(self, apart: Sample, size: int) -> bool:
        """Where many points lie outside, compare with a box whose ranges are all the same."""
        if not apart.calls or _share_inside(apart.points[:_FIRST_POINTS, 1:]) < _TOO_FEW:
            return False
        low, high = _OTHER_RANGE
        others = apart.points[:, 1:]
        if _piles_up(others, where=(others < low) | (others > high)):
            return False
        shares = _shares_in_other_range(apart)
        if min(shares) >= _NEARLY_ALL:
            return True
        alike = _shares_in_other_range(self._run_with_first_range(_OTHER_RANGE, size))
        return all(
            share > usual - _CLEARLY_FEWER for share, usual in zip(shares, alike, strict=True)
        )


def keeps_to_box(sample: Sample, lower: Floats, upper: Floats) -> bool:
    """Whether its first points lie well within these bounds, and none is clipped to others."""
    points = sample.points
    is_inside = (lower < points) & (points < upper)
    starts_inside = is_inside[:_FIRST_POINTS, lower < upper].mean() >= _NEARLY_ALL
    is_off_bounds = (points != lower) & (points != upper)
    return bool(starts_inside) and not _piles_up(points, where=is_off_bounds)


def _piles_up(coordinates: Floats, where: Any) -> bool:
    """As they do at a limit that is written into the code. Some sound steps end at zero."""
    _, counts = np.unique(coordinates[where & (coordinates != 0)], return_counts=True)
    return bool(counts.max(initial=0) > max(_PILE * coordinates.size, _FIRST_POINTS))


def _is_one_range(sample: Sample, lower: Floats, upper: Floats) -> bool:
    """Where all units have the same limits, it does no harm to take the first unit's."""
    return not np.ptp(lower) and not np.ptp(upper) and keeps_to_box(sample, lower, upper)


def _share_inside(coordinates: Floats) -> float:
    low, high = _OTHER_RANGE
    return float(np.mean((low <= coordinates) & (coordinates <= high)))


def _shares_in_other_range(sample: Sample) -> tuple[float, float]:
    """Of the first points, and of all. A first point on a bound was drawn outside, and moved."""
    low, high = _OTHER_RANGE
    coordinates = sample.points[:, 1:]
    first = coordinates[:_FIRST_POINTS]
    return float(np.mean((low < first) & (first < high))), _share_inside(coordinates)


def _follows_scalar_bounds(sample: Sample) -> bool:
    """Some files overwrite their arguments with the bounds of a benchmark function."""
    if not sample.calls:
        return False
    is_low = sample.points < _FAR_ABOVE_ANY_BENCHMARK / 10
    return not is_low.all() and not _piles_up(sample.points, where=is_low)


def _divides_by_zero_width(sample: Sample, wide: Sample, lower: Floats, upper: Floats) -> bool:
    """A distance in shares of each range is NaN if a unit is fixed, and spoils every coordinate."""
    is_free = lower < upper
    if is_free.all() or np.isnan(wide.points).any():
        return False
    return bool(np.isnan(sample.points[:, is_free]).any())

"""A ceiling on the hypervolume of any front, from proved bounds on weighted sums.

If no dispatch has  a x first + b x second < bound,  then none lies in that half-plane. What all
such half-planes leave is a convex polygon that holds every front. Its area up to the reference
point is the ceiling. Where the true front is not convex, the ceiling stays above it.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.model.indicators import REFERENCE, FrontScale, Pair


class SumBound(NamedTuple):
    """No feasible dispatch has a sum of its two objectives, with these weights, below the bound."""

    weights: Pair
    lower_bound: float

    def margins(self, points: Floats) -> Floats:
        """Negative for a point that it rules out."""
        return points @ self.weights - self.lower_bound


def allowed_region(bounds: Iterable[SumBound], least: Pair, most: Pair) -> Floats:
    """The corners of what the bounds leave of a box, anticlockwise. There may be none."""
    left, bottom = least
    right, top = most
    corners = np.array([(left, top), (left, bottom), (right, bottom), (right, top)])
    for bound in bounds:
        corners = _clipped(corners, bound)
    return corners


def hypervolume_ceiling(bounds: Iterable[SumBound], scale: FrontScale) -> float | None:
    """None unless each objective has a bound of its own."""
    by_weights = {bound.weights: bound for bound in bounds}
    if (1, 0) not in by_weights or (0, 1) not in by_weights:
        return None
    least = by_weights[1, 0].lower_bound, by_weights[0, 1].lower_bound
    right, top = scale.unscaled([REFERENCE, REFERENCE]).tolist()
    x, y = scale.scaled(allowed_region(by_weights.values(), least, (right, top))).T
    return float(np.sum(x * np.roll(y, -1) - y * np.roll(x, -1)) / 2)  # the shoelace formula


def _clipped(corners: Floats, bound: SumBound) -> Floats:
    """One step of Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974)."""
    margins = bound.margins(corners).tolist()
    kept = []
    for here, margin in enumerate(margins):
        following = (here + 1) % len(corners)
        if margin >= 0:
            kept.append(corners[here])
        if margin * margins[following] < 0:
            share = margin / (margin - margins[following])
            kept.append(corners[here] + share * (corners[following] - corners[here]))
    return np.reshape(kept, (-1, 2))

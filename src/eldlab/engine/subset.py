"""Choose the points of a front that give the greatest hypervolume, with both of its ends.

The points are in order of the first objective. Point i lies width[i] to the left of the reference
point, and height[i] below it. If j is the chosen point before i, the area up to i is

    area[i] = max over j < i of  earlier_area[j] + width[i] x (height[i] - height[j]),

where `earlier_area` is that with one point fewer. The best j is a corner of the upper convex hull
of the points (height[j], earlier_area[j]), so each pass takes linear time: Bringmann, Friedrich and
Klitzke, "Two-dimensional Subset Selection for Hypervolume and Epsilon-Indicator" (2014).
"""

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.compiled.jit import inlined, kernel
from eldlab.model.indicators import FRONT_SIZE, REFERENCE, hypervolume


def best_subset(front: Floats, size: int = FRONT_SIZE) -> list[int]:
    """Their positions. `front` is scaled and in order, and none of its points dominates another."""
    count = len(front)
    if count <= size:
        return list(range(count))
    width = np.maximum(REFERENCE - front[:, 0], 0)
    height = np.maximum(REFERENCE - front[:, 1], 0)
    areas = np.full((size, count), -np.inf)  # a row for each number of points, from one up
    areas[0, 0] = width[0] * height[0]
    before = np.zeros((size, count), dtype=np.int64)
    _fill(width, height, areas, before, np.zeros(count, dtype=np.int64))

    chosen = [count - 1]
    for row in range(size - 1, 0, -1):
        chosen.append(int(before[row, chosen[-1]]))
    return chosen[::-1]


def judged_hypervolume(front: Floats) -> float:
    """That of its `best_subset`."""
    return hypervolume(front[best_subset(front)])


@kernel
def _fill(width: Floats, height: Floats, areas: Floats, before: Integers, hull: Integers) -> None:
    """`hull` is scratch. Its corners are those from `first` up to `end`."""
    for row in range(1, len(areas)):
        earlier = areas[row - 1]
        first = 0
        end = 0
        for i in range(row, len(width)):
            j = i - 1
            if earlier[j] > -np.inf:
                while end - first > 1 and _hides(height, earlier, hull[end - 2], hull[end - 1], j):
                    end -= 1
                hull[end] = j
                end += 1
            area = _area(width, height, earlier, hull[first], i)
            while end - first > 1 and _area(width, height, earlier, hull[first + 1], i) >= area:
                first += 1
                area = _area(width, height, earlier, hull[first], i)
            areas[row, i] = area
            before[row, i] = hull[first]


@inlined
def _area(width: Floats, height: Floats, earlier: Floats, j: int, i: int) -> float:
    return earlier[j] + width[i] * (height[i] - height[j])


@inlined
def _hides(x: Floats, y: Floats, left: int, middle: int, right: int) -> bool:
    """Whether the line from `left` to `right` passes through or above `middle`."""
    to_middle = (y[middle] - y[left]) * (x[right] - x[left])
    to_right = (y[right] - y[left]) * (x[middle] - x[left])
    return to_middle <= to_right

"""The least value among the boxes near each of many others: a range-minimum query.

The search is branch and bound in a tree of bounding boxes, as in Guttman, "R-Trees: A Dynamic Index
Structure for Spatial Searching" (1984).
"""

import math

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.jit import compiled, inlined

_FAN = 4  # children of a node
_MOST_LEVELS = 40


@compiled
def least_within(
    cells: np.ndarray,
    values: Floats,
    centres: np.ndarray,
    below: np.ndarray,
    above: np.ndarray,
    caps: Floats,
) -> Floats:
    """For each centre, the least value from `below` under it to `above` over it, in every unit.

    It is infinity unless that is under the centre's cap. Boxes that came from halving stand near
    their neighbours in the list, so groups of consecutive ones make a good search tree.
    """
    answers = np.full(len(centres), math.inf)
    if len(values) == 0:
        return answers
    low, high, least, children = _tree(cells, values)
    root = len(least) - 1
    stack = np.empty(_MOST_LEVELS * _FAN, np.int64)
    last_answer = 0
    start = np.empty(len(below), np.int64)
    stop = np.empty(len(below), np.int64)
    for query in range(len(centres)):
        for i in range(len(below)):
            start[i] = centres[query, i] - below[i]
            stop[i] = centres[query, i] + above[i]
        best = caps[query]
        stack[0] = root
        stack[1] = last_answer  # it is usually a good one, and then prunes most of the tree
        top = 2
        while top:
            top -= 1
            node = stack[top]
            if least[node] < best and _overlaps(low[node], high[node], start, stop):
                if node < len(values):  # a box, and no group
                    best = least[node]
                    answers[query] = best
                    last_answer = node
                for child in range(children[node, 0], children[node, 1]):
                    # Always written and sometimes kept, since a branch here cannot be predicted.
                    stack[top] = child
                    top += 1 if least[child] < best else 0
    return answers


@inlined
def _overlaps(low: np.ndarray, high: np.ndarray, start: np.ndarray, stop: np.ndarray) -> bool:
    apart = False  # without an early exit, so that the loop vectorises
    for i in range(len(start)):
        apart |= (low[i] > stop[i]) | (high[i] < start[i])
    return not apart


@compiled
def _tree(cells: np.ndarray, values: Floats) -> tuple[np.ndarray, np.ndarray, Floats, np.ndarray]:
    """Each node's corners, least value and range of children. Boxes first, root last."""
    count, size = cells.shape
    room = count + count // (_FAN - 1) + _MOST_LEVELS
    low = np.empty((room, size), np.int32)
    high = np.empty((room, size), np.int32)
    least = np.empty(room)
    children = np.zeros((room, 2), np.int64)
    for node in range(count):
        least[node] = values[node]
        for i in range(size):
            low[node, i] = cells[node, i]
            high[node, i] = cells[node, i]
    level = 0
    made = count
    while made - level > 1:
        end = made
        for first in range(level, end, _FAN):
            children[made, 0] = first
            children[made, 1] = min(first + _FAN, end)
            least[made] = least[first]
            for i in range(size):
                low[made, i] = low[first, i]
                high[made, i] = high[first, i]
            for child in range(first + 1, children[made, 1]):
                least[made] = min(least[made], least[child])
                for i in range(size):
                    low[made, i] = min(low[made, i], low[child, i])
                    high[made, i] = max(high[made, i], high[child, i])
            made += 1
        level = end
    return low, high, least[:made], children

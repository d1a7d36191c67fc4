"""The least value among the boxes near each of many others."""

import math

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.jit import compiled, inlined

_FAN = 4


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
    low, high, least, children = _tree(cells, values)
    found, stack, last = np.full(len(centres), math.inf), np.empty(64 * _FAN, np.int64), 0
    start, stop = np.empty(len(below), np.int64), np.empty(len(below), np.int64)
    for query in range(len(centres) if len(values) else 0):
        for i in range(len(below)):
            start[i], stop[i] = centres[query, i] - below[i], centres[query, i] + above[i]
        # The last answer is usually a good one, and then prunes most of the tree.
        best, stack[0], stack[1], top = caps[query], len(least) - 1, last, 2
        while top:
            top -= 1
            node = stack[top]
            if least[node] < best and _overlaps(low[node], high[node], start, stop):
                if node < len(values):
                    best, found[query], last = least[node], least[node], node
                for child in range(children[node, 0], children[node, 1]):
                    stack[top], top = child, top + (least[child] < best)
    return found


@inlined
def _overlaps(low: np.ndarray, high: np.ndarray, start: np.ndarray, stop: np.ndarray) -> bool:
    apart = False
    for i in range(len(start)):
        apart |= (low[i] > stop[i]) | (high[i] < start[i])
    return not apart


@compiled
def _tree(cells: np.ndarray, values: Floats) -> tuple[np.ndarray, np.ndarray, Floats, np.ndarray]:
    """Each node's corners, least value and range of children. Boxes first, root last."""
    count, size = cells.shape
    room = count + count // (_FAN - 1) + 40
    low, high = np.empty((room, size), np.int32), np.empty((room, size), np.int32)
    least, children = np.empty(room), np.zeros((room, 2), np.int64)
    for node in range(count):
        least[node] = values[node]
        for i in range(size):
            low[node, i] = high[node, i] = cells[node, i]
    level, made = 0, count
    while made - level > 1:
        end = made
        for first in range(level, end, _FAN):
            children[made, 0], children[made, 1], least[made] = (
                first,
                min(first + _FAN, end),
                math.inf,
            )
            for child in range(first, children[made, 1]):
                least[made] = min(least[made], least[child])
                for i in range(size):
                    low[made, i] = (
                        low[child, i] if child == first else min(low[made, i], low[child, i])
                    )
                    high[made, i] = (
                        high[child, i] if child == first else max(high[made, i], high[child, i])
                    )
            made += 1
        level = end
    return low, high, least[:made], children

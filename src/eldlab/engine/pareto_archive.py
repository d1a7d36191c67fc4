"""Keep the feasible points that no other dominates, in order of the first objective."""

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.compiled.vector_math import copy

CAPACITY = 1000  # beyond it, the point that adds the least hypervolume is dropped


class ParetoArchive(Struct):
    """Entry k has the values first[k] and second[k], and its point in the row rows[k].

    So entries can move without their points. The rows from rows[size] on are free.
    """

    size: int
    first: Vector  # rising
    second: Vector  # falling
    rows: Counts
    points: Matrix


def empty_archive(coordinates: int, capacity: int = CAPACITY) -> ParetoArchive:
    room = capacity + 1  # a point enters before another is dropped
    return ParetoArchive(
        first=np.zeros(room),
        second=np.zeros(room),
        rows=np.arange(room),
        points=np.zeros((room, coordinates)),
    )


@kernel
def offer(archive: ParetoArchive, point: Floats, first: float, second: float) -> None:
    """Take it in unless an entry is as good in both values, and drop those that it dominates."""
    place = _count_below(archive, first)
    if place > 0 and archive.second[place - 1] <= second:
        return
    if place < archive.size and archive.first[place] == first and archive.second[place] <= second:
        return
    if place < archive.size and archive.second[place] >= second:
        while place + 1 < archive.size and archive.second[place + 1] >= second:
            _remove(archive, place + 1)
    else:
        _make_room(archive, place)
    archive.first[place] = first
    archive.second[place] = second
    copy(point, archive.points[archive.rows[place]])
    if archive.size == len(archive.rows):
        _remove(archive, _least_useful(archive))


@inlined
def _count_below(archive: ParetoArchive, first: float) -> int:
    low = 0
    high = archive.size
    while low < high:
        middle = (low + high) // 2
        if archive.first[middle] < first:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _make_room(archive: ParetoArchive, place: int) -> None:
    free_row = archive.rows[archive.size]
    for k in range(archive.size, place, -1):
        _move(archive, k - 1, k)
    archive.rows[place] = free_row
    archive.size += 1


@kernel
def _remove(archive: ParetoArchive, place: int) -> None:
    freed_row = archive.rows[place]
    archive.size -= 1
    for k in range(place, archive.size):
        _move(archive, k + 1, k)
    archive.rows[archive.size] = freed_row


@inlined
def _move(archive: ParetoArchive, source: int, target: int) -> None:
    archive.first[target] = archive.first[source]
    archive.second[target] = archive.second[source]
    archive.rows[target] = archive.rows[source]


@kernel
def _least_useful(archive: ParetoArchive) -> int:
    """The entry that alone dominates the least area. It is never one of the two ends."""
    least_area = np.inf
    least = 1
    for k in range(1, archive.size - 1):
        width = archive.first[k + 1] - archive.first[k]
        height = archive.second[k - 1] - archive.second[k]
        if width * height < least_area:
            least_area = width * height
            least = k
    return least

"""Price a point by two objectives, on any kind of problem, and archive the front.

The kind's own `assess` is called twice: for the first objective it repairs the point, and for the
second it takes the point as it is.
"""

from typing import Any

from numba import carray

from eldlab.arrays import Floats
from eldlab.compiled.intrinsics import call_by_address
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.compiled.vector_math import copy
from eldlab.engine.pareto_archive import ParetoArchive, offer
from eldlab.engine.search import Search, Treatment, evaluate, repeatable_value


class PairData(Struct):
    # The addresses of the kind's function, and of its data for each objective:
    assess: int
    first_context: int
    second_context: int
    without_repair: Treatment
    repaired: Vector  # scratch
    factor: float  # what one unit of the second objective is worth in the first
    weight: float  # of the first, for an algorithm that takes one value
    # Of the last point, with any penalty:
    first: float
    second: float

    archive: ParetoArchive
    count: int
    checkpoints: Counts  # the evaluation counts at which the archive's values are traced
    traced: int
    traced_sizes: Counts
    traced_firsts: Matrix
    traced_seconds: Matrix


def assess(treatment: Treatment, pair: PairData, data: Any) -> float:
    return _assess(treatment, pair, carray(data, len(pair.repaired)))


@kernel
def _assess(treatment: Treatment, pair: PairData, point: Floats) -> float:
    without_repair = pair.without_repair
    pair.first = call_by_address(pair.assess, treatment, pair.first_context, point)
    copy(point, pair.repaired)
    pair.second = call_by_address(pair.assess, without_repair, pair.second_context, pair.repaired)
    treatment.feasible = treatment.feasible and without_repair.feasible
    if treatment.feasible:
        offer(pair.archive, point, pair.first, pair.second)
    pair.count += 1
    if pair.count == pair.checkpoints[pair.traced]:
        _trace(pair)
    return pair.weight * pair.first + (1 - pair.weight) * pair.factor * pair.second


@inlined
def _trace(pair: PairData) -> None:
    pair.traced_sizes[pair.traced] = pair.archive.size
    copy(pair.archive.first, pair.traced_firsts[pair.traced])
    copy(pair.archive.second, pair.traced_seconds[pair.traced])
    pair.traced += 1


@inlined
def _write_last(pair: PairData, values: Floats) -> None:
    """The two values that an algorithm gets for the last point."""
    values[0] = pair.first
    values[1] = pair.factor * pair.second


@kernel
def evaluate_pairs(pair: PairData, search: Search, points: Floats, values: Floats) -> None:
    """As `evaluate_all`, with a row of two values for each point."""
    for k in range(len(points)):
        evaluate(search, points[k])
        _write_last(pair, values[k])


@kernel
def pairs_of(pair: PairData, search: Search, points: Floats, values: Floats) -> None:
    """As `values_of`, with a row of two values for each point."""
    for k in range(len(points)):
        repeatable_value(search, points[k])
        _write_last(pair, values[k])

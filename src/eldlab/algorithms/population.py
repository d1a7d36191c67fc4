"""Steps that the compiled algorithms share."""

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.random import uniform
from eldlab.compiled.vector_math import copy
from eldlab.engine.search import Search, evaluate, running


@inlined
def random_output(search: Search, unit: int) -> float:
    return search.lower[unit] + (search.upper[unit] - search.lower[unit]) * uniform(search.rng)


@kernel
def redraw(search: Search, point: Floats) -> float:
    """Replace a point by a uniform one, and return its value."""
    for unit in range(len(point)):
        point[unit] = random_output(search, unit)
    return evaluate(search, point)


def random_population(search: Search, size: int) -> tuple[Floats, Floats]:
    points = np.empty((size, len(search.lower)))
    values = np.empty(size)
    _redraw_all(search, points, values)
    return points, values


@kernel
def _redraw_all(search: Search, points: Floats, values: Floats) -> None:
    for i in range(len(values)):
        values[i] = redraw(search, points[i])


@inlined
def challenge(search: Search, points: Floats, values: Floats, i: int, candidate: Floats) -> bool:
    """Evaluate the candidate, and let it replace member i if it is strictly better."""
    value = evaluate(search, candidate)
    if value < values[i]:
        values[i] = value
        copy(candidate, points[i])
        return True
    return False


@inlined
def going(search: Search, iteration: int, iterations: int) -> bool:
    return iteration < iterations and running(search)


@inlined
def progress(search: Search, iteration: int, iterations: int) -> float:
    """The share of the run that is over, by whichever stop is nearer."""
    return min(1.0, max(iteration / iterations, search.count / max(search.budget, 1)))


@kernel
def lowest(values: Floats) -> int:
    """The position of the first smallest value."""
    best = 0
    for i in range(1, len(values)):
        if values[i] < values[best]:
            best = i
    return best


@kernel
def highest(values: Floats) -> int:
    """The position of the first largest value."""
    best = 0
    for i in range(1, len(values)):
        if values[i] > values[best]:
            best = i
    return best

"""Artificial cooperative search.

Civicioglu, "Artificial cooperative search algorithm for numerical optimization problems"
(2013), as applied by Christy and Rajasomashekar, "Artificial Co-operative Search Algorithm
based Solution Technique for Economic Load Dispatch Problems" (the ACS paper).

The ACS paper gives only the start and eq. 12. The choice of predator and prey, the scale factor
R and the map of moving cells are our reading of Civicioglu, whose text we could not check.
The map's N x D chances to mark one random cell are drawn as each cell's chance of being hit.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from eldlab.algorithms.base import MAX_POPULATION, CompiledAlgorithm
from eldlab.algorithms.population import challenge, going, random_output, random_population
from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.random import Random, below, fill_uniform, gamma, shuffle, uniform
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.engine.search import Search
from eldlab.parameters import parameter, with_arguments_listed
from eldlab.problems.evaluator import Evaluator


@with_arguments_listed
@dataclass(frozen=True, kw_only=True)
class ACS(CompiledAlgorithm):
    """Artificial cooperative search between two superorganisms.

    Example:
        >>> import eldlab
        >>> result = eldlab.solve("ieee3", ACS(pop_size=30), trials=10)
        >>> round(result.best.cost)
        8234
    """

    pop_size: int = parameter(30, "members of each of the two superorganisms", 2, MAX_POPULATION)
    p: float = parameter(0.1, "cooperation: about p/2 of the coordinates move", 0, 1)

    @property
    def space(self) -> dict[str, Any]:
        return {
            "pop_size": {"low": 5, "high": 100, "log": True},
            "p": {"low": 0.01, "high": 1.0, "log": True},
        }

    def search(self, evaluator: Evaluator) -> None:
        search = evaluator.state
        points, values = random_population(search, 2 * self.pop_size)
        superorganisms = Superorganisms(
            points=points,
            values=values,
            candidates=np.zeros((self.pop_size, len(search.lower))),
            pairing=np.arange(self.pop_size),
        )
        _run(search, superorganisms, self.p, self.most_iterations)


class Superorganisms(Struct):
    """Alpha is the first half of the points, and beta the second."""

    points: Matrix
    values: Vector
    candidates: Matrix
    pairing: Counts


@kernel
def _run(search: Search, superorganisms: Superorganisms, p: float, iterations: int) -> None:
    rng = search.rng
    points = superorganisms.points
    values = superorganisms.values
    candidates = superorganisms.candidates
    pairing = superorganisms.pairing
    size = len(candidates)
    generation = 0
    while going(search, generation, iterations):
        predator = size * below(rng, 2)
        prey = size * below(rng, 2)
        shuffle(rng, pairing)
        scale = scale_factor(rng)
        share = moving_share(rng, p)
        for i in range(size):
            pursue(
                search, points[predator + i], points[prey + pairing[i]], scale, share, candidates[i]
            )
        for i in range(size):
            challenge(search, points, values, predator + i, candidates[i])
        generation += 1


@kernel
def scale_factor(rng: Random) -> float:
    if uniform(rng) < 0.5:
        return 4 * uniform(rng) * (uniform(rng) - uniform(rng))
    return gamma(rng, 4 * (1 - uniform(rng)))


@kernel
def moving_share(rng: Random, p: float) -> float:
    """Each cell's chance to move in this generation: usually small, now and then nearly 1."""
    if uniform(rng) < p * uniform(rng):
        return 1 - p / 2
    return 1 - math.exp(-p / 2)


@kernel
def pursue(
    search: Search, predator: Floats, prey: Floats, scale: float, share: float, out: Floats
) -> None:
    """Eq. 12 on the cells that move, of which there is at least one."""
    fill_uniform(search.rng, out)
    moved = False
    for d in range(len(out)):
        if out[d] < share:
            out[d] = _moved(search, predator, prey, scale, d)
            moved = True
        else:
            out[d] = predator[d]
    if not moved:
        d = below(search.rng, len(out))
        out[d] = _moved(search, predator, prey, scale, d)


@inlined
def _moved(search: Search, predator: Floats, prey: Floats, scale: float, d: int) -> float:
    output = predator[d] + scale * (prey[d] - predator[d])
    return output if search.lower[d] <= output <= search.upper[d] else random_output(search, d)

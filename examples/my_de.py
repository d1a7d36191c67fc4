"""Differential evolution (rand/1/bin), as an example of an algorithm of one's own."""

import numpy as np

# What pipeline=tune searches, unless it is given another space.
SPACE = {"scale": {"low": 0.1, "high": 1.0}, "crossover": {"low": 0.0, "high": 1.0}}


def search(evaluator, pop_size=50, scale=0.5, crossover=0.1):
    rng, shape = evaluator.rng, (pop_size, len(evaluator.lower))
    points, values = evaluator.evaluate(rng.uniform(evaluator.lower, evaluator.upper, shape))

    while True:  # the evaluator ends the search when the budget is spent
        base, one, other = (points[rng.permutation(pop_size)] for _ in range(3))
        moves = rng.random(shape) < crossover
        moves[np.arange(pop_size), rng.integers(shape[1], size=pop_size)] = True
        children = np.where(moves, base + scale * (one - other), points)

        children, child_values = evaluator.evaluate(children)  # repaired, and priced
        better = child_values <= values
        points[better], values[better] = children[better], child_values[better]

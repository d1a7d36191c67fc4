"""A small multi-objective algorithm: children of the points that nothing dominates."""

import numpy as np

MULTI_OBJECTIVE = True  # so each point gets a row of two values


def search(evaluator, pop_size=50, step=0.03):
    rng = evaluator.rng
    shape = (pop_size, len(evaluator.lower))
    widths = evaluator.upper - evaluator.lower
    points, values = evaluator.evaluate(rng.uniform(evaluator.lower, evaluator.upper, shape))

    while True:  # the evaluator ends the search when the budget is spent
        front = non_dominated(values)
        parents = points[rng.choice(front, pop_size)]
        children, child_values = evaluator.evaluate(rng.normal(parents, step * widths))
        points = np.vstack([points[front], children])
        values = np.vstack([values[front], child_values])


def non_dominated(values):
    order = np.lexsort((values[:, 1], values[:, 0]))
    second = values[order, 1]
    return order[second <= np.minimum.accumulate(second)]

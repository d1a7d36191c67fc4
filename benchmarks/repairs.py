"""Deterministic repairs, judged by optimisers that see values alone: mean gap to the optimum."""

import numba
import numpy as np
import pygmo
from scipy.optimize import Bounds, differential_evolution

import eldlab
from timing import show

BUDGET, TRIALS, SEED = 50_000, 4, 1000  # no other figure is measured on these seeds


@numba.njit
def in_turn(x, lower, upper, missing, order):
    for i in order:
        step = min(max(missing, lower[i] - x[i]), upper[i] - x[i])
        x[i], missing = x[i] + step, missing - step
    return x


@numba.njit
def by_room(x, lower, upper, missing, order):
    room = upper - x if missing > 0 else x - lower
    return x + missing * room / max(room.sum(), 1e-9)


def objective(system, evaluator, repair):
    """The other repairs go first, and `shift` then closes what zones and losses leave."""
    lower, upper = evaluator.lower, evaluator.upper
    order = np.argsort(lower - upper) if repair == "widest first" else np.arange(len(lower))
    first = by_room if repair == "by room" else in_turn

    def value(x):
        x = np.clip(x, lower, upper)
        missing = system.demand + (system.loss.loss(x) if system.loss else 0) - x.sum()
        return evaluator(first(x, lower, upper, missing, order))

    special = {"shift": evaluator, "park": lambda x: evaluator.evaluate(x)[1]}
    return special.get(repair, value)


def scipy_de(value, e):
    options = {"recombination": 0.1, "maxiter": BUDGET, "tol": 0, "rng": e.rng}
    start = e.rng.uniform(e.lower, e.upper, (40, len(e.lower)))
    differential_evolution(value, Bounds(e.lower, e.upper), init=start, **options)


def from_pygmo(name):
    def optimise(value, e):
        class Problem:
            def fitness(self, x):
                return (value(x),)

            def get_bounds(self):
                return e.lower, e.upper

        seed = int(e.rng.integers(2**31))
        algorithm = pygmo.algorithm(getattr(pygmo, name)(gen=BUDGET // 50, seed=seed))
        algorithm.evolve(pygmo.population(Problem(), 50, seed=seed))

    return optimise


def mean_gap(system, optimise, repair):
    def search(evaluator):
        optimise(objective(system, evaluator, repair), evaluator)

    result = eldlab.solve(system, search, trials=TRIALS, seed=SEED, budget=BUDGET, workers=1)
    return result.summary["gap_mean"]


def main():
    repairs = ["park", "fixed order", "widest first", "by room", "shift"]
    optimisers = {"DE": scipy_de} | {n: from_pygmo(n) for n in ("sade", "pso", "bee_colony")}
    rows = [
        [name, label, *(mean_gap(eldlab.load_system(name), optimise, r) for r in repairs)]
        for name in ("ieee13", "ieee40", "ieee15", "basu10", "korea140")
        for label, optimise in optimisers.items()
    ]
    places = np.argsort(np.argsort([row[2:] for row in rows])).mean(axis=0) + 1
    rows.append(["all", "mean place", *places.tolist()])
    show("Mean gap ($/h)", {"System": "", "Optimiser": ""} | dict.fromkeys(repairs, ",.2f"), rows)


if __name__ == "__main__":
    main()

"""Other libraries on the same problem. This file runs by itself in mealpy's environment.

Each peer gets a Numba-compiled objective with a penalty on the balance. That is less work than
eldlab does per evaluation, since nothing is repaired.
"""

import json
import math
import sys
import time

import numba
import numpy as np

POPULATION = 50


def objective_for(table, demand):
    """`table` has a row per unit: pmin, pmax, c0, c1, c2, e, f."""
    pmin, _, c0, c1, c2, e, f = np.array(table).T.copy()

    @numba.njit
    def objective(x):
        cost = generated = 0.0
        for i in range(len(x)):
            ripple = abs(e[i] * math.sin(f[i] * (pmin[i] - x[i])))
            cost += c0[i] + (c1[i] + c2[i] * x[i]) * x[i] + ripple
            generated += x[i]
        return cost + 500 * abs(generated - demand)

    objective(pmin)
    return objective


def pygmo_seconds(name, objective, lower, upper, budget):
    import pygmo

    class Problem:
        def fitness(self, x):
            return (objective(x),)

        def get_bounds(self):
            return lower, upper

    generations = budget // POPULATION // (2 if name == "bee_colony" else 1)
    stops = {"ftol": 0, "xtol": 0} if name == "sade" else {}
    algorithm = pygmo.algorithm(getattr(pygmo, name)(gen=generations, seed=1, **stops))
    population = pygmo.population(Problem(), POPULATION, seed=1)
    started = time.perf_counter()
    evaluations = algorithm.evolve(population).problem.get_fevals() - POPULATION
    return (time.perf_counter() - started) / evaluations


def niapy_seconds(name, objective, lower, upper, budget):
    from niapy.problems import Problem
    from niapy.task import Task
    from niapy.util.factory import get_algorithm

    class Dispatch(Problem):
        def _evaluate(self, x):
            return objective(x)

    task = Task(Dispatch(len(lower), lower, upper), max_evals=budget)
    algorithm = get_algorithm(name, seed=1)
    started = time.perf_counter()
    algorithm.run(task)
    return (time.perf_counter() - started) / task.evals


def mealpy_seconds(name, objective, lower, upper, budget):
    import mealpy

    model = mealpy.get_optimizer_by_class(name)(epoch=1000, pop_size=POPULATION)
    problem = {"obj_func": objective, "bounds": mealpy.FloatVar(lower, upper), "log_to": None}
    started = time.perf_counter()
    model.solve(problem, termination={"max_fe": budget}, seed=1)
    return (time.perf_counter() - started) / model.nfe_counter


if __name__ == "__main__":
    table, demand, names, budget = json.load(sys.stdin)
    objective, (lower, upper) = objective_for(table, demand), np.array(table).T[:2]
    print(json.dumps({n: mealpy_seconds(n, objective, lower, upper, budget) for n in names}))

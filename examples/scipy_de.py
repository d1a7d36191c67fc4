"""SciPy's differential evolution, as an example of wrapping a library."""

from scipy.optimize import Bounds, differential_evolution


def search(evaluator, popsize=5, recombination=0.3):
    differential_evolution(
        lambda columns: evaluator(columns.T),  # SciPy holds one point per column
        Bounds(evaluator.lower, evaluator.upper),
        popsize=popsize,
        recombination=recombination,
        rng=evaluator.rng,
        maxiter=evaluator.budget,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
    )

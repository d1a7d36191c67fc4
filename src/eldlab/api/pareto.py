"""`eldlab.pareto`, the same as `pipeline=pareto`."""

from eldlab.api.calls import Track, call
from eldlab.api.keys import AlgorithmLike, SystemLike, algo_keys, problem_keys
from eldlab.api.tables import DemandLike
from eldlab.engine.counting import Constraints
from eldlab.experiment.front import Front
from eldlab.experiment.tradeoff import Scale
from eldlab.notes import warn_of


def pareto(
    system: SystemLike,
    algorithm: AlgorithmLike,
    *,
    objective: str = "cost",
    steps: int = 11,
    scale: Scale = "range",
    by_hypervolume: bool = False,
    demand: "DemandLike | None" = None,
    trials: int = 20,
    seed: int = 0,
    budget: int | None = None,
    constraints: Constraints = "park",
    penalty_factor: float | None = None,
    bound_seconds: float = 2.0,
    workers: int | None = None,
    slack_unit: str | int | None = None,
    tolerance: float | None = None,
    track: Track = False,
    progress: bool = True,
) -> Front:
    """Trace the trade-off between two objectives, and judge it beside a proved ceiling.

    A multi-objective algorithm, such as "pymoo.NSGA2", gets two values for each point: first, and
    scale x second. Any other minimises w x first + (1 - w) x scale x second at each weight w.

    Args:
        system: As for `solve`.
        algorithm: As for `solve`. A multi-objective function or file of your own is given as
            {"name": search, "multi_objective": True}.
        objective: Two of "cost" ($/h), "loss" (MW) and "emission", joined by +. By default, cost
            against emission, or against loss where the system has no emission data. An optimal
            power flow also has "voltage_deviation" and "l_index".
        steps: The number of weights, from 0 to 1.
        scale: What one unit of the second objective is worth in the first. "range" gives both the
            same span, and "qm" is the MOEP paper's factor.
        by_hypervolume: Let the weights share one budget, and judge all the points that a trial
            evaluates, as `compare` does. By default, each weight has the whole budget.
        demand, trials, seed, budget, constraints, penalty_factor: As for `solve`.
        bound_seconds, workers, slack_unit, tolerance, track, progress: As for `solve`.

    Returns:
        The front. `to_frame()` has each point that no other dominates, and `trials_frame()` each
        trial's indicators. `hypervolume` stands beside its ceiling, `hypervolume_bound`.

    Example:
        >>> import eldlab
        >>> front = eldlab.pareto("basu10", "exact", steps=3)
        >>> front.to_frame().loc[1.0, ["cost", "emission"]].astype(float).round().tolist()
        [111498.0, 4572.0]
    """
    front = call(
        "pareto",
        track,
        progress,
        **problem_keys(system, demand),
        algo=algo_keys(algorithm),
        steps=steps,
        scale=scale,
        by_hypervolume=by_hypervolume,
        trials=trials,
        seed=seed,
        budget=budget,
        constraints=constraints,
        objective=objective,
        penalty_factor=penalty_factor,
        bound_seconds=bound_seconds,
        workers=workers,
        slack_unit=slack_unit,
        tolerance=tolerance,
    )
    warn_of(front.warnings)
    return front

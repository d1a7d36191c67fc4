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
    """Trace the trade-off between two objectives, by sweeping the weight w of their sum.

    Each point minimises w x first + (1 - w) x scale x second.

    Args:
        system: As for `solve`.
        algorithm: As for `solve`.
        objective: Two of "cost" ($/h), "loss" (MW) and "emission", joined by +. By default, cost
            against emission, or against loss where the system has no emission data. An optimal
            power flow also has "voltage_deviation" and "l_index".
        steps: The number of weights, from 0 to 1.
        scale: What one unit of the second objective is worth in the first. "range" gives both the
            same span, and "qm" is the MOEP paper's factor.
        demand, trials, seed, budget, constraints, penalty_factor, bound_seconds, workers,
            slack_unit, tolerance, track, progress: As for `solve`.

    Returns:
        The front. `to_frame()` has each point that no other dominates, with its proved bound.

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

"""`eldlab.solve`, the same as `pipeline=solve`."""

from eldlab.api.calls import Track, call
from eldlab.api.keys import AlgorithmLike, SystemLike, algo_keys, objective_key, problem_keys
from eldlab.api.tables import DemandLike
from eldlab.engine.counting import Constraints
from eldlab.experiment.result import Result
from eldlab.model.objective import Objective
from eldlab.notes import warn_of


def solve(
    system: SystemLike,
    algorithm: AlgorithmLike,
    *,
    demand: "DemandLike | None" = None,
    trials: int = 20,
    seed: int = 0,
    budget: int | None = None,
    constraints: Constraints = "park",
    objective: str | Objective = "cost",
    penalty_factor: float | None = None,
    bound_seconds: float = 2.0,
    workers: int | None = None,
    slack_unit: str | int | None = None,
    tolerance: float | None = None,
    track: Track = False,
    progress: bool = True,
) -> Result:
    """Run seeded trials on all cores, check each answer, and set it beside the optimum.

    Args:
        system: A `System`; a built-in name such as "ieee40"; a file of units or a MATPOWER case;
            a DataFrame of units; or the command's keys, as {"name": "units.csv", "loss": "b.csv"}.
        algorithm: A name such as "cs", "exact" or "pymoo.DE"; a .py, .m or .yaml file; an instance
            from `eldlab.algorithms`; a function `search(evaluator, ...)`, or one in the usual form
            `(objf, lb, ub, dim, N, iterations)`; or any of those with parameters, as
            {"name": "cs", "pa": 0.9}.
        demand: MW. For several periods, a list, a Series, a DataFrame or a file. By default,
            the system's.
        trials: The number of independent trials. The exact solver runs once.
        seed: Each trial's seed derives from this and its index.
        budget: Evaluations of the objective in each trial. By default, the system's.
        constraints: How a point is made feasible: "park", "shift", "proportional", "slack"
            or "penalty".
        objective: "cost" ($/h), "loss" (MW), "emission", or in an optimal power flow
            "voltage_deviation" or "l_index"; two joined by +, with equal weight over their
            ranges; or an `Objective`.
        penalty_factor: $/h for each MW of mismatch. By default it is automatic.
        bound_seconds: The time allowed for the optimum and its bound.
        workers: The trials that run at once. By default, one for each core.
        slack_unit: The name of the unit that closes the balance under "slack".
        tolerance: Values this close count as the same. By default it follows their size.
        track: True logs the run and its files to MLflow in mlruns/, as the command does, and a
            path logs it to that folder. Otherwise nothing is written.
        progress: Whether a call that takes over a second shows its progress.

    Returns:
        The `Result`. If no trial was feasible, its `best` is None.

    Raises:
        InputError: An argument or a file is wrong.
        InfeasibleError: It is proved that no dispatch meets the demand.

    Example:
        >>> import eldlab
        >>> eldlab.solve("ieee40", "exact")
        <Result exact on ieee40: 121,412.54 $/h, proved optimal>
        >>> result = eldlab.solve("ieee3", {"name": "cs", "pa": 0.5}, trials=4)
        >>> round(result.best.cost, 2), result.proven
        (8234.07, True)
    """
    result = call(
        "solve",
        track,
        progress,
        **problem_keys(system, demand),
        algo=algo_keys(algorithm),
        trials=trials,
        seed=seed,
        budget=budget,
        constraints=constraints,
        objective=objective_key(objective),
        penalty_factor=penalty_factor,
        bound_seconds=bound_seconds,
        workers=workers,
        slack_unit=slack_unit,
        tolerance=tolerance,
    )
    warn_of(result.warnings)
    return result

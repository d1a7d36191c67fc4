"""`eldlab.compare`, the same as `pipeline=compare`."""

import os
from collections.abc import Mapping, Sequence

from eldlab.api.calls import Track, call
from eldlab.api.keys import (
    AlgorithmLike,
    SystemLike,
    algos_key,
    keys_of_systems,
    objective_key,
)
from eldlab.api.tables import DemandLike, FilePath
from eldlab.engine.counting import Constraints
from eldlab.experiment.comparison import Comparison
from eldlab.experiment.result import first_warning_of_each_kind
from eldlab.model.objective import Objective
from eldlab.notes import warn_of


def compare(
    systems: "SystemLike | Sequence[SystemLike] | Mapping[str, SystemLike]",
    algorithms: Sequence[AlgorithmLike] | Mapping[str, AlgorithmLike] | None = None,
    *,
    proposed: str | None = None,
    claims: FilePath | None = None,
    by_hypervolume: bool = False,
    steps: int = 11,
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
) -> Comparison:
    """Rank algorithms on one or several systems, at equal budgets and on the same seeds.

    Args:
        systems: One system as `solve` takes it, a list of them, or a mapping from labels to them.
            One may have a demand of its own, as {"name": "ieee13", "demand": 2520}.
        algorithms: A list of algorithms as `solve` takes them, or a mapping from labels to them.
            By default, all the built-in heuristics.
        proposed: The label of one algorithm, to test against each of the others.
        claims: A file with a table of published costs, to quote beside the results.
        by_hypervolume: Rank the fronts between two objectives, which `objective` names as for
            `pareto`. A multi-objective algorithm turns this on.
        steps: The number of weights that a single-objective algorithm then sweeps in each trial.
        demand, trials, seed, budget, constraints, objective, penalty_factor: As for `solve`.
        bound_seconds, workers, slack_unit, tolerance, track, progress: As for `solve`.

    Returns:
        The comparison. `to_frame()` has the ranking with its tests, and `comparison[system,
        algorithm]` is the `Result` with those labels. With `proposed`, `tally` has its wins, ties
        and losses against each rival. `save(folder)` also writes paper/paper.tex.

    Example:
        >>> import eldlab
        >>> rivals = {"whole": "cs", "cut short": {"name": "cs", "iterations": 1}}
        >>> comparison = eldlab.compare("ieee13", rivals, trials=10, budget=20_000)
        >>> comparison
        <Comparison of 2 algorithms on ieee13: whole ranks first>
        >>> comparison["ieee13", "whole"].summary["feasible_rate"]
        1.0
    """
    comparison = call(
        "compare",
        track,
        progress,
        **keys_of_systems(systems, demand),
        algos=algos_key(algorithms),
        proposed=proposed,
        claims=os.fspath(claims) if isinstance(claims, os.PathLike) else claims,
        by_hypervolume=by_hypervolume,
        steps=steps,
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
    warn_of(first_warning_of_each_kind(comparison.runs.values()))
    return comparison

"""`eldlab.tune`, the same as `pipeline=tune`."""

import os
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any, Literal

import numpy as np
import yaml

from eldlab.api.calls import Track, call
from eldlab.api.keys import (
    AlgorithmLike,
    SystemLike,
    algo_keys,
    is_several,
    keys_of_systems,
    objective_key,
    problem_keys,
)
from eldlab.api.tables import DemandLike, FilePath
from eldlab.app.arguments import choices
from eldlab.app.entries import Values, with_file
from eldlab.engine.counting import Constraints
from eldlab.errors import InputError, unknown
from eldlab.experiment.result import first_warning_of_each_kind
from eldlab.experiment.tuning import Tuning
from eldlab.model.objective import Objective
from eldlab.notes import warn_of


def tune(
    system: "SystemLike | Sequence[SystemLike] | Mapping[str, SystemLike]",
    algorithm: AlgorithmLike,
    space: Mapping[str, Any] | FilePath | None = None,
    *,
    n_points: int = 50,
    sampler: Literal["grid", "tpe"] | None = None,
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
) -> Tuning:
    """Search an algorithm's parameters with Optuna, and measure the gain on fresh seeds.

    Every point runs on the same tuning seeds. The winner and the starting parameters then run on
    those of `seed`, which the search never saw. With `track`, the study is kept, and the same call
    takes it up again, unless the algorithm is a Python function or object.

    Args:
        system: As for `solve`, or several as for `compare`, to find one setting for all of them.
        algorithm: As for `solve`. A function's parameters are its arguments that have defaults.
        space: For each parameter a list of values, or a range such as {"low": 0.1, "high": 1.0,
            "log": True}. Or a built-in search such as "cs_pa", or a .yaml file. By default, the
            algorithm's own ranges.
        n_points: The number of settings that TPE tries. A grid is run whole.
        sampler: "grid" or "tpe". By default, a grid if every parameter has a list.
        by_hypervolume, steps: As for `compare`.
        demand, trials, seed, budget, constraints, objective, penalty_factor: As for `solve`.
        bound_seconds, workers, slack_unit, tolerance, track, progress: As for `solve`.

    Returns:
        The study, with `best_params`, the tuned `algorithm`, its `gain` in the mean ($/h) with the
        `p` of that, and the results `defaults` and `tuned`. On several systems,
        `study[system]` has those four. `has_winner` is False if the points do not differ, and
        `to_frame()` has every point.

    Example:
        >>> import eldlab
        >>> study = eldlab.tune("ieee13", "cs", {"iterations": [1, 100]}, trials=5, budget=10_000)
        >>> study.best_params
        {'iterations': 100}
    """
    search = _search_keys(space)
    if sampler is not None:
        search["sampler"] = sampler
    keys_of = keys_of_systems if is_several(system) else problem_keys
    study = call(
        "tune",
        track,
        progress,
        **keys_of(system, demand),
        algo=algo_keys(algorithm),
        search=search,
        n_points=n_points,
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
    warn_of(first_warning_of_each_kind(each.tuned for each in study.validations.values()))
    return study


def _search_keys(space: Any) -> Values:
    if space is None:
        return {}
    if isinstance(space, Mapping):
        return {"space": {key: _with_python_numbers(values) for key, values in space.items()}}
    if not isinstance(space, str | os.PathLike):
        raise InputError(f'space must be a mapping such as {{"pa": [0.2, 0.8]}}; got {space!r}.')
    name = os.fspath(space)
    if name.endswith((".yaml", ".yml")):
        return with_file("search", {"config": name})
    if name not in choices("search"):
        raise unknown("search", name, choices("search"))
    keys = yaml.safe_load((files("eldlab.conf") / "search" / f"{name}.yaml").read_text("utf-8"))
    keys.pop("defaults", None)  # Hydra's way to choose the algorithm, which is an argument here
    return keys


def _with_python_numbers(values: Any) -> Any:
    """A tuple stays as it is, and is then refused: it may mean a list or a range."""
    if isinstance(values, Mapping):
        return {key: _with_python_numbers(value) for key, value in values.items()}
    if isinstance(values, list | range | np.ndarray):
        return [_with_python_numbers(value) for value in values]
    return values.item() if isinstance(values, np.generic) else values

"""Call a function such as `GWO(objf, lb, ub, dim, SearchAgents_no, Max_iter)`."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .signatures import arguments_of
from .task import Task


def call(
    function: Any, roles: Sequence[str], values: Mapping[str, Any], shape: str, task: Task
) -> None:
    """`roles` say what its arguments are, and `shape` how it takes its bounds."""
    size = len(task.lower)

    def cost(points: Any, *_: object, **__: object) -> Any:
        points = np.asarray(points, dtype=float)
        if points.shape in ((size,), (size, 1)):
            return task.objective(points.ravel())
        if points.ndim != 2 or points.shape[1] != size:
            raise ValueError(f"a point has {size} outputs; got shape {points.shape}.")
        return task.objective(points)

    given = {
        **values,
        "fobj": cost,
        "lb": _shaped(task.lower, shape),
        "ub": _shaped(task.upper, shape),
        "dim": size,
        "iterations": task.iterations,
        "budget": task.budget,
    }
    if given.get("seed") is None:
        given["seed"] = task.seed
    bound = inspect.signature(function).bind_partial()
    for name, role in zip(arguments_of(function), roles):  # noqa: B905
        if role in given:
            bound.arguments[name] = given[role]
    function(*bound.args, **bound.kwargs)


def _shaped(bounds: Any, shape: str) -> Any:
    if shape == "scalar":
        return float(bounds[0])
    if shape == "list":
        return bounds.tolist()
    return bounds.copy()

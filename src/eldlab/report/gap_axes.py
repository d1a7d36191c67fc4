"""Axes on which trials stand by their gap to the bound, or by their value."""

from typing import Any

import numpy as np

from eldlab.arrays import Floats
from eldlab.experiment.front_result import FrontResult
from eldlab.experiment.result import Result
from eldlab.report.axes import new_axes, thousands


def title_of(result: Result) -> str:
    return f"{result.job.system.name} at {result.job.system.load_text}"


def name_of_target(result: Result) -> str:
    """Of what its gaps are measured from."""
    if isinstance(result, FrontResult):
        return "ceiling"
    return "local optimum" if result.lower_bound is None else "proved bound"


def least_gap(result: Result) -> float:
    """A log axis has no zero."""
    return result.precision.tolerance / 10


def finite(values: Floats) -> Floats:
    """An infeasible trial is NaN, which is not drawn."""
    return np.where(np.isfinite(values), values, np.nan)


def gaps(result: Result, values: Floats) -> Floats:
    """The values themselves, where there is no optimum to measure from."""
    if result.target is None:
        return result.shown(values)
    return np.maximum(finite(values) - result.target, least_gap(result))


def value_axes(result: Result, xlabel: str, title: str, axes: Any) -> Any:
    axes = new_axes(xlabel, f"{result.job.measure} ({result.job.unit})", title, axes=axes)
    thousands(axes.yaxis)
    return axes


def gap_axes(result: Result, xlabel: str, title: str, axes: Any) -> Any:
    target = result.target
    if target is None:
        return value_axes(result, xlabel, title, axes)
    amount = f"{result.sign * target:{result.precision.spec}} ({result.job.unit})"
    ylabel = f"gap to the {name_of_target(result)},\n{amount}"
    axes = new_axes(xlabel, ylabel, title, axes=axes)
    axes.set_yscale("log")
    thousands(axes.yaxis)
    return axes

"""A front's views."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eldlab.app import saving
from eldlab.display import common
from eldlab.errors import InputError
from eldlab.experiment.front import Front
from eldlab.report import pareto as report
from eldlab.report.document import Lead
from eldlab.report.hypervolume import title

_NOTHING_FOUND = "no feasible dispatch was found"


def in_words(front: Front) -> str:
    job = front.job
    first, second = front.measures
    found = f"{len(front.non_dominated):,} non-dominated points" if front.points else _NOTHING_FOUND
    return f"{first} against {second}, {job.method.name} on {job.system.name}: {found}"


def html(front: Front) -> str:
    lead = Lead(title(front.job))
    return common.html_view([lead, *report.introduction(front), *report.blocks(front)])


def frame(front: Front) -> pd.DataFrame:
    points = front.non_dominated
    figures = pd.DataFrame(front.values, _index(front), list(front.measures))
    if front.sweep:
        for name in ("lower_bound", "gap"):
            figures[name] = np.array([getattr(point, name) for point in points], dtype=float)
    return figures.assign(best_compromise=[point is front.best_compromise for point in points])


def trials_frame(front: Front) -> pd.DataFrame:
    if front.judged is None:
        raise InputError(front.why_unjudged or "The trials of this front were not judged.")
    return front.judged.to_frame()


def dispatch_frame(front: Front) -> pd.DataFrame:
    system = front.job.system
    index = _index(front)
    if system.horizon:
        periods = pd.RangeIndex(1, len(system.demands) + 1, name="period")
        index = pd.MultiIndex.from_product([index, periods])
    outputs = np.array([point.check.dispatch for point in front.non_dominated])
    names = pd.Index([unit.name for unit in system.units], name="unit")
    return pd.DataFrame(outputs.reshape(-1, len(names)), index, names)


def _index(front: Front) -> pd.Index:
    if front.sweep is None:
        return pd.RangeIndex(1, len(front.non_dominated) + 1, name="point")
    return pd.Index([point.weight for point in front.non_dominated], name="weight")


def plot(front: Front, ax: Any) -> Any:
    return common.plot(report.charts(front), None, ax)


def save(front: Front, folder: str | os.PathLike[str]) -> Path:
    return saving.save(folder, front, [front.job.system], report.write)

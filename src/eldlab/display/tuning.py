"""A parameter study's views."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from eldlab.app import saving
from eldlab.display import common
from eldlab.errors import first_few, unknown
from eldlab.experiment.points import merit
from eldlab.experiment.result import STATISTICS
from eldlab.experiment.tuning import Tuning, label_of_point
from eldlab.report import tune as report
from eldlab.report import tune_plots, tune_tables
from eldlab.report.document import Block, Lead

_BEST_POINTS_SHOWN = 5
_SYSTEMS_NAMED = 3
_FIGURES = (*STATISTICS, "feasible_rate", "trials", "pruned")


def in_words(tuning: Tuning) -> str:
    subject = f"{tuning.algorithm.name} on {first_few(list(tuning.validations), _SYSTEMS_NAMED)}"
    if not tuning.has_winner:
        return f"{subject}: its {len(tuning.points):,} points do not differ significantly"
    return (
        f"{subject}: {label_of_point(tuning.best_params)} is best of {len(tuning.points):,} points"
    )


def html(tuning: Tuning) -> str:
    best = sorted(tuning.points, key=merit)[:_BEST_POINTS_SHOWN]
    table = tune_tables.points_table(tuning, best)
    note = f"The best {len(best)} of {len(tuning.points):,} points. {table.note}"
    opening: list[Block] = [Lead(report.title(tuning)), *report.notes_on_data(tuning)]
    return common.html_view([*opening, replace(table, note=note), *report.outcome(tuning)])


def frame(tuning: Tuning) -> pd.DataFrame:
    parameters = pd.DataFrame([point["params"] for point in tuning.points])
    figures = pd.DataFrame(tuning.points, columns=_FIGURES)
    if tuning.is_on_several:
        for system in tuning.validations:
            figures[f"mean on {system}"] = [point["mean"] for point in tuning.points_on(system)]
    clashing = {name: f"{name}_parameter" for name in _FIGURES}  # a user's may be called std
    return parameters.rename(columns=clashing).join(figures).rename_axis("point")


def plot(
    tuning: Tuning, kind: str | None, ax: Any, parameter: str | None, system: str | None
) -> Any:
    space = tuning.search.space
    importances = tuning.importances
    if parameter is None:
        parameter = max(space, key=lambda key: importances.get(key, 0))
    if parameter not in space:
        raise unknown("parameter", parameter, space)
    charts = report.charts_of(tuning, system, {parameter: space[parameter]})
    if importances:
        charts["importances"] = partial(tune_plots.importances, importances)
    return common.plot(charts, kind, ax)


def save(tuning: Tuning, folder: str | os.PathLike[str]) -> Path:
    systems = [validation.tuned.job.system for validation in tuning.validations.values()]
    return saving.save(folder, tuning, systems, report.write)

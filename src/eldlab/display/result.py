"""The views of one configuration's trials."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eldlab.algorithms.exact import Exact
from eldlab.display import common
from eldlab.errors import InputError
from eldlab.experiment.front import Front
from eldlab.experiment.front_result import FrontResult
from eldlab.experiment.result import Result
from eldlab.experiment.trial import Trial
from eldlab.notes import provisos_in
from eldlab.report import pareto
from eldlab.report import solve as report
from eldlab.report.controls import controls_table
from eldlab.report.document import Lead
from eldlab.report.explanation import full_table
from eldlab.report.views import view_of

if TYPE_CHECKING:
    import pandas as pd


def in_words(result: Result) -> str:
    job = result.job
    what = f"{job.method.name} on {job.system.name}"
    if result.best is None:
        return f"{what}: no feasible dispatch was found"
    spec = result.precision.spec
    text = f"{result.best.value:{spec}} {job.unit}"
    if isinstance(result, FrontResult):
        text = f"hypervolume {result.best.hypervolume:{spec}}"
    if not isinstance(job.method, Exact):
        text = f"best of {len(result.trials):,}, {text}"
    if result.proven:
        text += ", proved optimal"
    elif result.lower_bound is not None:
        text += f", {result.best.value - result.lower_bound:{spec}} above the proved bound"
    return f"{what}: {text}{provisos_in(job.system.notes)}"


def html(result: Result) -> str:
    title, *notes = report.introduction(result.job)
    if isinstance(result, FrontResult):
        return common.html_view([Lead(title), *notes, *pareto.blocks(Front.of(result))])
    return common.html_view([Lead(title), *notes, *report.summary(result)])


def dispatch_frame(result: Result) -> "pd.DataFrame":
    view = view_of(result.job.system)
    return common.data_frame(view.dispatch_table(_require_best(result).check, result.reference))


def controls_frame(result: Result) -> "pd.DataFrame":
    system = result.job.system
    if not system.controls:
        raise InputError(f"{system.name} is no optimal power flow. Use dispatch_frame().")
    return common.data_frame(controls_table(system, _require_best(result).check))


def convergence_frame(result: Result) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(
        result.shown(result.traces).T,
        index=pd.Index(result.checkpoints, name="evaluations"),
        columns=pd.Index([trial.index for trial in result.trials], name="trial"),
    )


def explanation_frame(result: Result) -> "pd.DataFrame":
    _require_best(result)
    system = result.job.system
    if result.explanation is None:
        raise InputError('Only the optimum is explained. Solve the system with "exact".')
    return common.data_frame(
        full_table(system, result.explanation), index_columns=len(system.shape)
    )


def _require_best(result: Result) -> Trial:
    if result.best is None:
        raise InputError("No feasible dispatch was found. `nearest` is the one that came closest.")
    return result.best


def plot(result: Result, kind: str | None, ax: Any) -> Any:
    from eldlab.report.charts import charts_of

    return common.plot(charts_of(result), kind, ax)


def save(result: Result, folder: str | os.PathLike[str]) -> Path:
    from eldlab.app import saving

    def write_files(scratch: Path, result: Result) -> None:
        report.write_tables(scratch, result)
        report.write_plots(scratch, result)

    return saving.save(folder, result, [result.job.system], write_files)

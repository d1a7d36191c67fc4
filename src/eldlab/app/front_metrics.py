"""The metrics that MLflow gets of a front and of its trials."""

from eldlab.app.record import Record
from eldlab.experiment.front import Front
from eldlab.experiment.front_result import FrontResult


def log_front(record: Record, front: Front) -> None:
    for measure, values in zip(front.measures, front.values.T, strict=True):
        record.log_series(f"front_{measure}", range(len(values)), values)
    record.log(
        hypervolume=front.hypervolume,
        hypervolume_bound=front.hypervolume_bound,
        igd_plus=front.igd_plus,
        spacing=front.spacing,
        evaluations=front.evaluations,
    )
    record.log_warnings(front.warnings)
    if front.judged:
        _log_trials(record, front.judged)


def _log_trials(record: Record, result: FrontResult) -> None:
    record.log(**result.summary)
    by_index = {trial.index: trial.indicators() for trial in result.trials}
    for name in result.indicators:
        known = {k: each[name] for k, each in by_index.items() if each[name] is not None}
        record.log_series(f"trial_{name}", list(known), list(known.values()))
    if result.best:
        record.log_convergence(result)

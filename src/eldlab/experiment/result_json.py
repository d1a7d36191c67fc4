"""The parts of a result.json, and the way back from them. See docs/reference/output-files.md."""

import math
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from eldlab.algorithms.outside.course import Course
from eldlab.experiment.job import Job
from eldlab.experiment.reference import Reference
from eldlab.experiment.trial import Trial
from eldlab.model.check import Check, Violation, value_of
from eldlab.model.objective import VOLTAGE_MEASURES, stored_weights
from eldlab.notes import of_kind
from eldlab.problems import Problem

FORMAT = 1


def stored_trials(job: Job, stored: dict[str, Any]) -> tuple[Trial, ...]:
    """The trials in a result.json. Their dispatches pass through the check again."""
    trials = []
    for trial in stored["trials"]:
        checked = stored_check(job.problem, trial["nearest"] or trial)
        trace = np.array([math.inf if value is None else value for value in trial["trace"]])
        value = value_of(job.objective, checked)
        effort = effort_stored_in(trial, job)
        trials.append(Trial(value=value, check=checked, trace=trace, **effort))
    return tuple(trials)


def effort_stored_in(trial: dict[str, Any], job: Job) -> dict[str, Any]:
    """The fields of a saved trial that say how it ran."""
    return {
        **{key: trial[key] for key in ("index", "seed", "evaluations", "seconds")},
        "treatment": trial.get("treatment", job.settings.constraints),
        "course": Course.stored_in(trial),
    }


def stored_check(problem: Problem, stored: dict[str, Any]) -> Check:
    """The check of a saved `dispatch`, with its `controls` if it has them."""
    return problem.check(np.array(stored["dispatch"]), stored.get("controls"))


def job_dict(job: Job) -> dict[str, Any]:
    """The fields that a result.json opens with."""
    parameters = {
        key: value
        for key, value in job.description().items()
        if "." not in key and key != "trials"  # those come under params and trials
    }
    return {
        "format": FORMAT,
        **parameters,
        "params": job.method.parameters,
        "weights": stored_weights(job.objective),
        "units": [unit.name for unit in job.system.units],
        "notes": job.system.notes,
        "provisos": of_kind(job.system.notes, "proviso"),
    }


def reference_dict(job: Job, reference: Reference) -> dict[str, Any]:
    keys = ("status", "value", "marginal_price", "nodes", "seconds", "method", "stored")
    return {key: getattr(reference, key) for key in keys} | {
        "dispatch": reference.check.dispatch if reference.check else None,
        **controls_dict(reference.check),
        "price_bus": job.problem.price_bus,
        "price_is_local": job.problem.price_is_local(job.objective),
    }


def trial_dict(trial: Trial) -> dict[str, Any]:
    content = {
        **trial.figures(),
        **(asdict(trial.course) if trial.course else {}),
        "treatment": trial.treatment,
        "dispatch": trial.dispatch,
        "mismatch": trial.check.mismatch if trial.feasible else None,
        "nearest": None if trial.feasible else check_dict(trial.check),
    }
    if trial.check.controls is not None:
        content["controls"] = trial.controls
    return content


def check_dict(checked: Check) -> dict[str, Any]:
    keys = ("feasible", "cost", "loss", "emission", "mismatch", "dispatch")
    figures = {key: getattr(checked, key) for key in keys} | controls_dict(checked)
    return figures | {"violations": list(map(_violation_dict, checked.violations))}


def controls_dict(checked: Check | None) -> dict[str, Any]:
    """What only an optimal power flow has."""
    if checked is None or checked.controls is None:
        return {}
    return {key: getattr(checked, key) for key in ("controls", *VOLTAGE_MEASURES)}


def _violation_dict(violation: Violation) -> dict[str, Any]:
    return {key: getattr(violation, key) for key in ("kind", "unit", "amount", "message", "period")}


def strict(value: Any) -> Any:
    """Plain JSON values, with null for anything not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else repr(value)

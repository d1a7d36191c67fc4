"""The fronts of one configuration's trials, beside the ceiling on their hypervolume."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from statistics import fmean
from typing import Any, ClassVar

import numpy as np

from eldlab.arrays import Integers
from eldlab.experiment.front_job import FrontJob
from eldlab.experiment.front_trial import FrontTrial, judged_trial
from eldlab.experiment.result import Result
from eldlab.experiment.result_json import (
    check_dict,
    controls_dict,
    effort_stored_in,
    job_dict,
    stored_check,
    strict,
)
from eldlab.model.check import Check
from eldlab.model.indicators import FRONT_SIZE, REFERENCE
from eldlab.model.precision import Precision

_TOLERANCE = 1e-5  # of a hypervolume


@dataclass(frozen=True, eq=False, repr=False)
class FrontResult(Result):
    """Its `summary` is of the hypervolumes, and its gaps are to their ceiling.

    `values`, `traces`, `target` and `best_known` are minus the hypervolume, as in `FrontTrial`.
    `best` is the trial with the greatest hypervolume, and its dispatch is its best compromise.
    """

    job: FrontJob
    trials: tuple[FrontTrial, ...]
    sign: ClassVar[int] = -1

    @cached_property
    def best(self) -> FrontTrial | None:
        return min((t for t in self.trials if t.feasible), key=lambda t: t.value, default=None)

    @property
    def median_trial(self) -> FrontTrial:
        """The worse of two in the middle."""
        return sorted(self.trials, key=lambda trial: trial.value)[len(self.trials) // 2]

    @property
    def target(self) -> float | None:
        ceiling = self.job.exact.ceiling
        return None if ceiling is None else -ceiling

    @property
    def best_known(self) -> float | None:
        return min([-self.job.exact.judged_hypervolume, *self.values.tolist()])

    @cached_property
    def precision(self) -> Precision:
        return Precision(self.job.settings.tolerance or _TOLERANCE)

    @property
    def checkpoints(self) -> Integers:
        """The exact front has no trace, and nor has a sweep that ran each weight by itself."""
        is_traced = all(len(trial.trace) for trial in self.trials)
        return self.job.checkpoints if is_traced else np.zeros(0, dtype=np.int64)

    @cached_property
    def indicators(self) -> dict[str, list[float]]:
        """By name, each with its value in every trial that has one."""
        by_name: dict[str, list[float]] = {}
        for trial in self.trials:
            for name, value in trial.indicators().items():
                if value is not None:
                    by_name.setdefault(name, []).append(value)
        return by_name

    @property
    def explanation(self) -> None:
        """A point of a front is the optimum of no given objective."""

    def _further_statistics(self) -> dict[str, float | None]:
        means = {f"{name}_mean": fmean(values) for name, values in self.indicators.items()}
        return super()._further_statistics() | means

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json. Its `front` is that of the best trial."""
        job = self.job
        best = self.best
        front = best.front if best else ()
        return strict(
            {
                **job_dict(job),
                "objectives": job.measures,
                "scale": job.factor,
                "warnings": self.warnings,
                "run_id": self.run_id,
                "reference_point": [REFERENCE, REFERENCE],
                "front_size": FRONT_SIZE,
                **job.exact.to_dict(),
                "hypervolume": best.hypervolume if best else None,
                "igd_plus": best.igd_plus if best else None,
                "spacing": best.spacing if best else None,
                "evaluations": best.evaluations if best else None,
                "front": [point_dict(each) | job.problem.breaches(each) for each in front],
                "best_compromise": point_dict(best.check) if best else None,
                "summary": self.summary,
                "checkpoints": self.checkpoints,
                "trials": [_trial_dict(trial) for trial in self.trials],
            }
        )


def point_dict(checked: Check) -> dict[str, Any]:
    figures = {key: getattr(checked, key) for key in ("cost", "loss", "emission", "dispatch")}
    return figures | controls_dict(checked)


def _trial_dict(trial: FrontTrial) -> dict[str, Any]:
    return {
        **trial.figures(),
        **(asdict(trial.course) if trial.course else {}),
        "treatment": trial.treatment,
        "front": [point_dict(checked) for checked in trial.front],
        "nearest": None if trial.feasible else check_dict(trial.check),
        "trace": -trial.trace,
    }


def stored_front_trials(job: FrontJob, stored: dict[str, Any]) -> tuple[FrontTrial, ...]:
    """The trials in a result.json. Their dispatches are checked and judged again."""
    trials = []
    for trial in stored["trials"]:
        checks = [stored_check(job.problem, each) for each in trial["front"] or [trial["nearest"]]]
        trace = np.array([math.inf if value is None else -value for value in trial["trace"]])
        trials.append(judged_trial(job, checks, trace=trace, **effort_stored_in(trial, job)))
    return tuple(trials)

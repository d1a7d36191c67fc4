"""Search an algorithm's parameters, and then measure the gain on fresh seeds."""

import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from eldlab.experiment.job import Job
from eldlab.experiment.result import difference
from eldlab.experiment.solve import Screen, Solved, solve_untracked
from eldlab.experiment.statistics import rank
from eldlab.experiment.stored_study import StoredStudy
from eldlab.experiment.study import Parameters, SearchSpace, Study, study_name

# Tuning runs on seeds of its own, so that `seed` itself stays fresh for the reported comparison.
TUNING_SEED_OFFSET = 1_000_000


class Candidate(NamedTuple):
    """One configuration to run. `job` has the `changes` in it, and `screen` may end it early."""

    label: str
    changes: Parameters
    job: Job
    screen: Screen | None = None


@dataclass(frozen=True)
class Tuning:
    """A finished study. `defaults` and `tuned` ran on seeds that the study never saw."""

    study: Study
    defaults: Solved
    tuned: Solved

    @property
    def best_params(self) -> Parameters:
        return self.study.best_params()

    @cached_property
    def importances(self) -> dict[str, float]:
        return self.study.importances()

    @property
    def gain(self) -> float | None:
        """The fall in the mean. None if either side had no feasible trial."""
        return difference(self.defaults.result.summary["mean"], self.tuned.result.summary["mean"])

    @cached_property
    def p(self) -> float:
        """Of a Mann-Whitney test between the two."""
        (pair,) = rank({"defaults": self.defaults.result, "tuned": self.tuned.result}).pairs
        return pair.p

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return {
            "study": self.study.name,
            "best_params": self.best_params,
            "points": self.study.points(),
            "importances": self.importances,
            "validation": {
                "gain": self.gain,
                "p": self.p,
                "defaults": self.defaults.to_dict(),
                "tuned": self.tuned.to_dict(),
            },
        }


def on_tuning_seeds(job: Job) -> Job:
    return replace(job, settings=replace(job.settings, seed=job.settings.seed + TUNING_SEED_OFFSET))


def _run_untracked(candidate: Candidate) -> Solved:
    return solve_untracked(candidate.job, candidate.screen)


def tune(
    job: Job,
    search: SearchSpace,
    n_points: int,
    stored: StoredStudy | None = None,
    run: Callable[[Candidate], Solved] = _run_untracked,
) -> Tuning:
    """`n_points` is the size of a TPE study. `stored` keeps its points, and may hold some already.

    `run` may also track each configuration.
    """
    search = search.resolved(job.method)
    tuning_job = on_tuning_seeds(job)
    if stored is None:
        in_memory = StoredStudy(study_name(tuning_job, search), storage=None, warn=warnings.warn)
        with closing(in_memory):
            return tune(job, search, n_points, in_memory, run)
    study = Study(tuning_job, search, stored)

    def run_point(changes: Parameters, screen: Screen | None) -> Solved:
        return run(Candidate(_label(changes), changes, _with(tuning_job, changes), screen))

    study.extend(n_points, run_point)
    best = study.best_params()
    defaults = run(Candidate("defaults, fresh seeds", {}, job))
    tuned = run(Candidate("tuned, fresh seeds", best, _with(job, best)))
    return Tuning(study, defaults, tuned)


def _with(job: Job, changes: Parameters) -> Job:
    return replace(job, method=job.method.updated(changes))


def _label(changes: Parameters) -> str:
    return " ".join(
        f"{key}={value:.4g}" if isinstance(value, float) else f"{key}={value}"
        for key, value in changes.items()
    )

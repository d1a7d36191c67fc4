"""The Pareto front between two objectives, by the weighted-sum method.

    minimise  w x first + (1 - w) x factor x second,    for w from 0 to 1

The best compromise is the point of greatest fuzzy membership.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from eldlab.experiment.job import Job
from eldlab.experiment.solve import Solved, solve_untracked
from eldlab.experiment.tradeoff import Measures, best_compromise, non_dominated, weighted
from eldlab.experiment.trial import Trial


@dataclass(frozen=True)
class WeightSweep:
    """`job` gives all but the objective. `factor` prices the second measure in the first."""

    job: Job
    measures: Measures
    factor: float
    steps: int

    @cached_property
    def jobs(self) -> dict[float, Job]:
        """By weight."""
        weights = np.linspace(0, 1, self.steps).round(12).tolist()
        return {
            weight: replace(self.job, objective=weighted(self.measures, weight, self.factor))
            for weight in weights
        }


@dataclass(frozen=True)
class FrontPoint:
    """The best trial at one weight."""

    weight: float
    trial: Trial
    run: Solved

    def values(self, measures: Measures) -> list[float]:
        return [getattr(self.trial, measure) for measure in measures]

    @property
    def breaches(self) -> dict[str, list[Any]]:
        return self.run.result.job.problem.breaches(self.trial.check)

    def to_dict(self) -> dict[str, Any]:
        result = self.run.result
        return {
            "weight": self.weight,
            "cost": self.trial.cost,
            "loss": self.trial.loss,
            "emission": self.trial.emission,
            "dispatch": self.trial.dispatch,
            "gap": result.summary["gap_min"],
            "lower_bound": result.lower_bound,
            "gap_to_best": result.summary["gap_to_best_min"],
            **self.breaches,
            "run_id": self.run.run_id,
        }


@dataclass(frozen=True)
class Front:
    sweep: WeightSweep
    runs: dict[float, Solved]  # by weight

    @cached_property
    def points(self) -> list[FrontPoint]:
        """One for each weight at which a feasible dispatch was found."""
        return [
            FrontPoint(weight, run.result.best, run)
            for weight, run in self.runs.items()
            if run.result.best
        ]

    @cached_property
    def non_dominated(self) -> list[FrontPoint]:
        """By rising first measure."""
        values = [point.values(self.sweep.measures) for point in self.points]
        return [self.points[k] for k in non_dominated(values)]

    @cached_property
    def best_compromise(self) -> FrontPoint | None:
        if not self.non_dominated:
            return None
        values = [point.values(self.sweep.measures) for point in self.non_dominated]
        return self.non_dominated[best_compromise(values)]

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return {
            **self.sweep.job.problem.description(),
            "objectives": self.sweep.measures,
            "scale": self.sweep.factor,
            "front": [point.to_dict() for point in self.non_dominated],
            "points": [point.to_dict() for point in self.points],
            "best_compromise": self.best_compromise.to_dict() if self.best_compromise else None,
        }


def pareto(
    sweep: WeightSweep, run: Callable[[float, Job], Solved] = lambda _, job: solve_untracked(job)
) -> Front:
    """Solve at every weight. `run` is given each weight and its job, and may also track it."""
    return Front(sweep, {weight: run(weight, job) for weight, job in sweep.jobs.items()})

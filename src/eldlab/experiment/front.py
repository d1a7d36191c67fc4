"""The Pareto front between two objectives, by the weighted-sum method.

    minimise  w x first + (1 - w) x factor x second,    for w from 0 to 1

The best compromise is the point of greatest fuzzy membership.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from eldlab.experiment.job import Job
from eldlab.experiment.result import Result, first_warning_of_each_kind
from eldlab.experiment.result_json import controls_dict
from eldlab.experiment.tradeoff import Measures, best_compromise, non_dominated, weighted
from eldlab.model.check import Check
from eldlab.notes import Note

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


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
    """The best dispatch at one weight. The bound and the gaps are those of the weighted sum."""

    weight: float
    check: Check
    lower_bound: float | None
    gap: float | None
    gap_to_best: float | None
    breaches: dict[str, list[Any]]
    run_id: str | None

    def values(self, measures: Measures) -> list[float]:
        return [getattr(self.check, measure) for measure in measures]

    def to_dict(self) -> dict[str, Any]:
        return {
            "weight": self.weight,
            "cost": self.check.cost,
            "loss": self.check.loss,
            "emission": self.check.emission,
            "dispatch": self.check.dispatch,
            **controls_dict(self.check),
            "gap": self.gap,
            "lower_bound": self.lower_bound,
            "gap_to_best": self.gap_to_best,
            **self.breaches,
            "run_id": self.run_id,
        }


@dataclass(frozen=True)
class Front:
    """What `eldlab.pareto` returns."""

    sweep: WeightSweep
    points: list[FrontPoint]  # one for each weight at which a feasible dispatch was found
    warnings: list[Note]
    run_id: str | None = None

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

    def to_frame(self) -> "pd.DataFrame":
        """A row for each non-dominated point, by its weight.

        It has both objectives, the `lower_bound` and `gap` of their weighted sum, and whether it
        is the `best_compromise`.
        """
        from eldlab.display import front

        return front.frame(self)

    def dispatch_frame(self) -> "pd.DataFrame":
        """The MW of each unit at each of those points."""
        from eldlab.display import front

        return front.dispatch_frame(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the front on `ax`, or else on a new figure, and return the axes."""
        from eldlab.display import front

        return front.plot(self, ax)

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write result.json and the report with its table and figure, and return the folder.

        `eldlab.load_result` opens it again. An earlier run's files there are replaced.
        """
        from eldlab.display import front

        return front.save(self, folder)

    def __repr__(self) -> str:
        from eldlab.display import front

        return f"<Front {front.in_words(self)}>"

    def _repr_html_(self) -> str:
        from eldlab.display import front

        return front.html(self)

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return {
            **self.sweep.job.problem.description(),
            "algo": self.sweep.job.method.name,
            "steps": self.sweep.steps,
            "warnings": self.warnings,
            "objectives": self.sweep.measures,
            "scale": self.sweep.factor,
            "front": [point.to_dict() for point in self.non_dominated],
            "points": [point.to_dict() for point in self.points],
            "best_compromise": self.best_compromise.to_dict() if self.best_compromise else None,
        }


def pareto(sweep: WeightSweep, run: Callable[[float, Job], Result]) -> Front:
    """Solve at every weight. `run` is given each weight and its job, and solves it."""
    results = {weight: run(weight, job) for weight, job in sweep.jobs.items()}
    points = [
        _point(weight, result, result.best.check)
        for weight, result in results.items()
        if result.best
    ]
    return Front(sweep, points, first_warning_of_each_kind(results.values()))


def _point(weight: float, result: Result, best: Check) -> FrontPoint:
    return FrontPoint(
        weight=weight,
        check=best,
        lower_bound=result.lower_bound,
        gap=result.summary["gap_min"],
        gap_to_best=result.summary["gap_to_best_min"],
        breaches=result.job.problem.breaches(best),
        run_id=result.run_id,
    )

"""Run one trial with two objectives, and judge its front by the plain check's figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from eldlab.algorithms.outside.course import Course
from eldlab.arrays import Floats
from eldlab.engine.subset import best_subset, judged_hypervolume
from eldlab.experiment.front_job import FrontJob
from eldlab.experiment.job import Job
from eldlab.experiment.search import Watch, require_agreement, require_evaluations, run_search
from eldlab.experiment.tradeoff import Measures, best_compromise, non_dominated, values_of
from eldlab.experiment.trial import Trial, run_trial
from eldlab.model.check import Check
from eldlab.model.indicators import hypervolume, igd_plus, spacing
from eldlab.model.objective import Objective

if TYPE_CHECKING:
    from eldlab.problems.evaluator import Evaluator
    from eldlab.problems.front_evaluator import FrontRecorder


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FrontTrial(Trial):
    """Trials are ranked by their least `value`, so that and the `trace` are minus the hypervolume.

    `front` has the points that are judged, by rising first objective, and `check` is the best
    compromise among them. Without a feasible point, the front is empty and the indicators are None.
    """

    measures: Measures
    front: tuple[Check, ...] = ()
    igd_plus: float | None = None
    spacing: float | None = None

    @property
    def hypervolume(self) -> float | None:
        return -self.value if self.feasible else None

    def __repr__(self) -> str:
        outcome = f"hypervolume {self.hypervolume:.6f}" if self.feasible else "infeasible"
        return f"<Trial {self.index}: {outcome}, after {self.evaluations:,} evaluations>"

    def indicators(self) -> dict[str, float | None]:
        """With each objective at its own extreme, and at the best compromise."""
        figures = {name: getattr(self, name) for name in ("hypervolume", "igd_plus", "spacing")}
        for name in self.measures:
            values = [getattr(checked, name) for checked in self.front]
            figures[f"least_{name}"] = min(values, default=None)
        for name in self.measures:
            figures[f"compromise_{name}"] = getattr(self.check, name) if self.feasible else None
        return figures

    def figures(self) -> dict[str, Any]:
        return {
            "index": self.index,
            "seed": self.seed,
            "feasible": self.feasible,
            **self.indicators(),
            "points": len(self.front),
            "evaluations": self.evaluations,
            "seconds": self.seconds,
            **self._figures_of_course(),
        }


def judged_trial(job: FrontJob, checks: Sequence[Check], **effort: Any) -> FrontTrial:
    """From the dispatches that a trial found. `effort` has the other fields of `Trial`."""
    exact = job.exact
    feasible = [checked for checked in checks if checked.feasible]
    if not feasible:
        nearest = min(checks, key=job.problem.total_violation)
        return FrontTrial(**effort, value=math.inf, check=nearest, measures=job.measures)
    values = values_of(feasible, job.measures)
    exact.require_allowed(job.system, values)
    judged = _judged_among(job, values)
    front = tuple(feasible[k] for k in judged)
    scaled = exact.scale.scaled(values[judged])
    return FrontTrial(
        **effort,
        value=-hypervolume(scaled),
        check=front[best_compromise(scaled)],
        measures=job.measures,
        front=front,
        igd_plus=igd_plus(scaled, exact.scaled),
        spacing=spacing(scaled),
    )


def run_any_trial(job: Job, index: int, watch: Watch = None) -> Trial:
    if isinstance(job, FrontJob):
        return run_front_trial(job, index, watch)
    return run_trial(job, index, watch)


def run_front_trial(job: FrontJob, index: int, watch: Watch = None) -> FrontTrial:
    from eldlab.problems.front_evaluator import FrontRecorder  # loads Numba

    settings = job.settings
    seed = job.trial_seed(index)
    recorder = FrontRecorder(
        job.system,
        job.measures,
        job.factor,
        job.checkpoints,
        settings.constraints,
        settings.penalty_factor,
        settings.slack_unit,
    )
    courses = []
    seconds = 0.0
    nearest = []
    for evaluator in _evaluators(job, recorder, seed):
        course, seconds_of_search = run_search(job, evaluator, watch)
        evaluator.finish()
        require_evaluations(job, evaluator.evaluations)
        seconds += seconds_of_search
        nearest.append(evaluator.best_point)
        if course:
            courses.append(course)

    checks = list(_checked_front(job, index, recorder))
    return judged_trial(
        job,
        checks or [_check_at(job, recorder, point) for point in nearest],
        index=index,
        seed=seed,
        evaluations=recorder.pair.count,
        seconds=seconds,
        trace=np.array([_value_of_front(job, values) for values in recorder.traced_values()]),
        treatment=evaluator.treatment,
        course=joined_course(courses),
    )


def joined_course(courses: Sequence[Course]) -> Course | None:
    """That of a whole sweep, from those at each weight."""
    if not courses:
        return None
    first_runs = [course.first_run_evaluations for course in courses]
    reached = [course.schedule_reached for course in courses if course.schedule_reached]
    return replace(
        courses[0],
        restarts=sum(course.restarts for course in courses),
        first_run_evaluations=sum(count for count in first_runs if count) or None,
        schedule_reached=fmean(reached) if reached else None,
        repeats=all(course.repeats for course in courses),
    )


def _evaluators(job: FrontJob, recorder: "FrontRecorder", seed: int) -> Iterator["Evaluator"]:
    """One for a multi-objective algorithm, or else one for each weight, with a seed of its own."""
    from eldlab.problems.front_evaluator import PairEvaluator, SumEvaluator

    if not job.is_sweep:
        yield PairEvaluator(recorder, job.budget, seed)
        return
    seeds = np.random.default_rng(seed)
    for weight, budget in job.budgets_by_weight.items():
        yield SumEvaluator(recorder, budget, int(seeds.integers(2**53)), weight)


def _checked_front(job: FrontJob, index: int, recorder: "FrontRecorder") -> Iterator[Check]:
    points = recorder.points
    values = recorder.values
    for k in _judged_among(job, values):
        checked = _check_at(job, recorder, points[k])
        for name, claimed in zip(job.measures, values[k].tolist(), strict=True):
            require_agreement(job, index, Objective.named(name), claimed, checked)
        yield checked


def _check_at(job: FrontJob, recorder: "FrontRecorder", point: Floats) -> Check:
    return job.problem.check(recorder.encoding.dispatch(point), job.problem.controls_at(point))


def _judged_among(job: FrontJob, values: Floats) -> list[int]:
    """The positions of the points that count, by rising first objective."""
    front = non_dominated(values)
    return [front[k] for k in best_subset(job.exact.scale.scaled(values[front]))]


def _value_of_front(job: FrontJob, values: Floats) -> float:
    """Of an archive, whose points are in order already."""
    if not len(values):
        return math.inf
    return -judged_hypervolume(job.exact.scale.scaled(values))

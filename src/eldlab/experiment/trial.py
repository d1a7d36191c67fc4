"""Run one trial, and pass its answer through the plain check."""

import math
from dataclasses import dataclass
from typing import Any

from eldlab.algorithms.outside.course import Course
from eldlab.arrays import Floats
from eldlab.experiment.job import Job
from eldlab.experiment.search import Watch, require_agreement, require_evaluations, run_search
from eldlab.model.check import Check, value_of
from eldlab.model.objective import VOLTAGE_MEASURES
from eldlab.problems.evaluator import Evaluator

FIGURES = (
    "index", "seed", "feasible", "value", "cost", "loss", "emission", "evaluations", "seconds",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Trial:
    """One trial's checked answer.

    Attributes:
        index: Its number, from 0.
        seed: That of its generator.
        evaluations: How many it used.
        seconds: The time of its search, without compiling.
        value: The objective, or infinity if it found nothing feasible.
        cost: In $/h. This and the next three are None if the trial was infeasible.
        loss: In MW.
        emission: In the unit of the data.
        dispatch: Each unit's output, in MW.
        controls: In an optimal power flow, each one's value by its name. Else None.
        check: The plain check of its dispatch, or of the nearest to a feasible one.
        trace: Its best value at each of the result's `checkpoints`.
        treatment: The constraint handling that it had.
        course: How an outside optimiser ran. None for a built-in one.

    Example:
        >>> import eldlab
        >>> trial = eldlab.solve("ieee3", "cs", trials=1, budget=500).best
        >>> trial.evaluations, round(float(trial.dispatch.sum()), 6)
        (500, 850.0)
    """

    index: int
    seed: int
    evaluations: int
    seconds: float
    value: float
    check: Check
    trace: Floats
    treatment: str = ""
    course: Course | None = None

    @property
    def feasible(self) -> bool:
        return self.value < math.inf

    @property
    def cost(self) -> float | None:
        return self.check.cost if self.feasible else None

    @property
    def loss(self) -> float | None:
        return self.check.loss if self.feasible else None

    @property
    def emission(self) -> float | None:
        return self.check.emission if self.feasible else None

    @property
    def dispatch(self) -> Floats | None:
        return self.check.dispatch if self.feasible else None

    @property
    def controls(self) -> dict[str, float] | None:
        return self.check.controls if self.feasible else None

    def __repr__(self) -> str:
        outcome = f"value {self.value:,.10g}" if self.feasible else "infeasible"
        return f"<Trial {self.index}: {outcome}, after {self.evaluations:,} evaluations>"

    def figures(self) -> dict[str, Any]:
        """The trial's row in a table."""
        figures = {name: getattr(self, name) for name in FIGURES}
        if self.check.controls is not None:
            for name in VOLTAGE_MEASURES:
                figures[name] = getattr(self.check, name) if self.feasible else None
        return figures | self._figures_of_course()

    def _figures_of_course(self) -> dict[str, Any]:
        if self.course is None:
            return {}
        return {"restarts": self.course.restarts, "schedule_reached": self.course.schedule_reached}


def run_trial(job: Job, index: int, watch: Watch = None) -> Trial:
    settings = job.settings
    seed = job.trial_seed(index)
    evaluator = Evaluator(
        job.system,
        job.budget,
        seed,
        settings.constraints,
        job.objective,
        settings.penalty_factor,
        settings.slack_unit,
    )
    course, seconds = run_search(job, evaluator, watch)
    claimed, dispatch, trace = evaluator.finish()
    evaluations = evaluator.evaluations
    require_evaluations(job, evaluations)

    checked = job.problem.check(dispatch, job.problem.controls_at(evaluator.best_point))
    if claimed < math.inf:
        require_agreement(job, index, job.objective, claimed, checked)
    value = value_of(job.objective, checked)
    return Trial(
        index, seed, evaluations, seconds, value, checked, trace, evaluator.treatment, course
    )

"""Run one trial, and pass its answer through the plain check."""

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from eldlab.algorithms.base import Algorithm, CompiledAlgorithm
from eldlab.algorithms.outside.base import Outside
from eldlab.algorithms.outside.course import Course
from eldlab.algorithms.outside.portable.seeding import state_of_global_generators
from eldlab.algorithms.outside.scheduled import Scheduled
from eldlab.arrays import Floats
from eldlab.engine.counting import BudgetSpent
from eldlab.errors import CheckError, InputError
from eldlab.experiment.job import Job
from eldlab.model.check import Check
from eldlab.model.objective import VOLTAGE_MEASURES, Objective
from eldlab.problems.evaluator import Evaluator

FIGURES = (
    "index", "seed", "feasible", "value", "cost", "loss", "emission", "evaluations", "seconds",
)  # fmt: skip
# How far the engine's value may be from the check's: absolutely, and as a share of its terms.
_ABSOLUTE_AGREEMENT = 1e-7
_RELATIVE_AGREEMENT = 1e-10

_compiled: set[type] = set()


@dataclass(frozen=True, eq=False)
class Trial:
    """One trial's checked answer.

    Attributes:
        index: Its number, from 0.
        seed: That of its generator.
        evaluations: How many it used.
        seconds: The time of its search, without compiling.
        value: The objective, or infinity if it found nothing feasible.
        cost, loss, emission, dispatch: In $/h, MW, the data's unit and MW. None if infeasible.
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
        if self.course:
            figures["restarts"] = self.course.restarts
            figures["schedule_reached"] = self.course.schedule_reached
        return figures


def value_of(objective: Objective, checked: Check) -> float:
    if not checked.feasible:
        return math.inf
    return objective.value(
        checked.cost, checked.loss, checked.emission, checked.voltage_deviation, checked.l_index
    )


def run_trial(job: Job, index: int, watch: Callable[[Evaluator], None] | None = None) -> Trial:
    """`watch` is handed the evaluator before the search starts, so that it can cancel it."""
    algorithm = job.method
    settings = job.settings
    seed = job.trial_seed(index)
    assert isinstance(algorithm, Algorithm)
    evaluator = Evaluator(
        job.system,
        job.budget,
        seed,
        settings.constraints,
        job.objective,
        settings.penalty_factor,
        settings.slack_unit,
    )
    _warm_up(algorithm, job, evaluator)
    if watch:
        watch(evaluator)
    course, seconds = _timed_search(algorithm, evaluator)
    claimed, dispatch, trace = evaluator.finish()
    if evaluator.evaluations == 0:
        raise InputError(f"{algorithm.name} returned without evaluating any point.")

    checked = job.problem.check(dispatch, job.problem.controls_at(evaluator.best_point))
    value = value_of(job.objective, checked)
    if claimed < math.inf and not abs(value - claimed) <= _agreement(job.objective, checked):
        faults = "; ".join(violation.message for violation in checked.violations)
        raise CheckError(
            f"Trial {index} (seed {seed}) reports {claimed!r}, "
            f"but the check finds {faults or value}."
        )
    evaluations = evaluator.evaluations
    return Trial(
        index, seed, evaluations, seconds, value, checked, trace, evaluator.treatment, course
    )


def _timed_search(algorithm: Algorithm, evaluator: Evaluator) -> tuple[Course | None, float]:
    has_choice = bool(np.any(evaluator.lower < evaluator.upper))
    if isinstance(algorithm, CompiledAlgorithm) or not has_choice:
        return None, _seconds_of_search(algorithm, evaluator)
    if isinstance(algorithm, Scheduled):
        return algorithm.follow(algorithm.plan(evaluator), evaluator)
    if isinstance(algorithm, Outside):
        return Course(), _seconds_of_search(algorithm, evaluator)
    # It runs in one of several threads, so the global generators cannot be seeded for it.
    before = state_of_global_generators()
    seconds = _seconds_of_search(algorithm, evaluator)
    return Course(repeats=state_of_global_generators() == before), seconds


def _seconds_of_search(algorithm: Algorithm, evaluator: Evaluator) -> float:
    # A thread's own clock ignores other work on the machine, but is too coarse on Windows.
    has_thread_clock = isinstance(algorithm, CompiledAlgorithm) and os.name != "nt"
    clock = time.thread_time if has_thread_clock else time.perf_counter
    started = clock()
    _search(algorithm, evaluator)
    return clock() - started


def _warm_up(algorithm: Algorithm, job: Job, evaluator: Evaluator) -> None:
    """Keep compiling off the clock."""
    if not isinstance(algorithm, CompiledAlgorithm):
        evaluator.warm_up()
    elif type(algorithm) not in _compiled:
        _search(algorithm, Evaluator(job.system, budget=1))
        _compiled.add(type(algorithm))


def _agreement(objective: Objective, checked: Check) -> float:
    cost = float(np.abs(checked.unit_costs).sum())
    size = abs(objective.value(cost, 1.0, checked.emission, voltage_deviation=1.0, l_index=1.0))
    return _ABSOLUTE_AGREEMENT * min(size, 1) + _RELATIVE_AGREEMENT * size


def _search(algorithm: Algorithm, evaluator: Evaluator) -> None:
    with suppress(BudgetSpent):
        if len(evaluator.lower):
            algorithm.search(evaluator)
        else:  # a slack unit by itself leaves nothing to choose
            evaluator.evaluate(np.zeros((1, 0)))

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
from eldlab.arrays import Floats
from eldlab.engine.counting import BudgetSpent
from eldlab.errors import CheckError, InputError
from eldlab.experiment.job import Job
from eldlab.model.check import Check
from eldlab.model.objective import Objective
from eldlab.problems.evaluator import Evaluator

FIGURES = (
    "index", "seed", "feasible", "value", "cost", "loss", "emission", "evaluations", "seconds",
)  # fmt: skip

_compiled: set[type] = set()


@dataclass(frozen=True, eq=False)
class Trial:
    """One trial's checked answer.

    `value` is the objective, or infinity if the trial found nothing feasible. `cost`, `loss`
    and `dispatch` are then None, and `check` describes the nearest point. `trace` is the best
    value at each of the result's `checkpoints`. `treatment` is the constraint handling that it had.
    """

    index: int
    seed: int
    evaluations: int
    seconds: float
    value: float
    check: Check
    trace: Floats
    treatment: str = ""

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

    def figures(self) -> dict[str, Any]:
        """The trial's row in a table."""
        return {name: getattr(self, name) for name in FIGURES}


def value_of(objective: Objective, found: Check) -> float:
    return objective.value(found.cost, found.loss, found.emission) if found.feasible else math.inf


def run_trial(job: Job, index: int, watch: Callable[[Evaluator], None] | None = None) -> Trial:
    """`watch` is handed the evaluator before the search starts, so that it can cancel it."""
    algorithm, settings, seed = job.method, job.settings, job.trial_seed(index)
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
    if isinstance(algorithm, CompiledAlgorithm) and type(algorithm) not in _compiled:
        _search(algorithm, Evaluator(job.system, budget=1))  # keeps compiling off the clock
        _compiled.add(type(algorithm))
    elif not isinstance(algorithm, CompiledAlgorithm):
        evaluator.warm_up()
    if watch:
        watch(evaluator)
    # A thread's own clock ignores other work on the machine, but is too coarse on Windows.
    own_clock = isinstance(algorithm, CompiledAlgorithm) and os.name != "nt"
    clock = time.thread_time if own_clock else time.perf_counter
    started = clock()
    _search(algorithm, evaluator)
    seconds = clock() - started
    claimed, dispatch, trace = evaluator.finish()
    if evaluator.evaluations == 0:
        raise InputError(f"{algorithm.name} returned without evaluating any point.")

    found = job.problem.check(dispatch)
    value = value_of(job.objective, found)
    size = job.objective.value(float(np.abs(found.unit_costs).sum()), 1.0, found.emission)
    if claimed < math.inf and not abs(value - claimed) <= 1e-7 * min(abs(size), 1) + 1e-10 * abs(
        size
    ):
        faults = "; ".join(violation.message for violation in found.violations)
        raise CheckError(
            f"Trial {index} (seed {seed}) reports {claimed!r}, "
            f"but the check finds {faults or value}."
        )
    return Trial(
        index, seed, evaluator.evaluations, seconds, value, found, trace, evaluator.treatment
    )


def _search(algorithm: Algorithm, evaluator: Evaluator) -> None:
    with suppress(BudgetSpent):
        if len(evaluator.lower):
            algorithm.search(evaluator)
        else:  # a slack unit by itself leaves nothing to choose
            evaluator.evaluate(np.zeros((1, 0)))

"""Run a configuration's trials."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from eldlab.algorithms.base import Method
from eldlab.algorithms.custom import Function
from eldlab.algorithms.exact import Exact
from eldlab.engine.evaluator import Constraints, Evaluator
from eldlab.errors import InputError, NoReference
from eldlab.experiment.executors import Executor, Salvage, Threads
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.reference import Reference, find_reference
from eldlab.experiment.result import Result
from eldlab.experiment.trial import Trial
from eldlab.model.objective import Objective
from eldlab.model.system import System

_LEAST_TRIALS_TO_SCREEN = 3

Screen = Callable[[Result], bool]


def solve(
    system: System,
    algorithm: Method | Callable[[Evaluator], object],
    *,
    trials: int = 20,
    seed: int = 0,
    budget: int | None = None,
    constraints: Constraints = "park",
    objective: str | Objective = "cost",
    penalty_factor: float | None = None,
    bound_seconds: float = 2.0,
    workers: int | None = None,
) -> Result:
    """Run seeded trials on all cores, check each answer, and set it beside the optimum.

    `algorithm` is one from `eldlab.algorithms`, or a function `search(evaluator)`. The other
    arguments are the command line's keys. Nothing is written or tracked.

    >>> from eldlab import algorithms, load_system
    >>> round(solve(load_system("ieee40"), algorithms.Exact()).best.cost, 2)
    121412.54
    """
    if not isinstance(system, System):
        raise InputError('The first argument must be a System, such as load_system("ieee40").')
    if isinstance(algorithm, type) or not (isinstance(algorithm, Method) or callable(algorithm)):
        raise InputError("The algorithm must be an instance, such as AAA(), or a function.")
    job = Job(
        system,
        algorithm if isinstance(algorithm, Method) else Function(function=algorithm),
        Settings(
            trials=trials,
            seed=seed,
            budget=budget,
            constraints=constraints,
            penalty_factor=penalty_factor,
            bound_seconds=bound_seconds,
        ),
        objective if isinstance(objective, Objective) else Objective.named(objective),
    )
    running = Trials(job)
    running.run(Threads(workers))
    return running.so_far()


class Trials:
    """A job's trials. Those that have finished are kept, however `run` ends."""

    def __init__(self, job: Job) -> None:
        self.job, self.reference = job, reference_for(job)
        self._finished: dict[int, Trial] = {}

    def run(
        self,
        executor: Executor,
        screen: Screen | None = None,
        advance: Callable[[], None] = lambda: None,
    ) -> None:
        """`screen` sees the first quarter of the trials, and may end the run by returning False."""
        count = trial_count(self.job)
        early = min(count, max(_LEAST_TRIALS_TO_SCREEN, count // 4)) if screen else count
        self._run(range(early), executor, advance)
        if screen and early < count and screen(self.so_far()):
            self._run(range(early, count), executor, advance)

    def so_far(self) -> Result:
        return Result(self.job, tuple(self._finished.values()), self.reference)

    def _run(self, indices: range, executor: Executor, advance: Callable[[], None]) -> None:
        with running_trials(self.job, indices, executor, self._keep) as finishing:
            for trial in finishing:
                self._keep(trial)
                advance()

    def _keep(self, trial: Trial) -> None:
        self._finished[trial.index] = trial


def trial_count(job: Job) -> int:
    return 1 if isinstance(job.method, Exact) else job.settings.trials


def reference_for(job: Job) -> Reference | None:
    """None where the exact solver cannot take the system, which need not stop a heuristic."""
    if isinstance(job.method, Exact):
        return find_reference(job.system, job.objective, job.method)
    try:
        return find_reference(
            job.system, job.objective, Exact(time_limit=job.settings.bound_seconds)
        )
    except NoReference:
        return None


def running_trials(
    job: Job, indices: Sequence[int], executor: Executor, salvage: Salvage = None
) -> AbstractContextManager[Iterable[Trial]]:
    """Start the trials, and give them as they finish. The exact solver's answer counts as one."""
    if not isinstance(job.method, Exact):
        return executor.running(job, indices, salvage)
    found, trace = find_reference(job.system, job.objective, job.method), np.zeros(0)
    if found.check is None:
        return nullcontext([])
    seed = job.settings.seed
    return nullcontext(
        [Trial(0, seed, found.nodes, found.seconds, found.value, found.check, trace)]
    )

"""Run a configuration's trials."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.errors import NoReference
from eldlab.experiment.executors import Executor, Threads
from eldlab.experiment.front_job import FrontJob
from eldlab.experiment.front_result import FrontResult, stored_front_trials
from eldlab.experiment.front_trial import FrontTrial, judged_trial
from eldlab.experiment.job import Job
from eldlab.experiment.reference import Reference, best_reference, find_reference
from eldlab.experiment.result import Result
from eldlab.experiment.result_json import stored_trials
from eldlab.experiment.trial import Trial

_LEAST_TRIALS_TO_SCREEN = 3

Screen = Callable[[Result], bool]


def solve_untracked(job: Job) -> Result:
    """On all cores."""
    running = trials_of(job)
    running.run(Threads())
    return running.so_far()


class Trials:
    """A job's trials. Those that have finished are kept, however `run` ends."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.count = job.settings.trials
        job.problem.prepare()
        self.reference = self._find_reference()
        self._finished: dict[int, Trial] = {}

    def _find_reference(self) -> Reference | None:
        job = self.job
        try:
            return best_reference(
                job.system, job.objective, job.settings.bound_seconds, job.settings.tolerance
            )
        except NoReference:
            return None

    def run(
        self,
        executor: Executor,
        screen: Screen | None = None,
        advance: Callable[[], None] = lambda: None,
    ) -> None:
        """`screen` sees the first quarter of the trials, and may end the run by returning False."""
        count = self.count
        early = count
        if screen:
            early = min(count, max(_LEAST_TRIALS_TO_SCREEN, count // 4))
        self._run(range(early), executor, advance)
        if screen and early < count and screen(self.so_far()):
            self._run(range(early, count), executor, advance)

    def so_far(self) -> Result:
        return Result(self.job, tuple(self._finished.values()), self.reference)

    def stored_in(self, stored: dict[str, Any]) -> Result:
        """The trials of an earlier run of the job, from its result.json."""
        return Result(self.job, stored_trials(self.job, stored), self.reference, stored["run_id"])

    def _run(self, indices: range, executor: Executor, advance: Callable[[], None]) -> None:
        with executor.running(self.job, indices, self._keep) as finishing:
            for trial in finishing:
                self._keep(trial)
                advance()

    def _keep(self, trial: Trial) -> None:
        self._finished[trial.index] = trial


class _ExactTrial(Trials):
    """The exact solver's answer, which counts as one trial."""

    def __init__(self, job: Job, solver: Exact) -> None:
        self.job = job
        self.count = 1
        self._finished = {}
        self._optimum = find_reference(job.system, job.objective, solver, job.settings.tolerance)
        self.reference = self._optimum

    def _run(self, indices: range, executor: Executor, advance: Callable[[], None]) -> None:
        optimum = self._optimum
        if optimum.check is None:
            return
        trial = Trial(
            index=0,
            seed=self.job.settings.seed,
            evaluations=optimum.nodes,
            seconds=optimum.seconds,
            value=optimum.value,
            check=optimum.check,
            trace=np.zeros(0),
        )
        self._keep(trial)


class _FrontTrials(Trials):
    """They stand beside the job's exact front, and need no other reference."""

    job: FrontJob

    def _find_reference(self) -> None:
        return None

    def so_far(self) -> FrontResult:
        trials = [trial for trial in self._finished.values() if isinstance(trial, FrontTrial)]
        return FrontResult(self.job, tuple(trials), reference=None)

    def stored_in(self, stored: dict[str, Any]) -> FrontResult:
        trials = stored_front_trials(self.job, stored)
        return FrontResult(self.job, trials, reference=None, run_id=stored["run_id"])


class _ExactFrontTrial(_FrontTrials):
    """The exact front, which counts as one trial. Its evaluations are its weighted sums."""

    def __init__(self, job: FrontJob) -> None:
        super().__init__(job)
        self.count = 1

    def _run(self, indices: range, executor: Executor, advance: Callable[[], None]) -> None:
        exact = self.job.exact
        trial = judged_trial(
            self.job,
            exact.checks,
            index=0,
            seed=self.job.settings.seed,
            evaluations=len(exact.bounds),
            seconds=exact.seconds,
            trace=np.zeros(0),
        )
        self._keep(trial)


def trials_of(job: Job) -> Trials:
    """Find the reference optimum, and so refuse an impossible demand, but run nothing yet."""
    if isinstance(job, FrontJob):
        return _ExactFrontTrial(job) if isinstance(job.method, Exact) else _FrontTrials(job)
    return _ExactTrial(job, job.method) if isinstance(job.method, Exact) else Trials(job)

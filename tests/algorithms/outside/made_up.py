"""Optimisers written for a test, which run in the test's own process."""

from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np

from eldlab import load_system
from eldlab.algorithms.outside.in_process import guarded
from eldlab.algorithms.outside.scheduled import Scheduled
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.result import Result
from eldlab.experiment.trial import run_trial


@dataclass(frozen=True, kw_only=True)
class Spender(Scheduled):
    """`loop(spend, limit)` calls `spend(n)` for each n random points."""

    loop: Callable

    @property
    def defaults(self):
        return {"pop_size": 30, "iterations": None}

    @property
    def identity(self):
        return {"algo_hash": str(np.random.default_rng().random())}  # a plan is never reused

    @contextmanager
    def started(self, form, lower, upper):
        def run(objective, iterations, budget, seed):
            draw = partial(np.random.default_rng(seed).uniform, lower, upper)
            with guarded("spender"):
                self.loop(lambda count: objective(draw((count, len(lower)))), iterations)

        yield run


def result_of(loop, budget, **values):
    job = Job(load_system("ieee13"), Spender(loop=loop, values=values), Settings(budget=budget))
    return Result(job, (run_trial(job, 0),), None)


def kinds(result):
    return [note.kind for note in result.warnings]

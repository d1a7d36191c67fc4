"""What outside optimisers have in common."""

import abc
import math
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, NamedTuple, Self

import numpy as np

from eldlab.algorithms.base import Algorithm
from eldlab.algorithms.outside.portable.signatures import REQUIRED
from eldlab.arrays import Floats
from eldlab.errors import InputError, unknown
from eldlab.parameters import coerce
from eldlab.problems.evaluator import Evaluator

_PROBES = (10, 30)  # iterations
_LEAST_PROBE_EVALUATIONS = 50_000

ObjectiveFunction = Callable[[Any], Any]
# One run of an optimiser: its objective, iterations, evaluations allowed, and seed.
RunOptimiser = Callable[[ObjectiveFunction, int, int, int], None]


class _Pace(NamedTuple):
    """An optimiser's evaluations before its first iteration, and in each one."""

    at_start: float
    per_iteration: float


_paces: dict[str, _Pace] = {}


@dataclass(frozen=True, kw_only=True)
class Outside(Algorithm):
    """Code that is not ours. Its trials run in processes of their own, which can be killed."""

    values: dict[str, Any] = field(default_factory=dict)
    python: str | None = None  # the interpreter of another environment

    @property
    @abc.abstractmethod
    def defaults(self) -> dict[str, Any]:
        """The parameters that it takes."""

    @property
    def identity(self) -> dict[str, str]:
        """What tells one version of its code from another."""
        return {}

    @property
    def parameters(self) -> dict[str, Any]:
        return self.defaults | self.values

    def updated(self, values: dict[str, Any]) -> Self:
        known = self.defaults
        checked = dict(self.values)
        for key, value in values.items():
            if key not in known:
                raise unknown("key", f"algo.{key}", [f"algo.{name}" for name in known])
            default = known[key]
            # A default of 1 may well stand for any number, so whole numbers are not insisted on.
            kind = int | float if type(default) is int else type(default)
            typed = isinstance(default, Real | str) and default != REQUIRED
            checked[key] = coerce(f"algo.{key}", value, kind) if typed else value
        for key, value in (known | checked).items():
            if isinstance(value, str) and value == REQUIRED:
                raise InputError(f"{self.name}: '{key}' has no default. Give it: algo.{key}=...")
        return replace(self, values=checked)


@dataclass(frozen=True, kw_only=True)
class Scheduled(Outside):
    """An optimiser that is told its number of iterations, and may plan its steps by it."""

    @abc.abstractmethod
    def started(self, lower: Floats, upper: Floats) -> AbstractContextManager[RunOptimiser]:
        """Make it ready to run within these bounds."""

    @property
    def iterations_key(self) -> str | None:
        """The parameter that sets the iterations; None if it plans by evaluations."""
        return "iterations"

    def search(self, evaluator: Evaluator) -> None:
        """Span the budget. What a run leaves of it goes to a fresh one."""
        lower = evaluator.lower
        upper = evaluator.upper
        key = self.iterations_key
        fixed = coerce(f"algo.{key}", self.values.get(key), int | None, 1) if key else None
        pace = self._pace(evaluator) if key and not fixed else _Pace(0, 1)

        def objective(points: Any) -> Any:
            return evaluator(np.fmax(points, lower))  # a NaN becomes the lower limit

        with self.started(lower, upper) as run:
            while evaluator.evaluations < evaluator.budget:
                used = evaluator.evaluations
                left = evaluator.budget - used
                iterations = fixed or max(math.ceil((left - pace.at_start) / pace.per_iteration), 2)
                run(objective, iterations, left, int(evaluator.rng.integers(2**31)))
                if fixed or evaluator.evaluations == used:
                    return

    def _pace(self, evaluator: Evaluator) -> _Pace:
        most = max(evaluator.budget, _LEAST_PROBE_EVALUATIONS)
        key = repr((self, self.identity, evaluator.lower.tolist(), evaluator.upper.tolist(), most))
        if key not in _paces:
            try:
                short, long = self._counts(evaluator, most)
            except InputError:  # some refuse so few iterations; any other error will come again
                return _Pace(0, self.parameters.get("pop_size", 1))
            few, many = _PROBES
            if short < long < most:
                each = (long - short) / (many - few)
                _paces[key] = _Pace(short - few * each, max(each, 1.0))
            else:
                _paces[key] = _Pace(0, max(short / few, 1.0))
        return _paces[key]

    def _counts(self, evaluator: Evaluator, most: int) -> list[int]:
        """Its evaluations in each probe: a run on a function that tells nothing of the problem."""
        lower = evaluator.lower
        upper = evaluator.upper
        counts = [0] * len(_PROBES)
        probe = 0

        def counted(points: Any) -> Any:
            evaluator.show_life()
            counts[probe] += len(np.atleast_2d(points))
            if counts[probe] >= most:
                raise _Enough
            return _rastrigin(points, lower, upper)

        with suppress(_Enough), self.started(lower, upper) as run:
            for probe in range(len(_PROBES)):
                run(counted, _PROBES[probe], 10 * most, 1)
        return counts


def _rastrigin(points: Any, lower: Floats, upper: Floats) -> Any:
    """Rastrigin's function, raised to stay positive, with the box mapped onto -4 to 6."""
    inside = np.fmin(np.fmax(points, lower), upper)
    x = 10 * (inside - lower) / (upper - lower + 1e-9) - 4
    return 1000 + (x * x - 10 * np.cos(2 * np.pi * x)).mean(axis=-1)


class _Enough(BaseException):
    """Ends a trial run."""

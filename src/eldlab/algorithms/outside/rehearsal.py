"""Short runs of an optimiser on a made-up function, which tell how it is to be called.

They see nothing of the problem but its box, and so cost none of the budget.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from eldlab.arrays import Floats

ObjectiveFunction = Callable[[Any], Any]
# One run of an optimiser: its objective, iterations, evaluations allowed, and seed.
RunOptimiser = Callable[[ObjectiveFunction, int, int, int], None]
# Makes an optimiser ready to run between lower and upper bounds.
Start = Callable[[Floats, Floats], AbstractContextManager[RunOptimiser]]

_SEED = 1
_MOST_POINTS_KEPT = 2000


@dataclass
class Sample:
    """What one run evaluated. `calls` are the first of its calls, each with one point per row."""

    evaluations_allowed: int
    count: int = 0
    is_cut: bool = False
    calls: list[Floats] = field(default_factory=list)

    @property
    def points(self) -> Floats:
        return np.concatenate(self.calls)

    def begins_like(self, other: "Sample") -> bool:
        pairs = zip(self.calls, other.calls, strict=False)
        return all(np.array_equal(ours, theirs, equal_nan=True) for ours, theirs in pairs)


class Rehearsal:
    """Runs within one box. They share a process, until one fails or is cut short."""

    def __init__(
        self, start: Start, lower: Floats, upper: Floats, show_life: Callable[[], None]
    ) -> None:
        self._start = start
        self.lower = lower
        self.upper = upper
        self._show_life = show_life
        self._started = ExitStack()
        self._run: RunOptimiser | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def value(self, points: Any) -> Any:
        return made_up_value(points, self.lower, self.upper)

    def run(self, iterations: int, most: int, evaluations_allowed: int | None = None) -> Sample:
        """It is cut short at `most` evaluations. Its errors are raised.

        It is allowed more than that, so that a limit on evaluations does not hide its pace.
        """
        sample = Sample(evaluations_allowed or 10 * most)

        def objective(points: Any) -> Any:
            rows = np.array(points, dtype=float, ndmin=2)
            if sample.count < _MOST_POINTS_KEPT:
                sample.calls.append(rows)
            sample.count += len(rows)
            if sample.count >= most:
                raise Enough
            self._show_life()
            return self.value(points)

        self._show_life()
        if self._run is None:
            self._run = self._started.enter_context(self._start(self.lower, self.upper))
        try:
            self._run(objective, iterations, sample.evaluations_allowed, _SEED)
        except Enough:
            sample.is_cut = True
            self._stop()
        except Exception:
            self._stop()
            raise
        return sample

    def _stop(self) -> None:
        self._run = None
        self._started.close()


def made_up_value(points: Any, lower: Floats, upper: Floats) -> Any:
    """Rastrigin's function, raised to stay positive, with the box mapped onto -4 to 6."""
    inside = np.fmin(np.fmax(points, lower), upper)
    x = 10 * (inside - lower) / (upper - lower + 1e-9) - 4
    return 1000 + (x * x - 10 * np.cos(2 * np.pi * x)).mean(axis=-1)


def made_up_pair(values: Any) -> Any:
    """Each made-up value, with a second objective that mostly falls as it rises."""
    mirrored = 2050 - values  # also near 1000
    ripple = 5 * np.cos(7 * values)  # so that some points are dominated
    return np.stack([values, mirrored + ripple], axis=-1)


class Enough(BaseException):
    """Ends a run. It is no `Exception`, so that a library cannot swallow it."""

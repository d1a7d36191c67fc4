"""What every algorithm has in common."""

import abc
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from eldlab.arrays import Integers
from eldlab.engine.counting import checkpoints
from eldlab.parameters import LARGEST, Checked, parameter
from eldlab.problems.evaluator import Evaluator

MAX_POPULATION = 10_000


@dataclass(frozen=True, kw_only=True)
class Method(Checked):
    """A named set of parameters: an `Algorithm`, or the exact solver."""

    @property
    def name(self) -> str:
        return type(self).__name__.lower()

    @property
    def parameters(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def space(self) -> dict[str, Any]:
        """Each parameter's range or choices for joint tuning, as in docs/guides/tuning.md."""
        return {}

    @property
    def is_multi_objective(self) -> bool:
        """Whether it takes two values for each point, and searches for their whole front."""
        return False

    def checkpoints(self, budget: int) -> Integers:
        """The evaluation counts at which its trials are traced. A solver has none."""
        return np.zeros(0, dtype=np.int64)

    def updated(self, values: dict[str, Any]) -> Self:
        """A copy with some parameters changed."""
        return self.from_mapping(self.parameters | values, "algo.")


@dataclass(frozen=True, kw_only=True)
class Algorithm(Method, abc.ABC):
    """A way to propose points to an evaluator. A subclass defines `search`.

    Its fields are its parameters. A plain function `search(evaluator, ...)` serves as well.

    Example:
        >>> import eldlab
        >>> class RandomSearch(Algorithm):
        ...     def search(self, evaluator):
        ...         while True:  # the evaluator ends it
        ...             evaluator(evaluator.rng.uniform(evaluator.lower, evaluator.upper))
        >>> eldlab.solve("ieee3", RandomSearch(), trials=2, budget=100).best.evaluations
        100
    """

    @abc.abstractmethod
    def search(self, evaluator: Evaluator) -> None:
        """Propose points until the evaluator's budget is spent."""

    def checkpoints(self, budget: int) -> Integers:
        return checkpoints(budget)


@dataclass(frozen=True, kw_only=True)
class CompiledAlgorithm(Algorithm):
    """A built-in algorithm."""

    iterations: int | None = parameter(None, "stop after this many, if the budget lasts", 1)

    @property
    def most_iterations(self) -> int:
        return self.iterations or LARGEST

"""An artificial immune system by clonal selection.

The MOEP and mCSOS papers report its results without describing it. This is our reading of
their group's plain form: clone every antibody, mutate each clone by the Gaussian rule of `ep`,
and keep the best. Parents compete with their clones, so that the best is never lost. MOAIS is
this algorithm on a weighted sum of cost and loss.
"""

from dataclasses import dataclass
from typing import Any

from eldlab.algorithms.ep import GAUSSIAN, Mutating, evolve
from eldlab.parameters import parameter
from eldlab.problems.evaluator import Evaluator


@dataclass(frozen=True, kw_only=True)
class AIS(Mutating):
    """Clonal selection."""

    clones: int = parameter(10, "clones of each antibody", 1, 100)

    @property
    def space(self) -> dict[str, Any]:
        return {
            "pop_size": {"low": 5, "high": 100, "log": True},
            "beta": {"low": 1e-4, "high": 0.5, "log": True},
            "clones": {"low": 2, "high": 30},
        }

    def search(self, evaluator: Evaluator) -> None:
        search = evaluator.state
        evolve(search, self._pool(search, [GAUSSIAN], self.clones), self.most_iterations)

"""A configuration whose trials each find a whole front between two objectives."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from eldlab.algorithms.base import Algorithm, Method
from eldlab.algorithms.exact import Exact
from eldlab.arrays import Integers
from eldlab.errors import InputError
from eldlab.experiment.exact_front import ExactFront, exact_front
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.tradeoff import Measures, Scale, scale_factor, weighted, weights_of
from eldlab.model.check import require_reachable_demand
from eldlab.model.system import System

_DIGITS_OF_SCALE = ".9g"  # in a fingerprint, which the last digits of a sum must not change


@dataclass(frozen=True, kw_only=True)
class FrontJob(Job):
    """A single-objective method sweeps `steps` weights, which share each trial's budget.

    `factor` is what one unit of the second objective is worth in the first. `objective` is their
    sum at equal weights.
    """

    exact: ExactFront
    factor: float
    steps: int

    def _require_fitting_method(self) -> None:
        """Any method can find a front."""

    @property
    def measures(self) -> Measures:
        return self.exact.measures

    @property
    def measure(self) -> str:
        return "hypervolume"

    @property
    def unit(self) -> str:
        return "scaled"

    @property
    def is_sweep(self) -> bool:
        return isinstance(self.method, Algorithm) and not self.method.is_multi_objective

    @property
    def budgets_by_weight(self) -> dict[float, int]:
        """A sweep's shares of the budget, which differ by one at most."""
        share, left_over = divmod(self.budget, self.steps)
        weights = weights_of(self.steps)
        return {w: share + 1 if k < left_over else share for k, w in enumerate(weights)}

    @property
    def checkpoints(self) -> Integers:
        return _checkpoints(self.budget)

    def _description(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """It has the scale, since hypervolumes on different ones cannot be compared."""
        scale = self.exact.scale
        return super()._description(parameters) | {
            "objective": "+".join(self.measures),
            "scale": _rounded(self.factor),
            "steps": self.steps if self.is_sweep else None,
            "ideal": [_rounded(value) for value in scale.ideal],
            "nadir": [_rounded(value) for value in scale.nadir],
        }


def front_job(
    system: System, method: Method, settings: Settings, measures: Measures, scale: Scale, steps: int
) -> FrontJob:
    """This traces the exact front, unless an earlier job on the system has."""
    require_reachable_demand(system)
    _require_usable(system, method, settings, steps)
    exact = exact_front(system, measures, settings.bound_seconds)
    factor = exact.scale.factor if scale == "range" else scale_factor(system, measures, scale)
    objective = weighted(measures, 0.5, _rounded(factor))
    return FrontJob(system, method, settings, objective, exact=exact, factor=factor, steps=steps)


def _require_usable(system: System, method: Method, settings: Settings, steps: int) -> None:
    if isinstance(method, Exact):
        if method != Exact():
            raise InputError(
                "By hypervolume, exact stands for the exact front, whose time follows "
                "bound_seconds. Leave out its gap and time_limit."
            )
        return
    if settings.constraints == "penalty" and not system.network:
        raise InputError(
            "Under constraints=penalty almost no point meets the demand exactly, so there would be "
            "no front. Use constraints=slack, which also leaves the points unrepaired."
        )
    budget = settings.budget or system.budget
    if not method.is_multi_objective and budget < steps:
        raise InputError(
            f"{method.name} sweeps {steps:,} weights, which cannot share a budget of {budget:,}. "
            "Raise budget, or lower steps."
        )


def _rounded(value: float) -> float:
    return float(format(value, _DIGITS_OF_SCALE))


@lru_cache(maxsize=16)
def _checkpoints(budget: int) -> Integers:
    """About 40. A hypervolume takes longer to find than a least cost, so they are fewer."""
    counts = np.r_[np.geomspace(1, budget, 21), np.linspace(0, budget, 21)]
    return np.unique(np.clip(counts.round().astype(np.int64), 1, budget))

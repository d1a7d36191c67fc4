"""One configuration: everything that decides a result."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from eldlab.algorithms.base import Method
from eldlab.algorithms.outside.base import Outside
from eldlab.engine.counting import Constraints
from eldlab.errors import InputError
from eldlab.model.check import require_reachable_demand
from eldlab.model.objective import COST, Objective, stored_weights
from eldlab.model.system import System
from eldlab.parameters import Checked, parameter
from eldlab.problems import Problem, problem_of

# Stored runs and studies are found by fingerprints that hold this. It is the release that fixed
# the seeded costs, and does not follow the version.
_COSTS_SINCE = "0.1.0"
_NEWER = ("slack_unit", "tolerance")  # left out while unset, so that earlier fingerprints hold


@dataclass(frozen=True, kw_only=True)
class Settings(Checked):
    trials: int = parameter(20, "independent trials", 1, 1_000_000)
    seed: int = parameter(0, "each trial's seed derives from this and its index", 0)
    budget: int | None = parameter(None, "evaluations per trial; null: the system's", 1, 10**15)
    constraints: Constraints = parameter("park", "how a candidate is made feasible")
    penalty_factor: float | None = parameter(None, "$/h per MW of mismatch; null: automatic", 0)
    bound_seconds: float = parameter(2.0, "time allowed for the reference optimum", 0)
    slack_unit: str | int | None = parameter(None, "under constraints=slack; null: the first")
    tolerance: float | None = parameter(None, "values this close are equal; null: automatic", 1e-15)


@dataclass(frozen=True)
class Job:
    system: System
    method: Method
    settings: Settings = field(default_factory=Settings)
    objective: Objective = COST

    def __post_init__(self) -> None:
        self._require_fitting_method()
        self.objective.require_data(self.system)
        require_reachable_demand(self.system)
        if self.settings.slack_unit is not None:
            if self.settings.constraints != "slack":
                raise InputError("slack_unit is for constraints=slack: add that.")
            self.problem.slack(self.settings.slack_unit)

    def _require_fitting_method(self) -> None:
        if self.method.is_multi_objective:
            raise InputError(
                f"{self.method.name} is multi-objective, and finds a front. Run it with "
                "pipeline=pareto, or from Python with eldlab.pareto."
            )

    @property
    def problem(self) -> Problem:
        return problem_of(self.system)

    @property
    def measure(self) -> str:
        """What its trials are judged by."""
        return self.objective.name

    @property
    def unit(self) -> str:
        return self.objective.unit_on(self.system)

    @property
    def budget(self) -> int:
        return self.settings.budget or self.system.budget

    def trial_seed(self, index: int) -> int:
        """Below 2^53, so that it survives any JSON reader."""
        sequence = np.random.SeedSequence(self.settings.seed, spawn_key=(index,))
        return int(sequence.generate_state(1, np.uint64)[0]) >> 11

    def description(self) -> dict[str, Any]:
        """The resolved parameters, flat, as they are tracked."""
        return self._description(self.method.parameters)

    def _description(self, parameters: dict[str, Any]) -> dict[str, Any]:
        source = self.method.identity if isinstance(self.method, Outside) else {}
        settings = asdict(self.settings)
        for key in _NEWER:
            if settings[key] is None:
                del settings[key]
        return {
            **self.problem.description(),
            "algo": self.method.name,
            **{f"algo.{key}": value for key, value in parameters.items()},
            **source,
            "objective": str(self.objective),
            **settings,
            "budget": self.budget,
        }

    @property
    def fingerprint(self) -> str:
        method = self.method
        # Stored studies are found by it, and 0.2.0 knew only what a library was asked for.
        parameters = method.asked_for if isinstance(method, Outside) else method.parameters
        return fingerprint(self._description(parameters), stored_weights(self.objective))


def fingerprint(*parts: Any) -> str:
    """A hash of JSON-like values."""
    text = json.dumps([_COSTS_SINCE, *parts], sort_keys=True, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:16]

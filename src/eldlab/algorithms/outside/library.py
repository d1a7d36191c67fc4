"""An optimiser of pymoo, NiaPy, pygmo or mealpy, by name."""

import json
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np

from eldlab.algorithms.outside.forms import Form
from eldlab.algorithms.outside.in_process import guarded, silenced
from eldlab.algorithms.outside.plan import Plan
from eldlab.algorithms.outside.portable import libraries
from eldlab.algorithms.outside.portable.task import Task
from eldlab.algorithms.outside.process import described_in, hosting_python
from eldlab.algorithms.outside.rehearsal import ObjectiveFunction, RunOptimiser
from eldlab.algorithms.outside.roles import POPULATION_KEYS, population_space
from eldlab.algorithms.outside.scheduled import Scheduled
from eldlab.arrays import Floats
from eldlab.errors import InputError, unknown
from eldlab.problems.evaluator import Evaluator

# pygmo's nsga2 needs a multiple of 4, and MOEA/D more members than its 20 neighbours.
_FRONT_POPULATIONS = (24, 40, 64, 100, 200)


def is_library(name: str) -> bool:
    is_file = name.endswith((".py", ".m", ".yaml", ".yml"))
    return name.partition(".")[0] in libraries.ADAPTERS and not is_file


@dataclass(frozen=True, kw_only=True)
class Library(Scheduled):
    optimiser: str  # such as pymoo.DE

    @property
    def name(self) -> str:
        return self.optimiser

    @property
    def defaults(self) -> dict[str, Any]:
        return self._description({})["defaults"]

    @property
    def parameters(self) -> dict[str, Any]:
        """Those that the built optimiser has, which its signature may not tell."""
        return self._description(self._given)["parameters"]

    @property
    def iterations_key(self) -> str | None:
        return self._description({})["iterations_key"]

    @property
    def forms(self) -> tuple[Form, ...]:
        """Several optimisers divide by the width of each coordinate."""
        return (Form(hides_fixed=True),)

    @property
    def identity(self) -> dict[str, str]:
        return {"algo_version": self._description({})["version"]}

    @property
    def is_multi_objective(self) -> bool:
        return self.multi_objective or self._objective_counts[0] > 1

    @property
    def _objective_counts(self) -> list[int]:
        return self._description({})["objective_counts"]

    @property
    def space(self) -> dict[str, Any]:
        if self.is_multi_objective:
            least = self.asked_for.get("ker", 0)  # pygmo's maco keeps this many
            return {"pop_size": [size for size in _FRONT_POPULATIONS if size >= least]}
        return population_space(set(self.defaults) - set(self._description({})["without_effect"]))

    @property
    def _given(self) -> dict[str, Any]:
        return {key: value for key, value in self.values.items() if value is not None}

    def updated(self, values: dict[str, Any]) -> Self:
        updated = super().updated(values)
        if updated.objectives not in self._objective_counts:
            raise InputError(f"{self.name} takes one objective. Leave out algo.multi_objective.")
        description = self._description({})
        for key, value in updated._given.items():
            kept = description["parameters"].get(key)
            if key in description["without_effect"] and value != kept:
                fate = "discards it" if kept is None else f"always has {key} = {kept}"
                raise InputError(f"algo.{key} has no effect: {self.name} {fate}. Leave it out.")
        return updated

    def plan(self, evaluator: Evaluator) -> Plan:
        plan = super().plan(evaluator)
        run = plan.short_run
        sizes = [self.asked_for.get(key) for key in POPULATION_KEYS]
        if run.count in sizes and not run.is_cut and not self.given_iterations:
            raise InputError(self._never_iterates(instead=[]))
        if run.calls and set(np.unique(run.points)) == {0, 1}:
            raise InputError(f"{self.name} is for binary variables: it only proposes 0 and 1.")
        return plan

    def _never_iterates(self, instead: list[str]) -> str:
        library = self.name.partition(".")[0]
        text = (
            f"{self.name} never iterates: it only draws its first population. "
            "Restarting that would be a random search under its name."
        )
        if instead:
            text += f" Try {', '.join(f'{library}.{name}' for name in instead)}."
        return text

    def _description(self, values: dict[str, Any]) -> dict[str, Any]:
        if self.python:
            description = described_in(self.python, {"name": self.name, "values": values})
        else:
            description = _described(self.name, json.dumps(values))
        library = self.name.partition(".")[0]
        if not description:
            python = shlex.quote(self.python or sys.executable)
            raise InputError(f"{library} is not installed. Run: {_installation(python, library)}")
        if "names" in description:
            names = [f"{library}.{name}" for name in description["names"]]
            raise unknown("optimiser", self.name, names)
        if "never_iterates" in description:
            raise InputError(self._never_iterates(description["instead"]))
        return description

    @contextmanager
    def started(self, form: Form, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        values = self._given
        objectives = self.objectives

        def run_here(objective: ObjectiveFunction, iterations: int, budget: int, seed: int) -> None:
            with guarded(self.name), silenced():
                task = Task(objective, lower, upper, iterations, budget, seed, objectives)
                libraries.run(self.name, values, task)

        if self.python is None:
            yield run_here
            return
        request = {"name": self.name, "values": values, "objectives": objectives}
        with hosting_python(self.python, request, lower, upper) as process:
            yield process.run


def _installation(python: str, library: str) -> str:
    """mealpy pins a NumPy that Python 3.13 cannot install, and that eldlab cannot use.

    It runs with a newer one, so it is installed without its pins.
    """
    install = f"{python} -m pip install"
    if library == "mealpy":
        return f"{install} mealpy --no-deps && {install} scipy pandas matplotlib"
    return f"{install} {library}"


@lru_cache(maxsize=256)
def _described(name: str, values: str) -> dict[str, Any]:
    with guarded(name), silenced():
        return libraries.describe(name, json.loads(values))

"""An optimiser of pymoo, NiaPy, pygmo or mealpy, by name."""

import io
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from typing import Any

from eldlab.algorithms.outside import adapters
from eldlab.algorithms.outside.base import ObjectiveFunction, RunOptimiser, Scheduled
from eldlab.algorithms.outside.custom import guarded
from eldlab.algorithms.outside.process import described_in, hosting, in_python
from eldlab.arrays import Floats
from eldlab.errors import InputError, unknown

_SIZES = ("pop_size", "population_size")


def is_library(name: str) -> bool:
    is_file = name.endswith((".py", ".m", ".yaml", ".yml"))
    return name.partition(".")[0] in adapters.ADAPTERS and not is_file


@dataclass(frozen=True, kw_only=True)
class Library(Scheduled):
    optimiser: str  # such as pymoo.DE

    @property
    def name(self) -> str:
        return self.optimiser

    @property
    def defaults(self) -> dict[str, Any]:
        return self._description["defaults"]

    @property
    def iterations_key(self) -> str | None:
        return self._description["iterations_key"]

    @property
    def identity(self) -> dict[str, str]:
        return {"algo_version": self._description["version"]}

    @property
    def space(self) -> dict[str, Any]:
        """A library states no ranges, so only the population's size is searched unasked."""
        return {
            key: {"low": 10, "high": 200, "log": True} for key in _SIZES if key in self.defaults
        }

    @property
    def _description(self) -> dict[str, Any]:
        description = described_in(self.python, self.name) if self.python else _described(self.name)
        library = self.name.partition(".")[0]
        if "names" in description:
            raise unknown(
                "optimiser", self.name, [f"{library}.{name}" for name in description["names"]]
            )
        if not description and library == "mealpy" and not self.python:
            raise InputError(
                "mealpy needs an older NumPy than eldlab, so give it an environment of its own:\n"
                f"  {shlex.quote(sys.executable)} -m venv mealpy-env"
                " && mealpy-env/bin/pip install mealpy\n"
                "Then add algo.python=mealpy-env/bin/python."
            )
        if not description:
            python = shlex.quote(self.python or sys.executable)
            raise InputError(f"{library} is not installed. Run: {python} -m pip install {library}")
        return description

    @contextmanager
    def started(self, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        values = {key: value for key, value in self.values.items() if value is not None}

        def run_here(objective: ObjectiveFunction, *limits: int) -> None:
            with (
                guarded(self.name),
                redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                adapters.run(self.name, values, adapters.Task(objective, lower, upper, *limits))

        if self.python is None:
            yield run_here
            return
        request = {
            "name": self.name,
            "values": values,
            "lower": lower.tolist(),
            "upper": upper.tolist(),
        }
        with hosting(self.name, len(lower), in_python(self.python, request)) as process:
            yield process.run


@cache
def _described(name: str) -> dict[str, Any]:
    with guarded(name):
        return adapters.describe(name)

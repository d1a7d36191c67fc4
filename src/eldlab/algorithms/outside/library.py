"""An optimiser of pymoo, NiaPy, pygmo or mealpy, by name."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from eldlab.algorithms.outside.forms import Form
from eldlab.algorithms.outside.in_process import guarded, silenced
from eldlab.algorithms.outside.portable import libraries
from eldlab.algorithms.outside.portable.task import Task
from eldlab.algorithms.outside.process import described_in, hosting, in_python
from eldlab.algorithms.outside.rehearsal import ObjectiveFunction, RunOptimiser
from eldlab.algorithms.outside.roles import population_space
from eldlab.algorithms.outside.scheduled import Scheduled
from eldlab.arrays import Floats
from eldlab.errors import InputError, unknown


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
        return self._description["defaults"]

    @property
    def iterations_key(self) -> str | None:
        return self._description["iterations_key"]

    @property
    def identity(self) -> dict[str, str]:
        return {"algo_version": self._description["version"]}

    @property
    def space(self) -> dict[str, Any]:
        return population_space(self.defaults)

    @property
    def _description(self) -> dict[str, Any]:
        description = (
            described_in(self.python, {"name": self.name}) if self.python else _described(self.name)
        )
        library = self.name.partition(".")[0]
        if "names" in description:
            raise unknown(
                "optimiser", self.name, [f"{library}.{name}" for name in description["names"]]
            )
        if not description:
            python = shlex.quote(self.python or sys.executable)
            raise InputError(f"{library} is not installed. Run: {_installation(python, library)}")
        return description

    @contextmanager
    def started(self, form: Form, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        values = {key: value for key, value in self.values.items() if value is not None}

        def run_here(objective: ObjectiveFunction, *limits: int) -> None:
            with guarded(self.name), silenced():
                libraries.run(self.name, values, Task(objective, lower, upper, *limits))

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


def _installation(python: str, library: str) -> str:
    """mealpy pins a NumPy that Python 3.13 cannot install, and that eldlab cannot use.

    It runs with a newer one, so it is installed without its pins.
    """
    install = f"{python} -m pip install"
    if library == "mealpy":
        return f"{install} mealpy --no-deps && {install} scipy pandas matplotlib"
    return f"{install} {library}"


@cache
def _described(name: str) -> dict[str, Any]:
    with guarded(name):
        return libraries.describe(name)

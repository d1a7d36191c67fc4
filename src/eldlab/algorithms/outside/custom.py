"""A user's own algorithm: a Python function `search(evaluator, **parameters)`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from eldlab.algorithms.base import Algorithm
from eldlab.algorithms.outside.base import (
    Outside,
    checked_values,
    require_values,
    split_declaration,
)
from eldlab.algorithms.outside.in_process import guarded
from eldlab.algorithms.outside.neighbours import Neighbour
from eldlab.algorithms.outside.portable.signatures import plain_arguments_of
from eldlab.algorithms.outside.process import hosting_python
from eldlab.algorithms.outside.python_file import PythonFile
from eldlab.algorithms.outside.usual import (
    UsualFile,
    UsualFunction,
    is_in_usual_form,
    name_of_function,
    takes_bounds,
)
from eldlab.errors import InputError
from eldlab.problems.evaluator import Evaluator


@dataclass(frozen=True, kw_only=True)
class Custom(Outside):
    """The `search` function of a Python file. The source travels with it, to any worker.

    Make one with `from_file`, or give `eldlab.solve` the file's path.

    Args:
        path: The file's name, for messages.
        source: Its text.
        neighbours: The files beside it that it imports.
        values: Its parameters that differ from the defaults.
        python: The interpreter of another environment to run it in.
        multi_objective: Whether it takes two values for each point.

    Example:
        >>> source = "def search(evaluator, step=0.1): ..."
        >>> Custom(path="mine.py", source=source).parameters
        {'step': 0.1}
    """

    path: str
    source: str = field(repr=False)
    neighbours: tuple[Neighbour, ...] = field(default=(), repr=False)

    @classmethod
    def from_file(cls, path: str | Path, **values: Any) -> Outside:
        """Load a file, overriding the defaults of its `search` function with `values`.

        In place of that, it may have a function such as `GWO(objf, lb, ub, dim, N, iterations)`.
        """
        return algorithm_in_file(path, values, kind=cls)

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def defaults(self) -> dict[str, Any]:
        defaults = self._file.description(self.python)["defaults"]
        if defaults is None:
            raise InputError(
                f"{self.path} must define search(evaluator, ...); see docs/guides/own-algorithm.md."
            )
        return defaults

    @property
    def space(self) -> dict[str, Any]:
        return self._file.description(self.python)["space"]

    @property
    def source_hash(self) -> str:
        return self._file.digest

    @property
    def identity(self) -> dict[str, str]:
        return {"algo_hash": self.source_hash}

    @property
    def _file(self) -> PythonFile:
        return PythonFile(self.path, self.source, self.neighbours)

    def search(self, evaluator: Evaluator) -> None:
        file = self._file
        if self.python is None:
            loaded = file.loaded()
            with guarded(file.path, file.helpers):
                loaded.search(evaluator, evaluator.seed, self.values)
            return
        request = file.request | {"values": self.values, "objectives": self.objectives}
        with hosting_python(self.python, request, evaluator.lower, evaluator.upper) as process:
            process.run(evaluator, 0, evaluator.budget, evaluator.seed)


@dataclass(frozen=True, kw_only=True)
class Function(Algorithm):
    """A `search` function given directly from Python. Its errors keep their tracebacks."""

    function: Callable[..., object]
    values: dict[str, Any] = field(default_factory=dict)
    multi_objective: bool = False

    @property
    def name(self) -> str:
        return name_of_function(self.function)

    @property
    def is_multi_objective(self) -> bool:
        return self.multi_objective

    @property
    def parameters(self) -> dict[str, Any]:
        return self._defaults | self.values

    @property
    def _defaults(self) -> dict[str, Any]:
        try:
            arguments = plain_arguments_of(self.function)
        except ValueError:  # a built-in may have no signature
            return {}
        return dict(list(arguments.items())[1:])  # after the evaluator

    def updated(self, values: dict[str, Any]) -> Self:
        declared, values = split_declaration(values, self.multi_objective)
        changed = self.values | checked_values(values, self._defaults)
        require_values(self.name, self._defaults | changed)
        return replace(self, values=changed, multi_objective=declared)

    def search(self, evaluator: Evaluator) -> None:
        self.function(evaluator, **self.values)


def algorithm_in_file(
    path: str | Path, values: dict[str, Any], python: str | None = None, kind: type[Custom] = Custom
) -> Outside:
    """`python` is the interpreter of another environment to run it in."""
    file = PythonFile.read(path)
    description = file.description(python)
    values = {"multi_objective": description["multi_objective"]} | values
    arguments_of_search = description["functions"].get("search", {})
    if description["defaults"] is None or takes_bounds(arguments_of_search):
        return UsualFile.from_file(file, python, values)
    method = kind(path=file.path, source=file.source, neighbours=file.neighbours, python=python)
    return method.updated(values)


def algorithm_of(function: Callable[..., object], values: dict[str, Any]) -> Algorithm:
    if is_in_usual_form(function):
        return UsualFunction.of(function, values)
    return Function(function=function).updated(values)

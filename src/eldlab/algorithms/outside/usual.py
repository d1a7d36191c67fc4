"""A Python function in the usual form: `GWO(objf, lb, ub, dim, SearchAgents_no, Max_iter)`."""

import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Self

from eldlab.algorithms.outside.base import code_hash
from eldlab.algorithms.outside.downloaded import Downloaded
from eldlab.algorithms.outside.forms import ROW_IN_PERCENT, SCALAR, Form
from eldlab.algorithms.outside.in_process import guarded, silenced
from eldlab.algorithms.outside.portable import usual_form
from eldlab.algorithms.outside.portable.seeding import seeded
from eldlab.algorithms.outside.portable.signatures import (
    arguments_of,
    is_required,
    plain_arguments_of,
)
from eldlab.algorithms.outside.portable.task import Task
from eldlab.algorithms.outside.process import hosting_python
from eldlab.algorithms.outside.python_file import PythonFile
from eldlab.algorithms.outside.rehearsal import ObjectiveFunction, RunOptimiser
from eldlab.algorithms.outside.roles import POP_SIZE, ROLES, roles_of
from eldlab.arrays import Floats
from eldlab.errors import InputError, unknown
from eldlab.parameters import coerce

_USUAL_ORDER = ("fobj", "lb", "ub", "dim", "pop_size", "iterations")

Arguments = Mapping[str, Any]  # with their defaults


@dataclass(frozen=True, kw_only=True)
class _UsualForm(Downloaded):
    """`arguments` are the function's, in the order of `roles`."""

    arguments: Arguments = field(repr=False)

    @property
    def defaults(self) -> dict[str, Any]:
        defaults: dict[str, Any] = {}
        for role, default in zip(self.roles, self.arguments.values(), strict=True):
            if role == "pop_size":
                defaults[role] = default if isinstance(default, int) else POP_SIZE
            elif role in ("iterations", "seed"):
                defaults[role] = None  # eldlab chooses
            elif role not in ROLES:
                defaults[role] = default
        return defaults

    @property
    def forms(self) -> tuple[Form, ...]:
        scalars = [SCALAR] if "dim" in self.roles else []
        list_in_percent = ROW_IN_PERCENT._replace(bounds="list")
        return (Form("row"), Form("list"), *scalars, ROW_IN_PERCENT, list_in_percent)

    @property
    def _given(self) -> dict[str, Any]:
        """The function keeps its own defaults, which may be objects that cannot be sent."""
        return {"pop_size": self.parameters.get("pop_size")} | self.values


@dataclass(frozen=True, kw_only=True)
class UsualFile(_UsualForm):
    file: PythonFile
    function: str

    @classmethod
    def from_file(cls, file: PythonFile, python: str | None, values: dict[str, Any]) -> Self:
        """Among `values`, `function` may choose one of the file's, and `arguments` name its own."""
        values = dict(values)
        functions = file.description(python)["functions"]
        chosen = coerce("algo.function", values.pop("function", None), str | None)
        if chosen is not None and chosen not in functions:
            raise unknown("function", chosen, functions)
        function = chosen or _optimiser_among(functions, file.path)
        arguments = functions[function]
        stated = values.pop("arguments", None)
        roles = roles_of(function, list(arguments), _USUAL_ORDER, stated, keys=values)
        method = cls(file=file, function=function, arguments=arguments, roles=roles, python=python)
        return method.updated(values)

    @property
    def name(self) -> str:
        return Path(self.file.path).stem

    @property
    def identity(self) -> dict[str, str]:
        code = repr((self.file.digest, self.function, self.roles))
        return {"algo_hash": code_hash(code.encode())}

    @property
    def space(self) -> dict[str, Any]:
        return self.file.description(self.python)["space"] or super().space

    @contextmanager
    def started(self, form: Form, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        file = self.file

        def run_here(objective: ObjectiveFunction, *limits: int) -> None:
            task = Task(objective, lower, upper, *limits)
            loaded = file.loaded()
            function = getattr(loaded.module, self.function)
            with guarded(file.path, file.helpers), silenced(), loaded.running(task.seed):
                usual_form.call(function, self.roles, self._given, form.bounds, task)

        if self.python is None:
            yield run_here
            return
        request = file.request | {
            "function": self.function,
            "roles": self.roles,
            "values": self._given,
            "shape": form.bounds,
            "objectives": self.objectives,
        }
        with hosting_python(self.python, request, lower, upper) as process:
            yield process.run


@dataclass(frozen=True, kw_only=True)
class UsualFunction(_UsualForm):
    """One that is given from Python.

    Such code draws from the global generators, which threads would share. So it is pickled, and
    runs in worker processes.
    """

    function_name: str
    pickled: bytes = field(repr=False)

    @classmethod
    def of(cls, function: Callable[..., object], values: dict[str, Any]) -> Self:
        import cloudpickle

        name = name_of_function(function)
        arguments = plain_arguments_of(function)
        roles = roles_of(name, list(arguments), _USUAL_ORDER, keys=values)
        with guarded(name):
            pickled = cloudpickle.dumps(function)
        method = cls(function_name=name, pickled=pickled, arguments=arguments, roles=roles)
        return method.updated(values)  # raises if an argument has no default

    @property
    def name(self) -> str:
        return self.function_name

    @property
    def identity(self) -> dict[str, str]:
        return {"algo_hash": code_hash(self.pickled)}

    @contextmanager
    def started(self, form: Form, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        with guarded(self.name):
            function = pickle.loads(self.pickled)
        variables = list(getattr(function, "__globals__", {}).values())
        files = [function.__code__.co_filename] if hasattr(function, "__code__") else []

        def run(objective: ObjectiveFunction, *limits: int) -> None:
            task = Task(objective, lower, upper, *limits)
            with guarded(self.name, files), silenced(), seeded(task.seed, variables):
                usual_form.call(function, self.roles, self._given, form.bounds, task)

        yield run


def takes_bounds(arguments: Arguments) -> bool:
    """Whether a function cannot be a `search(evaluator, ...)`, since it needs a problem's parts."""
    if "evaluator" in arguments:
        return False
    try:
        roles = roles_of("", list(arguments), usual_order=())
    except InputError:
        return False
    by_role = dict(zip(roles, arguments.values(), strict=True))
    return all(is_required(by_role[role]) for role in ("fobj", "lb", "ub"))


def is_in_usual_form(function: Callable[..., object]) -> bool:
    try:
        arguments = arguments_of(function)
    except ValueError:  # a built-in may have no signature
        return False
    return "evaluator" not in arguments and sum(map(is_required, arguments.values())) > 1


def name_of_function(function: Callable[..., object]) -> str:
    if isinstance(function, partial):
        return name_of_function(function.func)
    return getattr(function, "__name__", "custom")


def _optimiser_among(functions: Mapping[str, Arguments], path: str) -> str:
    """The function that is named like its file, or else the only one in the usual form."""
    for name, arguments in functions.items():
        if name.lower() == Path(path).stem.lower() and len(arguments) > 2:
            return name
    fitting = [name for name, arguments in functions.items() if _is_optimiser(arguments)]
    if len(fitting) > 1:
        raise InputError(
            f"{path} has several optimisers: {', '.join(fitting)}. "
            f"Choose one, as in algo.function={fitting[0]}."
        )
    if not fitting:
        raise InputError(
            f"{path} must define search(evaluator, ...), or a function such as "
            "GWO(objf, lb, ub, dim, N, iterations). If it has one whose arguments are named "
            "otherwise, give algo.function. See docs/guides/own-algorithm.md."
        )
    return fitting[0]


def _is_optimiser(arguments: Arguments) -> bool:
    """A helper may take the objective and the bounds too, but hardly a limit."""
    try:
        roles = roles_of("", list(arguments), _USUAL_ORDER)
    except InputError:
        return False
    return "iterations" in roles or "budget" in roles

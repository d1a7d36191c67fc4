"""Describe and run an optimiser of pymoo, NiaPy, pygmo or mealpy."""

from __future__ import annotations

import abc
import ast
import importlib
import inspect
import pkgutil
import re
import sys
from typing import Any

import numpy as np

from .built import PLAIN, keys_without_effect, parameters_of
from .seeding import seeded
from .signatures import arguments_after_first
from .task import Task

_MEALPY_MOST_EPOCHS = 100_000
_FRONT_POPULATION = 100  # that of pymoo's NSGA2, for the multi-objective classes that have none
# These need a decision maker's preferences, and search only the part of the front near them.
_PYMOO_BY_PREFERENCES = ("RNSGA2", "RNSGA3", "PINSGA2")
_PYGMO_FOR_FRONTS = ("nsga2", "nsga3", "moead", "moead_gen", "maco", "nspso")
_PYGMO_POPULATION = 50
_CPP_BOOLEANS = {"true": "True", "false": "False"}
_PYGMO_ITERATION_KEYS = ("gen", "n_T_adj", "max_fevals")
# __init__(gen = 1, F = 0.8), which may go on in the next line after a comma
_PYGMO_SIGNATURE = re.compile(r"__init__\(((?:.*,\n)*.*)\)")
_PYGMO_DEFAULT = re.compile(r"(\w+) ?= ?(\[.*?\]|[^,]+)")  # F = 0.8, or allowed = [1, 2]


def describe(name: str, values: dict[str, Any] | None = None) -> dict[str, Any]:
    """What a class is like; else the library's `names`; or nothing, if that is not installed.

    `defaults` are those of its signature, and `parameters` those that it has, given `values`.
    """
    library, _, class_name = name.partition(".")
    try:
        version = importlib.import_module(library).__version__
    except ModuleNotFoundError as error:
        if error.name != library:
            raise
        return {}
    adapter = ADAPTERS[library]
    kind = adapter.find(class_name)
    if kind is None:
        return {"names": sorted({**adapter.classes(), **adapter.multi_objective_classes()})}
    if not adapter.iterates(kind):
        return {"never_iterates": True, "instead": _variants_that_iterate(adapter, kind)}

    values = values or {}
    defaults, iterations_key = adapter.describe(kind)
    parameters, without_effect = _as_built(adapter, kind, defaults, values, iterations_key)
    if iterations_key:
        defaults[iterations_key] = None  # to span the budget
        parameters[iterations_key] = values.get(iterations_key)
    return {
        "defaults": defaults,
        "parameters": parameters,
        "without_effect": without_effect,
        "iterations_key": iterations_key,
        "objective_counts": adapter.objective_counts(kind),
        "version": version,
    }


def _variants_that_iterate(adapter: _Adapter, kind: Any) -> list[str]:
    """A library keeps the variants of one method in one module."""
    return sorted(
        name
        for name, other in adapter.classes().items()
        if other.__module__ == kind.__module__ and adapter.iterates(other)
    )


def _as_built(
    adapter: _Adapter,
    kind: Any,
    defaults: dict[str, Any],
    values: dict[str, Any],
    iterations_key: str | None,
) -> tuple[dict[str, Any], list[str]]:
    """Its parameters, and the keys without effect. One that it does not store is no parameter."""
    keys = {key: default for key, default in defaults.items() if key != iterations_key}
    given = {key: value for key, value in values.items() if key in keys}
    expected = {**defaults, **values}
    if not adapter.shows_parameters(kind):
        return expected, []
    without_effect = keys_without_effect(kind, keys)
    try:
        built = kind(**given)
    except Exception:  # the first run will say why
        return expected, without_effect
    for key in without_effect:
        if not hasattr(built, key):
            del expected[key]
    return parameters_of(built, expected), without_effect


def run(name: str, values: dict[str, Any], task: Task) -> None:
    library, _, class_name = name.partition(".")
    adapter = ADAPTERS[library]
    kind = adapter.find(class_name)
    _, iterations_key = adapter.describe(kind)
    values = dict(values)
    if iterations_key:
        values[iterations_key] = task.iterations
    # Some optimisers draw from other generators, in spite of their own seed.
    with seeded(task.seed):
        adapter.run(kind, values, task)


def _plain_arguments(*kinds: Any) -> dict[str, Any]:
    """What a command line can give to these classes. The first one's default counts."""
    defaults: dict[str, Any] = {}
    for kind in reversed(kinds):
        defaults.update(arguments_after_first(kind.__init__))
    plain = {}
    for name, default in defaults.items():
        if name not in ("seed", "verbose") and isinstance(default, (*PLAIN, tuple, list)):
            plain[name] = None if default == float("inf") else default
    return plain


class _Adapter(abc.ABC):
    """One library. `kind` is one of its classes."""

    @abc.abstractmethod
    def classes(self) -> dict[str, Any]:
        """Its single-objective optimisers, by name."""

    @abc.abstractmethod
    def describe(self, kind: Any) -> tuple[dict[str, Any], str | None]:
        """The defaults, and the key for its iterations. None if it plans by evaluations."""

    @abc.abstractmethod
    def run(self, kind: Any, values: dict[str, Any], task: Task) -> None: ...

    def iterates(self, kind: Any) -> bool:
        """False only where that shows without a run."""
        return True

    def shows_parameters(self, kind: Any) -> bool:
        """Whether they are the attributes of the object that is built from them."""
        return True

    def multi_objective_classes(self) -> dict[str, Any]:
        return {}

    def objective_counts(self, kind: Any) -> list[int]:
        """The numbers of objectives that it can take, the usual one first."""
        return [1] if kind in self.classes().values() else [2]

    def find(self, name: str) -> Any:
        """None if there is no such class. The multi-objective ones are loaded only if need be."""
        return self.classes().get(name) or self.multi_objective_classes().get(name)


class _Pymoo(_Adapter):
    def classes(self) -> dict[str, Any]:
        return _pymoo_classes("pymoo.algorithms.soo.nonconvex")

    def multi_objective_classes(self) -> dict[str, Any]:
        classes = _pymoo_classes("pymoo.algorithms.moo")
        return {name: kind for name, kind in classes.items() if name not in _PYMOO_BY_PREFERENCES}

    def describe(self, kind: Any) -> tuple[dict[str, Any], str | None]:
        family = ".".join(kind.__module__.split(".")[:3])  # pymoo.algorithms.soo, or .moo
        owners = [owner for owner in kind.__mro__ if owner.__module__.startswith(family)]
        defaults = _plain_arguments(*owners)
        if kind.__name__ == "DE":  # it hands these on
            passed = _plain_arguments(sys.modules[kind.__module__].Variant)
            defaults.update({key: passed[key] for key in ("F", "CR", "jitter", "prob_mut")})
        if _takes_directions(kind):
            defaults.pop("ref_dirs", None)
            defaults["pop_size"] = _FRONT_POPULATION
        return defaults, "max_iteration" if "max_iteration" in defaults else None

    def shows_parameters(self, kind: Any) -> bool:
        return not _takes_directions(kind)

    def run(self, kind: Any, values: dict[str, Any], task: Task) -> None:
        from pymoo.core.problem import Problem
        from pymoo.optimize import minimize

        class Dispatch(Problem):
            def _evaluate(self, x: Any, out: Any, *_: Any, **__: Any) -> None:
                out["F"] = task.objective(x)

        if _takes_directions(kind):  # one for each member, evenly spread
            shares = np.linspace(0, 1, values.pop("pop_size", _FRONT_POPULATION))
            values["ref_dirs"] = np.column_stack([shares, 1 - shares])
        size = len(task.lower)
        problem = Dispatch(n_var=size, n_obj=task.objectives, xl=task.lower, xu=task.upper)
        stop = ("n_gen", task.iterations) if "max_iteration" in values else ("n_eval", task.budget)
        minimize(problem, kind(**values), stop, seed=task.seed)


def _pymoo_classes(package: str) -> dict[str, Any]:
    from pymoo.core.algorithm import Algorithm

    classes = {}
    for entry in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        try:
            members = vars(importlib.import_module(entry.name)).items()
        except Exception:  # it wraps a package that is not installed
            continue
        for name, kind in members:
            is_defined_here = inspect.isclass(kind) and kind.__module__ == entry.name
            if is_defined_here and issubclass(kind, Algorithm):
                classes[name] = kind
    return classes


def _takes_directions(kind: Any) -> bool:
    """Whether it needs reference directions, as MOEA/D and NSGA-III do."""
    is_multi_objective = kind.__module__.startswith("pymoo.algorithms.moo")
    return is_multi_objective and "ref_dirs" in arguments_after_first(kind.__init__)


class _Niapy(_Adapter):
    def classes(self) -> dict[str, Any]:
        from niapy.algorithms import Algorithm, basic, modified, other

        members = [item for group in (basic, modified, other) for item in vars(group).items()]
        return {n: k for n, k in members if inspect.isclass(k) and issubclass(k, Algorithm)}

    def describe(self, kind: Any) -> tuple[dict[str, Any], str | None]:
        owners = kind.__mro__[:-1]
        by_iterations = any("max_iters" in inspect.getsource(owner) for owner in owners)
        defaults = _plain_arguments(*owners)
        defaults["population_size"] = kind().population_size  # many set it on the way up
        return defaults, "max_iters" if by_iterations else None

    def run(self, kind: Any, values: dict[str, Any], task: Task) -> None:
        from niapy.problems import Problem
        from niapy.task import Task as Limits

        class Dispatch(Problem):
            def _evaluate(self, x: Any) -> Any:
                return task.objective(x)

        iterations = values.pop("max_iters", np.inf)
        problem = Dispatch(len(task.lower), task.lower, task.upper)
        algorithm = kind(seed=task.seed, **values)
        algorithm.run(Limits(problem, max_evals=task.budget, max_iters=iterations))
        if algorithm.bad_run():  # off the main thread, NiaPy keeps its errors to itself
            raise algorithm.exception


class _Pygmo(_Adapter):
    def classes(self) -> dict[str, Any]:
        import pygmo

        return {
            name: kind
            for name, kind in vars(pygmo).items()
            if isinstance(kind, type) and hasattr(kind, "get_log") and name not in _PYGMO_FOR_FRONTS
        }

    def multi_objective_classes(self) -> dict[str, Any]:
        import pygmo

        return {name: getattr(pygmo, name) for name in _PYGMO_FOR_FRONTS if hasattr(pygmo, name)}

    def objective_counts(self, kind: Any) -> list[int]:
        return [1, 2] if kind.__name__ == "ihs" else super().objective_counts(kind)

    def shows_parameters(self, kind: Any) -> bool:
        """Its classes are compiled, and take no argument but their own."""
        return False

    def describe(self, kind: Any) -> tuple[dict[str, Any], str | None]:
        """Its classes are compiled, and state their arguments only in their docstrings."""
        defaults: dict[str, Any] = {}
        header = _PYGMO_SIGNATURE.match(kind.__doc__.strip())
        for key, text in _PYGMO_DEFAULT.findall(header[1] if header else ""):
            try:
                defaults[key] = ast.literal_eval(_CPP_BOOLEANS.get(text, text.rstrip("u")))
            except (ValueError, SyntaxError):
                continue
        usual_size = _FRONT_POPULATION if kind.__name__ in _PYGMO_FOR_FRONTS else _PYGMO_POPULATION
        defaults["pop_size"] = max(usual_size, defaults.get("ker", 0))
        return defaults, next((key for key in _PYGMO_ITERATION_KEYS if key in defaults), None)

    def run(self, kind: Any, values: dict[str, Any], task: Task) -> None:
        import pygmo

        class Dispatch:
            def fitness(self, x: Any) -> Any:
                values = task.objective(x)
                return (values,) if task.objectives == 1 else values

            def get_nobj(self) -> int:
                return task.objectives

            def get_name(self) -> str:
                return "the dispatch problem"

            def get_bounds(self) -> Any:
                return task.lower, task.upper

        size = values.pop("pop_size", self.describe(kind)[0]["pop_size"])
        pygmo.set_global_rng_seed(task.seed)
        pygmo.algorithm(kind(**values)).evolve(pygmo.population(Dispatch(), size, seed=task.seed))


class _Mealpy(_Adapter):
    def classes(self) -> dict[str, Any]:
        import mealpy

        return mealpy.get_all_optimizers(verbose=False)

    def describe(self, kind: Any) -> tuple[dict[str, Any], str | None]:
        return _plain_arguments(kind), "epoch"

    def iterates(self, kind: Any) -> bool:
        """A few inherit the empty step of the base class."""
        from mealpy import Optimizer

        return kind.evolve is not Optimizer.evolve

    def run(self, kind: Any, values: dict[str, Any], task: Task) -> None:
        from mealpy import FloatVar

        bounds = FloatVar(task.lower, task.upper)
        optimiser = kind(**{**values, "epoch": min(values["epoch"], _MEALPY_MOST_EPOCHS)})
        optimiser.solve(
            {"obj_func": task.objective, "bounds": bounds, "log_to": None}, seed=task.seed
        )


ADAPTERS: dict[str, _Adapter] = {
    "pymoo": _Pymoo(),
    "niapy": _Niapy(),
    "pygmo": _Pygmo(),
    "mealpy": _Mealpy(),
}

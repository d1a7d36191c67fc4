"""Build the algorithm that the keys of `algo` describe."""

from dataclasses import replace
from typing import Any

from eldlab.algorithms import BUILT_IN
from eldlab.algorithms.base import Method
from eldlab.algorithms.outside.custom import algorithm_in_file, algorithm_of
from eldlab.algorithms.outside.library import Library, is_library
from eldlab.algorithms.outside.matlab import Matlab
from eldlab.algorithms.outside.process import interpreter
from eldlab.app.entries import Values, entry_values, with_file
from eldlab.errors import InputError, unknown
from eldlab.parameters import coerce


def algo_values(entry: Any) -> Values:
    """An entry of `algos` as the values of `algo`: a name, a file, or a mapping with a name."""
    values = entry_values(entry)
    name = values.get("name")
    if not isinstance(name, str):
        return values
    if name.endswith((".py", ".m")):
        return values | {"name": "file", "path": name}
    if name.endswith((".yaml", ".yml")):
        return with_file("algo", values | {"config": name})
    return values


def build_method(algo: Values) -> Method:
    values = dict(algo)
    given = values.pop("name", None)
    if is_python_algorithm(given):
        return _from_python(given, values)
    name = str(given)
    if name in BUILT_IN:
        return BUILT_IN[name].from_mapping(values, "algo.")
    if is_library(name):
        return Library(optimiser=name, python=_python(values)).updated(values)
    if name != "file":
        raise unknown("algorithm", name, [*BUILT_IN, "pymoo.DE and the like", "a .py or .m file"])
    path = coerce("algo.path", values.pop("path", None), str | None)
    if path is None:
        raise InputError("algo=file needs algo.path=my_algorithm.py.")
    if path.endswith(".m"):
        arguments = values.pop("arguments", None)
        program = coerce("algo.program", values.pop("program", None), str | None)
        as_column = coerce("algo.values_as_column", values.pop("values_as_column", False), bool)
        method = Matlab.from_file(path, arguments, program, keys=values)
        return replace(method, values_as_column=as_column).updated(values)
    python = _python(values)
    return algorithm_in_file(path, values, python)


def is_python_algorithm(name: Any) -> bool:
    return isinstance(name, Method) or callable(name)


def _from_python(given: Any, values: Values) -> Method:
    if not isinstance(given, Method):
        return algorithm_of(given, values)
    return given.updated(values) if values else given


def _python(values: Values) -> str | None:
    """Take out the key that names another environment."""
    python = coerce("algo.python", values.pop("python", None), str | None)
    return interpreter(python) if python else None

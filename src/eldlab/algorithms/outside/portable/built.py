"""Which parameters an optimiser really has, as told by the object that its library builds.

A signature cannot tell. A subclass may accept its parent's argument, and then overwrite it.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from .seeding import seeded

PLAIN = (bool, int, float, str, type(None))
_DEEPEST = 8  # objects within objects


def parameters_of(built: Any, expected: Mapping[str, Any]) -> dict[str, Any]:
    """The `expected` ones, each corrected by the attribute of its name, if there is a plain one."""
    parameters = dict(expected)
    for key, value in expected.items():
        actual = getattr(built, key, None)
        if isinstance(actual, np.generic):
            actual = actual.item()
        is_unset = actual is None or (value is None and actual == float("inf"))
        if isinstance(actual, PLAIN) and not is_unset and actual != value:
            parameters[key] = actual
    return parameters


def keys_without_effect(kind: Any, defaults: Mapping[str, Any]) -> list[str]:
    """Those for which other values build the very same object."""
    usual = _state_built(kind, {})
    if usual is None:
        return []
    return [
        key
        for key, default in defaults.items()
        if all(_state_built(kind, {key: other}) == usual for other in _others(default))
    ]


def _state_built(kind: Any, values: dict[str, Any]) -> Any:
    """None if the library refuses the values, which shows that it looks at them."""
    try:
        with seeded(0):
            return _state(kind(**values), _DEEPEST)
    except Exception:
        return None


def _others(default: Any) -> list[Any]:
    """Two values, since the object may happen to have one of them already."""
    if isinstance(default, bool):
        return [True, False]
    if isinstance(default, int):
        return [default + 1, default + 8]
    if isinstance(default, float):
        return [0.9 * default + 0.01, 1.1 * default + 0.02]
    return [3, "other"]


def _state(value: Any, depth: int) -> Any:
    """All that can be seen of an object, in a form that can be compared."""
    if isinstance(value, (*PLAIN, np.generic, np.ndarray)):
        return repr(value)
    if depth == 0 or isinstance(value, type):
        return getattr(value, "__name__", None)
    return type(value).__name__, [_state(part, depth - 1) for part in _parts(value)]


def _parts(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, (list, tuple)):
        return list(value)
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if hasattr(value, "__code__"):
        cells = getattr(value, "__closure__", None) or ()
        return [value.__qualname__, [cell.cell_contents for cell in cells]]
    if type(value).__module__ in ("builtins", "logging"):  # these lead to the whole process
        return []
    return list(getattr(value, "__dict__", {}).items())

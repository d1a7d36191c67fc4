"""The arguments of a function that is not ours."""

from __future__ import annotations

import inspect
from typing import Any

REQUIRED = "(required)"  # in place of a default


def is_required(default: object) -> bool:
    return isinstance(default, str) and default == REQUIRED


def arguments_of(function: Any) -> dict[str, Any]:
    """The named arguments, in order, with their defaults."""
    arguments = {}
    for argument in inspect.signature(function).parameters.values():
        if argument.kind in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
            continue
        has_default = argument.default is not argument.empty
        arguments[argument.name] = argument.default if has_default else REQUIRED
    return arguments


def plain_arguments_of(function: Any) -> dict[str, Any]:
    """The same, but a default that is no number or text is None, so that all can be sent."""
    return {
        name: default if isinstance(default, (bool, int, float, str)) else None
        for name, default in arguments_of(function).items()
    }


def arguments_after_first(function: Any) -> dict[str, Any]:
    """Without `self`, or the evaluator."""
    first = next(iter(inspect.signature(function).parameters), None)
    return {name: default for name, default in arguments_of(function).items() if name != first}

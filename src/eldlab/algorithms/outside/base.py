"""What outside optimisers have in common."""

import abc
import hashlib
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

from eldlab.algorithms.base import Algorithm
from eldlab.algorithms.outside.portable.signatures import is_required
from eldlab.errors import InputError, unknown
from eldlab.parameters import coerce


@dataclass(frozen=True, kw_only=True)
class Outside(Algorithm):
    """Code that is not ours. Its trials run in processes of their own, which can be killed."""

    values: dict[str, Any] = field(default_factory=dict)
    python: str | None = None  # the interpreter of another environment
    multi_objective: bool = False  # the user has said so

    @property
    def is_multi_objective(self) -> bool:
        return self.multi_objective

    @property
    def objectives(self) -> int:
        """The number of values that it takes for each point."""
        return 2 if self.is_multi_objective else 1

    @property
    @abc.abstractmethod
    def defaults(self) -> dict[str, Any]:
        """The parameters that it takes."""

    @property
    def identity(self) -> dict[str, str]:
        """What tells one version of its code from another."""
        return {}

    @property
    def asked_for(self) -> dict[str, Any]:
        """The parameters by its signature and the user's keys."""
        return self.defaults | self.values

    @property
    def parameters(self) -> dict[str, Any]:
        return self.asked_for

    def updated(self, values: dict[str, Any]) -> Self:
        declared, values = split_declaration(values, self.multi_objective)
        changed = self.values | checked_values(values, self.defaults)
        require_values(self.name, self.defaults | changed)
        return replace(self, values=changed, multi_objective=declared)


def split_declaration(values: dict[str, Any], default: bool) -> tuple[bool, dict[str, Any]]:
    """The key multi_objective, which is no parameter of the code, and the other keys."""
    others = dict(values)
    declared = coerce("algo.multi_objective", others.pop("multi_objective", default), bool)
    return declared, others


def checked_values(values: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """Each must be a known parameter, and of its default's type."""
    checked = {}
    for key, value in values.items():
        if key not in defaults:
            raise unknown("key", f"algo.{key}", [f"algo.{name}" for name in defaults])
        default = defaults[key]
        # A default of 1 may well stand for any number, so whole numbers are not insisted on.
        kind = int | float if type(default) is int else type(default)
        typed = isinstance(default, Real | str) and not is_required(default)
        checked[key] = coerce(f"algo.{key}", value, kind) if typed else value
    return checked


def require_values(name: str, parameters: dict[str, Any]) -> None:
    for key, value in parameters.items():
        if is_required(value):
            raise InputError(f"{name}: '{key}' has no default. Give it: algo.{key}=...")


def code_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]

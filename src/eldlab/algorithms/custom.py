"""A user's own algorithm: a Python function `search(evaluator, **parameters)`."""

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from eldlab.algorithms.base import Algorithm
from eldlab.errors import InputError, unknown
from eldlab.io.text import decode, read_bytes
from eldlab.parameters import coerce
from eldlab.problems.evaluator import Evaluator


@dataclass(frozen=True, kw_only=True)
class Custom(Algorithm):
    """The `search` function of a Python file. The source travels with it, to any worker."""

    path: str
    source: str = field(repr=False)
    values: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_file(cls, path: str | Path, **values: Any) -> Self:
        """Load a file, overriding the defaults of its `search` function with `values`."""
        path = Path(path).expanduser()
        return cls(path=str(path), source=decode(path, read_bytes(path))).updated(values)

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def parameters(self) -> dict[str, Any]:
        arguments = list(inspect.signature(self._module.search).parameters.values())[1:]
        named = [a for a in arguments if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL)]
        return {argument.name: argument.default for argument in named} | self.values

    @property
    def space(self) -> dict[str, Any]:
        return dict(getattr(self._module, "SPACE", {}))

    @property
    def source_hash(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()[:16]

    def updated(self, values: dict[str, Any]) -> Self:
        known, checked = self.parameters, dict(self.values)
        for key, value in values.items():
            if key not in known:
                raise unknown("key", f"algo.{key}", [f"algo.{name}" for name in known])
            default = known[key]
            # A default of 1 may well stand for any number, so whole numbers are not insisted on.
            kind = int | float if type(default) is int else type(default)
            typed = isinstance(default, Real | str)
            checked[key] = coerce(f"algo.{key}", value, kind) if typed else value
        for key, value in (known | checked).items():
            if value is inspect.Parameter.empty:
                raise InputError(f"{self.path}: '{key}' has no default. Give it: algo.{key}=...")
        return replace(self, values=checked)

    def search(self, evaluator: Evaluator) -> None:
        _guarded(self.path, lambda: self._module.search(evaluator, **self.values))

    @property
    def _module(self) -> ModuleType:
        return _load(self.path, self.source)


@dataclass(frozen=True, kw_only=True)
class Function(Algorithm):
    """A `search` function given directly from Python. Its errors keep their tracebacks."""

    function: Callable[[Evaluator], object]

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", "custom")

    @property
    def parameters(self) -> dict[str, Any]:
        return {}

    def search(self, evaluator: Evaluator) -> None:
        self.function(evaluator)


@lru_cache(maxsize=32)
def _load(path: str, source: str) -> ModuleType:
    module = ModuleType(f"eldlab_custom_{abs(hash((path, source)))}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    _guarded(path, lambda: exec(compile(source, path, "exec", dont_inherit=True), vars(module)))
    search = getattr(module, "search", None)
    if not callable(search) or not inspect.signature(search).parameters:
        raise InputError(f"{path} must define search(evaluator, ...); see docs/own-algorithm.md.")
    return module


def _guarded(path: str, action: Callable[[], object]) -> None:
    """Report an error in the user's code by its line in their file."""
    try:
        action()
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        place = f"{path}, line {line}" if line else path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error

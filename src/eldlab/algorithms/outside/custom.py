"""A user's own algorithm: a Python function `search(evaluator, **parameters)`."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from eldlab.algorithms.base import Algorithm
from eldlab.algorithms.outside.base import Outside
from eldlab.algorithms.outside.portable import user_files
from eldlab.algorithms.outside.portable.faults import fault
from eldlab.algorithms.outside.process import described_in, hosting, in_python
from eldlab.errors import InputError
from eldlab.io.formats.text import decode, read_bytes
from eldlab.problems.evaluator import Evaluator


@dataclass(frozen=True, kw_only=True)
class Custom(Outside):
    """The `search` function of a Python file. The source travels with it, to any worker."""

    path: str
    source: str = field(repr=False)

    @classmethod
    def from_file(cls, path: str | Path, **values: Any) -> Self:
        """Load a file, overriding the defaults of its `search` function with `values`."""
        path = Path(path).expanduser()
        return cls(path=str(path), source=decode(path, read_bytes(path))).updated(values)

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def defaults(self) -> dict[str, Any]:
        return self._description["defaults"]

    @property
    def space(self) -> dict[str, Any]:
        return self._description["space"]

    @property
    def source_hash(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()[:16]

    @property
    def identity(self) -> dict[str, str]:
        return {"algo_hash": self.source_hash}

    @property
    def _description(self) -> dict[str, Any]:
        if self.python:
            description = described_in(self.python, self.path, self.source + "\n")
        else:
            description = user_files.describe_file(_load(self.path, self.source))
        if description is None:
            raise InputError(
                f"{self.path} must define search(evaluator, ...); see docs/own-algorithm.md."
            )
        return description

    def search(self, evaluator: Evaluator) -> None:
        if self.python is None:
            module = _load(self.path, self.source)
            with guarded(self.path):
                module.search(evaluator, **self.values)
            return
        request = {"name": self.path, "source": self.source, "values": self.values}
        request |= {"lower": evaluator.lower.tolist(), "upper": evaluator.upper.tolist()}
        with hosting(self.path, len(evaluator.lower), in_python(self.python, request)) as process:
            process.run(evaluator, 0, evaluator.budget, evaluator.seed)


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
    with guarded(path):
        return user_files.load_file(path, source)


@contextmanager
def guarded(path: str) -> Iterator[None]:
    """Report an error in outside code in one line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise InputError(fault(path, error)) from error

"""Load, describe and run a user's Python file, with the neighbours that it imports."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from .seeding import seeded
from .signatures import arguments_after_first, plain_arguments_of

OWN_FOLDER = "eldlab_beside"  # the package that a relative import in the file refers to


class _Neighbours:
    """An import hook. It serves modules from their text, since a worker may lack their files."""

    def __init__(self, neighbours: Sequence[Sequence[str]]) -> None:
        self.files = {name: (path, source) for name, path, source in neighbours}

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in self.files:
            return None
        path, _source = self.files[name]
        loader: Any = self
        return ModuleSpec(name, loader, origin=path, is_package=Path(path).name == "__init__.py")

    def create_module(self, _: ModuleSpec) -> None:
        """Python's usual one will do."""

    def exec_module(self, module: ModuleType) -> None:
        _execute(module, *self.files[module.__name__])


def _execute(module: ModuleType, path: str, source: str) -> None:
    module.__file__ = path
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))


class LoadedFile:
    """Each of `neighbours` is a module's name, its path and its text."""

    def __init__(self, path: str, source: str, neighbours: Sequence[Sequence[str]]) -> None:
        self._neighbours = _Neighbours(neighbours)
        self._imported: dict[str, ModuleType] = {}
        self.module = ModuleType(f"eldlab_custom_{abs(hash((path, source)))}")
        self.module.__package__ = OWN_FOLDER
        sys.modules[self.module.__name__] = self.module  # dataclasses look their module up
        with self.running(seed=0):
            _execute(self.module, path, source)

    @contextmanager
    def running(self, seed: int) -> Iterator[None]:
        """Its neighbours exist only meanwhile, since another file's may have the same names."""
        modules = [self.module, *self._imported.values()]
        variables = [value for module in modules for value in vars(module).values()]
        others = self._take_out_of_python()
        sys.modules.update(self._imported)
        sys.meta_path.insert(0, self._neighbours)
        try:
            with seeded(seed, variables):
                yield
        finally:
            sys.meta_path.remove(self._neighbours)
            self._imported = self._take_out_of_python()
            sys.modules.update(others)

    def _take_out_of_python(self) -> dict[str, ModuleType]:
        names = [name for name in self._neighbours.files if name in sys.modules]
        return {name: sys.modules.pop(name) for name in names}

    def description(self) -> dict[str, Any]:
        """The `defaults` of its `search`, if any, and the arguments of each of its `functions`."""
        homes = {self.module.__name__, *self._neighbours.files}
        functions = {
            name: plain_arguments_of(value)
            for name, value in vars(self.module).items()
            if inspect.isfunction(value) and value.__module__ in homes
        }
        search = getattr(self.module, "search", None)
        has_search = callable(search) and bool(inspect.signature(search).parameters)
        return {
            "defaults": arguments_after_first(search) if has_search else None,
            "functions": functions,
            "space": dict(getattr(self.module, "SPACE", {})),
            "multi_objective": getattr(self.module, "MULTI_OBJECTIVE", False),
        }

    def search(self, evaluator: Any, seed: int, values: Mapping[str, Any]) -> None:
        with self.running(seed):
            self.module.search(evaluator, **values)

"""Load and describe a user's Python file."""

from __future__ import annotations

import inspect
import sys
from types import ModuleType
from typing import Any

from .signatures import arguments_after_first


def load_file(path: str, source: str) -> ModuleType:
    module = ModuleType(f"eldlab_custom_{abs(hash((path, source)))}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


def describe_file(module: ModuleType) -> dict[str, Any] | None:
    search = getattr(module, "search", None)
    if not callable(search) or not inspect.signature(search).parameters:
        return None
    return {"defaults": arguments_after_first(search), "space": dict(getattr(module, "SPACE", {}))}

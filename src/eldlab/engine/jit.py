"""The Numba decorators that all compiled code uses, and its disk cache."""

import hashlib
import inspect
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from eldlab.cache import cache_root

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile a function that allocates arrays."""
    return _cached(function, numba.njit, **_OPTIONS)


def kernel(function: Function) -> Function:
    """Compile a function for the hot path: it cannot allocate, and counts no references."""
    return _cached(function, numba.njit, _nrt=False, **_OPTIONS)


def inlined(function: Function) -> Function:
    """Compile a small kernel that is always merged into its caller."""
    return _cached(function, numba.njit, _nrt=False, forceinline=True, **_OPTIONS)


def c_callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function now, so that other compiled code can call it by address."""
    return _cached(function, lambda **options: numba.cfunc(signature, **options))


def _cached(function: Function, decorator: Callable[..., Any], **options: Any) -> Function:
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    # Numba reads the setting at decoration, so other libraries' caches are left where they are.
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, decorator(cache=folder is not None, **options)(function))
    finally:
        config.CACHE_DIR = previous


@cache
def _cache_folder(package: Path) -> Path | None:
    """A writable folder named after the sources: Numba misses edits to a callee's file."""
    hasher = hashlib.sha256()
    for source in sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")}):
        hasher.update(source.read_bytes())
    folder = cache_root() / f"{package.name}-{hasher.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder

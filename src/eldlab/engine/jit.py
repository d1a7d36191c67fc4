"""The decorators that all compiled code uses, and its disk cache.

Numba takes most of a second to import, so nothing here loads it until compiled code is called.
"""

import hashlib
import inspect
import tempfile
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from eldlab.cache import cache_root

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_decorating = threading.RLock()

compile_listeners: list[Callable[[], None]] = []  # called whenever the cache misses


def compiled(function: Function) -> Function:
    """Compile a function that allocates arrays."""
    return cast(Function, _Deferred(function))


def kernel(function: Function) -> Function:
    """Compile a function for the hot path: it cannot allocate, and counts no references."""
    return cast(Function, _Deferred(function, _nrt=False))


def inlined(function: Function) -> Function:
    """Compile a small kernel that is always merged into its caller."""
    return cast(Function, _Deferred(function, _nrt=False, forceinline=True))


def c_callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function now, so that other compiled code can call it by address."""
    return _decorated(function, lambda **options: _numba().cfunc(signature, **options))


def prepare(function: Any, *arguments: Any) -> None:
    """Compile or load a function for arguments of these types, without calling it."""
    function.dispatcher.compile(tuple(map(_numba().typeof, arguments)))


class _Deferred:
    """Stands for Numba's dispatcher, both to Python callers and to compiled ones."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, _OPTIONS | options
        self._dispatcher: Any = None

    @property
    def dispatcher(self) -> Any:
        with _decorating:
            if self._dispatcher is None:
                self._dispatcher = _decorated(self._function, _numba().njit, **self._options)
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return (self._dispatcher or self.dispatcher)(*arguments)


@cache
def _numba() -> Any:
    import numba
    from numba.core import event

    import eldlab.engine.codegen  # noqa: F401

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            for listener in list(compile_listeners):
                listener()

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())
    return numba


def _decorated(function: Callable[..., Any], decorator: Any, **options: Any) -> Any:
    folder, config = _cache_folder(Path(inspect.getfile(function)).parent), _numba().config
    # Numba reads the setting at decoration, so other libraries' caches are left where they are.
    with _decorating:
        previous, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
        try:
            return decorator(cache=folder is not None, **options)(function)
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

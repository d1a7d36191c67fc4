"""Run outside Python code in this process."""

import os
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from eldlab.algorithms.outside.portable.faults import fault
from eldlab.errors import InputError

# A process has one standard output. Two threads that swap it at once leave it closed.
_silencing = threading.RLock()


@contextmanager
def guarded(name: str, helpers: Iterable[str] = ()) -> Iterator[None]:
    """Report its error in one line. `name` is a file's path or a library's class."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise InputError(fault(name, error, helpers)) from error


@contextmanager
def silenced() -> Iterator[None]:
    """Downloaded code prints a line in every iteration."""
    with (
        _silencing,
        Path(os.devnull).open("w", encoding="utf-8") as nowhere,
        redirect_stdout(nowhere),
        warnings.catch_warnings(action="ignore"),
    ):
        yield

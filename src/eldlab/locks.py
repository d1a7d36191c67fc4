"""File locks between processes, on disks that may not have them."""

import sys
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from eldlab.folders import probe_file


def has_locks(folder: Path) -> bool:
    """Some network disks have none. filelock then fails, or waits for an old lock file to go.

    Raises OSError if the folder cannot be written.
    """
    with probe_file(folder) as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                return False
    return True


def lock_if_possible(path: Path, seconds: float = -1) -> AbstractContextManager[object]:
    """For work that is safe without a lock, unless two commands begin it at the same moment."""
    from filelock import FileLock

    with suppress(OSError):  # the work itself says so, if it must write there
        if has_locks(path.parent):
            return FileLock(path, timeout=seconds)
    return nullcontext()

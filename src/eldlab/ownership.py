"""Marks that tell other commands whether the process behind a run or a study is still alive."""

import socket
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

import psutil

_HEARTBEAT_SECONDS = 300
_SILENT_SECONDS = 12 * _HEARTBEAT_SECONDS
_CLOCK_DRIFT_SECONDS = 5  # between two readings of when one process started


def owner_mark() -> dict[str, str]:
    process = psutil.Process()
    return {
        "eldlab.host": socket.gethostname(),
        "eldlab.process": f"{process.pid} {process.create_time():.0f}",
        "eldlab.heartbeat": f"{time.time():.0f}",
    }


def is_abandoned(mark: Mapping[str, str]) -> bool:
    """Known at once on the same machine, and after an hour of silence on another."""
    if mark["eldlab.host"] != socket.gethostname():
        return time.time() - float(mark["eldlab.heartbeat"]) > _SILENT_SECONDS
    pid, started = map(int, mark["eldlab.process"].split())
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return True
        # A process that started at another time has merely inherited the number.
        return abs(process.create_time() - started) > _CLOCK_DRIFT_SECONDS
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False


def keep_renewing(renew: Callable[[], object]) -> threading.Event:
    """Call `renew` every few minutes, until the event that this returns is set."""
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.wait(_HEARTBEAT_SECONDS):
            with suppress(Exception):  # whoever next needs the store reports its failure
                renew()

    threading.Thread(target=beat, daemon=True).start()
    return stopped

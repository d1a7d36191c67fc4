"""Ending child processes, and saying how one ended."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil


def kill_with_children(process: "subprocess.Popen[bytes]") -> None:
    if process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
    process.kill()
    process.wait()


def kill_group(leader: int) -> None:
    """Kill a process that began its own session, and all that it started, even if it has died."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def ending(status: int) -> str:
    if status < 0:
        return f"crashed ({signal.strsignal(-status)})"
    return f"exited with status {status}"

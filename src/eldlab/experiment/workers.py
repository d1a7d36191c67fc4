"""Processes that run outside algorithms: on all cores, and safe from a crash or a hang."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from eldlab.compiled.jit import warning_listeners
from eldlab.errors import InputError
from eldlab.experiment.front_trial import run_any_trial
from eldlab.experiment.job import Job
from eldlab.experiment.trial import Trial
from eldlab.problems.evaluator import Evaluator
from eldlab.processes import ending, kill_group

_PULSE_SECONDS = 0.1
_ALIVE = "alive"
_GONE = "gone"
# Each trial has a core to itself, so its libraries should not start threads of their own.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NO_WINDOWS = {"MPLBACKEND": "agg"}  # a plot would wait to be closed
# Our path goes by the arguments. As PYTHONPATH, it would also reach the Python of algo.python.
_START = f"""
import sys
sys.path[:] = sys.argv[1:]
del sys.argv[1:]
from {__name__} import serve
serve()
"""

_idle: "queue.SimpleQueue[Worker]" = queue.SimpleQueue()


class Worker:
    """It serves one trial after another, and ends with the process that started it."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | os.environ | _NO_WINDOWS,
            start_new_session=True,
        )
        self._messages = _messages_from(self._process.stdout, lambda: None)
        self._lock = threading.Lock()
        self._stopped = False

    @classmethod
    def hire(cls) -> "Worker":
        """An idle worker that is still alive, or else a new one."""
        with suppress(queue.Empty):
            while True:
                worker = _idle.get_nowait()
                if worker._process.poll() is None:
                    return worker
        return cls()

    def run(self, job: Job, index: int, stall_seconds: float) -> Trial:
        request = pickle.dumps((Path.cwd(), job, index))
        assert self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.write(request)
            self._process.stdin.flush()
        name = job.method.name
        message = self._messages.get()  # without a timeout, since compiling may come first
        try:
            while message == _ALIVE:
                message = self._messages.get(timeout=stall_seconds)
        except queue.Empty:
            self.cancel()
            raise InputError(
                f"{name} evaluated nothing for {stall_seconds:g} s, and was stopped. "
                "If it needs longer, raise executor.stall_seconds."
            ) from None
        if message == _GONE:
            self.cancel()
            raise InputError(f"{name} {ending(self._process.wait())} in trial {index}.")
        if isinstance(message, Exception):
            self.cancel()
            raise message
        return message

    def release(self) -> None:
        if not self._stopped:
            _idle.put(self)

    def cancel(self) -> None:
        with self._lock:
            if not self._stopped:
                self._stopped = True
                kill_group(self._process.pid)
                self._process.wait()


def _messages_from(pipe: IO[bytes] | None, at_end: Callable[[], None]) -> "queue.SimpleQueue[Any]":
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def read() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while pipe:
                messages.put(pickle.load(pipe))
        at_end()
        messages.put(_GONE)

    threading.Thread(target=read, daemon=True).start()
    return messages


def serve() -> None:
    """The worker's side. What an algorithm prints goes to standard error."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    warning_listeners.append(lambda _: None)  # the process that started it has the same cache
    messages = _messages_from(requests, lambda: kill_group(os.getpid()))
    lock = threading.Lock()
    watched: list[Evaluator] = []

    def send(message: Any) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    def watch(evaluator: Evaluator) -> None:
        with lock:
            watched.append(evaluator)
            send(_ALIVE)

    def pulse() -> None:
        seen = None
        while True:
            time.sleep(_PULSE_SECONDS)
            with lock:
                now = [
                    (id(evaluator), evaluator.evaluations, evaluator.signs_of_life)
                    for evaluator in watched
                ]
                if now and now != seen:
                    send(_ALIVE)
            seen = now

    threading.Thread(target=pulse, daemon=True).start()
    while (request := messages.get()) != _GONE:
        folder, job, index = request
        try:
            os.chdir(folder)
            outcome: Trial | Exception = run_any_trial(job, index, watch)
        except Exception as error:
            outcome = error
        sys.stdout.flush()
        with lock:
            watched.clear()
            send(outcome)

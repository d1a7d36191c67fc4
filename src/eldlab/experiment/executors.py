"""Where trials run: on this machine's cores, or on a Dask cluster."""

import logging
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import lru_cache
from itertools import islice
from threading import Lock, get_ident
from typing import Any, Protocol
from uuid import uuid4

from eldlab import __version__
from eldlab.algorithms.outside.base import Outside
from eldlab.errors import ClusterError, InputError
from eldlab.experiment.front_trial import run_any_trial
from eldlab.experiment.job import Job
from eldlab.experiment.trial import Trial
from eldlab.experiment.workers import Worker
from eldlab.parameters import coerce
from eldlab.problems.evaluator import Evaluator

STALL_SECONDS = 120.0
_SCHEDULER_LOST = "The connection to the Dask scheduler was lost."
_QUEUED_PER_WORKER = 16
_POLL_SECONDS = 0.2  # a wait without a timeout cannot be interrupted on Windows
_DASK_POLL_SECONDS = 0.02
_CONNECT_SECONDS = 10
MOST_WORKERS = 4096


Salvage = Callable[[Trial], None] | None


class Executor(Protocol):
    def running(
        self, job: Job, indices: Sequence[int], salvage: Salvage = None
    ) -> AbstractContextManager[Iterator[Trial]]:
        """Start the trials, and give them as they finish. Leaving the block stops the rest.

        `salvage` then gets those that had finished but were not yet taken, and perhaps the
        last one taken.
        """

    def close(self) -> None: ...


def _worker_count(workers: int | None) -> int:
    if workers is not None:
        return coerce("workers", workers, int | None, 1, MOST_WORKERS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Batch:
    """Trials that can all be stopped from another thread, even those about to start."""

    def __init__(self) -> None:
        self._live: dict[int, Evaluator | Worker] = {}
        self._stopped = False
        self._lock = Lock()

    def run(self, job: Job, index: int, stall_seconds: float) -> Trial:
        worker = Worker.hire() if isinstance(job.method, Outside) else None
        try:
            if worker is None:
                return run_any_trial(job, index, self._watch)
            self._watch(worker)
            trial = worker.run(job, index, stall_seconds)
        finally:
            with self._lock:
                self._live.pop(get_ident(), None)
        worker.release()
        return trial

    def _watch(self, running: Evaluator | Worker) -> None:
        with self._lock:
            self._live[get_ident()] = running
            if self._stopped:
                running.cancel()

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for running in self._live.values():
                running.cancel()


class Threads:
    """Compiled trials release the GIL, so threads use every core. Others get a process each."""

    def __init__(self, workers: int | None = None, stall_seconds: float = STALL_SECONDS) -> None:
        self.workers = _worker_count(workers)
        self._stall_seconds = stall_seconds

    @contextmanager
    def running(
        self, job: Job, indices: Sequence[int], salvage: Salvage = None
    ) -> Iterator[Iterator[Trial]]:
        batch = _Batch()
        waiting = iter(indices)
        pool = ThreadPoolExecutor(self.workers)

        untaken: set[Future[Trial]] = set()

        def submit(count: int) -> None:
            untaken.update(
                pool.submit(batch.run, job, k, self._stall_seconds) for k in islice(waiting, count)
            )

        def finishing() -> Iterator[Trial]:
            while untaken:
                done = wait(untaken, _POLL_SECONDS, FIRST_COMPLETED).done
                submit(len(done))
                for future in done:
                    yield future.result()
                    untaken.remove(future)

        try:
            submit(_QUEUED_PER_WORKER * self.workers)
            yield finishing()
        finally:
            # Listed first, since a trial that is stopped also returns.
            whole = [future for future in untaken if future.done() and not future.exception()]
            pool.shutdown(wait=False, cancel_futures=True)
            batch.stop()
            if salvage:
                for future in whole:
                    salvage(future.result())

    def close(self) -> None:
        pass


class Dask:
    """Each task carries its system and algorithm, so workers need no shared disk."""

    def __init__(
        self,
        address: str | None,
        workers: int | None,
        patience: float,
        stall_seconds: float = STALL_SECONDS,
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('executor=dask needs the extra: pip install ".[dask]"') from None
        self._patience = patience
        self._stall_seconds = stall_seconds
        self._stack = ExitStack()
        cluster = address or self._stack.enter_context(
            distributed.LocalCluster(
                n_workers=_worker_count(workers),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                # Even without a dashboard the scheduler serves HTTP, by default on every interface.
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            self._client = distributed.Client(
                cluster, timeout=min(patience, _CONNECT_SECONDS), set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise ClusterError(f"Cannot reach the Dask scheduler at {address}: {error}") from None
        self._stack.callback(self._close_client)
        if not address:  # Ctrl-C reaches local workers too, and each would print a traceback
            self._client.run(_ignore_ctrl_c)

    @contextmanager
    def running(
        self, job: Job, indices: Sequence[int], salvage: Salvage = None
    ) -> Iterator[Iterator[Trial]]:
        batch = uuid4().hex
        waiting = iter(indices)
        untaken: set[Any] = set()

        def top_up(threads: int) -> None:
            """A scheduler that is given thousands of trials at once is slow to stop."""
            room = _QUEUED_PER_WORKER * max(threads, 1) - len(untaken)
            untaken.update(
                self._client.submit(
                    _run_on_worker, batch, job, k, self._stall_seconds, __version__, pure=False
                )
                for k in islice(waiting, max(room, 0))
            )

        try:
            top_up(threads=1)
            yield self._finishing(untaken, top_up)
        finally:
            if untaken and self._client.status == "running":
                with suppress(OSError):  # the scheduler may be gone
                    self._abandon(batch, untaken, salvage)

    def _abandon(self, batch: str, untaken: set[Any], salvage: Salvage) -> None:
        whole = [future for future in untaken if future.status == "finished"]
        # Without workers the results are gone too, and asking for them would wait for ever.
        if salvage and whole and self._client.nthreads():
            for trial in self._client.gather(whole, errors="skip"):
                salvage(trial)
        self._client.cancel(list(untaken))
        self._client.run(_stop_on_worker, batch, on_error="ignore")  # Dask cannot end a task

    def _finishing(self, untaken: set[Any], top_up: Callable[[int], None]) -> Iterator[Trial]:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        last_seen_working = time.monotonic()
        try:
            while untaken:
                done = [future for future in untaken if future.done()]
                for future in done:
                    yield future.result()
                    untaken.remove(future)
                if self._client.status != "running":
                    raise ClusterError(_SCHEDULER_LOST)
                threads = sum(self._client.nthreads().values())
                if done or threads:
                    last_seen_working = time.monotonic()
                elif time.monotonic() - last_seen_working > self._patience:
                    # Dask would wait for ever.
                    raise ClusterError(
                        f"The Dask cluster has had no workers for {self._patience:g} s. "
                        "Start some, or allow longer with executor.patience."
                    )
                top_up(threads)
                time.sleep(0 if done else _DASK_POLL_SECONDS)
        except KilledWorker as error:
            raise ClusterError(f"A trial killed every Dask worker that ran it: {error}") from None
        except (FutureCancelledError, OSError):
            raise ClusterError(_SCHEDULER_LOST) from None

    def close(self) -> None:
        self._stack.close()

    def _close_client(self) -> None:
        """A client that lost its scheduler closes itself, and a second closing can then fail.

        That failure must not hide the `ClusterError`, or cost a finished run its results.
        """
        with suppress(OSError, RuntimeError):
            self._client.close()


@lru_cache(maxsize=1024)
def _batch_on_worker(name: str) -> _Batch:
    return _Batch()


def _stop_on_worker(batch: str) -> None:
    _batch_on_worker(batch).stop()


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run_on_worker(
    batch: str, job: Job, index: int, stall_seconds: float, driver_version: str
) -> Trial:
    if driver_version != __version__:
        raise ClusterError(f"A worker has eldlab {__version__}, and this machine {driver_version}.")
    return _batch_on_worker(batch).run(job, index, stall_seconds)

"""What a pipeline works with: the terminal, the executor, and tracked runs."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, replace
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from eldlab.app.config import Config, Tracking
from eldlab.app.record import Record, copy_files, file_name, rescue_folder, writable_folder
from eldlab.engine.jit import compile_listeners
from eldlab.experiment.executors import Executor
from eldlab.experiment.job import Job
from eldlab.experiment.result import Result, stored_trials
from eldlab.experiment.solve import reference_for, running_trials, trial_count
from eldlab.experiment.trial import Trial
from eldlab.report.document import write_text
from eldlab.report.solve import write_plots, write_tables
from eldlab.report.terminal import Terminal
from eldlab.tracking.location import Location, redact
from eldlab.tracking.tracker import Tracker, versions

_LEAST_TRIALS_TO_SCREEN = 3
_COMPILING = "Compiling. This takes up to a minute the first time, and is then cached."


class Solved(NamedTuple):
    result: Result
    run_id: str | None

    def to_dict(self) -> dict[str, Any]:
        return self.result.to_dict() | {"run_id": self.run_id}


class Session:
    """One command. Runs nest: a `record` or `solve` inside a `record` is its child."""

    def __init__(self, config: Config, terminal: Terminal) -> None:
        tracking = Tracking.from_mapping(config.tracking, "tracking.")
        self.terminal = terminal
        self.tracker = Tracker(
            Location.find(tracking.folder), tracking.experiment, tracking.enabled, terminal.warn
        )
        self.last: Record | None = None
        self._config, self._open, self._saved = config, list[Record](), 0
        self._out = writable_folder(config.out) if config.out else None
        self._resources = ExitStack()
        notice = cache(lambda: terminal.warn(_COMPILING))  # said once
        compile_listeners.append(notice)
        self._resources.callback(compile_listeners.remove, notice)

    @cached_property
    def executor(self) -> Executor:
        return self._resources.enter_context(closing(self._config.build_executor()))

    def close(self) -> None:
        self._resources.close()

    @contextmanager
    def record(
        self,
        name: str,
        config: Config,
        params: Mapping[str, Any],
        fingerprint: str,
        resumable: bool = False,
    ) -> Iterator[Record]:
        """A tracked run. Whatever is in the record is saved however the block ends."""
        with self._saving(name, config) as record:
            self._track(record, config, params, fingerprint, resumable)
            yield record

    @contextmanager
    def _saving(self, name: str, config: Config) -> Iterator[Record]:
        with TemporaryDirectory() as folder:
            record, status = Record(name, Path(folder)), "FAILED"
            _write_config(record, config)
            self._open.append(record)
            try:
                yield record
                status = "FINISHED"
            except KeyboardInterrupt:
                status = "KILLED"
                raise
            finally:
                self.last = self._open.pop()
                self._save(record, status)

    def _track(
        self,
        record: Record,
        config: Config,
        params: Mapping[str, Any],
        fingerprint: str,
        resumable: bool = False,
    ) -> None:
        """Give the innermost record its MLflow run. The first call takes seconds."""
        attempt = self.tracker.attempt
        if resumable and config.resume and (earlier := attempt(lambda s: s.reopen(fingerprint))):
            record.run_id = earlier
            record.finished = attempt(lambda store: store.finished_children(earlier)) or {}
            self.terminal.say(
                f"Resuming run {earlier}: {len(record.finished)} configurations are done. "
                "(resume=false starts afresh.)"
            )
        else:
            parent = self._open[-2].run_id if len(self._open) > 1 else None
            params = {"pipeline": config.pipeline["name"], **params, **versions()}
            tags = {"eldlab.fingerprint": fingerprint, **versions()}
            record.run_id = run_id = attempt(lambda store: store.start(record.name, tags, parent))
            if run_id:
                attempt(lambda store: store.log_params(run_id, params))
        self.tracker.open_runs = [r.run_id for r in self._open if r.run_id]

    def solve(
        self,
        config: Config,
        job: Job,
        name: str | None = None,
        *,
        plots: bool = False,
        screen: Callable[[Result], bool] | None = None,
        show: Callable[[Result], None] | None = None,
    ) -> Solved:
        """Run and track one configuration, or recall it if its parent is being resumed.

        `screen` sees the first quarter of the trials, and may end the run by returning False.
        `show` sees the result before it is saved.
        """
        name = name or f"{job.method.name} {job.system.name}"
        reference, executor, count = reference_for(job), self.executor, trial_count(job)
        if recalled := self._recall(job):
            return Solved(Result(job, recalled[0], reference), recalled[1])
        early = min(count, max(_LEAST_TRIALS_TO_SCREEN, count // 4)) if screen else count
        params = job.description() | {f"case.{key}": value for key, value in config.case.items()}
        trials: dict[int, Trial] = {}
        running = ExitStack()

        def keep(trial: Trial) -> None:
            trials[trial.index] = trial

        def so_far() -> Result:
            return Result(job, tuple(trials.values()), reference)

        def start(indices: range) -> Iterable[Trial]:
            return running.enter_context(running_trials(job, indices, executor, keep))

        def finishing(first: Iterable[Trial]) -> Iterator[Trial]:
            yield from first
            if early < count and screen and screen(so_far()):
                yield from start(range(early, count))

        with self._saving(name, config) as record:
            try:
                with running:
                    first = start(range(early))  # these run while MLflow loads
                    self._track(record, config, params, job.fingerprint)
                    with self.terminal.progress(name, count) as advance:
                        for trial in finishing(first):
                            keep(trial)
                            advance()
            finally:  # an interrupted run keeps its finished trials
                result = so_far()
                record.write_result(result.to_dict() | {"case": config.case})
                record.log_result(result)
                write_tables(record.folder, result)
            if show:
                show(result)
            if plots:
                write_plots(record.folder, result)
        return Solved(result, record.run_id)

    def _recall(self, job: Job) -> tuple[tuple[Trial, ...], str] | None:
        run_id = self._open[-1].finished.get(job.fingerprint) if self._open else None
        text = run_id and self.tracker.attempt(lambda store: store.read(run_id, "result.json"))
        trials = stored_trials(job, json.loads(text)) if text else ()
        return (trials, run_id) if run_id and len(trials) == trial_count(job) else None

    def _save(self, record: Record, status: str) -> None:
        """Into `out` first, then the store; and into a folder of its own if both fall through."""
        self._saved += 1
        place = (
            Path("runs", f"{self._saved:03d}_{file_name(record.name)}") if self._open else Path()
        )
        copied, tracked = self._copy(record, place), None
        try:
            if run_id := record.run_id:
                tracked = self.tracker.attempt(
                    lambda s: s.finish(run_id, status, record.metrics, record.folder)
                )
        finally:
            wanted = self.tracker.enabled or self._config.out
            if record.content and wanted and not (tracked or copied):
                self._out = rescue_folder()
                copied = self._copy(record, place)
                if self._open:
                    self.terminal.warn(f"Results are being saved in {self._out}.")
        if not self._open:
            self._say_where(record, status, bool(tracked), copied)

    def _copy(self, record: Record, place: Path) -> bool:
        try:
            if self._out:
                copy_files(record.folder, self._out / place)
        except OSError as error:
            self.terminal.warn(f"Cannot write to {self._out}: {error.strerror}.")
            self._out = None
        return self._out is not None

    def _say_where(self, record: Record, status: str, tracked: bool, copied: bool) -> None:
        if status != "FINISHED" and record.content and (tracked or copied):
            self.terminal.say(
                f"Stopped early; {len(record.content.get('trials', []))} finished trials are saved."
            )
        if tracked:
            self.terminal.say(
                f"MLflow run {record.run_id} ({status.lower()}); browse with pipeline=ui.", "dim"
            )
        location = self.tracker.location
        if copied or (tracked and not location.is_server):
            stored = next(location.artifacts.glob(f"{record.run_id}/artifacts"), None)
            if folder := self._out if copied else stored:
                self.terminal.say(f"Files: {folder}", "dim")


def _write_config(record: Record, config: Config) -> None:
    """What `pipeline=repeat` needs. Where and how it ran is left out, credentials with it."""
    portable = replace(config, executor={}, tracking={}, workers=None, out=None, storage=None)
    write_text(record.folder / "config.json", redact(json.dumps(asdict(portable), indent=1)) + "\n")

"""Search an algorithm's parameters, then measure the gain on fresh seeds."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from filelock import FileLock, Timeout
from omegaconf import OmegaConf

from eldlab.app.config import Config
from eldlab.app.record import writable_folder
from eldlab.app.session import Session, Solved
from eldlab.errors import InputError
from eldlab.experiment.job import Job
from eldlab.experiment.solve import reference_for
from eldlab.experiment.tuning import TUNING_SEED_OFFSET, Screen, Search, Study, study_name
from eldlab.report.document import write_report, write_text
from eldlab.report.solve import introduction
from eldlab.tracking.location import redact, sqlite_uri


def run(config: Config, session: Session) -> int:
    tuning = config.for_solve(seed=config.seed + TUNING_SEED_OFFSET)
    job = tuning.job()
    search = Search.from_mapping(config.search, "search.").resolved(job.method)
    session.terminal.show(introduction(job))
    reference_for(job)  # an impossible demand stops here, before a study exists

    from eldlab.report import tune as report

    params = job.description() | {"search": search.name, "space": search.space}
    with (
        _opened(job, search, config, session) as study,
        session.record(
            f"tune {job.method.name} {job.system.name} {search.name}",
            config,
            params,
            study.name,
            resumable=True,
        ) as record,
    ):
        size = len(search.grid()) if search.sampler == "grid" else config.n_points
        with session.terminal.progress("points", size, len(study.finished)) as advance:

            def run_point(values: dict[str, Any], screen: Screen | None) -> Solved:
                child = replace(tuning, algo=config.algo | values)
                point = replace(job, method=job.method.updated(values))
                solved = session.solve(child, point, _label(values), screen=screen)
                advance()
                return solved

            study.extend(size, run_point)

        best = study.best_params()
        contenders = {
            "defaults": config.for_solve(),
            "tuned": config.for_solve(algo=config.algo | best),
        }
        fresh = {
            name: session.solve(c, c.job(), f"{name}, fresh seeds")
            for name, c in contenders.items()
        }
        results, importances = (
            {name: run.result for name, run in fresh.items()},
            study.importances(),
        )
        outcome = report.gain(results["defaults"], results["tuned"])
        record.write_result(
            {
                "study": study.name,
                "best_params": best,
                "points": study.points(),
                "importances": importances,
                "validation": outcome | {name: run.to_dict() for name, run in fresh.items()},
            }
        )
        record.log(gain=outcome["gain"], **results["tuned"].summary)
        write_text(record.folder / "best.yaml", OmegaConf.to_yaml(contenders["tuned"].algo))
        blocks = list(report.blocks(study, results, importances))
        session.terminal.show([*blocks, "Or run them from the saved file: algo=path/to/best.yaml"])
        write_report(
            record.folder,
            f"Tuning {job.method.name} on {job.system.name}",
            [*job.system.notes, *blocks],
        )
    return 0 if results["tuned"].best else 2


def _label(values: dict[str, Any]) -> str:
    return " ".join(
        f"{k}={v:.4g}" if isinstance(v, float) else f"{k}={v}" for k, v in values.items()
    )


@contextmanager
def _opened(job: Job, search: Search, config: Config, session: Session) -> Iterator[Study]:
    """The study, locked so that a second command cannot take its running point for abandoned."""
    name = study_name(job, search) + ("" if config.resume else f"-{time.time_ns()}")
    try:
        folder = writable_folder(str(session.tracker.location.folder))
    except InputError as error:
        if not config.storage:
            session.terminal.warn(f"{error} The study is kept in memory, and cannot be resumed.")
        yield Study(name, job, search, config.storage)
        return
    storage = config.storage or sqlite_uri(folder / "optuna.db")
    try:
        lock = FileLock(folder / f"study-{name.rpartition('-')[2]}.lock").acquire(timeout=0)
    except Timeout:
        raise InputError(
            "Another command is running this very study. Let it finish first."
        ) from None
    with lock:
        with FileLock(folder / "optuna.lock"):  # two creators of one database would collide
            study = Study(name, job, search, storage)
        session.terminal.say(
            f"Study {name} in {redact(storage)}: {len(study.finished)} points so far."
        )
        yield study

"""Search an algorithm's parameters, then measure the gain on fresh seeds."""

import time
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from typing import Any

from filelock import FileLock
from omegaconf import OmegaConf

from eldlab.app.archive import writable_folder
from eldlab.app.config import Config
from eldlab.app.record import Run
from eldlab.app.session import Session, Solved
from eldlab.errors import InputError
from eldlab.experiment.solve import Screen, trials_of
from eldlab.experiment.stored_study import StoredStudy
from eldlab.experiment.tuning import TUNING_SEED_OFFSET, Search, Study, study_name
from eldlab.report.document import write_report, write_text
from eldlab.report.solve import introduction
from eldlab.tracking.location import redact, sqlite_uri


def run(config: Config, session: Session) -> int:
    tuning = config.for_solve(seed=config.seed + TUNING_SEED_OFFSET)
    job = tuning.job()
    search = Search.from_mapping(config.search, "search.").resolved(job.method)
    session.terminal.show(introduction(job))
    trials_of(job)  # an impossible demand stops here, before a study exists

    from eldlab.report import tune as report

    params = job.description() | {"search": search.name, "space": search.space}
    name = study_name(job, search) + ("" if config.resume else f"-{time.time_ns()}")
    about = f"Tuning {', '.join(search.space)}. The figures are the winner's, on fresh seeds."
    title = f"tune {job.method.name} {job.system.name} {search.name}"
    parent = Run(title, about, params, name, [job.system])
    with (
        closing(_stored(name, config, session)) as stored,
        session.archive.record(parent, config, resumable=True) as record,
    ):
        study = Study(job, search, stored)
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
            label: session.solve(c, c.job(), f"{label}, fresh seeds")
            for label, c in contenders.items()
        }
        results, importances = (
            {label: run.result for label, run in fresh.items()},
            study.importances(),
        )
        outcome = report.gain(results["defaults"], results["tuned"])
        record.set_result(
            {
                "study": name,
                "best_params": best,
                "points": study.points(),
                "importances": importances,
                "validation": outcome | {label: run.to_dict() for label, run in fresh.items()},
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


def _stored(name: str, config: Config, session: Session) -> StoredStudy:
    storage, say, warn = config.storage, session.terminal.say, session.terminal.warn
    creating: AbstractContextManager[object] = nullcontext()
    try:
        if storage is None:
            folder = writable_folder(str(session.archive.tracker.location.folder))
            storage = sqlite_uri(folder / "optuna.db")
            creating = FileLock(folder / "optuna.lock")  # two creators would collide
    except InputError as error:
        warn(f"{error} The study is kept in memory, and cannot be resumed.")
    with creating:
        stored = StoredStudy(name, storage, lambda text: warn(redact(text)))
    say(f"Study {name} in {redact(storage or 'memory')}: {len(stored.earlier)} points so far.")
    return stored

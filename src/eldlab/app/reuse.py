"""Find the configurations of a comparison that an earlier one has run already."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import eldlab
from eldlab.algorithms.outside.base import Outside
from eldlab.app.archive import Archive
from eldlab.errors import InputError
from eldlab.experiment.job import Job, fingerprint
from eldlab.experiment.result import Result
from eldlab.experiment.solve import trials_of
from eldlab.tracking.tracker import versions

KEY_FIELD = "reuse_key"  # in a configuration's result.json
KEY_TAG = "eldlab.reuse_key"
_PACKAGES_THAT_DECIDE_A_TRIAL = (
    "algorithms", "compiled", "engine", "experiment", "model", "power_flow", "problems",
)  # fmt: skip


class EarlierRun(NamedTuple):
    result: Result
    files: dict[str, bytes]  # by their names


def reuse_key(job: Job) -> str:
    """It is the same only for the same data, settings, algorithm's code, eldlab and libraries."""
    environment = job.method.python if isinstance(job.method, Outside) else None
    return fingerprint(job.fingerprint, environment, _source_hash(), versions())


def earlier_runs(archive: Archive, jobs: Iterable[Job]) -> dict[str, EarlierRun]:
    """By their jobs' fingerprints. They come from the store, or without one from `out`.

    The exact solver is not among them: it is run in any case, to give the bound.
    """
    searches = {job.fingerprint: job for job in jobs if len(job.method.checkpoints(job.budget))}
    in_out = {} if archive.tracker.enabled else archive.files_in_out(searches)
    found = {}
    for job_fingerprint, job in searches.items():
        files = in_out.get(job_fingerprint) or _files_in_store(archive, reuse_key(job))
        result = _rebuilt(job, files)
        if result:
            found[job_fingerprint] = EarlierRun(result, files)
    return found


def _files_in_store(archive: Archive, key: str) -> dict[str, bytes]:
    return archive.tracker.attempt(lambda store: store.files_of_latest(KEY_TAG, key)) or {}


def _rebuilt(job: Job, files: dict[str, bytes]) -> Result | None:
    """None unless the files hold all of this very job. Its dispatches are checked again."""
    try:
        stored = json.loads(files["result.json"])
        if stored[KEY_FIELD] != reuse_key(job):
            return None
        result = trials_of(job).stored_in(stored)
    except (InputError, LookupError, TypeError, ValueError):
        return None
    return result if len(result.trials) == job.settings.trials else None


@cache
def _source_hash() -> str:
    """The version does not change when somebody edits a checkout."""
    digest = hashlib.sha256()
    for package in _PACKAGES_THAT_DECIDE_A_TRIAL:
        for path in sorted((Path(eldlab.__file__).parent / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()

"""The MLflow client, set up for eldlab's runs."""

import os
import re
import shutil
import socket
import sqlite3
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

import psutil
from filelock import FileLock

from eldlab.cache import cache_root
from eldlab.tracking.location import ENVIRONMENT, Location, redact, sqlite_uri

HEARTBEAT_SECONDS = 300
_SILENT_SECONDS = 12 * HEARTBEAT_SECONDS
_PARAMS_PER_BATCH, _METRICS_PER_BATCH = 100, 1000

Series = Sequence[tuple[int, float]]


class Store:
    """Any method may raise whatever the database or the server does; `Tracker` absorbs that."""

    def __init__(self, location: Location, experiment: str) -> None:
        for name, value in ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        self.location = location
        if location.is_server:
            self._open(experiment)
        else:
            location.artifacts.mkdir(parents=True, exist_ok=True)
            # Two processes that create the database at once would crash one of them.
            with FileLock(location.artifacts.parent / "mlflow.lock", timeout=120):
                if location.database and not location.database.exists():
                    _create_database(location.database, location.artifacts)
                _probe(location.uri)
                self._open(experiment)
                location.follow_move()
        self._close_abandoned_runs()

    def _open(self, name: str) -> None:
        from mlflow import MlflowClient
        from mlflow.exceptions import MlflowException

        self.client = MlflowClient(self.location.uri)
        experiment = self.client.get_experiment_by_name(name)
        if experiment is None:
            root = None if self.location.is_server else self.location.artifacts.as_uri()
            tags = {"mlflow.experimentKind": "custom_model_development"}
            try:
                self.client.create_experiment(
                    name, root, tags | ({"eldlab.artifacts": root} if root else {})
                )
            except MlflowException as error:
                if error.error_code != "RESOURCE_ALREADY_EXISTS":  # another command was quicker
                    raise
            experiment = self.client.get_experiment_by_name(name)
        if experiment.lifecycle_stage == "deleted":
            # Restoring it would bring back the deleted runs, so it only gives up its name.
            self.client.restore_experiment(experiment.experiment_id)
            self.client.rename_experiment(
                experiment.experiment_id, f"{name} (deleted, {experiment.experiment_id})"
            )
            self.client.delete_experiment(experiment.experiment_id)
            self._open(name)
        else:
            self.experiment_id: str = experiment.experiment_id

    def _search(self, condition: str, limit: int = 50_000) -> list[Any]:
        return list(self.client.search_runs([self.experiment_id], condition, max_results=limit))

    def _close_abandoned_runs(self) -> None:
        for run in self._search("attributes.status = 'RUNNING'"):
            if "eldlab.process" in run.data.tags and _is_abandoned(run.data.tags):
                self.client.set_terminated(run.info.run_id, "KILLED")

    def start(self, name: str, tags: Mapping[str, str], parent: str | None) -> str:
        linked = {"mlflow.parentRunId": parent} if parent else {}
        run = self.client.create_run(
            self.experiment_id, tags={**tags, **linked, **_owner()}, run_name=name[:250]
        )
        return run.info.run_id

    def log_params(self, run_id: str, params: Mapping[str, Any]) -> None:
        from mlflow.entities import Param

        pairs = [
            Param(re.sub(r"[^\w.-]", "_", k), redact(str(v))[:6000]) for k, v in params.items()
        ]
        for first in range(0, len(pairs), _PARAMS_PER_BATCH):
            self.client.log_batch(run_id, params=pairs[first : first + _PARAMS_PER_BATCH])

    def reopen(self, fingerprint: str) -> str | None:
        """Take over the latest run with this fingerprint, if it was cut short."""
        for run in self._search(f"tags.`eldlab.fingerprint` = '{fingerprint}'", limit=1):
            if run.info.status in ("KILLED", "FAILED"):
                self.claim(run.info.run_id)
                self.client.update_run(run.info.run_id, "RUNNING")
                return run.info.run_id
        return None

    def claim(self, run_id: str) -> None:
        """Record that this process is at work on the run."""
        for key, value in _owner().items():
            self.client.set_tag(run_id, key, value)

    def finished_children(self, parent: str) -> dict[str, str]:
        """Run ids by fingerprint."""
        runs = self._search(
            f"tags.`mlflow.parentRunId` = '{parent}' AND attributes.status = 'FINISHED'"
        )
        return {run.data.tags.get("eldlab.fingerprint"): run.info.run_id for run in runs}

    def finish(self, run_id: str, status: str, metrics: Mapping[str, Series], folder: Path) -> bool:
        from mlflow.entities import Metric

        self.client.log_artifacts(run_id, str(folder))
        started, now = self.client.get_run(run_id).info.start_time, int(time.time() * 1000)
        points = []
        for key, series in metrics.items():
            # The UI plots against time by default, so the steps are spread over the run.
            last = max((x for x, _ in series), default=0)
            for x, y in series:
                moment = started + (now - started) * (x / last if last else 1)
                points.append(Metric(key, float(y), int(moment), int(x)))
        for first in range(0, len(points), _METRICS_PER_BATCH):
            self.client.log_batch(run_id, metrics=points[first : first + _METRICS_PER_BATCH])
        self.client.set_terminated(run_id, status)
        return True

    def tags(self, run_id: str) -> dict[str, str]:
        return dict(self.client.get_run(run_id).data.tags)

    def read(self, run_id: str, artifact: str) -> str | None:
        """The text of one artifact, or None if the run does not have it."""
        if artifact not in (entry.path for entry in self.client.list_artifacts(run_id)):
            return None
        with tempfile.TemporaryDirectory() as folder:
            return Path(self.client.download_artifacts(run_id, artifact, folder)).read_text("utf-8")


def _create_database(path: Path, artifacts: Path) -> None:
    """Copy an empty database, made once per MLflow version: its migrations take seconds.

    The copy appears whole or not at all, so a kill cannot leave a half-migrated store.
    """
    from mlflow import __version__
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    template, draft = cache_root() / f"mlflow-{__version__}.db", path.with_suffix(f".{uuid4().hex}")
    try:
        try:
            shutil.copyfile(template, draft)
        except OSError:
            SqlAlchemyStore(sqlite_uri(draft), artifacts.as_uri()).engine.dispose()
            with suppress(OSError):
                template.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(draft, template.with_suffix(draft.suffix)).replace(template)
        with closing(sqlite3.connect(draft)) as database, database:
            database.execute(
                "UPDATE experiments SET artifact_location = ?", [f"{artifacts.as_uri()}/0"]
            )
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _probe(uri: str) -> None:
    """Fail at once on a database that is out of reach, where MLflow would retry for minutes."""
    if "://" not in uri or uri.startswith("file:"):
        raise ValueError("MLflow needs a database or server URI, such as sqlite:///mlflow.db")
    from sqlalchemy import create_engine, inspect

    engine = create_engine(uri)
    try:
        inspect(engine).get_table_names()
    finally:
        engine.dispose()


def _owner() -> dict[str, str]:
    process = psutil.Process()
    return {
        "eldlab.host": socket.gethostname(),
        "eldlab.process": f"{process.pid} {process.create_time():.0f}",
        "eldlab.heartbeat": f"{time.time():.0f}",
    }


def _is_abandoned(tags: Mapping[str, str]) -> bool:
    if tags["eldlab.host"] != socket.gethostname():
        return time.time() - float(tags["eldlab.heartbeat"]) > _SILENT_SECONDS
    pid, born = map(int, tags["eldlab.process"].split())
    try:
        process = psutil.Process(pid)
        return process.status() == psutil.STATUS_ZOMBIE or abs(process.create_time() - born) > 5
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False

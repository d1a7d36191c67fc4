"""Create, probe and migrate the database behind MLflow."""

import shlex
import shutil
import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from eldlab.cache import cache_root
from eldlab.errors import InputError
from eldlab.tracking.location import StoreLocation, sqlite_uri


def prepare(location: StoreLocation) -> Path | None:
    """Make the database fit the installed MLflow. Returns the backup, if it was migrated."""
    if location.database and not location.database.exists():
        _create(location.database, location.artifacts)
    if not _is_outdated(location.uri):
        return None
    if location.database != location.folder / "mlflow.db":
        command = shlex.join([sys.executable, "-m", "mlflow", "db", "upgrade"])
        raise InputError(
            "its schema is older than the installed MLflow. Back it up, then run:\n"
            f'  {command} "$MLFLOW_TRACKING_URI"'
        )
    return _migrate(location.database)


def _is_outdated(uri: str) -> bool:
    """This fails at once on a database that is out of reach, where MLflow retries for minutes."""
    from mlflow.store.db import utils
    from sqlalchemy import create_engine

    engine = create_engine(uri)
    try:
        revision = utils._get_schema_version(engine)
    finally:
        engine.dispose()
    if revision is None or revision == utils._get_latest_schema_revision():
        return False
    if not any(Path(utils.__file__).parents[1].glob(f"db_migrations/versions/{revision}*")):
        raise InputError("a newer MLflow wrote it. Run: pip install --upgrade mlflow")
    return True


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """Migrations are not atomic, so they run on a draft that a kill can leave behind unharmed."""
    draft = path.with_suffix(f".{uuid4().hex}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _create(path: Path, artifacts: Path) -> None:
    """Copy an empty database, made once per MLflow version: its migrations take seconds."""
    from mlflow import __version__
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    template = cache_root() / f"mlflow-{__version__}.db"
    with _draft_of(path) as draft:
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


def _migrate(path: Path) -> Path:
    from mlflow.store.db import utils
    from sqlalchemy import create_engine

    backup = path.with_name(f"mlflow-backup-{time.strftime('%Y%m%d-%H%M%S')}.db")
    with _draft_of(backup) as copy, _draft_of(path) as draft:
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)
        shutil.copyfile(copy, draft)
        engine = create_engine(sqlite_uri(draft))
        try:
            utils._upgrade_db(engine)
        finally:
            engine.dispose()
        shutil.copyfile(copy, backup)  # it must exist before the original is replaced
    return backup

"""Where runs are stored, and how to speak of that place without its credentials."""

import os
import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

_USER_INFO = re.compile(r"(?<=://)[^\s/@:]*:[^\s]*@|(?<=://)[^\s/@]+@")  # name:password@ or token@
_DATABASE_SCHEME = re.compile(r"(sqlite|postgresql|mysql|mssql)[+:]")  # mysql+pymysql://...
_SECRET_QUERY = re.compile(  # ?password=... or &api_key=...
    r"([?&;][\w.-]*(?:pass|pwd|token|secret|key|sig|auth)[\w.-]*=)[^&;\s'\"]+", re.I
)

# Set before MLflow is imported. A user's own values win.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "CRITICAL",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "8",
}


def redact(text: str) -> str:
    """The text with the credentials in any URL masked."""
    return _SECRET_QUERY.sub(r"\1***", _USER_INFO.sub("***@", text))


def sqlite_uri(path: Path) -> str:
    return "sqlite:///" + re.sub("[%?]", lambda match: quote(match[0]), path.as_posix())


@dataclass(frozen=True)
class StoreLocation:
    """`folder` holds the default database, the artifacts, the studies and the locks."""

    folder: Path
    uri: str

    @classmethod
    def find(cls, folder: str) -> "StoreLocation":
        path = Path(folder).expanduser().absolute()
        return cls(path, os.environ.get("MLFLOW_TRACKING_URI") or sqlite_uri(path / "mlflow.db"))

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://", "databricks"))

    @property
    def is_database(self) -> bool:
        """Any other kind of URI is for MLflow or one of its plug-ins to make sense of."""
        return bool(_DATABASE_SCHEME.match(self.uri))

    @property
    def database(self) -> Path | None:
        """The SQLite file, if the store is one."""
        if not (self.is_database and self.uri.startswith("sqlite")):
            return None
        from sqlalchemy import make_url

        return Path(make_url(self.uri).database or "").absolute()

    @property
    def artifacts(self) -> Path:
        return (self.database.parent if self.database else self.folder) / "artifacts"

    def follow_move(self) -> None:
        """Point artifacts here if the folder was moved or copied: MLflow stores absolute paths."""
        if not self.database:
            return
        here = self.artifacts.as_uri()
        with closing(sqlite3.connect(self.database, timeout=30)) as database, database:
            tagged = "SELECT DISTINCT value FROM experiment_tags WHERE key = 'eldlab.artifacts'"
            for (old,) in database.execute(f"{tagged} AND value != ?", [here]).fetchall():
                for table, column in (
                    ("experiments", "artifact_location"),
                    ("runs", "artifact_uri"),
                    ("experiment_tags", "value"),
                ):
                    database.execute(
                        f"UPDATE {table} "
                        f"SET {column} = :here || substr({column}, length(:old) + 1) "
                        f"WHERE substr({column} || '/', 1, length(:old) + 1) = :old || '/'",
                        {"here": here, "old": old},
                    )

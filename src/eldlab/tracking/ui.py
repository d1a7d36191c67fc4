"""Start the MLflow UI on loopback."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile

import psutil

from eldlab.errors import InputError
from eldlab.tracking.location import ENVIRONMENT, Location, redact

HOST = "127.0.0.1"


def runs_page(root: str, experiment_id: str) -> str:
    """Without the query, MLflow opens on an empty GenAI page."""
    page = f"#/experiments/{experiment_id}/runs?workflowType=machine_learning"
    return f"{redact(root).rstrip('/')}/{page}"


@contextmanager
def serving(location: Location, port: int) -> Iterator["subprocess.Popen[bytes]"]:
    """Yield the server once it answers, and end all its processes afterwards."""
    if _answers(port):
        raise InputError(f"Port {port} is in use. Choose another, as in port={port + 1}.")
    # The URI goes by the environment, since a command line would show its password to others.
    environment = ENVIRONMENT | os.environ | {"MLFLOW_BACKEND_STORE_URI": location.uri}
    command = [sys.executable, "-m", "mlflow", "ui", "--host", HOST, "--port", str(port)]
    command += ["--workers", "1", "--no-serve-artifacts"]
    command += ["--default-artifact-root", location.artifacts.as_uri()]
    with TemporaryFile() as log:
        server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            while not _answers(port):
                if server.poll() is not None:
                    log.seek(0)
                    last = log.read().decode(errors="replace").strip().splitlines()[-3:]
                    raise InputError(redact("\n".join(["The MLflow UI did not start:", *last])))
                time.sleep(0.2)
            yield server
        finally:
            with suppress(psutil.NoSuchProcess):
                for process in psutil.Process(server.pid).children(recursive=True):
                    with suppress(psutil.NoSuchProcess):
                        process.terminate()
            server.terminate()
            server.wait()


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0

import gc
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from hypothesis import settings

from eldlab.app import cli
from eldlab.report.document import Plot
from eldlab.tracking.location import ENVIRONMENT
from support import Outcome, save_blank

os.environ.update(ENVIRONMENT)
os.environ.pop("MLFLOW_TRACKING_URI", None)
# The tests start many processes, two at a time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.set_threshold(100_000)  # compiling and drawing make many objects, and collecting them is slow
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_logging_restored():
    """A multirun points the root logger at this test's captured output, which is then closed."""
    root = logging.getLogger()
    handlers = root.handlers[:]
    level = root.level
    yield
    root.handlers[:] = handlers
    root.setLevel(level)


@pytest.fixture
def command(capsys, monkeypatch):
    """Run a command line in this process. Tracking and drawing are slow, so they are optional."""

    def run(line, *more, tracked=False, drawn=False):
        stored = Path("out/result.json")
        stored.unlink(missing_ok=True)
        with monkeypatch.context() as patch:
            if not drawn:
                patch.setattr(Plot, "save", save_blank)
            status = cli.run([*line.split(), *more, "out=out", f"tracking.enabled={tracked}"])
        text = "".join(capsys.readouterr())
        return Outcome(status, text, json.loads(stored.read_text()) if stored.exists() else None)

    return run


@pytest.fixture
def spawn():
    """Start `python -m ...` or a script, and kill it when the test ends."""
    started = []

    def start(*arguments, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(
            subprocess.Popen([sys.executable, *map(str, arguments)], **streams | options)
        )
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
        process.wait()


@pytest.fixture
def page():
    """In headless Chromium."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # No name resolves, so that neither the browser nor a page can leave this machine.
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=chromium, args=[offline])
        page = browser.new_page(viewport={"width": 1800, "height": 1200})
        page.set_default_timeout(60_000)
        yield page
        browser.close()


@pytest.fixture
def write():
    def write_file(name, content):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write_file

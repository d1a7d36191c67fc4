"""Serve the MLflow UI on this store."""

from contextlib import suppress

from eldlab.app.config import Config
from eldlab.app.session import Session
from eldlab.tracking.ui import HOST, runs_page, serving


def run(config: Config, session: Session) -> int:
    location = session.archive.tracker.location
    root = location.uri if location.is_server else f"http://{HOST}:{config.port}"
    link = session.archive.tracker.require(lambda store: runs_page(root, store))
    if location.is_server:
        session.terminal.say(f"The tracking server has its own UI: {link}")
        return 0
    session.terminal.say("Starting the MLflow UI ...")
    with suppress(KeyboardInterrupt), serving(location, config.port) as server:
        session.terminal.say(f"Open {link}")
        session.terminal.say("Ctrl-C stops it.")
        server.wait()
    return 0

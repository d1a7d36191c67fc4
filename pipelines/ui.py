"""Serve the MLflow UI on this store."""

from contextlib import suppress

from eldlab.app.config import Config
from eldlab.app.session import Session
from eldlab.tracking.ui import HOST, runs_page, serving


def run(config: Config, session: Session) -> int:
    location = session.tracker.location
    experiment = session.tracker.require(lambda store: store.experiment_id)
    if location.is_server:
        session.terminal.say(
            f"The tracking server has its own UI: {runs_page(location.uri, experiment)}"
        )
        return 0
    session.terminal.say("Starting the MLflow UI ...")
    with suppress(KeyboardInterrupt), serving(location, config.port) as server:
        session.terminal.say(f"Open {runs_page(f'http://{HOST}:{config.port}', experiment)}")
        session.terminal.say("Ctrl-C stops it.")
        server.wait()
    return 0

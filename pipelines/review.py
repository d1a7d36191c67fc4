"""Serve the page on which a reviewer checks a table. Nothing is tracked or saved."""

from contextlib import suppress

from eldlab.app.config import Config
from eldlab.app.review.guards import HOST
from eldlab.app.review.server import review_server
from eldlab.app.session import Session


def run(config: Config, session: Session) -> int:
    with suppress(KeyboardInterrupt), review_server(config.port) as server:
        session.terminal.say(f"Open http://{HOST}:{config.port}")
        session.terminal.say("Ctrl-C stops it.")
        server.serve_forever()
    return 0

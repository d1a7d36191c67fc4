"""Run one algorithm on one system."""

from eldlab.app.config import Config
from eldlab.app.record import Record
from eldlab.app.session import Session
from eldlab.experiment.result import Result
from eldlab.report.solve import introduction, summary


def run(config: Config, session: Session) -> int:
    def show(_: Record, result: Result) -> None:
        session.terminal.show(summary(result))

    job = config.job()
    session.terminal.show(introduction(job))
    result = session.solve(config, job, plots=True, conclude=show)
    return 0 if result.best else 2

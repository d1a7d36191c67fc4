"""Rerun papers' experiments, check their printed figures, and say which conclusions hold."""

from dataclasses import asdict
from functools import partial
from typing import Any

from eldlab.app.config import Config
from eldlab.app.dispatcher import KEYS
from eldlab.app.record import Run
from eldlab.app.session import Session
from eldlab.data.published import Values, load_paper, placed
from eldlab.errors import unknown
from eldlab.experiment.job import fingerprint
from eldlab.experiment.result import Result
from eldlab.parameters import coerce
from eldlab.referee import conclusions, reruns
from eldlab.referee.replication import Replication
from eldlab.report import reproduce as report
from eldlab.report.document import write_report


def run(config: Config, session: Session) -> int:
    names = coerce("paper.names", config.paper.get("names"), list)
    papers = [Replication(load_paper(str(name)), config.quick) for name in names]
    entries = [(own, entry) for own in papers for entry in own.paper.entries]
    for own, entry in entries:  # bad input stops before any trial
        with placed(f"{own.paper.name}, {entry.label}"):
            child = _child(config, entry.config)
            for keys in own.configs(entry).values() if entry.is_rerun else ():
                _child(config, keys).job()
            system = child.build_system()
        if not entry.is_rerun:
            own.check(entry, system)

    solved: dict[str, Result] = {}

    def solve(paper: str, keys: Values, name: str) -> Result:
        child = _child(config, keys)
        if (job := child.job()).fingerprint not in solved:
            solved[job.fingerprint] = session.solve(child, job, f"{paper} {name}").result
        return solved[job.fingerprint]

    params = {"papers": names, "quick": config.quick, "seed": config.seed}
    identity = fingerprint(params, [repr(own.paper) for own in papers])
    listed = " ".join(own.paper.name for own in papers)
    about = "; ".join(own.paper.citation for own in papers)
    parent = Run(f"reproduce {listed}" + " (quick)" * config.quick, about, params, identity)
    with session.archive.record(parent, config, resumable=True) as record:
        experiments = [(own, entry) for own, entry in entries if entry.is_rerun]
        with session.terminal.progress("experiments", len(experiments)) as advance:
            for own, entry in experiments:
                own.rerun(entry, partial(solve, own.paper.name))
                advance()
        for own in papers:
            own.conclude(partial(solve, own.paper.name))
        record.set_result(params | _content(papers))
        session.terminal.show([*report.opening(papers), "\nEvery experiment is in report.html."])
        write_report(record.folder, f"Replication: {listed}", list(report.blocks(papers)))
    return 0


def _child(config: Config, keys: Values) -> Config:
    allowed = KEYS["solve"] - {"seed"}
    for key in keys.keys() - allowed:
        raise unknown("config key", key, sorted(allowed))
    return config.for_solve(**keys)


def _content(papers: list[Replication]) -> dict[str, Any]:
    def rows(field: str) -> list[dict[str, Any]]:
        return [{"paper": p.paper.name, **asdict(row)} for p in papers for row in getattr(p, field)]

    experiments = [
        {
            "paper": own.paper.name,
            "table": rerun.entry.table,
            "label": rerun.entry.label,
            "finding": rerun.finding,
            "readings": {name: result.summary for name, result in rerun.results.items()},
        }
        for own in papers
        for rerun in own.reruns
    ]
    return {
        "rule": f"{conclusions.RULE} {reruns.RULE}",
        "conclusions": rows("findings"),
        "experiments": experiments,
        "claims": rows("claims"),
        "other_methods": rows("others"),
        "assumptions": {own.paper.name: own.paper.assumptions for own in papers},
    }

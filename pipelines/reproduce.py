"""Rerun papers' experiments, check their printed figures, and say what holds."""

from dataclasses import asdict, replace

from eldlab.app.config import Config
from eldlab.app.record import Run
from eldlab.app.session import Session
from eldlab.data.published import Entry, load_paper
from eldlab.experiment.job import fingerprint
from eldlab.parameters import coerce
from eldlab.referee.claims import COMPUTED, RULE, judge_others, judge_trials, judge_weighted
from eldlab.report.document import write_report
from eldlab.report.reproduce import Outcome, details, overview

QUICK_TRIALS = 3


def run(config: Config, session: Session) -> int:
    names = coerce("paper.names", config.paper.get("names"), list)
    outcomes = [Outcome(load_paper(name)) for name in names]
    entries = [(outcome, entry) for outcome in outcomes for entry in outcome.paper.entries]

    params = {"papers": names, "quick": config.quick, "seed": config.seed}
    identity = fingerprint(params, [asdict(outcome.paper) for outcome in outcomes])
    title = f"reproduce {' '.join(names)}" + " (quick)" * config.quick
    parent = Run(title, "; ".join(o.paper.citation for o in outcomes), params, identity)
    with session.archive.record(parent, config, resumable=True) as record:
        with session.terminal.progress("experiments", len(entries)) as advance:
            for outcome, entry in entries:
                _judge(entry, outcome, config, session)
                advance()

        claims = [{"paper": o.paper.name, **asdict(claim)} for o in outcomes for claim in o.claims]
        others = [{"paper": o.paper.name, **asdict(other)} for o in outcomes for other in o.others]
        assumptions = {outcome.paper.name: outcome.paper.assumptions for outcome in outcomes}
        record.set_result(
            params
            | {"rule": RULE, "assumptions": assumptions, "claims": claims, "other_methods": others}
        )
        for verdict in {claim["verdict"] for claim in claims}:
            record.log(**{verdict.replace(" ", "_"): sum(c["verdict"] == verdict for c in claims)})
        blocks = list(overview(outcomes, QUICK_TRIALS if config.quick else None))
        session.terminal.show([*blocks, "\nEvery claim is in report.html."])
        blocks += [block for outcome in outcomes for block in details(outcome)]
        write_report(record.folder, f"Reproduction of {', '.join(names)}", blocks)
    return 0


def _judge(entry: Entry, outcome: Outcome, config: Config, session: Session) -> None:
    own = config.for_solve(**entry.config | {"system": {"name": entry.config["system"]}})
    if entry.kind == "others":
        outcome.others.extend(judge_others(entry, own.build_system()))
        return
    if entry.kind in COMPUTED:
        claims = list(COMPUTED[entry.kind](entry, own.build_system()))
    else:
        child = replace(own, trials=min(own.trials, QUICK_TRIALS)) if config.quick else own
        name = f"{outcome.paper.name} {entry.table}: {entry.label}"
        result = session.solve(child, child.job(), name).result
        weighted = entry.kind == "weighted"
        claims = list(
            judge_weighted(entry, result) if weighted else judge_trials(entry, result, own.trials)
        )
    outcome.claims.extend(claims)
    outcome.headlines.extend(claims[:1] if entry.headline else [])

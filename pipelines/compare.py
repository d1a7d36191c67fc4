"""Rank several algorithms on one or several systems, at equal budgets."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from eldlab.algorithms import HEURISTICS
from eldlab.algorithms.outside.library import is_library
from eldlab.app.config import Config, algo_values
from eldlab.app.record import Run
from eldlab.app.session import Session, Solved
from eldlab.errors import InputError
from eldlab.experiment.job import fingerprint


def run(config: Config, session: Session) -> int:
    algos = _labelled("algos", list(HEURISTICS) if config.algos is None else config.algos)
    systems = _labelled("systems", [config.system] if config.systems is None else config.systems)
    plan = {
        (system, algo): config.for_solve(algo=algo_values(entry), **_system_keys(config, chosen))
        for system, chosen in systems.items()
        for algo, entry in algos.items()
    }
    jobs = {key: child.job() for key, child in plan.items()}  # bad input stops before any work

    from eldlab.experiment.statistics import friedman, rank
    from eldlab.report import compare as report
    from eldlab.report.document import write_report

    title = f"Comparison on {', '.join(systems)}"
    params = {
        "algo": ", ".join(algos),
        "system": ", ".join(systems),
        "algos": list(algos),
        "systems": list(systems),
        "trials": config.trials,
        "seed": config.seed,
    }
    identity = fingerprint([job.fingerprint for job in jobs.values()])
    about = f"{title}, of {', '.join(algos)}. On one system, the figures are the winner's."
    problems = [job.system for job in jobs.values()]
    parent = Run(f"compare {' '.join(systems)}", about, params, identity, problems)
    with session.archive.record(parent, config, resumable=True) as record:
        solved: dict[tuple[str, str], Solved] = {}
        with session.terminal.progress("configurations", len(plan)) as advance:
            for key, job in jobs.items():
                solved[key] = session.solve(plan[key], job, f"{key[1]} {key[0]}", plots=True)
                advance()

        rankings = {s: rank({a: solved[s, a].result for a in algos}) for s in systems}
        means, p = friedman(list(rankings.values())) if len(systems) > 1 else (None, None)
        record.set_result(
            {
                "runs": [run.to_dict() | {"label": key[1]} for key, run in solved.items()],
                "rankings": [
                    {"system": s, "mean_ranks": r.mean_ranks, "pairs": list(map(asdict, r.pairs))}
                    for s, r in rankings.items()
                ],
                "friedman": means and {"mean_ranks": means, "p": p},
            }
        )
        if len(systems) == 1:
            (ranking,) = rankings.values()
            record.log(**next(iter(ranking.results.values())).summary)
        session.terminal.show(report.headline(rankings))
        write_report(record.folder, title, list(report.blocks(rankings, config.within)))
    return 0 if any(run.result.best for run in solved.values()) else 2


def _labelled(key: str, entries: list[Any]) -> dict[str, Any]:
    labels = [_label(entry) for entry in entries]
    if not labels:
        raise InputError(f"{key} is empty.")
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(f"{key} has '{label}' {count} times; each entry needs its own name.")
    return dict(zip(labels, entries, strict=True))


def _label(entry: Any) -> str:
    values = dict(entry) if isinstance(entry, dict) else {"name": entry}
    name = values.pop("name", None)
    if name in ("file", "matpower"):
        return Path(str(values.get("units") or values.get("path"))).stem
    values.pop("python", None)
    return " ".join(
        [
            name if is_library(str(name)) else Path(str(name)).stem,
            *(f"{key}={value}" for key, value in values.items()),
        ]
    )


def _system_keys(config: Config, entry: Any) -> dict[str, Any]:
    """An entry of `systems` is a name, or the keys of `system` and perhaps a demand."""
    values = dict(entry) if isinstance(entry, dict) else {"name": entry}
    return {"demand": values.pop("demand", config.demand), "system": values}

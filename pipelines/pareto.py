"""Sweep the weight between two objectives, and keep the points that nothing beats."""

from typing import Any

import numpy as np

from eldlab.app.config import Config
from eldlab.app.record import Run
from eldlab.app.session import Session
from eldlab.experiment.job import fingerprint
from eldlab.experiment.tradeoff import (
    Measures,
    best_compromise,
    non_dominated,
    parse_measures,
    scale_factor,
)
from eldlab.model.objective import MEASURES, Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.report.document import Block, write_report
from eldlab.report.solve import summary
from eldlab.report.table import Column, Table


def run(config: Config, session: Session) -> int:
    system = config.build_system()
    measures = _measures(config.objective, system)
    factor = scale_factor(system, measures, config.scale)
    weights = np.linspace(0, 1, config.steps).round(12).tolist()
    plan = [config.for_solve(objective="+".join(measures), weight=w, scale=factor) for w in weights]
    jobs = [child.job() for child in plan]

    name = f"{jobs[0].method.name} on {system.name} at {system.load_text}"
    formula = f"Each point minimises w x {measures[0]} + (1 - w) x {factor:.6g} x {measures[1]}."
    session.terminal.show([name, *system.notes, formula])
    params = jobs[0].description() | {"objective": "+".join(measures), "scale": factor}
    identity = fingerprint([job.fingerprint for job in jobs])
    parent = Run(f"pareto {system.name}", f"{name}. {formula}", params, identity, [system])
    with session.archive.record(parent, config, resumable=True) as record:
        points = []
        with session.terminal.progress("weights", len(plan)) as advance:
            for weight, child, job in zip(weights, plan, jobs, strict=True):
                result, run_id = session.solve(child, job, f"weight={weight:g}")
                if best := result.best:
                    found = {key: getattr(best, key) for key in (*MEASURES, "dispatch")}
                    found |= {"gap": result.summary["gap_min"], "lower_bound": result.lower_bound}
                    found |= {"gap_to_best": result.summary["gap_to_best_min"]}
                    found |= job.problem.breaches(best.check)
                    points.append({"weight": weight, **found, "run_id": run_id})
                advance()

        front = [points[k] for k in non_dominated([[p[m] for m in measures] for p in points])]
        chosen = best_compromise([[p[m] for m in measures] for p in front]) if front else None
        content = jobs[0].problem.description()
        content |= {"objectives": measures, "scale": factor, "front": front, "points": points}
        record.set_result(content | {"best_compromise": None if chosen is None else front[chosen]})
        if chosen is None:
            session.terminal.show(summary(result))
            return 2
        for measure in measures:
            record.log_series(f"front_{measure}", range(len(front)), [p[measure] for p in front])
        blocks = _report(front, chosen, measures, system, name, len(weights))
        for point in front:
            for breach in (*point.get("overloads", ()), *point.get("voltage_violations", ())):
                blocks.append(f"Warning: at w = {point['weight']:g}, {breach}.")
        session.terminal.show(blocks)
        write_report(record.folder, f"Trade-off: {name}", [*system.notes, formula, *blocks])
    return 0


def _measures(objective: str, system: System) -> Measures:
    """One name is set against cost; `cost` itself against emission, if the system has it."""
    names = parse_measures(objective)
    if names == ["cost"]:
        return "cost", "emission" if system.has_emission else "loss"
    return ("cost", names[0]) if len(names) == 1 else (names[0], names[1])


def _report(
    front: list[dict[str, Any]],
    chosen: int,
    measures: Measures,
    system: System,
    title: str,
    steps: int,
) -> list[Block]:
    from eldlab.report import plots

    labels = [f"{measure} ({Objective.named(measure).unit_on(system)})" for measure in measures]
    values = np.array([[point[measure] for measure in measures] for point in front])
    columns = [
        Column("w", ".3g"),
        *(
            Column(label, Precision.at(size).spec)
            for label, size in zip(labels, values[0], strict=True)
        ),
        Column("bound", ",.8g"),
        Column("gap", ".2g"),
        Column(""),
    ]
    rows = [
        [
            point["weight"],
            *values[k].tolist(),
            point["lower_bound"],
            point["gap"],
            "best compromise" * (k == chosen),
        ]
        for k, point in enumerate(front)
    ]
    note = "The proved bound and the gap are those of the weighted sum."
    return [
        Table(
            "front", f"{len(front)} non-dominated points from {steps} weights", columns, rows, note
        ),
        plots.front(values, [point["weight"] for point in front], chosen, labels, title),
    ]

"""The report of a trade-off between two objectives."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from eldlab.experiment.front import Front, WeightSweep
from eldlab.model.objective import Objective
from eldlab.model.precision import Precision
from eldlab.notes import provisos_in, warning
from eldlab.report.document import Block, Plot, write_report
from eldlab.report.table import Column, Table


def title(sweep: WeightSweep) -> str:
    job = sweep.job
    return f"{job.method.name} on {job.system.name} at {job.system.load_text}"


def formula(sweep: WeightSweep) -> str:
    first, second = sweep.measures
    return f"Each point minimises w x {first} + (1 - w) x {sweep.factor:.6g} x {second}."


def introduction(sweep: WeightSweep) -> list[str]:
    return [*sweep.job.system.notes, formula(sweep)]


def write(folder: Path, front: Front) -> None:
    if front.points:
        table, *warnings = blocks(front)
        parts = [*introduction(front.sweep), table, chart(front), *warnings]
        write_report(folder, f"Trade-off: {title(front.sweep)}", parts)


def blocks(front: Front) -> Iterator[Block]:
    """Its table and its warnings, for a front that has a feasible point."""
    yield _table(front)
    yield from front.warnings
    for point in front.non_dominated:
        for breaches in point.breaches.values():
            for breach in breaches:
                yield warning("breach", f"at w = {point.weight:g}, {breach}.", breach=breach)


def chart(front: Front, axes: Any = None) -> Plot:
    from eldlab.report import plots

    sweep = front.sweep
    points = front.non_dominated
    values = np.array([point.values(sweep.measures) for point in points])
    weights = [point.weight for point in points]
    compromise = next(k for k, point in enumerate(points) if point is front.best_compromise)
    return plots.front(values, weights, compromise, _labels(sweep), title(sweep), axes)


def _labels(sweep: WeightSweep) -> list[str]:
    system = sweep.job.system
    return [f"{name} ({Objective.named(name).unit_on(system)})" for name in sweep.measures]


def _table(front: Front) -> Table:
    measures = front.sweep.measures
    points = front.non_dominated
    columns = [Column("w", ".3g")]
    for label, size in zip(_labels(front.sweep), points[0].values(measures), strict=True):
        columns.append(Column(label, Precision.at(size).spec))
    columns += [Column("bound", ",.8g"), Column("gap", ".2g"), Column("")]
    rows = []
    for point in points:
        remark = "best compromise" if point is front.best_compromise else ""
        figures = [*point.values(measures), point.lower_bound, point.gap]
        rows.append([point.weight, *figures, remark])
    caption = f"{len(points)} non-dominated points from {front.sweep.steps} weights"
    provisos = provisos_in(front.sweep.job.system.notes)
    note = f"The proved bound and the gap are those of the weighted sum{provisos}."
    if "l_index" in measures:
        note += " The L-index has no bound of its own, and counts as 0 in it."
    return Table("front", caption, columns, rows, note)

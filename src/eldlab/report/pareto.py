"""The report of a trade-off between two objectives."""

from collections.abc import Iterator

import numpy as np

from eldlab.experiment.front import Front, WeightSweep
from eldlab.model.objective import Objective
from eldlab.model.precision import Precision
from eldlab.notes import provisos_in, warning
from eldlab.report.document import Block
from eldlab.report.effort import first_warning_of_each_kind
from eldlab.report.table import Column, Table


def title(sweep: WeightSweep) -> str:
    job = sweep.job
    return f"{job.method.name} on {job.system.name} at {job.system.load_text}"


def formula(sweep: WeightSweep) -> str:
    first, second = sweep.measures
    return f"Each point minimises w x {first} + (1 - w) x {sweep.factor:.6g} x {second}."


def blocks(front: Front) -> Iterator[Block]:
    """For a front that has a feasible point."""
    from eldlab.report import plots

    sweep = front.sweep
    points = front.non_dominated
    system = sweep.job.system
    labels = [f"{name} ({Objective.named(name).unit_on(system)})" for name in sweep.measures]
    yield _table(front, labels)

    values = np.array([point.values(sweep.measures) for point in points])
    weights = [point.weight for point in points]
    compromise = next(k for k, point in enumerate(points) if point is front.best_compromise)
    yield plots.front(values, weights, compromise, labels, title(sweep))

    yield from first_warning_of_each_kind([point.run.result for point in points])
    for point in points:
        for breaches in point.breaches.values():
            for breach in breaches:
                yield warning("breach", f"at w = {point.weight:g}, {breach}.", breach=breach)


def _table(front: Front, labels: list[str]) -> Table:
    measures = front.sweep.measures
    points = front.non_dominated
    columns = [Column("w", ".3g")]
    for label, size in zip(labels, points[0].values(measures), strict=True):
        columns.append(Column(label, Precision.at(size).spec))
    columns += [Column("bound", ",.8g"), Column("gap", ".2g"), Column("")]
    rows = []
    for point in points:
        result = point.run.result
        remark = "best compromise" if point is front.best_compromise else ""
        figures = [*point.values(measures), result.lower_bound, result.summary["gap_min"]]
        rows.append([point.weight, *figures, remark])
    caption = f"{len(points)} non-dominated points from {front.sweep.steps} weights"
    provisos = provisos_in(front.sweep.job.system.notes)
    note = f"The proved bound and the gap are those of the weighted sum{provisos}."
    return Table("front", caption, columns, rows, note)

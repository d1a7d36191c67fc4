"""Figures of one result. Each is drawn on `axes` if given, and touches no global state."""

from typing import Any

from eldlab.experiment.result import Result
from eldlab.report.axes import (
    BLUE,
    thousands,
)
from eldlab.report.document import Plot
from eldlab.report.gap_axes import gap_axes, gaps, title_of


def convergence(result: Result, axes: Any = None) -> Plot:
    axes = gap_axes(result, "evaluations", f"{result.job.method.name} on {title_of(result)}", axes)
    counts = result.checkpoints
    least, lower, median, upper, most = (
        gaps(result, result.convergence(q)) for q in (0, 0.25, 0.5, 0.75, 1)
    )
    axes.fill_between(
        counts, least, most, color=BLUE, alpha=0.12, lw=0, label="best to worst trial"
    )
    axes.fill_between(counts, lower, upper, color=BLUE, alpha=0.3, lw=0, label="middle half")
    axes.plot(counts, median, color=BLUE, label=f"median of {len(result.trials)}")
    thousands(axes.xaxis)
    axes.legend(frameon=False)
    return Plot("convergence", "The best value so far against evaluations.", axes.figure)

"""Several algorithms' trials on one system. Each is drawn on `axes` if they are given."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter

from eldlab.arrays import Floats
from eldlab.experiment.front_job import FrontJob
from eldlab.experiment.front_result import FrontResult
from eldlab.experiment.result import Result, searches_among
from eldlab.experiment.tradeoff import values_of
from eldlab.report.axes import BLUE, literal, new_axes, thousands
from eldlab.report.comparison.looks import draw_curves, draw_points, is_in_column, short
from eldlab.report.document import Chart, Plot
from eldlab.report.front_plots import draw_exact_front, front_axes, region_sentence
from eldlab.report.gap_axes import gap_axes, gaps, least_gap, name_of_target, value_axes

_CHARACTERS_PER_INCH = 11.5  # of the names under boxes, beyond which they are slanted
_START_LEFT_OUT = 0.05  # of the budget: the first values would flatten all the rest
_FIRST_EVALUATIONS_SHOWN = 100


@dataclass(frozen=True)
class TrialPlots:
    """`results` are best first. `suffix` ends the name of each figure."""

    results: Mapping[str, Result]
    title: str
    suffix: str = ""
    proposed: str | None = None

    @property
    def first(self) -> Result:
        return next(iter(self.results.values()))

    @property
    def searches(self) -> dict[str, Result]:
        return searches_among(self.results)

    def charts(self, within: float | None = None) -> dict[str, Chart]:
        """By their kinds. `within` is the gap of the success plot."""
        has_gaps = self.first.target is not None  # without, the plain ones show costs already
        charts: dict[str, Chart] = {}
        if isinstance(self.first, FrontResult):
            charts["fronts"] = self.fronts
            charts["front_gaps"] = self.front_gaps
        charts["boxes"] = self.boxes
        if has_gaps:
            charts["cost_boxes"] = self.cost_boxes
        if self.searches:
            charts["convergence"] = self.convergence
        if self.searches and has_gaps:
            charts["cost_convergence"] = self.cost_convergence
        if self.searches and self.first.goal is not None:
            charts["success"] = partial(self.success, within=within)
        return charts

    def is_empty(self, kind: str, within: float | None = None) -> bool:
        """Whether that figure would show nothing, or nothing but one value."""
        if kind in ("fronts", "front_gaps"):
            return False
        if kind == "success":
            return not any(share.any() for share in self._successes(within).values())
        if kind in ("convergence", "cost_convergence"):
            values = [result.convergence(0.5) for result in self.searches.values()]
        else:
            values = [result.values for result in self.results.values()]
        drawn = np.concatenate(values)
        drawn = drawn[np.isfinite(drawn)]
        return not len(drawn) or float(np.ptp(drawn)) <= self.first.precision.tolerance

    def fronts(self, axes: Any = None) -> Plot:
        job, axes = self._front_axes(axes)
        fronts = self._median_fronts()
        background = draw_exact_front(axes, job.exact, np.vstack(list(fronts.values())))
        draw_points(axes, fronts, self.proposed, background)
        return self._plot("fronts", f"The front of each median trial. {region_sentence(job)}", axes)

    def front_gaps(self, axes: Any = None) -> Plot:
        """Good fronts hide one another where they are overlaid."""
        job, axes = self._front_axes(axes)
        axes.set_ylabel("distance behind the\nexact front (scaled)")
        points = {
            label: np.column_stack([values[:, 0], job.exact.distances(values)])
            for label, values in self._median_fronts().items()
        }
        draw_points(axes, points, self.proposed, background={})
        caption = "How far each point of those fronts lies behind the exact solver's line."
        return self._plot("front_gaps", caption, axes)

    def _front_axes(self, axes: Any) -> tuple[FrontJob, Any]:
        job = self.first.job
        assert isinstance(job, FrontJob)
        ticks = 3 if axes is not None and is_in_column(axes) else 5
        return job, front_axes(job.system, job.measures, self.title, axes, ticks)

    def _median_fronts(self) -> dict[str, Floats]:
        """The best trial's would flatter an erratic method."""
        return {
            label: values_of(result.median_trial.front, result.job.measures)
            for label, result in self.results.items()
            if isinstance(result, FrontResult)
        }

    def boxes(self, axes: Any = None) -> Plot:
        axes = gap_axes(self.first, "", self.title, axes)
        self._draw_boxes(axes, partial(gaps, self.first))
        least = f"Gaps are drawn at {least_gap(self.first):g} or more."
        return self._plot("boxes", f"Every trial's result, best algorithm first. {least}", axes)

    def cost_boxes(self, axes: Any = None) -> Plot:
        axes = value_axes(self.first, "", self.title, axes)
        self._draw_boxes(axes, self.first.shown)
        caption = f"Every trial's {self.first.job.measure}. {self._draw_target(axes)}"
        return self._plot("cost_boxes", caption, axes)

    def convergence(self, axes: Any = None) -> Plot:
        axes = gap_axes(self.first, "evaluations", self.title, axes)
        self._evaluations_on_log_axis(axes)
        self._draw_medians(axes, partial(gaps, self.first))
        return self._plot("convergence", "The median trial's best value against evaluations.", axes)

    def cost_convergence(self, axes: Any = None) -> Plot:
        axes = value_axes(self.first, "evaluations", self.title, axes)
        axes.set_xlim(0, self.first.job.budget)
        self._draw_medians(axes, self.first.shown)
        line = self._draw_target(axes)
        self._leave_out_the_start(axes)
        axes.xaxis.set_major_locator(MaxNLocator(3 if is_in_column(axes) else 5))
        thousands(axes.xaxis)
        caption = f"The median trial's best {self.first.job.measure}. {line}"
        return self._plot("cost_convergence", caption, axes)

    def success(self, axes: Any = None, within: float | None = None) -> Plot:
        gap = within or self._typical_gap()
        measure = f"trials within {gap:,g} {self.first.job.unit} of the optimum"
        axes = new_axes("evaluations", measure, self.title, axes=axes)
        shares = self._successes(gap)
        counts = next(iter(self.searches.values())).checkpoints
        axes.set_ylim(-0.02, 1.02)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        self._evaluations_on_log_axis(axes)
        reached = np.any(list(shares.values()), axis=0)
        if reached.any():
            axes.set_xlim(left=max(counts[reached.argmax()] / 3, 0.9))
        curves = {label: (counts, share) for label, share in shares.items()}
        draw_curves(axes, curves, self.proposed, drawstyle="steps-post")
        return self._plot("success", f"The share of {measure}.", axes)

    def _plot(self, kind: str, caption: str, axes: Any) -> Plot:
        return Plot(kind + self.suffix, caption, axes.figure)

    def _draw_boxes(self, axes: Any, heights_of: Callable[[Floats], Floats]) -> None:
        names = []
        for position, (label, result) in enumerate(self.results.items()):
            heights = heights_of(result.values)
            heights = heights[~np.isnan(heights)]
            failed = len(result.trials) - len(heights)
            names.append(literal(short(label)) + (f"\n{failed} infeasible" if failed else ""))
            if not len(heights):
                continue
            median = {"color": "black", "linewidth": 1.6}
            axes.boxplot(
                heights, positions=[position], widths=0.6, showfliers=False, medianprops=median
            )
            spread = np.linspace(-0.2, 0.2, len(heights) + 2)[1:-1]
            axes.plot(position + spread, heights, ".", color=BLUE, ms=3, alpha=0.6)
        longest = max(len(line) for name in names for line in name.splitlines())
        room = _CHARACTERS_PER_INCH * axes.figure.bbox.width / axes.figure.dpi
        axes.set_xticks(range(len(names)), names)
        if len(names) * longest > room:
            for text in axes.get_xticklabels():
                text.set(rotation=40, ha="right", rotation_mode="anchor")
        axes.set_xlim(-0.6, len(names) - 0.4)

    def _draw_medians(self, axes: Any, heights_of: Callable[[Floats], Floats]) -> None:
        medians = {
            label: (result.checkpoints, heights_of(result.convergence(0.5)))
            for label, result in self.searches.items()
        }
        draw_curves(axes, medians, self.proposed)

    def _draw_target(self, axes: Any) -> str:
        """Returns the sentence that names the line."""
        level = self.first.sign * (self.first.target or 0.0)
        axes.axhline(level, color="#555555", linewidth=0.7, zorder=1.5)
        return f"The thin level line is the {name_of_target(self.first)}."

    def _leave_out_the_start(self, axes: Any) -> None:
        later = []
        for result in self.searches.values():
            is_later = result.checkpoints >= _START_LEFT_OUT * result.job.budget
            later += [value for value in result.convergence(0.5)[is_later] if value < math.inf]
        target = self.first.target or 0.0
        span = max(later, default=target) - target
        if span > self.first.precision.tolerance:
            limits = self.first.shown(np.array([target - 0.05 * span, target + 1.1 * span]))
            axes.set_ylim(*sorted(limits))

    def _evaluations_on_log_axis(self, axes: Any) -> None:
        budget = self.first.job.budget
        axes.set(xscale="log", xlim=(min(_FIRST_EVALUATIONS_SHOWN, budget / 10), budget))
        axes.xaxis.set_major_formatter("{x:,.10g}")

    def _successes(self, within: float | None) -> dict[str, Floats]:
        """The share of each algorithm's trials that is this near the goal, at each checkpoint."""
        level = (self.first.goal or 0) + (within or self._typical_gap())
        return {
            label: (result.traces <= level).mean(axis=0) for label, result in self.searches.items()
        }

    def _typical_gap(self) -> float:
        """The round gap that about half of all trials get within, so that the curves separate."""
        values = np.concatenate([result.values for result in self.searches.values()])
        values = values[np.isfinite(values)]
        median = np.median(values) - (self.first.goal or 0) if len(values) else 0
        gap = max(median, self.first.precision.tolerance)
        leading_place = 10.0 ** math.floor(math.log10(gap))
        return math.ceil(gap / leading_place) * leading_place

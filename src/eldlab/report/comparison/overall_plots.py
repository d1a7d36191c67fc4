"""Figures over all the systems of a comparison."""

import math
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from eldlab.experiment.across_systems import Friedman
from eldlab.experiment.anytime import TARGETS, WIDEST_GAP, Anytime, anytime
from eldlab.experiment.comparison import Comparison
from eldlab.report.axes import literal, new_axes
from eldlab.report.comparison.looks import draw_curves, is_in_column, short
from eldlab.report.document import Chart, Plot

_ROW_INCHES = 0.17
_BAR_ROWS = 0.4  # from one bar to the next


def overall_charts(comparison: Comparison) -> dict[str, Chart]:
    """By their kinds. Those that would be empty are left out."""
    charts: dict[str, Chart] = {}
    proposed = comparison.setup.proposed
    curves = anytime([ranking.results for ranking in comparison.rankings.values()])
    if curves:
        charts["anytime"] = partial(anytime_plot, curves, proposed)
    test = comparison.friedman
    if test and test.has_post_hoc_test:
        charts["critical_difference"] = partial(critical_difference_plot, test, proposed)
    return charts


def anytime_plot(curves: Anytime, proposed: str | None, axes: Any = None) -> Plot:
    axes = new_axes("evaluations", "targets reached", axes=axes)
    highest = max(shares[-1] for shares in curves.shares.values())
    axes.set(xscale="log", ylim=(0, min(1.1 * highest, 1.02)))
    axes.set_xlim(1, max(curves.evaluations[-1], 10))
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    lines = {label: (curves.evaluations, shares) for label, shares in curves.shares.items()}
    draw_curves(axes, lines, proposed)
    caption = (
        f"Share of targets reached over all trials. A system has {TARGETS} targets, from "
        f"{WIDEST_GAP:.0%} worse than its best known value to that value."
    )
    return Plot("anytime", caption, axes.figure)


def critical_difference_plot(test: Friedman, proposed: str | None, axes: Any = None) -> Plot:
    """Each algorithm has a row, with a line to its mean rank. The bars stand below the scale."""
    count = len(test.mean_ranks)
    groups = test.groups()
    bars_end = _BAR_ROWS * (len(groups) + 1)
    bottom = bars_end + count
    if axes is None:
        axes = Figure(figsize=(7, 1.2 + 0.28 * bottom), layout="constrained").add_subplot()
    elif is_in_column(axes):
        axes.figure.set_figheight(0.7 + _ROW_INCHES * bottom)
    _draw_scale(axes, test, bottom)

    for number, group in enumerate(groups, 1):
        ends = [test.mean_ranks[group[0]] - 0.04, test.mean_ranks[group[-1]] + 0.04]
        axes.plot(ends, [_BAR_ROWS * number] * 2, color="black", linewidth=2.5, clip_on=False)
    rows = bars_end + 0.5 + np.arange(count)
    for row, mean_rank in zip(rows, test.mean_ranks.values(), strict=True):
        corner = ([mean_rank, mean_rank, 1], [0, row, row])
        axes.plot(*corner, color="black", linewidth=0.6, clip_on=False)
    names = [f"{literal(short(label))}  {mean:.2f}" for label, mean in test.mean_ranks.items()]
    axes.set_yticks(rows, names)
    for label, text in zip(test.mean_ranks, axes.get_yticklabels(), strict=True):
        text.set_fontweight("bold" if label == proposed else "normal")
    caption = (
        f"Mean ranks over {test.systems} systems, with Nemenyi's critical difference (CD). "
        "A bar joins methods that do not differ significantly."
    )
    return Plot("critical_difference", caption, axes.figure)


def _draw_scale(axes: Any, test: Friedman, bottom: float) -> None:
    """The ranks run along the top, with the critical difference above them."""
    count = len(test.mean_ranks)
    axes.set(xlim=(1, count), ylim=(bottom, 0))
    axes.set_xticks(range(1, count + 1, math.ceil(count / 15)))
    axes.xaxis.tick_top()
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    ruler = axes.secondary_xaxis("top")
    ruler.spines["top"].set(position=("outward", 24), bounds=(1, 1 + test.critical_difference))
    ruler.set_xticks([1, 1 + test.critical_difference], ["", ""])
    middle = 1 + test.critical_difference / 2
    ruler.set_xticks([middle], [f"CD = {test.critical_difference:.2f}"], minor=True)
    ruler.tick_params(which="major", direction="inout", length=5)
    ruler.tick_params(which="minor", length=0)

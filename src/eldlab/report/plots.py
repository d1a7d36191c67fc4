"""Figures. Each function returns a `Plot` and touches no global state."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from eldlab.arrays import Floats
from eldlab.experiment.result import Result
from eldlab.model.check import Check
from eldlab.model.network import RATING_TOLERANCE_MVA
from eldlab.model.objective import COST
from eldlab.model.precision import Precision
from eldlab.report.axes import (
    BLUE,
    COLOURS,
    GREY,
    RED,
    dressed,
    legend_beside,
    literal,
    new_axes,
    thousands,
)
from eldlab.report.document import Plot

_NAMED_UNITS = 60
_STACKED = 16
_BRANCHES = 40
_CHARACTERS_ACROSS = 75  # of the units' names, beyond which they stand upright
_LABEL_DISTANCE = 0.04  # of the axes, under which two labels would overlap


def _title(result: Result) -> str:
    return f"{result.job.system.name} at {result.job.system.load_text}"


def _floor(result: Result) -> float:
    """A log axis has no zero."""
    return result.precision.tolerance / 10


def _heights(result: Result, values: Floats) -> Floats:
    """Gaps where there is an optimum to measure from, else the values. Infeasible is NaN."""
    values = np.where(np.isfinite(values), values, np.nan)
    return values if result.target is None else np.maximum(values - result.target, _floor(result))


def _gap_axes(result: Result, xlabel: str, title: str) -> tuple[Figure, Any]:
    objective = result.job.objective
    target = result.target
    if target is None:
        figure, axes = new_axes(xlabel, f"{objective.name} ({result.job.unit})", title)
    else:
        kind = "the local optimum" if result.lower_bound is None else "the proved bound"
        figure, axes = new_axes(
            xlabel, f"gap to {kind}, {target:{result.precision.spec}} ({result.job.unit})", title
        )
        axes.set_yscale("log")
    thousands(axes.yaxis)
    return figure, axes


def _styles(results: Mapping[str, Result]) -> dict[str, dict[str, str]]:
    """By name, so that an algorithm looks the same on every system."""
    looks = cycle({"color": c, "linestyle": s} for s in ("-", "--", ":") for c in COLOURS)
    return dict(zip(sorted(results), looks, strict=False))


def _best_title(result: Result, checked: Check) -> str:
    system = result.job.system
    cost = format(checked.cost, Precision.at(checked.cost).spec)
    return f"{system.name}: best dispatch, {cost} {COST.unit_on(system)}"


def convergence(result: Result) -> Plot:
    figure, axes = _gap_axes(result, "evaluations", f"{result.job.method.name} on {_title(result)}")
    counts = result.checkpoints
    least, lower, median, upper, most = (
        _heights(result, result.convergence(q)) for q in (0, 0.25, 0.5, 0.75, 1)
    )
    axes.fill_between(
        counts, least, most, color=BLUE, alpha=0.12, lw=0, label="best to worst trial"
    )
    axes.fill_between(counts, lower, upper, color=BLUE, alpha=0.3, lw=0, label="middle half")
    axes.plot(counts, median, color=BLUE, label=f"median of {len(result.trials)}")
    thousands(axes.xaxis)
    axes.legend(frameon=False)
    return Plot("convergence", "The best value so far against evaluations.", figure)


def dispatch(result: Result, checked: Check) -> Plot:
    system = result.job.system
    title = _best_title(result, checked)
    figure, axes = new_axes("unit", "output (MW)", title, size=(8, 4))
    spans = [(k + 1, *span) for k in system.online for span in system.units[k].intervals]
    at, low, high = np.array(spans).T
    count = len(system.units)
    axes.vlines(at, low, high, color=GREY, lw=min(14, 330 / count), label="allowed")
    size = min(14, max(380 / count, 2))
    axes.plot(
        np.arange(count) + 1, checked.dispatch, "_", color=BLUE, ms=size, mew=2.5, label="dispatch"
    )
    if count <= _NAMED_UNITS:
        names = [literal(unit.name[:20]) for unit in system.units]
        rotation = 90 if sum(map(len, names)) > _CHARACTERS_ACROSS else 0
        axes.set_xticks(
            range(1, count + 1), names, rotation=rotation, fontsize=7.5 if count > 20 else 10
        )
    axes.set_xlim(0.3, count + 0.7)
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return Plot("dispatch", "Each unit's output within its allowed ranges.", figure)


def flows(result: Result, checked: Check) -> Plot:
    """The most loaded branches; without ratings, those that carry most."""
    grid = result.job.system.grid
    title = _best_title(result, checked)
    assert checked.voltages is not None
    mva = grid.carried(checked.voltages)
    ratings = grid.ratings
    shown = np.lexsort((mva, mva / ratings))[::-1][:_BRANCHES]
    figure, axes = new_axes("branch, most loaded first", "MVA", title, size=(8, 4))
    at = np.arange(len(shown))
    over = (mva > ratings + RATING_TOLERANCE_MVA)[shown]
    for chosen, colour, label in ((~over, BLUE, "flow"), (over, RED, "overloaded")):
        if chosen.any():
            axes.bar(at[chosen], mva[shown][chosen], color=colour, label=label)
    rated = ratings[shown] < 3 * mva.max()  # a far higher one would flatten the bars
    if rated.any():
        ends = at[rated] - 0.45, at[rated] + 0.45
        axes.hlines(ratings[shown][rated], *ends, color="black", label="rating")
    ends = grid.buses.number[np.c_[grid.branches.start, grid.branches.end][shown]]
    axes.set_xticks(at, [f"{a}-{b}" for a, b in ends], rotation=90 if len(at) > 12 else 0)
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    return Plot("flows", "The branches' flows beside their ratings.", figure)


def schedule(result: Result, checked: Check) -> Plot:
    """The units stacked under the load, above the reference schedule's prices."""
    system = result.job.system
    prices = result.reference.marginal_price if result.reference else None
    heights = [3, 1] if prices else [3]
    figure = Figure(figsize=(8, 5.5 if prices else 4), layout="constrained")
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    axes = dressed(panels[0], "", "output (MW)", _best_title(result, checked))
    edges = system.hours * np.arange(len(system.demands) + 1)
    groups = np.array_split(system.online, min(len(system.online), _STACKED))
    layers = {}
    below = np.zeros(len(system.demands))
    for group, colour in zip(groups, colormaps["tab20"](range(_STACKED)), strict=False):
        above = below + checked.dispatch[:, group].sum(axis=1)
        label = " to ".join(dict.fromkeys(system.units[k].name[:20] for k in group[[0, -1]]))
        layers[label] = axes.stairs(above, edges, baseline=below, fill=True, color=colour)
        below = above
    load = axes.stairs(system.demands, edges, baseline=None, color="black", lw=1.5)
    legend_beside(figure, {"load": load} | dict(reversed(layers.items())))
    axes.set_ylim(bottom=min(checked.dispatch.min(), 0))
    thousands(axes.yaxis)
    if prices:
        is_local = result.job.problem.price_is_local(result.job.objective)
        name = "local slope" if is_local else "marginal price"
        dressed(panels[1], "", f"exact solver's\n{name}\n(per MWh)").stairs(
            prices, edges, baseline=None, color=BLUE
        )
    panels[-1].set(xlabel="hours", xlim=(0, edges[-1]))
    return Plot("dispatch", "Each unit's output, stacked under the load.", figure)


def boxes(name: str, results: Mapping[str, Result]) -> Plot:
    first = next(iter(results.values()))
    figure, axes = _gap_axes(first, "", _title(first))
    labels = []
    for position, (label, result) in enumerate(results.items()):
        heights = _heights(result, result.values)
        heights = heights[~np.isnan(heights)]
        failed = len(result.trials) - len(heights)
        labels.append(literal(label) + (f"\n{failed} infeasible" if failed else ""))
        if len(heights):
            axes.boxplot(
                heights,
                positions=[position],
                widths=0.6,
                showfliers=False,
                medianprops={"color": RED},
            )
            axes.plot(
                position + np.linspace(-0.2, 0.2, len(heights) + 2)[1:-1],
                heights,
                ".",
                color=BLUE,
                ms=4,
                alpha=0.6,
            )
    slanted = {"rotation": 30, "ha": "right"} if len(labels) * max(map(len, labels)) > 80 else {}
    axes.set_xticks(range(len(labels)), labels, **slanted)
    axes.set_xlim(-0.6, len(labels) - 0.4)
    caption = (
        f"Every trial's result, best algorithm first. Gaps are drawn at {_floor(first):g} or more."
    )
    return Plot(name, caption, figure)


def median_curves(name: str, results: Mapping[str, Result]) -> Plot:
    first = next(iter(results.values()))
    styles = _styles(results)
    figure, axes = _gap_axes(first, "evaluations", _title(first))
    lines = {
        label: axes.plot(r.checkpoints, _heights(r, r.convergence(0.5)), **styles[label])[0]
        for label, r in results.items()
    }
    _evaluations_on_log_axis(axes, first)
    legend_beside(figure, lines)
    return Plot(name, "The median trial's best value against evaluations.", figure)


def success_curves(name: str, results: Mapping[str, Result], gap: float) -> Plot:
    first = next(iter(results.values()))
    styles = _styles(results)
    within = f"trials within {gap:,g} {first.job.unit} of the optimum"
    figure, axes = new_axes("evaluations", within, _title(first))
    lines = {}
    for label, result in results.items():
        share = (result.traces <= (first.goal or 0) + gap).mean(axis=0)
        lines[label] = axes.step(result.checkpoints, share, where="post", **styles[label])[0]
    axes.set_ylim(-0.02, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _evaluations_on_log_axis(axes, first)
    reached = np.any([line.get_ydata() > 0 for line in lines.values()], axis=0)
    if reached.any():
        axes.set_xlim(left=first.checkpoints[reached.argmax()] / 10)
    legend_beside(figure, lines)
    return Plot(name, f"The share of {within}.", figure)


def _evaluations_on_log_axis(axes: Any, result: Result) -> None:
    budget = result.job.budget
    axes.set(xscale="log", xlim=(min(100, budget / 10), budget))
    thousands(axes.xaxis)


def front(
    points: Floats, weights: Sequence[float], compromise: int, labels: Sequence[str], title: str
) -> Plot:
    figure, axes = new_axes(labels[0], labels[1], title)
    axes.plot(*points.T, "o-", color=BLUE, ms=5, label="non-dominated, by weight")
    axes.plot(*points[compromise], "*", color=RED, ms=16, label="best compromise")
    scaled = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-12)
    last = None
    for point, place, weight in zip(points, scaled, weights, strict=True):
        if last is None or np.hypot(*(place - last)) > _LABEL_DISTANCE:
            axes.annotate(f"{weight:.2g}", point, (6, 6), textcoords="offset points", fontsize=8)
            last = place
    thousands(axes.xaxis)
    thousands(axes.yaxis)
    axes.legend(frameon=False)
    return Plot("front", "The trade-off between the two objectives.", figure)

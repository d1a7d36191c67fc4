"""Figures of one dispatch. Each is drawn on `axes` if given, and touches no global state."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from eldlab.model.check import Check
from eldlab.model.network import RATING_TOLERANCE_MVA
from eldlab.model.opf_check import network_of
from eldlab.model.system import System
from eldlab.report.axes import (
    BLUE,
    GREY,
    RED,
    dressed,
    legend_beside,
    name_units,
    new_axes,
    thousands,
)
from eldlab.report.document import Plot

_STACKED = 16
_BRANCHES = 40


class Prices(NamedTuple):
    """One for each period, and the label of their axis."""

    values: Sequence[float]
    label: str


def dispatch(system: System, checked: Check, title: str, axes: Any = None) -> Plot:
    axes = new_axes("unit", "output (MW)", title, size=(8, 4), axes=axes)
    spans = [(k + 1, *span) for k in system.online for span in system.units[k].intervals]
    at, low, high = np.array(spans).T
    count = len(system.units)
    allowed = axes.vlines(at, low, high, color=GREY, lw=min(14, 300 / count))
    size = min(14, max(350 / count, 2))
    (outputs,) = axes.plot(
        np.arange(count) + 1, checked.dispatch, "_", color=BLUE, ms=size, mew=2.5
    )
    name_units(axes, [unit.name for unit in system.units])
    legend_beside(axes, {"allowed": allowed, "dispatch": outputs})
    return Plot("dispatch", "Each unit's output within its allowed ranges.", axes.figure)


def flows(system: System, checked: Check, title: str, axes: Any = None) -> Plot:
    """The most loaded branches; without ratings, those that carry most."""
    grid = network_of(system, checked)
    assert checked.voltages is not None
    mva = grid.carried(checked.voltages)
    ratings = grid.ratings
    shown = np.lexsort((mva, mva / ratings))[::-1][:_BRANCHES]
    axes = new_axes("branch, most loaded first", "MVA", title, size=(9, 4), axes=axes)
    at = np.arange(len(shown))
    over = (mva > ratings + RATING_TOLERANCE_MVA)[shown]
    legend = {}
    for chosen, colour, label in ((~over, BLUE, "flow"), (over, RED, "overloaded")):
        if chosen.any():
            legend[label] = axes.bar(at[chosen], mva[shown][chosen], color=colour)
    rated = ratings[shown] < 3 * mva.max()  # a far higher one would flatten the bars
    if rated.any():
        ends = at[rated] - 0.45, at[rated] + 0.45
        legend["rating"] = axes.hlines(ratings[shown][rated], *ends, color="black")
    ends = grid.buses.number[np.c_[grid.branches.start, grid.branches.end][shown]]
    axes.set_xticks(at, [f"{a}-{b}" for a, b in ends], rotation=90 if len(at) > 12 else 0)
    axes.grid(False, axis="x")
    legend_beside(axes, legend)
    return Plot("flows", "The branches' flows beside their ratings.", axes.figure)


def schedule(
    system: System, checked: Check, title: str, prices: Prices | None, axes: Any = None
) -> Plot:
    """The units stacked under the load. A figure of its own also has a panel for the prices."""
    edges = system.hours * np.arange(len(system.demands) + 1)
    xlabel = "hours"
    if prices and axes is None:
        figure = Figure(figsize=(8, 5.5), layout="constrained")
        axes, below = figure.subplots(2, sharex=True, height_ratios=[3, 1])
        dressed(below, xlabel, prices.label).stairs(prices.values, edges, baseline=None, color=BLUE)
        xlabel = ""
    axes = new_axes(xlabel, "output (MW)", title, size=(8, 4), axes=axes)
    layers = _stack_units(axes, system, checked, edges)
    load = axes.stairs(system.demands, edges, baseline=None, color="black", lw=1.5)
    legend_beside(axes, {"load": load} | dict(reversed(layers.items())))
    axes.set_xlim(0, edges[-1])
    axes.set_ylim(bottom=min(checked.dispatch.min(), 0))
    thousands(axes.yaxis)
    return Plot("dispatch", "Each unit's output, stacked under the load.", axes.figure)


def _stack_units(axes: Any, system: System, checked: Check, edges: np.ndarray) -> dict[str, Any]:
    """The layers by their labels. Where there are many units, neighbours share a layer."""
    groups = np.array_split(system.online, min(len(system.online), _STACKED))
    layers = {}
    below = np.zeros(len(system.demands))
    for group, colour in zip(groups, colormaps["tab20"](range(_STACKED)), strict=False):
        above = below + checked.dispatch[:, group].sum(axis=1)
        label = " to ".join(dict.fromkeys(system.units[k].name[:20] for k in group[[0, -1]]))
        layers[label] = axes.stairs(above, edges, baseline=below, fill=True, color=colour)
        below = above
    return layers

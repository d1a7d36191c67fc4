"""Figures of an optimal power flow. Each is drawn on `axes` if given."""

import math
from typing import Any

import numpy as np

from eldlab.model.check import Check
from eldlab.model.controls import ControlKind
from eldlab.model.system import System, load_buses
from eldlab.report.axes import BLUE, COLOURS, GREEN, GREY, RED, legend_beside, name_units, new_axes
from eldlab.report.controls import with_values
from eldlab.report.document import Plot

_KINDS: dict[ControlKind, tuple[str, str, str]] = {  # the label, the marker and the colour
    "output": ("output", "o", BLUE),
    "set_point": ("set point", "s", GREEN),
    "shunt": ("shunt", "^", COLOURS[4]),
    "tap": ("tap", "D", COLOURS[3]),
}
_MOST_BUSES_NUMBERED = 30
_TICKS = 20  # on a larger network


def controls(system: System, checked: Check, title: str, axes: Any = None) -> Plot:
    """Their scales differ, so each stands as a share of its range."""
    axes = new_axes("control", "share of its range", title, size=(9, 4), axes=axes)
    values = with_values(system, checked)
    shares = np.array(
        [(value - control.low) / (control.high - control.low or 1) for control, value in values]
    )
    kinds = np.array([control.kind for control in system.controls])
    at = np.arange(len(values)) + 1
    legend = {"allowed": axes.vlines(at, 0, 1, color=GREY, lw=min(10, 250 / len(at)))}
    for kind, (label, marker, colour) in _KINDS.items():
        chosen = kinds == kind
        if chosen.any():
            size = _marker_size(len(at))
            (legend[label],) = axes.plot(at[chosen], shares[chosen], marker, color=colour, ms=size)
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["min", "25%", "50%", "75%", "max"])
    name_units(axes, [control.name for control in system.controls])
    axes.tick_params(axis="x", labelrotation=90 if len(at) > 12 else 0)
    legend_beside(axes, legend)
    return Plot("controls", "Each control between its limits.", axes.figure)


def voltages(system: System, checked: Check, title: str, axes: Any = None) -> Plot:
    assert checked.voltages is not None
    network = system.grid
    axes = new_axes("bus", "voltage (pu)", title, size=(9, 4), axes=axes)
    magnitudes = np.abs(checked.voltages)
    at = np.arange(network.size) + 1
    low, high = network.voltage_ranges
    limits = np.r_[low, high]
    is_stated = (limits > 0) & (limits < np.inf)
    middles = np.tile(at, 2)[is_stated]
    legend = {}
    if is_stated.any():
        legend["limit"] = axes.hlines(
            limits[is_stated], middles - 0.5, middles + 0.5, color="black"
        )
    axes.plot(at, magnitudes, color=GREY, lw=1)

    breaching = [breach.bus for breach in network.voltage_violations(checked.voltages)]
    is_outside = np.isin(network.buses.number, breaching)
    is_load = load_buses(system)
    size = _marker_size(network.size)
    for chosen, label, marker, colour in (
        (is_load & ~is_outside, "load bus", "o", BLUE),
        (~is_load & ~is_outside, "generator's bus", "s", GREEN),
        (is_outside, "outside its limits", "X", RED),
    ):
        if chosen.any():
            (legend[label],) = axes.plot(
                at[chosen], magnitudes[chosen], marker, color=colour, ms=size
            )
    step = 1 if network.size <= _MOST_BUSES_NUMBERED else math.ceil(network.size / _TICKS)
    numbered = slice(None, None, step)
    axes.set_xticks(at[numbered], network.buses.number[numbered], fontsize=7.5)
    axes.set_xlim(0.3, network.size + 0.7)
    axes.grid(False, axis="x")
    legend_beside(axes, legend)
    return Plot("voltages", "The voltage profile, between the buses' limits.", axes.figure)


def _marker_size(count: int) -> float:
    return min(6, max(400 / count, 2))

"""How algorithms are told apart in a figure, in colour and in grey, and alike on every system."""

import math
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.report.axes import COLOURS, legend_beside, literal

IN_COLUMN = "in a column"  # the label of a figure that is drawn for a paper
_DASHES = ("--", ":", "-.", "-")
_MARKERS = "os^DvPX<>*h"
_MARKERS_ON_A_CURVE = 5
_LONGEST_NAME = 24  # characters
_LEGEND_CHARACTERS = 56  # across a column
_HANDLE_CHARACTERS = 7
_LEGEND_ROW_INCHES = 0.14


Curve = tuple[Integers, Floats]  # evaluations, and the height at each


def draw_curves(
    axes: Any,
    curves: Mapping[str, Curve],
    proposed: str | None,
    drawstyle: str = "default",
) -> None:
    """With their legend. Set the x axis first, since the markers are spread over it."""
    lines = {}
    looks = _looks(curves, proposed)
    for position, (label, look) in enumerate(looks.items()):
        evaluations, heights = curves[label]
        marked = _marked(axes, evaluations, shift=(position + 0.5) / len(looks))
        (lines[label],) = axes.plot(
            evaluations, heights, drawstyle=drawstyle, markevery=marked, **look
        )
    _add_legend(axes, lines)


def draw_points(
    axes: Any, points: Mapping[str, Floats], proposed: str | None, background: Mapping[str, Any]
) -> None:
    """Each has a row for a point. The legend also names what is in the `background`."""
    size = 2.2 if is_in_column(axes) else 4
    hollow = {"linestyle": "none", "markerfacecolor": "none", "markeredgewidth": size / 5}
    lines = {}
    for label, look in _looks(points, proposed).items():
        (lines[label],) = axes.plot(*points[label].T, **(look | hollow | {"markersize": size}))
    _add_legend(axes, lines | dict(background))


def _looks(labels: Iterable[str], proposed: str | None) -> dict[str, dict[str, Any]]:
    """The proposed method comes first, in black. A method looks the same in every figure."""
    colours = cycle(COLOURS if proposed is None else COLOURS[:-1])  # the last is black
    dashes = cycle(_DASHES)
    markers = cycle(_MARKERS)
    looks = {}
    for label in sorted(labels, key=lambda label: (label != proposed, label)):
        look: dict[str, Any] = {"marker": next(markers), "markersize": 4}
        if label == proposed:
            look |= {"color": "black", "linewidth": 1.6, "zorder": 3}
        else:
            look |= {"color": next(colours), "linestyle": next(dashes), "linewidth": 1.1}
            look["markerfacecolor"] = "white"
        looks[label] = look
    return looks


def _marked(axes: Any, evaluations: Integers, shift: float) -> list[int]:
    """The positions of evenly spaced markers. Each curve's `shift` keeps them from piling up."""
    shares = (np.arange(_MARKERS_ON_A_CURVE) + shift) / _MARKERS_ON_A_CURVE
    left, right = axes.get_xlim()
    if axes.get_xscale() == "log":
        wanted = left * (right / left) ** shares
    else:
        wanted = left + (right - left) * shares
    positions = np.minimum(np.searchsorted(evaluations, wanted), len(evaluations) - 1)
    return np.unique(positions).tolist()


def short(label: str) -> str:
    """A long name loses its middle, since names that are alike mostly differ at the end."""
    if len(label) <= _LONGEST_NAME:
        return label
    half = _LONGEST_NAME // 2 - 1
    return f"{label[:half]}\N{HORIZONTAL ELLIPSIS}{label[-half:]}"


def is_in_column(axes: Any) -> bool:
    """Whether it is a figure of the paper. A user's own figure is never resized."""
    return axes.figure.get_label() == IN_COLUMN


def _add_legend(axes: Any, lines: Mapping[str, Any]) -> None:
    """In a journal's column there is no room beside the axes, so the figure grows at the top."""
    names = [short(label) for label in lines]
    if not is_in_column(axes):
        legend_beside(axes, lines, names)
        return
    across = max(_LEGEND_CHARACTERS // (max(map(len, names)) + _HANDLE_CHARACTERS), 1)
    rows = math.ceil(len(names) / across)
    figure = axes.figure
    figure.set_figheight(figure.get_figheight() + rows * _LEGEND_ROW_INCHES)
    figure.legend(
        lines.values(),
        [" " + literal(name) for name in names],
        loc="outside upper center",
        ncols=math.ceil(len(names) / rows),
        frameon=False,
        columnspacing=0.8,
        handletextpad=0.1,
        labelspacing=0.2,
        borderpad=0,
    )

"""The look that all figures share."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, StrMethodFormatter

# Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
BLUE = "#0072B2"
RED = "#D55E00"
GREEN = "#009E73"
GREY = "#BBBBBB"
COLOURS = (BLUE, RED, GREEN, "#CC79A7", "#E69F00", "#56B4E9", "#000000")


def literal(text: str) -> str:
    """Keep dollar signs from starting mathematics."""
    return text.replace("$", r"\$")


def new_axes(
    xlabel: str, ylabel: str, title: str = "", size: tuple[float, float] = (7, 4)
) -> tuple[Figure, Any]:
    figure = Figure(figsize=size, layout="constrained")
    return figure, dressed(figure.add_subplot(), xlabel, ylabel, title)


def dressed(axes: Any, xlabel: str, ylabel: str, title: str = "") -> Any:
    axes.set(xlabel=literal(xlabel), ylabel=literal(ylabel), axisbelow=True)
    axes.set_title(literal(title), loc="left", fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E8E8E8")
    return axes


def thousands(axis: Any) -> None:
    if axis.get_scale() == "log":  # a narrow range is labelled by its minor ticks
        axis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.6)))
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def legend_beside(figure: Figure, lines: Mapping[str, Any]) -> None:
    # The space keeps Matplotlib from hiding a label that starts with an underscore.
    labels = [" " + literal(label) for label in lines]
    figure.legend(lines.values(), labels, loc="outside right center", frameon=False)

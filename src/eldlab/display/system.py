"""A system's views."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from eldlab.display import common
from eldlab.model.system import System
from eldlab.report.document import Chart, Lead
from eldlab.report.system import overview, units_table
from eldlab.report.words import plural

if TYPE_CHECKING:
    import pandas as pd


def in_words(system: System) -> str:
    count = len(system.units)
    text = f"{system.name}: {count:,} {plural('unit', count)}, {system.load_text}"
    if system.controls:
        return f"{text}, {system.grid.size:,} buses, {len(system.controls):,} controls"
    if system.network:
        return f"{text}, a network of {system.network.size:,} buses"
    return f"{text}, with losses" if system.loss else text


def html(system: System) -> str:
    source = f"Source: {system.source}." if system.source else ""
    table = replace(overview(system), title="Units")
    return common.html_view([Lead(in_words(system)), source, *system.notes, table])


def frame(system: System) -> "pd.DataFrame":
    return common.data_frame(units_table(system))


def plot(system: System, kind: str | None, ax: Any) -> Any:
    from eldlab.report import system_plots

    charts: dict[str, Chart] = {
        "costs": partial(system_plots.costs, system),
        "incremental_costs": partial(system_plots.incremental_costs, system),
    }
    if system.horizon:
        charts["demand"] = partial(system_plots.demand, system)
    return common.plot(charts, kind, ax)

"""Assemble a system from a user's tables."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eldlab.errors import InputError
from eldlab.io.losses import checked_loss, read_loss
from eldlab.io.network import read_network
from eldlab.io.reader import Reader
from eldlab.io.script import Script
from eldlab.io.units import read_units
from eldlab.model.horizon import Demand, peak_of
from eldlab.model.losses import KronLoss
from eldlab.model.network import ReactiveLimits
from eldlab.model.system import System, total_load
from eldlab.parameters import coerce


def read_system(
    units: str | Path,
    *,
    demand: Demand | None = None,
    columns: Sequence[str] | None = None,
    loss: str | Path | None = None,
    loss_base: float | None = None,
    buses: str | Path | None = None,
    branches: str | Path | None = None,
    q_limits: ReactiveLimits = "switch",
    textbook_tolerance: float = 1e-4,
    encoding: str | None = None,
) -> System:
    """Read a unit table, with a loss file or with a network's bus and branch tables.

    The result's `notes` say how the files were understood and what looks wrong in them.
    docs/own-systems.md describes the formats.
    """
    reader, name = Reader(coerce("encoding", encoding, str | None)), Path(units).stem
    peak_mw = None  # without it, the units need limits
    if demand is not None and not (buses or branches):
        peak_mw = peak_of(demand)
    fleet, diagonal, notes = read_units(reader, units, columns, peak_mw)
    formula, loss_notes, base = (
        None,
        list[str](),
        coerce("loss_base", loss_base, float | None, 1e-6),
    )
    if diagonal is not None and loss is not None:
        raise InputError(f"{units} has a column of loss coefficients. Remove it, or system.loss.")
    if diagonal is not None:
        own = KronLoss(np.diag(diagonal), np.zeros(len(fleet)))
        formula, loss_notes = checked_loss(Path(units), own, fleet, base)
    elif loss is not None:
        formula, loss_notes = read_loss(reader, loss, fleet, base)
    elif base is not None:
        raise InputError("system.loss_base is for loss coefficients, and none were given.")
    notes += loss_notes
    script = reader.open(units)[0]
    if isinstance(script, Script):
        if not (buses or branches or formula) and script.named("busdata"):
            buses = branches = script.path
        elif (
            demand is None
            and not buses
            and (stated := script.named("pd", "pdt", "demand", "pload"))
        ):
            demand = _stated_demand(script, stated)
    if buses is None and branches is None:
        if demand is None:
            raise InputError(f"{units} gives no demand. Add one in MW, as in demand=850.")
        budget = min(max(10_000 * len(fleet), 50_000), 500_000)
        return System(
            name, fleet, 0, formula, budget=budget, notes=(*notes, *reader.notes())
        ).at_demand(demand)
    if buses is None or branches is None:
        raise InputError("A network needs both system.buses and system.branches.")
    network, fleet = read_network(reader, buses, branches, fleet)
    notes += reader.notes()
    network = replace(
        network,
        q_limits=coerce("q_limits", q_limits, ReactiveLimits),
        textbook_tolerance=coerce("textbook_tolerance", textbook_tolerance, float, 1e-10, 0.01),
    )
    load = total_load(network.buses.pd)
    system = System(name, fleet, load, formula, network, budget=20_000, notes=tuple(notes))
    return system if demand is None else system.at_demand(demand)


def _stated_demand(script: Script, name: str) -> Demand | None:
    stated = script.take(name)
    return list(map(float, stated.cells.ravel())) if stated.is_vector else None

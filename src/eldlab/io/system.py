"""Assemble a system from a user's tables."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eldlab.errors import InputError
from eldlab.io.losses import read_loss
from eldlab.io.network import read_network
from eldlab.io.units import read_units
from eldlab.model.network import ReactiveLimits
from eldlab.model.system import System, total_load
from eldlab.parameters import coerce


def read_system(
    units: str | Path,
    *,
    demand: float | None = None,
    columns: Sequence[str] | None = None,
    loss: str | Path | None = None,
    loss_base: float | None = None,
    buses: str | Path | None = None,
    branches: str | Path | None = None,
    q_limits: ReactiveLimits = "switch",
    textbook_tolerance: float = 1e-4,
) -> System:
    """Read a unit table, with a loss file or with a network's bus and branch tables.

    The result's `notes` say how the files were understood and what looks wrong in them.
    docs/own-systems.md describes the formats.
    """
    fleet, notes = read_units(units, columns)
    name, formula = Path(units).stem, None
    if loss is not None:
        formula, loss_notes = read_loss(
            loss, fleet, coerce("loss_base", loss_base, float | None, 1e-6)
        )
        notes += loss_notes
    if buses is None and branches is None:
        if demand is None:
            raise InputError(f"{units} gives no demand. Add one in MW, as in demand=850.")
        budget = min(max(10_000 * len(fleet), 50_000), 500_000)
        return System(name, fleet, demand, formula, budget=budget, notes=tuple(notes))
    if buses is None or branches is None:
        raise InputError("A network needs both system.buses and system.branches.")
    network, fleet = read_network(buses, branches, fleet)
    network = replace(
        network,
        q_limits=coerce("q_limits", q_limits, ReactiveLimits),
        textbook_tolerance=coerce("textbook_tolerance", textbook_tolerance, float, 1e-10, 0.01),
    )
    load = total_load(network.buses.pd)
    system = System(name, fleet, load, formula, network, budget=20_000, notes=tuple(notes))
    return system if demand is None else system.at_demand(demand)

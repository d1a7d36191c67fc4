"""Assemble a system from a user's tables."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eldlab.errors import InputError
from eldlab.io.formats.reader import Location, Reader
from eldlab.io.leftover import names_to_ignore
from eldlab.io.meanings.controls import with_controls, with_load_vmax
from eldlab.io.meanings.leftovers import account_for
from eldlab.io.meanings.losses import checked_loss, read_loss
from eldlab.io.meanings.network import NETWORK_BUDGET, read_network
from eldlab.io.meanings.units import UnitData, read_units
from eldlab.io.script import Script, advising
from eldlab.model.controls import only
from eldlab.model.horizon import Demand, peak_of
from eldlab.model.losses import KronLoss
from eldlab.model.network import ReactiveLimits
from eldlab.model.system import System, total_load
from eldlab.notes import Note
from eldlab.parameters import coerce

# The default budget of evaluations.
_BUDGET_PER_UNIT = 10_000
_LEAST_BUDGET = 50_000
_MOST_BUDGET = 500_000
_PLAIN_LOSSES = (
    "Write the coefficients as a plain table instead: B, then any B0 and B00. For two units:\n"
    "  0.00003,0.00001\n  0.00001,0.00004\n  B0,0.001,0.002\n  B00,0.05"
)
_PLAIN_NETWORK = "Write plain tables instead, like those from: eldlab pipeline=export system=ieee26"


def read_system(
    units: Location,
    *,
    demand: Demand | None = None,
    columns: Sequence[str] | None = None,
    loss: Location | None = None,
    loss_base: float | None = None,
    buses: Location | None = None,
    branches: Location | None = None,
    q_limits: ReactiveLimits = "switch",
    textbook_tolerance: float = 1e-4,
    encoding: str | None = None,
    ignore: Sequence[str] | None = None,
    controls: Location | None = None,
    load_vmax: float | None = None,
) -> System:
    """Read a unit table, with a loss file or with a network's bus and branch tables.

    See `eldlab.read_system` for the arguments, and docs/reference/system-files.md for the formats.
    """
    reader = Reader(coerce("encoding", encoding, str | None))
    ignored = names_to_ignore(ignore)
    name = Path(units).stem
    peak_mw = None  # without it, the units need limits
    if demand is not None and not (buses or branches):
        peak_mw = peak_of(demand)
    data = read_units(reader, units, columns, peak_mw, ignored)
    formula, loss_notes = _loss_formula(reader, units, data, loss, loss_base)
    notes = data.notes + loss_notes

    source, _ = reader.open(units)
    if isinstance(source, Script):  # which may hold the network or the demand too
        if not (buses or branches or formula) and source.named("busdata"):
            buses = source.path
            branches = source.path
        elif demand is None and not buses:
            with advising("Give the demand in MW, as in demand=850."):
                demand = _demand_in(source)

    if buses is None and branches is None:
        if demand is None:
            raise InputError(f"{units} gives no demand. Add one in MW, as in demand=850.")
        budget = min(max(_BUDGET_PER_UNIT * len(data.units), _LEAST_BUDGET), _MOST_BUDGET)
        system = System(name, data.units, 0, formula, budget=budget)
    elif buses is None or branches is None:
        raise InputError("A network needs both system.buses and system.branches.")
    else:
        with advising(_PLAIN_NETWORK):
            network, connected = read_network(reader, buses, branches, data.units)
        network = replace(
            network,
            q_limits=coerce("q_limits", q_limits, ReactiveLimits),
            textbook_tolerance=coerce("textbook_tolerance", textbook_tolerance, float, 1e-10, 0.01),
        )
        load = total_load(network.buses.pd)
        system = System(name, connected, load, formula, network, NETWORK_BUDGET)
    if demand is not None:
        system = system.at_demand(demand)
    if controls is not None:
        system = _as_optimal_power_flow(system, reader, controls)
    system = with_load_vmax(system, load_vmax)

    notes += reader.remarks()
    notes += account_for(data.leftovers + reader.leftovers(), system, ignored)
    return replace(system, notes=(*notes, *system.notes))


def _as_optimal_power_flow(system: System, reader: Reader, controls: Location) -> System:
    if system.network is None:
        raise InputError("system.controls needs a network: add system.buses and system.branches.")
    branches = system.network.branches
    system = with_controls(system, reader, controls, range(1, len(branches.r) + 1))
    for tap in only("tap", system.controls):
        # The textbook's way with such a branch's charging holds for its stated tap alone.
        if branches.charging[tap.place] and branches.tap[tap.place] != 1:
            raise InputError(f"{tap.name} is on a branch with charging, so state its tap as 1.")
    return system


def _loss_formula(
    reader: Reader,
    unit_file: Location,
    data: UnitData,
    loss_file: Location | None,
    loss_base: float | None,
) -> tuple[KronLoss | None, list[Note]]:
    """From a column of the unit table or from a file of its own, with notes on its reading."""
    base_mva = coerce("loss_base", loss_base, float | None, 1e-6)
    if data.loss_diagonal is not None:
        if loss_file is not None:
            raise InputError(
                f"{unit_file} has a column of loss coefficients. Remove it, or system.loss."
            )
        written = KronLoss(np.diag(data.loss_diagonal), np.zeros(len(data.units)))
        return checked_loss(Path(unit_file), written, data.units, base_mva)
    if loss_file is not None:
        with advising(_PLAIN_LOSSES):
            return read_loss(reader, loss_file, data.units, base_mva)
    if base_mva is not None:
        raise InputError("system.loss_base is for loss coefficients, and none were given.")
    return None, []


def _demand_in(script: Script) -> Demand | None:
    name = script.named("pd", "pdt", "demand", "pload")
    if name is None:
        return None
    stated = script.take(name)
    return list(map(float, stated.cells.ravel())) if stated.is_vector else None

"""A dispatch problem: units, a demand, and a model of the losses."""

import hashlib
from collections import Counter
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.errors import InputError
from eldlab.model.losses import KronLoss
from eldlab.model.network import PQ, PV, Network
from eldlab.model.units import Connection, Unit
from eldlab.parameters import coerce

MAX_UNITS = 10_000


class BusGeneration(NamedTuple):
    """What the online units add up to at each bus. A PV bus with no unit online is a PQ bus."""

    kind: Integers
    qg: Floats
    qmin: Floats
    qmax: Floats


@dataclass(frozen=True, eq=False)
class System:
    """Units that must meet `demand` MW plus the losses of `loss` or of `network`.

    `budget` is the default number of evaluations per trial. `notes` say how the data were
    read or changed, and are shown with every result.
    """

    name: str
    units: tuple[Unit, ...]
    demand: float
    loss: KronLoss | None = None
    network: Network | None = None
    budget: int = 100_000
    source: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", tuple(self.units))
        object.__setattr__(self, "demand", coerce("demand", self.demand, float, 0))
        if not self.online:
            raise InputError("The system has no unit in service.")
        if len(self.units) > MAX_UNITS:
            raise InputError(f"There are {len(self.units):,} units; the limit is {MAX_UNITS:,}.")
        name, count = Counter(unit.name for unit in self.units).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} units are named '{name}'; each needs its own name.")
        if self.loss and len(self.loss.b0) != len(self.units):
            raise InputError(f"B has {len(self.loss.b0)} rows for {len(self.units)} units.")
        if self.network:
            self._check_connections(self.network)

    def _check_connections(self, network: Network) -> None:
        if self.loss:
            raise InputError("Losses come from a B matrix or from a network, not from both.")
        for unit in self.units:
            if not unit.connection or unit.connection.bus not in network.position:
                raise InputError(f"Unit {unit.name} is not on a bus of the network.")
        if network.slack_bus not in self.unit_buses[self.online]:
            number = network.buses.number[network.slack_bus]
            raise InputError(f"The slack bus ({number}) needs a unit in service.")

    def at_demand(self, demand: float) -> "System":
        """The system at another demand. A network's active loads are scaled to it."""
        demand = coerce("demand", demand, float, 0)
        if self.network is None:
            return replace(self, demand=demand)
        if self.demand == 0:
            raise InputError("The network has no load to scale to that demand.")
        return self.with_loads(self.network.buses.pd * (demand / self.demand))

    def with_loads(self, pd: Floats, qd: Floats | None = None) -> "System":
        """The system with other loads at its buses."""
        buses = self.grid.buses
        buses = replace(buses, pd=pd, qd=buses.qd if qd is None else qd)
        return replace(self, network=replace(self.grid, buses=buses), demand=total_load(pd))

    @cached_property
    def online(self) -> list[int]:
        """Positions of the units in service."""
        return [k for k, unit in enumerate(self.units) if unit.online]

    @cached_property
    def free(self) -> list[int]:
        """Positions of the units whose outputs a search chooses: all online but the slack."""
        return [k for k in self.online if k != self.slack]

    def placed(self, outputs: Floats) -> Floats:
        """The dispatch with these outputs for the `free` units, and 0 for the rest."""
        dispatch = np.zeros(len(self.units))
        dispatch[self.free] = outputs
        return dispatch

    @cached_property
    def slack(self) -> int | None:
        """Position of the unit that a power flow balances with, if there is a network."""
        if self.network is None:
            return None
        return next(k for k in self.online if self.unit_buses[k] == self.grid.slack_bus)

    @property
    def has_emission(self) -> bool:
        return any(unit.emission for unit in self.units)

    @property
    def grid(self) -> Network:
        """The network, for code that cannot work without one."""
        if self.network is None:
            raise InputError(f"{self.name} has no network, so it has no buses.")
        return self.network

    @property
    def connections(self) -> list[Connection]:
        return [unit.connection for unit in self.units if unit.connection]

    @cached_property
    def unit_buses(self) -> Integers:
        """The position of each unit's bus."""
        return np.array([self.grid.position[link.bus] for link in self.connections])

    def at_buses(self, per_unit_values: Any) -> Floats:
        """Sum one value per unit over the online units at each bus."""
        values = np.asarray(per_unit_values, dtype=float)[self.online]
        return np.bincount(self.unit_buses[self.online], values, self.grid.size).astype(float)

    @cached_property
    def bus_generation(self) -> BusGeneration:
        links, kind = self.connections, self.grid.buses.kind
        unattended = self.at_buses(np.ones(len(links))) == 0
        return BusGeneration(
            np.where(unattended & (kind == PV), PQ, kind),
            self.at_buses([link.qg for link in links]),
            self.at_buses([link.qmin for link in links]),
            self.at_buses([link.qmax for link in links]),
        )

    @cached_property
    def digest(self) -> str:
        """A hash of every figure that bears on a result."""
        hasher = hashlib.sha256()
        _feed(hasher, (self.units, self.demand, self.loss, self.network))
        return hasher.hexdigest()[:16]


def total_load(pd: Floats) -> float:
    """The sum of the bus loads, without the binary noise that would show in reports."""
    return round(float(pd.sum()), 9)


def _feed(hasher: Any, value: Any) -> None:
    if is_dataclass(value):
        value = tuple(getattr(value, spec.name) for spec in fields(value))
    if isinstance(value, tuple):
        hasher.update(b"(")
        for item in value:
            _feed(hasher, item)
        hasher.update(b")")
    elif isinstance(value, np.ndarray | Real):
        hasher.update(np.asarray(value, dtype="<f8").tobytes())
    else:
        hasher.update(repr(value).encode())

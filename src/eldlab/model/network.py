"""An AC network, in MATPOWER's conventions: pi branches with the tap on the from side."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from eldlab.arrays import Complexes, Floats, Integers
from eldlab.errors import InputError
from eldlab.model.controls import Control, ControlValues

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_BUSES = 10_000
# MATPOWER's codes for the kinds of bus.
PQ = 1
PV = 2
SLACK = 3

ReactiveLimits = Literal["switch", "none", "saadat"]
LineLimits = Literal["report", "enforce"]

RATING_TOLERANCE_MVA = 1e-6
VOLTAGE_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class Buses:
    """One entry per bus. Powers are in MW and Mvar; `vm` is a set point or a starting value."""

    number: Integers
    kind: Integers
    vm: Floats
    va_degrees: Floats
    pd: Floats
    qd: Floats
    gs: Floats
    bs: Floats
    q_injected: Floats


class BranchEnds(NamedTuple):
    """The from end of every branch, and then the to end. The current that enters at one is

    self_admittance x V[near_bus] + mutual_admittance x V[far_bus]
    """

    near_bus: Integers
    far_bus: Integers
    self_admittance: Complexes
    mutual_admittance: Complexes


@dataclass(frozen=True, eq=False)
class Branches:
    """One entry per branch in service. The ends are positions in `Buses`; values are per-unit."""

    start: Integers
    end: Integers
    r: Floats
    x: Floats
    charging: Floats
    tap: Floats
    shift_degrees: Floats

    def admittances(self) -> Complexes:
        """The two-port admittances, a row each: from-from, from-to, to-from and to-to."""
        series = 1 / (self.r + 1j * self.x)
        ratio = self.tap * np.exp(1j * np.radians(self.shift_degrees))
        to_to = series + 0.5j * self.charging
        return np.array([to_to / self.tap**2, -series / ratio.conj(), -series / ratio, to_to])

    def ends(self) -> BranchEnds:
        from_from, from_to, to_from, to_to = self.admittances()
        return BranchEnds(
            near_bus=np.r_[self.start, self.end],
            far_bus=np.r_[self.end, self.start],
            self_admittance=np.r_[from_from, to_to],
            mutual_admittance=np.r_[from_to, to_from],
        )


@dataclass(frozen=True, eq=False)
class Limits:
    """Each branch's rating in MVA, and each bus's range of voltage. Infinity is no limit.

    Voltages, and the degrees of angle across each branch, bind only an optimal power flow.
    """

    ratings: Floats
    vmin: Floats
    vmax: Floats
    enforced: bool = False  # the ratings
    angle_min: Floats | None = None
    angle_max: Floats | None = None

    @classmethod
    def stated(cls, ratings: Floats, vmin: Floats, vmax: Floats) -> "Limits":
        """From figures in which 0 is no limit."""
        ratings = np.where(ratings == 0, np.inf, ratings)
        vmax = np.where(vmax == 0, np.inf, vmax)
        if (ratings < 0).any() or (vmin > vmax).any():
            raise InputError("A branch's rating is negative, or a bus's vmin is above its vmax.")
        return cls(ratings, vmin, vmax)


@dataclass(frozen=True)
class Overload:
    from_bus: int
    to_bus: int
    mva: float
    rating: float

    def __str__(self) -> str:
        branch = f"branch {self.from_bus}-{self.to_bus}"
        excess = f"{self.mva - self.rating:.4g} over its rating of {self.rating:g}"
        return f"{branch} carries {self.mva:,.1f} MVA, {excess}"


@dataclass(frozen=True)
class VoltageViolation:
    bus: int
    voltage: float
    vmin: float
    vmax: float

    def __str__(self) -> str:
        return f"bus {self.bus} is at {self.voltage:.4f} pu, outside {self.vmin:g} to {self.vmax:g}"


@dataclass(frozen=True, eq=False)
class Network:
    """Buses, branches, and how the power flow treats the generators' Mvar limits.

    With `controls`, which are set points, shunts and taps, it poses an optimal power flow.
    """

    buses: Buses
    branches: Branches
    base_mva: float = 100.0
    q_limits: ReactiveLimits = "switch"
    textbook_tolerance: float = 1e-4  # per-unit; only `saadat` stops this early
    limits: Limits | None = field(default=None, metadata={"hashed": False})
    controls: tuple[Control, ...] = field(default=(), metadata={"hashed": False})

    def __post_init__(self) -> None:
        if self.size > MAX_BUSES:
            raise InputError(f"The network has {self.size:,} buses; the limit is {MAX_BUSES:,}.")
        slacks = np.count_nonzero(self.buses.kind == SLACK)
        if slacks != 1:
            raise InputError(f"The network has {slacks} slack buses; eldlab needs exactly one.")
        short_circuits = np.flatnonzero((self.branches.r == 0) & (self.branches.x == 0))
        if short_circuits.size:
            k = short_circuits[0]
            ends = self.buses.number[[self.branches.start[k], self.branches.end[k]]]
            raise InputError(f"The branch from bus {ends[0]} to {ends[1]} has no impedance.")
        if (self.branches.tap <= 0).any() or (self.buses.vm <= 0).any() or self.base_mva <= 0:
            raise InputError("Taps, voltage magnitudes and the MVA base must be positive.")
        self._check_connected()

    def _check_connected(self) -> None:
        from scipy.sparse.csgraph import connected_components

        count, island = connected_components(self._matrix(np.ones(self._entries[0].size)))
        if count > 1:
            cut_off = self.buses.number[island != island[self.slack_bus]]
            raise InputError(f"Bus {cut_off[0]} has no path to the slack bus ({count} islands).")

    @property
    def size(self) -> int:
        return len(self.buses.number)

    @property
    def slack_bus(self) -> int:
        return int(np.argmax(self.buses.kind == SLACK))

    @cached_property
    def position(self) -> dict[int, int]:
        """Each bus number's position in `buses`."""
        return {int(number): k for k, number in enumerate(self.buses.number)}

    @cached_property
    def admittance(self) -> "csr_array":
        """The bus admittance matrix, per-unit."""
        shunts = (self.buses.gs + 1j * self.buses.bs) / self.base_mva
        return self._matrix(np.concatenate([*self.branches.admittances(), shunts]))

    @property
    def _entries(self) -> tuple[Integers, Integers]:
        """The row and column of each branch's four admittances, and then of each bus's shunt."""
        start = self.branches.start
        end = self.branches.end
        diagonal = np.arange(self.size)
        return np.r_[start, start, end, end, diagonal], np.r_[start, end, start, end, diagonal]

    def _matrix(self, values: Floats | Complexes) -> "csr_array":
        from scipy.sparse import csr_array

        return csr_array((values, self._entries), shape=(self.size, self.size))

    def at_controls(self, values: ControlValues) -> "Network":
        """The network with its controls fixed at these values. One without a value is as stated."""
        vm = self.buses.vm.copy()
        bs = self.buses.bs.copy()
        tap = self.branches.tap.copy()
        for control in self.controls:
            if control.name not in values:
                continue
            if control.kind == "set_point":
                vm[control.place] = values[control.name]
            elif control.kind == "shunt":
                bs[control.place] += values[control.name]
            else:
                tap[control.place] = values[control.name]
        buses = replace(self.buses, vm=vm, bs=bs)
        return replace(self, buses=buses, branches=replace(self.branches, tap=tap), controls=())

    def stated_value(self, control: Control) -> float:
        """That of a set point, a shunt or a tap in the data, brought within its limits."""
        if control.kind == "set_point":
            return control.clipped(float(self.buses.vm[control.place]))
        if control.kind == "tap":
            return control.clipped(float(self.branches.tap[control.place]))
        return control.clipped(0.0)

    def ends_of(self, branch: int) -> tuple[int, int]:
        """The numbers of its from bus and its to bus."""
        numbers = self.buses.number
        return int(numbers[self.branches.start[branch]]), int(numbers[self.branches.end[branch]])

    def injections(self, voltages: Complexes) -> Complexes:
        """The MW and Mvar that each bus sends into the network."""
        return np.asarray(voltages * np.conj(self.admittance @ voltages) * self.base_mva)

    def flows(self, voltages: Complexes) -> tuple[Complexes, Complexes]:
        """The MW and Mvar that enter each branch at its from end and at its to end."""
        ff, ft, tf, tt = self.branches.admittances()
        near = voltages[self.branches.start]
        far = voltages[self.branches.end]
        sent = near * np.conj(ff * near + ft * far)
        returned = far * np.conj(tf * near + tt * far)
        return sent * self.base_mva, returned * self.base_mva

    @property
    def ratings(self) -> Floats:
        return self.limits.ratings if self.limits else np.full(len(self.branches.r), np.inf)

    @property
    def enforces_ratings(self) -> bool:
        return bool(self.limits and self.limits.enforced)

    @property
    def enforced_ratings(self) -> Floats:
        return np.where(self.enforces_ratings, self.ratings, np.inf)

    @property
    def enforced_ratings_at_ends(self) -> Floats:
        """For the from end of every branch, and then for the to end."""
        return np.tile(self.enforced_ratings, 2)

    @property
    def voltage_ranges(self) -> tuple[Floats, Floats]:
        if self.limits is None:
            return np.zeros(self.size), np.full(self.size, np.inf)
        return self.limits.vmin, self.limits.vmax

    @property
    def angle_ranges(self) -> tuple[Floats, Floats]:
        """Degrees, for each branch."""
        limits = self.limits
        if limits is None or limits.angle_min is None or limits.angle_max is None:
            unlimited = np.full(len(self.branches.r), np.inf)
            return -unlimited, unlimited
        return limits.angle_min, limits.angle_max

    def angles_across(self, voltages: Complexes) -> Floats:
        """The degrees by which each branch's from bus leads its to bus."""
        return np.angle(voltages[self.branches.start] / voltages[self.branches.end], deg=True)

    def carried_at_ends(self, voltages: Complexes) -> Floats:
        """MVA, in the order of `enforced_ratings_at_ends`."""
        return np.abs(np.concatenate(self.flows(voltages)))

    def carried(self, voltages: Complexes) -> Floats:
        """Each branch's MVA, at the end where it is larger."""
        return np.asarray(np.abs(self.flows(voltages)).max(axis=0))

    def overloads(self, voltages: Complexes) -> list[Overload]:
        return list(self.overloads_by_branch(voltages).values())

    def overloads_by_branch(self, voltages: Complexes) -> dict[int, Overload]:
        mva = self.carried(voltages)
        ratings = self.ratings
        return {
            k: Overload(*self.ends_of(k), float(mva[k]), float(ratings[k]))
            for k in np.flatnonzero(mva > ratings + RATING_TOLERANCE_MVA).tolist()
        }

    def voltage_violations(self, voltages: Complexes) -> list[VoltageViolation]:
        magnitude = np.abs(voltages)
        low, high = self.voltage_ranges
        return [
            VoltageViolation(
                int(self.buses.number[k]), float(magnitude[k]), float(low[k]), float(high[k])
            )
            for k in np.flatnonzero(
                np.maximum(low - magnitude, magnitude - high) > VOLTAGE_TOLERANCE
            )
        ]

"""Read a MATPOWER case as data.

The Python parsers that we tried pass over code that rescales a case's tables, and so misread
it silently. Here every statement is either evaluated or refused.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.errors import InputError
from eldlab.io.network import bus_positions
from eldlab.io.reader import Reader
from eldlab.io.script import Script, texts_of
from eldlab.io.sheet import listed
from eldlab.model.network import PQ, PV, SLACK, Branches, Buses, Limits, Network, ReactiveLimits
from eldlab.model.system import System, total_load
from eldlab.model.units import Connection, Curve, Unit
from eldlab.parameters import coerce

_TABLES = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline")
_ISOLATED, _PIECEWISE, _POLYNOMIAL = 4, 1, 2


@dataclass(frozen=True)
class _Table:
    name: str
    rows: list[tuple[int, list[str]]]

    def cell(self, row: int, column: int, may_be_infinite: bool = False) -> float:
        """A figure, by MATPOWER's column number, which counts from 1."""
        line, cells = self.rows[row]
        place = f"line {line}, column {column} of {self.name}"
        if column > len(cells) or not cells[column - 1]:
            raise InputError(f"{place} is missing.")
        try:
            value = float(cells[column - 1])
        except ValueError:
            value = math.nan
        if not (abs(value) < 1e15 or (may_be_infinite and not math.isnan(value))):
            raise InputError(f"{place} is '{cells[column - 1]}', not a plain finite number.")
        return value

    def column(self, column: int) -> Floats:
        return np.array([self.cell(row, column) for row in range(len(self.rows))])

    def limits(self, column: int) -> Floats:
        """A column that may be infinite, or left out for 0."""
        cells = enumerate(own for _, own in self.rows)
        return np.array(
            [self.cell(k, column, True) if len(own) >= column else 0.0 for k, own in cells]
        )

    def where(self, keep: np.ndarray) -> "_Table":
        return _Table(self.name, [row for row, kept in zip(self.rows, keep, strict=True) if kept])


def read_matpower(
    path: str | Path, *, demand: float | None = None, q_limits: ReactiveLimits = "switch"
) -> System:
    """The system in a MATPOWER case file. With `demand`, the active loads are scaled to it."""
    path = Path(path).expanduser()
    q_limits = coerce("q_limits", q_limits, ReactiveLimits)
    reader = Reader()
    script = reader.open(path)[0]
    if not isinstance(script, Script):
        raise InputError(f"{path} is not a MATPOWER case. For a table of units, use system=file.")
    tables = _tables(script)
    try:
        system = _system(
            path.stem, tables, q_limits, demand if isinstance(demand, int | float) else 0
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    system = replace(system, notes=(*system.notes, *reader.notes()))
    return system if demand is None else system.at_demand(demand)


def _tables(script: Script) -> dict[str, _Table]:
    """A case holds them as the fields of one struct, or in version 1 as plain variables."""
    prefixes = [
        name.removesuffix("bus") for name in script.variables if re.search(r"(^|\.)bus$", name)
    ]
    prefix = "mpc." if "mpc." in prefixes or not prefixes else prefixes[0]
    tables = {}
    for name in _TABLES:
        if prefix + name in script.variables:
            found = script.take(prefix + name, ragged=name == "gencost")
            rows = [texts_of(row) for row in found.cells]
            tables[name] = _Table(name, list(zip(found.lines, rows, strict=True)))
        if name != "dcline" and not (name in tables and tables[name].rows):
            lack = ", so there are no costs to minimise" if name == "gencost" else ""
            raise InputError(f"{script.path}: it has no {name} table{lack}.")
    return tables


def _dc_lines(lines: _Table | None) -> Iterator[str]:
    if lines and (working := lines.where(lines.column(3) != 0)).rows:
        if any(working.column(column).any() for column in (4, 5, 6, 7, 16)):
            raise InputError("it has DC lines that carry power, which eldlab does not model.")
        yield "Its DC lines carry nothing, and are left out."


def _with_slack(kind: Integers, numbers: Floats, attended: set[float]) -> Iterator[str]:
    """As MATPOWER does, move a slack that has no unit to the first PV bus that has one."""
    working = np.isin(numbers, list(attended))
    if not (working & (kind == SLACK)).any() and (working & (kind == PV)).any():
        kind[kind == SLACK] = PQ
        kind[first := np.argmax(working & (kind == PV))] = SLACK
        yield f"The slack bus has no unit in service, so bus {numbers[first]:g} is the slack."
    kind[(kind == SLACK) & ~working & (working & (kind == SLACK)).any()] = PQ


def _system(
    name: str, tables: dict[str, _Table], q_limits: ReactiveLimits, demand: float
) -> System:
    bus, gen, branch, costs = (tables[key] for key in ("bus", "gen", "branch", "gencost"))
    if not np.isin(bus.column(2), (PQ, PV, SLACK, _ISOLATED)).all():
        raise InputError("a bus's type (column 2) is not 1, 2, 3 or 4.")
    if len(costs.rows) not in (len(gen.rows), 2 * len(gen.rows)):
        raise InputError(f"gencost has {len(costs.rows)} rows for {len(gen.rows)} generators.")
    bus_positions("bus", bus.column(1), np.r_[gen.column(1), branch.column(1), branch.column(2)])
    notes = list(_dc_lines(tables.get("dcline")))
    isolated, bus = bus.where(bus.column(2) == _ISOLATED), bus.where(bus.column(2) != _ISOLATED)
    if isolated.column(3).any():
        lost = isolated.column(3).sum()
        where = listed([f"{n:g}" for n in isolated.column(1)[isolated.column(3) != 0]])
        notes.append(f"Warning: {lost:g} MW of load is not served: bus {where} is isolated.")
    numbers = bus.column(1)
    live = np.isin(branch.column(1), numbers) & np.isin(branch.column(2), numbers)
    branch = branch.where(live & (branch.column(11) > 0))
    position = {number: k for k, number in enumerate(numbers.tolist())}
    kind, vm = bus.column(2).astype(np.int64), bus.column(8)
    working = gen.where(gen.column(8) > 0)
    notes += _with_slack(kind, numbers, set(working.column(1)))
    # An unlimited unit needs some range, so it gets one that no dispatch can use up.
    ceiling = 3 * (max(np.abs(bus.column(3)).sum(), demand) + np.abs(working.column(10)).sum())

    units = []
    for k, at in enumerate(gen.column(1).tolist()):
        unit = _unit(gen, costs, k, float(ceiling))
        if unit.online and gen.cell(k, 9, may_be_infinite=True) == math.inf:
            notes.append(f"Unit {unit.name} has no upper limit; it is given {ceiling:g} MW.")
        if unit.pmin < 0 == unit.pmax and at in position:
            alone = kind[position[at]] != PQ and np.count_nonzero(working.column(1) == at) == 1
            if alone or any(gen.cell(k, column, may_be_infinite=True) for column in (3, 4, 5)):
                raise InputError(
                    f"line {gen.rows[k][0]}: unit {unit.name} is a dispatchable load whose Mvar "
                    "follow its MW, which eldlab does not model."
                )
        if at not in position:  # it keeps its place in the dispatch, on a bus that exists
            unit = replace(unit, online=False, connection=Connection(int(next(iter(position), 0))))
        elif unit.online and kind[position[at]] != PQ:
            vm[position[at]] = gen.cell(k, 6)
        units.append(unit)

    pd, qd, gs, bs, va = (bus.column(column) for column in (3, 4, 5, 6, 9))
    start, end = (np.array([position[n] for n in branch.column(c)], dtype=np.int64) for c in (1, 2))
    r, x, charging, tap, shift = (branch.column(column) for column in (3, 4, 5, 9, 10))
    network = Network(
        Buses(numbers.astype(np.int64), kind, vm, va, pd, qd, gs, bs, np.zeros(len(pd))),
        Branches(start, end, r, x, charging, np.where(tap == 0, 1, tap), shift),
        tables["baseMVA"].cell(0, 1),
        q_limits,
        limits=Limits.stated(branch.limits(6), bus.limits(13), bus.limits(12)),
    )
    notes.insert(
        0,
        f"{name} is read as {len(pd)} buses, {len(r)} branches and {len(units)} units. Start-up "
        "costs, ramps, angle limits and capability curves are not used.",
    )
    if len(costs.rows) > len(units):
        notes.append("Warning: the costs of reactive power are not used.")
    return System(
        name, tuple(units), total_load(pd), network=network, budget=20_000, notes=tuple(notes)
    )


def _unit(gen: _Table, costs: _Table, k: int, ceiling: float) -> Unit:
    online = gen.cell(k, 8) > 0
    qmax, qmin = (gen.cell(k, column, may_be_infinite=True) for column in (4, 5))
    pmin, pmax = (gen.cell(k, 10), gen.cell(k, 9, may_be_infinite=True)) if online else (0.0, 0.0)
    pmax = ceiling if pmax == math.inf else pmax
    connection = Connection(int(gen.cell(k, 1)), gen.cell(k, 2), gen.cell(k, 3), qmin, qmax)
    curves = _curves(costs, k, pmin)
    return Unit(str(k + 1), pmin, pmax, curves, connection=connection, online=online)


def _curves(costs: _Table, k: int, pmin: float) -> tuple[Curve, ...]:
    model, count, line = costs.cell(k, 1), int(costs.cell(k, 4)), costs.rows[k][0]
    if model == _POLYNOMIAL:
        rising = [costs.cell(k, 5 + j) for j in range(count)][::-1] + [0.0] * 3
        if any(rising[3:]):
            raise InputError(f"line {line}: a cost above second degree is not modelled.")
        return (Curve(pmin, rising[0], rising[1], rising[2]),)
    if model != _PIECEWISE or count < 2:
        raise InputError(f"line {line}: a cost is a polynomial (2), or has two or more points (1).")
    points = [(costs.cell(k, 5 + 2 * j), costs.cell(k, 6 + 2 * j)) for j in range(count)]
    curves = []
    for (mw, cost), (next_mw, next_cost) in pairwise(points):
        if next_mw <= mw:
            raise InputError(f"line {line}: the cost's points must rise in MW.")
        slope = (next_cost - cost) / (next_mw - mw)
        curves.append(Curve(mw, cost - slope * mw, slope, 0.0))
    return tuple(curves)

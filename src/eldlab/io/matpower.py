"""Read a MATPOWER case as data.

The Python parsers that we tried pass over code that rescales a case's tables, and so misread
it silently. This one sees every statement, and refuses such a case.
"""

import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.io import matlab
from eldlab.io.network import bus_positions
from eldlab.io.text import decode, read_bytes
from eldlab.model.network import MAX_BUSES, PQ, PV, SLACK, Branches, Buses, Network, ReactiveLimits
from eldlab.model.system import System, total_load
from eldlab.model.units import Connection, Curve, Unit
from eldlab.parameters import coerce

_TABLES = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline")
_ALTERS = re.compile(
    rf"(?<![\w.])(?:(?:\w+\.)?(?:{'|'.join(_TABLES)})\s*(?:\(.*\))?|mpc)\s*=(?!=)", re.S
)
_ISOLATED, _PIECEWISE, _POLYNOMIAL = 4, 1, 2


@dataclass(frozen=True)
class _Table:
    name: str
    rows: list[tuple[int, list[str]]]

    def cell(self, row: int, column: int, may_be_infinite: bool = False) -> float:
        """A figure, by MATPOWER's column number, which counts from 1."""
        line, cells = self.rows[row]
        place = f"line {line}, column {column} of {self.name}"
        if column > len(cells):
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

    def where(self, keep: np.ndarray) -> "_Table":
        return _Table(self.name, [row for row, kept in zip(self.rows, keep, strict=True) if kept])


def read_matpower(
    path: str | Path, *, demand: float | None = None, q_limits: ReactiveLimits = "switch"
) -> System:
    """The system in a MATPOWER case file. With `demand`, the active loads are scaled to it."""
    path = Path(path).expanduser()
    q_limits = coerce("q_limits", q_limits, ReactiveLimits)
    text = decode(path, read_bytes(path))
    try:
        system = _system(path.stem, _tables(text), q_limits)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return system if demand is None else system.at_demand(demand)


def _tables(text: str) -> dict[str, _Table]:
    tables = {}
    for statement in matlab.statements(text):
        name = (statement.target or "").split(".", 1)[-1]
        value = statement.value
        literal = name == "baseMVA" or (value.startswith("[") and value.endswith("]"))
        if name in _TABLES and name not in tables and literal:
            rows = list(statement.rows()) if "[" in value else [(statement.line, [value])]
            tables[name] = _Table(name, rows)
            if name == "bus" and len(rows) > MAX_BUSES:
                raise InputError(f"it has {len(rows):,} buses; the limit is {MAX_BUSES:,}.")
        elif value.startswith("[") and name in _TABLES and name not in tables:
            raise InputError(f"line {statement.line}: {name} is not a plain, closed matrix.")
        elif _ALTERS.search(statement.text) and not re.match(
            r"function\b|mpc\s*=\s*struct\W*$", statement.text
        ):
            raise InputError(
                f"line {statement.line} alters the tables by code ('{statement.excerpt}'), which "
                "is never run. In MATPOWER, savecase('plain.m', loadcase(...)) writes them out."
            )
    for name in _TABLES[:-1]:
        if name not in tables or not tables[name].rows:
            lack = ", so there are no costs to minimise" if name == "gencost" else ""
            raise InputError(f"it has no {name} table{lack}.")
    if "dcline" in tables and tables["dcline"].column(3).any():
        raise InputError("it has DC lines in service, which eldlab does not model.")
    for name in ("bus", "gen", "branch"):
        width = len(tables[name].rows[0][1])
        for line, cells in tables[name].rows:
            if len(cells) != width:
                raise InputError(
                    f"line {line} has {len(cells)} columns; {name} began with {width}."
                )
    return tables


def _system(name: str, tables: dict[str, _Table], q_limits: ReactiveLimits) -> System:
    bus, gen, branch, costs = (tables[key] for key in ("bus", "gen", "branch", "gencost"))
    if not np.isin(bus.column(2), (PQ, PV, SLACK, _ISOLATED)).all():
        raise InputError("a bus's type (column 2) is not 1, 2, 3 or 4.")
    if len(costs.rows) not in (len(gen.rows), 2 * len(gen.rows)):
        raise InputError(f"gencost has {len(costs.rows)} rows for {len(gen.rows)} generators.")
    bus_positions("bus", bus.column(1), np.r_[gen.column(1), branch.column(1), branch.column(2)])
    bus = bus.where(bus.column(2) != _ISOLATED)
    numbers = bus.column(1)
    live = np.isin(branch.column(1), numbers) & np.isin(branch.column(2), numbers)
    branch = branch.where(live & (branch.column(11) > 0))
    position = {number: k for k, number in enumerate(numbers.tolist())}
    kind, vm = bus.column(2).astype(np.int64), bus.column(8)

    units = []
    for k, at in enumerate(gen.column(1).tolist()):
        unit = _unit(gen, costs, k)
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
    )
    notes = [f"{name} is read as {len(pd)} buses, {len(r)} branches and {len(units)} units."]
    if len(costs.rows) > len(units):
        notes.append("Warning: the costs of reactive power are not used.")
    return System(
        name, tuple(units), total_load(pd), network=network, budget=20_000, notes=tuple(notes)
    )


def _unit(gen: _Table, costs: _Table, k: int) -> Unit:
    online = gen.cell(k, 8) > 0
    qmax, qmin = (gen.cell(k, column, may_be_infinite=True) for column in (4, 5))
    pmin, pmax = (gen.cell(k, 10), gen.cell(k, 9)) if online else (0.0, 0.0)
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

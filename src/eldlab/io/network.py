"""Read a network from bus and branch tables in the conventions of Saadat's textbook."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.io.numbers import plain
from eldlab.io.reader import Location, Reader
from eldlab.io.sheet import Row, Sheet
from eldlab.model.network import PQ, PV, SLACK, Branches, Buses, Limits, Network
from eldlab.model.units import Connection, Unit

_BASE_MVA = 100.0
_KINDS = {"pq": PQ, "pv": PV, "slack": SLACK}
_BUS_COLUMNS = ("bus", "type", "vm", "pd", "qd", "pg", "qmin", "qmax", "q_injected")
_BUSDATA = ("bus", "type", "vm", "angle", "pd", "qd", "pg", "qg", "qmin", "qmax", "q_injected")
_BRANCH_COLUMNS = ("from", "to", "r", "x", "b_total", "tap")
_OPTIONAL = {
    "rating": ("rating", "rate", "ratea", "rate_a", "rate a", "rating_mva", "limit", "smax"),
    "vmin": ("vmin", "v_min", "v min"),
    "vmax": ("vmax", "v_max", "v max"),
}


def read_network(
    reader: Reader, bus_file: Location, branch_file: Location, units: tuple[Unit, ...]
) -> tuple[Network, tuple[Unit, ...]]:
    """The network, and the units with their outputs and Mvar ranges from the bus table."""
    bus, base_mva = _buses(reader, bus_file)
    branch = _branches(reader, branch_file)
    position = bus_positions(bus_file, bus["bus"], np.r_[branch["from"], branch["to"]])
    start, end = (np.array([position[n] for n in branch[side]]) for side in ("from", "to"))
    zeros, tap = np.zeros(len(position)), np.where(branch["tap"] == 0, 1, branch["tap"])
    # The textbook leaves a tapped branch's charging undivided by the tap; a shunt makes that up.
    shunt = np.bincount(start, branch["b_total"] / 2 * (1 - tap**-2.0), len(zeros)) * base_mva
    network = Network(
        Buses(
            number=bus["bus"].astype(np.int64),
            kind=bus["type"].astype(np.int64),
            vm=bus["vm"],
            va_degrees=zeros,
            pd=bus["pd"],
            qd=bus["qd"],
            gs=zeros,
            bs=shunt.astype(float),
            q_injected=bus["q_injected"],
        ),
        Branches(start, end, branch["r"], branch["x"], branch["b_total"], tap, np.zeros(len(tap))),
        base_mva,
        limits=Limits.stated(
            branch.get("rating", 0 * tap), bus.get("vmin", zeros), bus.get("vmax", zeros)
        ),
    )
    at = [unit.connection.bus if unit.connection else None for unit in units]
    generating = bus["bus"][bus["type"] != PQ]
    if not any(at) and len(generating) == len(units):  # the textbook's order
        at = list(map(int, generating))
    for unattended in set(bus["bus"][bus["pg"] != 0]) - set(at):
        raise InputError(
            f"{bus_file}: bus {unattended:g} generates but has no unit. "
            "Give it one, or take that off its load."
        )
    connected = []
    for unit, number in zip(units, at, strict=True):
        if number is None or number not in position:
            raise InputError(f"Unit {unit.name} needs a column 'bus' naming a bus of {bus_file}.")
        pg, qmin, qmax = (
            bus[c][position[number]] / at.count(number) for c in ("pg", "qmin", "qmax")
        )
        limits = (qmin, qmax) if qmin or qmax else (-math.inf, math.inf)
        connected.append(replace(unit, connection=Connection(number, pg, 0.0, *limits)))
    return network, tuple(connected)


def bus_positions(path: str | Path, numbers: Floats, mentioned: Floats) -> dict[float, int]:
    """Each bus number's position, after checking that every bus mentioned elsewhere exists."""
    position = {float(number): k for k, number in enumerate(numbers)}
    if len(position) < len(numbers) or not all(n.is_integer() and abs(n) < 1e15 for n in position):
        raise InputError(f"{path}: every bus needs a whole number of its own.")
    for number in mentioned:
        if number not in position:
            raise InputError(f"{path}: a branch or unit is on bus {number:g}, which is not listed.")
    return position


def _buses(reader: Reader, location: Location) -> tuple[dict[str, Floats], float]:
    """The bus table, and the MVA base."""
    source = reader.open(location)[0]
    if isinstance(source, Sheet):
        return _columns(source, _BUS_COLUMNS, "vmin", "vmax"), _BASE_MVA
    bus = _by_position(reader.sheet(location, "busdata"), _BUSDATA)
    if not np.isin(bus["type"], (0, 1, 2)).all():
        raise InputError(f"{source.path}: a bus's code (column 2) is not 0, 1 or 2.")
    bus["type"] = np.array([PQ, SLACK, PV])[bus["type"].astype(int)]
    bus["q_injected"] += bus["qg"] * (bus["type"] == PQ)
    bus["vm"][bus["vm"] <= 0] = 1
    base = source.named("basemva")
    return bus, float(source.take(base).cells.sum()) if base else _BASE_MVA


def _branches(reader: Reader, location: Location) -> dict[str, Floats]:
    source = reader.open(location)[0]
    if isinstance(source, Sheet):
        return _columns(source, _BRANCH_COLUMNS, "rating")
    branch = _by_position(reader.sheet(location, "linedata"), _BRANCH_COLUMNS)
    return branch | {"b_total": 2 * branch["b_total"]}  # the textbook lists half


def _by_position(sheet: Sheet, names: tuple[str, ...]) -> dict[str, Floats]:
    if not sheet.rows or len(sheet.rows[0].cells) != len(names):
        raise sheet.error(f"a table of the textbook's needs the columns {', '.join(names)}.")
    return {n: np.array([sheet.number(row, k) for row in sheet.rows]) for k, n in enumerate(names)}


def _columns(sheet: Sheet, names: tuple[str, ...], *optional: str) -> dict[str, Floats]:
    spelled = {spelling: name for name in optional for spelling in _OPTIONAL[name]}
    for k, row in enumerate(sheet.rows[:-1]):
        titles = [plain(cell).split("(")[0].strip() for cell in row.cells]
        header = [spelled.get(title, title) for title in titles]
        if set(names) <= set(header):
            rows = [r for r in sheet.rows[k + 1 :] if len(r.cells) > 1]
            for extra in (r for r in rows if len(r.cells) > len(header)):
                raise sheet.error("it has more cells than there are headings.", extra)
            if rows:
                names += tuple(name for name in optional if name in header)
                return {
                    n: np.array([_value(sheet, r, header.index(n), n) for r in rows]) for n in names
                }
    raise sheet.error(f"it needs a table with the columns {', '.join(names)}.")


def _value(sheet: Sheet, row: Row, index: int, name: str) -> float:
    if name in _OPTIONAL and plain(row[index]) in ("", "-", "inf"):
        return 0.0
    if name != "type":
        return sheet.number(row, index, name)
    if plain(row[index]) not in _KINDS:
        raise sheet.error(f"'{row[index]}' is not one of {', '.join(_KINDS)}.", row, name)
    return _KINDS[plain(row[index])]

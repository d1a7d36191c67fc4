"""Read a table of generating units."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from eldlab.errors import InputError
from eldlab.io.columns import REPEATING
from eldlab.io.numbers import is_missing, is_number, plain
from eldlab.io.reader import Location, Reader
from eldlab.io.script import Script
from eldlab.io.script_units import script_table
from eldlab.io.sheet import Row, listed
from eldlab.io.unit_table import UnitTable, find_table
from eldlab.model.system import MAX_UNITS
from eldlab.model.units import (
    Connection,
    Curve,
    Emission,
    Interval,
    Unit,
    UnlimitedUnit,
    down_to_edge,
    up_to_edge,
)

_STATES = dict.fromkeys(("1", "1.0", "true", "yes", "on", "online", "in", ""), True)
_STATES |= dict.fromkeys(("0", "0.0", "false", "no", "off", "offline", "out"), False)
_EMISSION = ("em0", "em1", "em2", "em_eta", "em_delta")


class Fleet(NamedTuple):
    """`own_losses` is the diagonal of B, if a column gives it."""

    units: tuple[Unit, ...]
    own_losses: list[float] | None
    notes: list[str]


def read_units(
    reader: Reader, location: Location, columns: Sequence[str] | None, peak_mw: float | None
) -> Fleet:
    """The units in a file, and notes on how it was understood and on what looks wrong."""
    source, picked = reader.open(location)
    if isinstance(source, Script):
        table = script_table(source, picked, columns)
    else:
        table = find_table(source, columns, peak_mw)
    groups = _group_fuels(table)
    if len(groups) > MAX_UNITS:
        raise table.sheet.error(f"it has {len(groups):,} units; the limit is {MAX_UNITS:,}.")
    units = tuple(_unit(table, name, rows) for name, rows in groups.items())
    losses = [table.shared(rows, "loss") for rows in groups.values()]
    notes = [*table.notes(), *_doubts(table, units)]
    if not table.has_limits:
        _require_nothing_unused(table)
        notes.append("It gives no limits, so a unit may run from zero to all that is needed.")
    return Fleet(units, losses if "loss" in table.roles else None, notes)


def _require_nothing_unused(table: UnitTable) -> None:
    if unused := table.sheet.unused():
        raise table.sheet.error(
            f"no column gives pmin or pmax, and these figures may be the limits: {listed(unused)}. "
            "Add the two columns, or remove those figures if the units have no limits."
        )


def _group_fuels(table: UnitTable) -> dict[str, list[Row]]:
    """A name that repeats, or is left blank beside a fuel, is one unit with several fuels."""
    groups: dict[str, list[Row]] = {}
    name = ""
    for position, row in enumerate(table.rows, 1):
        continued = name if "fuel" in table.roles and "unit" in table.roles else ""
        typed = re.sub(r"^(\d+)[.,]0+$", r"\1", table.text(row, "unit"))  # 1.0 is unit 1
        name = typed or continued or str(position)
        groups.setdefault(name, []).append(row)
    return groups


def _unit(table: UnitTable, name: str, rows: list[Row]) -> Unit:
    sheet, limits = table.sheet, f"{table.label('pmin')} and {table.label('pmax')}"
    rows = sorted(rows, key=partial(_limits, table))
    spans = [_limits(table, row) for row in rows]
    for k, (row, (low, high)) in enumerate(zip(rows, spans, strict=True)):
        if low > high:
            raise sheet.error(f"the lower limit {low:g} is above the upper {high:g}.", row, limits)
        if k and low != spans[k - 1][1]:
            raise sheet.error(
                f"unit {name} is also on row {rows[k - 1].line}. Give it another name, or, for "
                "another fuel, start this range where that one ends.",
                row,
                limits,
            )
    curves = tuple(_curve(table, row) for row in rows)
    zones = tuple(dict.fromkeys(zone for row in rows for zone in _zones(table, row)))
    # PyPSA's limits are products, which may round past the edge of a zone.
    pmin = down_to_edge(spans[0][0], [start for start, _ in zones])
    pmax = up_to_edge(spans[-1][1], [end for _, end in zones])

    shared, size = partial(table.shared, rows), table.number(rows[-1], "pmax")
    p0, on_bus = shared("p0", math.nan), is_number(table.text(rows[0], "bus"))
    bus = shared("bus") if on_bus else math.nan
    up, down = (
        min(shared(f"ramp_{way}", math.inf), shared(f"ramp_limit_{way}", math.inf) * (size or 1))
        for way in ("up", "down")
    )
    emission = Emission(*map(shared, _EMISSION)) if set(_EMISSION) & set(table.roles) else None
    online = _STATES.get(plain(state := table.text(rows[0], "online")))
    if online is None:
        raise sheet.error(f"'{state}' is neither 1 nor 0.", rows[0], table.label("online"))
    kind = Unit if table.has_limits else UnlimitedUnit
    try:
        return kind(
            name,
            pmin,
            pmax,
            curves,
            zones,
            None if math.isnan(p0) else p0,
            up,
            down,
            emission=emission,
            connection=Connection(int(bus)) if bus.is_integer() else None,
            online=online,
        )
    except InputError as error:
        raise sheet.error(str(error), rows[0]) from None


def _limits(table: UnitTable, row: Row) -> Interval:
    """PyPSA gives them as shares of the capacity."""
    low, size = table.number(row, "pmin"), table.number(row, "pmax")
    return low or table.optional(row, "p_min_pu") * size or 0.0, table.optional(
        row, "p_max_pu", 1
    ) * size


def _curve(table: UnitTable, row: Row) -> Curve:
    if is_missing(table.text(row, "e")) != is_missing(table.text(row, "f")):
        columns = f"{table.label('e')} and {table.label('f')}"
        raise table.sheet.error("give both valve terms or neither.", row, columns)
    return Curve(
        start=_limits(table, row)[0],
        c0=table.number(row, "c0") * table.price(row, "c0"),
        c1=table.number(row, "c1") * table.price(row, "c1"),
        c2=table.number(row, "c2") * table.price(row, "c2"),
        e=table.optional(row, "e") * table.price(row, "e"),
        f=table.optional(row, "f"),
        fuel=table.text(row, "fuel"),
    )


def _zones(table: UnitTable, row: Row) -> Iterator[Interval]:
    ends = ([k for k, role in enumerate(table.roles) if role == own] for own in REPEATING[1:])
    for pair_of in zip(*ends, strict=True):
        table.sheet.use(row, *pair_of)
        if not all(is_missing(row[k]) for k in pair_of):
            low, high = (table.sheet.number(row, k, table.labels[k]) for k in pair_of)
            yield from [(low, high)] * (low != high)
    for column, role in enumerate(table.roles):
        text = plain(row[column])
        if role == "zones":
            table.sheet.use(row, column)
        if role != "zones" or is_missing(text) or text in ("0", "[]"):
            continue
        for number in (r"\d+(?:\.\d+)?", r"\d+(?:,\d+)?"):
            pair = re.compile(rf"(?<![\d.])({number})(?:\s*(?:-|to|\.\.|[,;:])\s*|\s+)({number})")
            found = [
                (float(a.replace(",", ".")), float(b.replace(",", ".")))
                for a, b in pair.findall(text)
            ]
            rest = re.sub(r"[][(){};,&|/\s]|and", "", pair.sub("", text))
            if found and not rest and all(low < high for low, high in found):
                yield from found
                break
        else:
            message = f"'{row[column]}' is not a list of zones such as 210-240;350-380."
            raise table.sheet.error(message, row, table.labels[column])


def _doubts(table: UnitTable, units: tuple[Unit, ...]) -> Iterator[str]:
    """Warnings about figures that are legal but look wrong."""
    sizes = sorted(unit.pmax for unit in units)
    if sizes[-1] <= 10 and table.has_limits:
        yield "Warning: no limit is above 10. If they are per-unit, give the demand per-unit too."
    suspects = {
        "a concave cost (negative quadratic term)": lambda u: any(c.c2 < 0 for c in u.curves),
        "a quadratic term that dwarfs the linear one; are c0 and c2 swapped?": lambda u: any(
            c.c1 and c.c2 * u.pmax > 100 * abs(c.c1) for c in u.curves
        ),
        "a pmax far above all the others": lambda u: len(sizes) > 2 and u.pmax > 4 * sizes[-2],
        "ramp limits but no p0, so they bind only between periods": lambda u: (
            u.p0 is None and min(u.ramp_up, u.ramp_down) < math.inf
        ),
    }
    for doubt, applies in suspects.items():
        if names := [unit.name for unit in units if applies(unit)]:
            listed = ", ".join(names[:10]) + (", ..." if len(names) > 10 else "")
            yield f"Warning: unit {listed}: {doubt}{'' if doubt.endswith('?') else '.'}"
    if "c2" not in table.roles:
        yield "Warning: there is no quadratic term, so the costs are linear."

"""Read a table of generating units."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from eldlab.errors import InputError, first_few, listed
from eldlab.io.formats.reader import Location, Reader
from eldlab.io.leftover import Leftover, split_off_ignored
from eldlab.io.meanings.zones import zones_in
from eldlab.io.numbers import is_missing, is_number, plain
from eldlab.io.script import Script, advising
from eldlab.io.sheet import Row
from eldlab.io.tables.columns import ABSURD_RATIO, PER_UNIT_LIMIT
from eldlab.io.tables.script_units import records_of_units, script_table
from eldlab.io.tables.unit_table import UnitTable, find_table
from eldlab.model.system import MAX_UNITS
from eldlab.model.units import (
    Connection,
    Curve,
    Emission,
    Interval,
    Unit,
    UnlimitedUnit,
    down_to_edge,
    has_ramps,
    up_to_edge,
)
from eldlab.notes import Note, info, warning

PLAIN_UNITS = (
    "Write the units as a plain table instead, with as many of these columns as they need:\n"
    "  unit,pmin,pmax,c0,c1,c2,e,f,p0,ramp_up,ramp_down,zones\n"
    "  G1,100,500,240,7,0.007,300,0.035,440,80,120,210-240;350-380"
)

_STATES = dict.fromkeys(("1", "1.0", "true", "yes", "on", "online", "in", ""), True)
_STATES |= dict.fromkeys(("0", "0.0", "false", "no", "off", "offline", "out"), False)
_EMISSION = ("em0", "em1", "em2", "em_eta", "em_delta")
_WHOLE_WITH_DECIMALS = re.compile(r"^(\d+)[.,]0+$")  # a spreadsheet's 1.0 is unit 1
_OUTLYING_RATIO = 4  # of the largest unit to the next
_MOST_UNITS_NAMED = 10


class UnitData(NamedTuple):
    """What a table of units gives. `loss_diagonal` is the diagonal of B, if a column has it."""

    units: tuple[Unit, ...]
    loss_diagonal: list[float] | None
    notes: list[Note]
    leftovers: list[Leftover]  # beyond those that the reader knows of


def read_units(
    reader: Reader,
    location: Location,
    columns: Sequence[str] | None,
    peak_mw: float | None,
    ignored: Sequence[str],
) -> UnitData:
    """The units in a file, and notes on how it was understood and on what looks wrong."""
    with advising(PLAIN_UNITS):
        source, picked = reader.open(location)
        if not isinstance(source, Script):
            table = find_table(source, columns, peak_mw)
        elif records := records_of_units(source, picked):
            table = find_table(records, columns, peak_mw)
        else:
            table = script_table(source, picked, columns, ignored)
    groups = _group_fuels(table)
    if len(groups) > MAX_UNITS:
        raise table.sheet.error(f"it has {len(groups):,} units; the limit is {MAX_UNITS:,}.")
    units = tuple(_unit(table, name, rows) for name, rows in groups.items())
    losses = [table.shared(rows, "loss") for rows in groups.values()]
    notes = [table.how_read(), *_empty_cells(table, groups), *_doubts(table, units)]
    leftovers = table.take_leftovers()
    if not table.has_limits:
        _, kept = split_off_ignored(leftovers + table.sheet.leftovers(), ignored)
        _require_nothing_unused(table, kept)
        text = "It gives no limits, so a unit may run from zero to all that is needed."
        notes.append(info("no_limits", text))
    return UnitData(units, losses if "loss" in table.roles else None, notes, leftovers)


def _require_nothing_unused(table: UnitTable, leftovers: list[Leftover]) -> None:
    """A doubtful row is a single word, which cannot be a limit."""
    unused = [part.description for part in leftovers if part.form != "doubtful"]
    if unused:
        raise table.sheet.error(
            f"no column gives pmin or pmax, and these figures may be the limits: {listed(unused)}. "
            "Add the two columns, or remove those figures if the units have no limits."
        )


def _group_fuels(table: UnitTable) -> dict[str, list[Row]]:
    """A name that repeats, or is left blank beside a fuel, is one unit with several fuels."""
    groups: dict[str, list[Row]] = {}
    has_fuels = "fuel" in table.roles and "unit" in table.roles
    name = ""
    for position, row in enumerate(table.rows, 1):
        typed = _WHOLE_WITH_DECIMALS.sub(r"\1", table.text(row, "unit"))
        if typed:
            name = typed
        elif not (has_fuels and name):
            name = str(position)
        groups.setdefault(name, []).append(row)
    return groups


def _unit(table: UnitTable, name: str, rows: list[Row]) -> Unit:
    """`rows` has one for each of the unit's fuels."""
    rows = sorted(rows, key=partial(_limits, table))
    low, high = _whole_range(table, name, rows)
    curves = tuple(_curve(table, row) for row in rows)
    zones = tuple(dict.fromkeys(zone for row in rows for zone in zones_in(table, row)))
    p0 = table.shared(rows, "p0", math.nan)
    connection = _connection(table, rows)
    ramp_up = _ramp(table, rows, "ramp_up", "ramp_limit_up")
    ramp_down = _ramp(table, rows, "ramp_down", "ramp_limit_down")
    emission = _emission(table, rows)
    online = _is_online(table, rows[0])
    kind = Unit if table.has_limits else UnlimitedUnit
    try:
        return kind(
            name=name,
            # PyPSA's limits are products, which may round past the edge of a zone.
            pmin=down_to_edge(low, [start for start, _ in zones]),
            pmax=up_to_edge(high, [end for _, end in zones]),
            curves=curves,
            zones=zones,
            p0=None if math.isnan(p0) else p0,
            ramp_up=ramp_up,
            ramp_down=ramp_down,
            emission=emission,
            connection=connection,
            online=online,
        )
    except InputError as error:
        raise table.sheet.error(str(error), rows[0]) from None


def _whole_range(table: UnitTable, name: str, rows: list[Row]) -> Interval:
    """Each fuel's range must start where the one before ends."""
    columns = f"{table.label('pmin')} and {table.label('pmax')}"
    ranges = [_limits(table, row) for row in rows]
    for k, (low, high) in enumerate(ranges):
        if low > high:
            message = f"the lower limit {low:g} is above the upper {high:g}."
            raise table.sheet.error(message, rows[k], columns)
        if k > 0 and low != ranges[k - 1][1]:
            message = (
                f"unit {name} is also on row {rows[k - 1].line}. Give it another name, or, for "
                "another fuel, start this range where that one ends."
            )
            raise table.sheet.error(message, rows[k], columns)
    return ranges[0][0], ranges[-1][1]


def _limits(table: UnitTable, row: Row) -> Interval:
    """PyPSA gives them as shares of the capacity."""
    low = table.number(row, "pmin")
    capacity = table.number(row, "pmax")
    if low == 0:
        low = table.optional(row, "p_min_pu") * capacity + 0.0  # adding zero turns -0.0 into 0.0
    high = table.optional(row, "p_max_pu", 1) * capacity
    return low, high


def _ramp(table: UnitTable, rows: list[Row], in_mw: str, as_share: str) -> float:
    """The tighter of a ramp in MW and PyPSA's share of the capacity."""
    capacity = table.number(rows[-1], "pmax") or 1  # infinity times zero would be NaN
    return min(
        table.shared(rows, in_mw, math.inf), table.shared(rows, as_share, math.inf) * capacity
    )


def _connection(table: UnitTable, rows: list[Row]) -> Connection | None:
    if not is_number(table.text(rows[0], "bus")):
        return None
    bus = table.shared(rows, "bus")
    return Connection(int(bus)) if bus.is_integer() else None


def _emission(table: UnitTable, rows: list[Row]) -> Emission | None:
    if not any(role in table.roles for role in _EMISSION):
        return None
    return Emission(*(table.shared(rows, role) for role in _EMISSION))


def _is_online(table: UnitTable, row: Row) -> bool:
    state = table.text(row, "online")
    if plain(state) not in _STATES:
        raise table.sheet.error(f"'{state}' is neither 1 nor 0.", row, table.label("online"))
    return _STATES[plain(state)]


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


def _empty_cells(table: UnitTable, groups: dict[str, list[Row]]) -> Iterator[Note]:
    """An optional figure may have been lost, so say which units go without."""
    gaps = []
    for column, role in enumerate(table.roles):
        if role in (None, "unit", "fuel", "bus"):
            continue
        names = [
            name for name, rows in groups.items() if all(is_missing(row[column]) for row in rows)
        ]
        if names:
            gaps.append(f"{table.labels[column]} of unit {first_few(names, _MOST_UNITS_NAMED)}")
    if gaps:
        yield info("empty_cells", f"Empty, and so taken as the default: {'; '.join(gaps)}.")


def _doubts(table: UnitTable, units: tuple[Unit, ...]) -> Iterator[Note]:
    """Warnings about figures that are legal but look wrong."""
    sizes = sorted(unit.pmax for unit in units)
    if sizes[-1] <= PER_UNIT_LIMIT and table.has_limits:
        text = "no limit is above 10. If they are per-unit, give the demand per-unit too."
        yield warning("odd_figures", text)

    def is_outlying(unit: Unit) -> bool:
        return len(sizes) > 2 and unit.pmax > _OUTLYING_RATIO * sizes[-2]

    suspects: dict[str, Callable[[Unit], bool]] = {
        "a concave cost (negative quadratic term).": _is_concave,
        "a quadratic term that dwarfs the linear one; are c0 and c2 swapped?": _looks_swapped,
        "a pmax far above all the others.": is_outlying,
        "ramp limits but no p0, so they bind only between periods.": _ramps_from_nowhere,
    }
    for doubt, applies in suspects.items():
        names = [unit.name for unit in units if applies(unit)]
        if names:
            shown = first_few(names, _MOST_UNITS_NAMED)
            yield warning("odd_figures", f"unit {shown}: {doubt}", units=names)
    if "c2" not in table.roles:
        yield warning("odd_figures", "there is no quadratic term, so the costs are linear.")


def _is_concave(unit: Unit) -> bool:
    return any(curve.c2 < 0 for curve in unit.curves)


def _looks_swapped(unit: Unit) -> bool:
    return any(
        curve.c1 != 0 and curve.c2 * unit.pmax > ABSURD_RATIO * abs(curve.c1)
        for curve in unit.curves
    )


def _ramps_from_nowhere(unit: Unit) -> bool:
    return unit.p0 is None and has_ramps(unit)

"""Read a table of generating units."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.io.columns import given_roles, heading, is_header, settle_roles
from eldlab.io.numbers import is_missing, is_number, plain
from eldlab.io.sheet import Row, Sheet, read_sheet
from eldlab.model.system import MAX_UNITS
from eldlab.model.units import Connection, Curve, Emission, Interval, Unit

_REQUIRED = ("pmin", "pmax", "c1")
_EMISSION = ("em0", "em1", "em2", "em_eta", "em_delta")


@dataclass(frozen=True)
class _Table:
    """The data rows of a sheet, with each column's role and its label in the file."""

    sheet: Sheet
    rows: list[Row]
    roles: list[str | None]
    labels: list[str]

    def text(self, row: Row, role: str) -> str:
        return row[self.roles.index(role)] if role in self.roles else ""

    def label(self, role: str) -> str:
        return self.labels[self.roles.index(role)]

    def number(self, row: Row, role: str) -> float:
        """A figure that must be there if its column is."""
        if role not in self.roles:
            return 0.0
        return self.sheet.number(row, self.roles.index(role), self.label(role))

    def optional(self, row: Row, role: str, default: float = 0.0) -> float:
        return default if is_missing(self.text(row, role)) else self.number(row, role)


def read_units(
    location: str | Path, columns: Sequence[str] | None = None
) -> tuple[tuple[Unit, ...], list[str]]:
    """The units in a file, and notes on how it was understood and on what looks wrong."""
    table, notes = _find_table(read_sheet(location), columns)
    groups = _group_fuels(table)
    if len(groups) > MAX_UNITS:
        raise table.sheet.error(f"it has {len(groups):,} units; the limit is {MAX_UNITS:,}.")
    units = tuple(_unit(table, name, rows) for name, rows in groups.items())
    return units, [*notes, *_doubts(table, units)]


def _find_table(sheet: Sheet, columns: Sequence[str] | None) -> tuple[_Table, list[str]]:
    header, rows, skipped = _split_header(sheet)
    if not rows:
        raise sheet.error("it has no rows of unit data.")
    width = max(len(row.cells) for row in rows)
    how = None
    if columns is not None:
        roles = given_roles(columns)
        labels = [str(name) for name in columns]
        if not width <= len(roles) <= max(width, len(header)):
            raise sheet.error(f"it has {width} columns, but system.columns names {len(roles)}.")
    elif not header:
        raise sheet.error(
            f"no header naming its {width} columns was found. Name them in order, as in "
            "system.columns=[c2,c1,c0,e,f,pmin,pmax], with skip for a column to ignore."
        )
    else:
        labels = header
        roles, how = _header_roles(sheet, header, rows)
    table = _Table(sheet, rows, roles, labels)
    _check_roles(table)
    notes = [f"{sheet.path.name} is read as {_formula(table)}{f', by {how}' if how else ''}."]
    if skipped:
        notes.append(
            f"Warning: rows left out as comments or totals: {', '.join(map(str, skipped))}."
        )
    ignored = [name for name, role in zip(labels, roles, strict=True) if name and not role]
    if ignored and columns is None:
        notes.append(f"Warning: columns not recognised and not used: {', '.join(ignored)}.")
    return table, notes


def _split_header(sheet: Sheet) -> tuple[list[str], list[Row], list[int]]:
    """The header cells, the data rows, and the numbers of rows with figures that are left out."""
    rows = sheet.rows
    if not any(is_header(row.cells) for row in rows[:50]) and is_header([r[0] for r in rows[:50]]):
        rows = _transposed([row for row in rows if len(row.cells) > 1])
    start = next((k for k, row in enumerate(rows[:50]) if is_header(row.cells)), None)
    header: list[str] = []
    if start is not None:
        header, rows = list(rows[start].cells), rows[start + 1 :]
        if header[0] in ("#", "%") and rows and len(header) > max(len(r.cells) for r in rows):
            header.pop(0)
        repeats = [row for row in rows if row.cells == header]
        rows = [row for row in rows if row not in repeats]
        if rows and not rows[0].numbers and len(rows[0].cells) > 1:  # a row of units of measure
            header = [f"{h} ({rows[0][k]})" if rows[0][k] else h for k, h in enumerate(header)]
            rows = rows[1:]
    else:
        titles = [row for row in rows if len(row.cells) == 1]
        matrices = [a for a, b in pairwise(rows) if a in titles and b.numbers > 2]
        if len(matrices) > 1:
            name = sheet.path.name
            raise sheet.error(f"it holds several tables. Keep one, or pick it: {name}#matrix.")
        rows = rows[next((k for k, row in enumerate(rows) if row.numbers > 2), len(rows)) :]
    # A line of prose is a note. A line of several short cells is data, however garbled.
    rows = [row for row in rows if row.numbers > 2 or not _is_prose(row)]
    commented = [row for row in rows if row.is_comment]
    left_out = {row.line for row in commented if len(commented) < len(rows)}
    left_out |= {row.line for row in rows[-1:] if row.is_total}
    rows = [row for row in rows if row.line not in left_out]
    return *_without_padding(header, rows), sorted(left_out)


def _is_prose(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    digits, letters = (sum(map(test, "".join(filled))) for test in (str.isdigit, str.isalpha))
    return digits == 0 or (letters > digits and not is_number(filled[0]))


def _transposed(rows: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in rows), default=0)
    return [Row(k + 1, [row[k] for row in rows]) for k in range(width)]


def _without_padding(header: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Drop the empty cells that extra tabs leave, if every row then has the header's length."""
    packed = [Row(row.line, [cell for cell in row.cells if cell]) for row in rows]
    names = [name for name in header if name]
    if {len(row.cells) for row in packed} == {
        len(names) if header else len(packed and packed[0].cells)
    }:
        return names, packed
    return header, rows


def _header_roles(
    sheet: Sheet, header: list[str], rows: list[Row]
) -> tuple[list[str | None], str | None]:
    for row in rows:
        if len(row.cells) > len(header):
            raise sheet.error(
                f"it has {len(row.cells)} cells under {len(header)} headings. Look for a decimal "
                "comma, a space in a name, or a missing heading.",
                row,
            )

    def values(column: int) -> Floats:
        return np.array([sheet.number(row, column, header[column]) for row in rows])

    try:
        roles, how = settle_roles([heading(text) for text in header], values)
    except InputError as error:
        raise (
            error if str(error).startswith(str(sheet.path)) else sheet.error(str(error))
        ) from None
    numbered = [row[0] for row in rows] == [str(k + 1) for k in range(len(rows))]
    if (
        "unit" not in roles
        and not roles[0]
        and (numbered or not any(is_number(r[0]) for r in rows))
    ):
        roles[0] = "unit"
    if roles.count("unit") == 2:  # a number and a name: the later one is kept
        roles[roles.index("unit")] = None
    return roles, how


def _check_roles(table: _Table) -> None:
    roles = [role for role in table.roles if role and role != "zones"]
    for role in roles:
        if roles.count(role) > 1:
            raise table.sheet.error(f"two columns give {role}. Name them with system.columns.")
    needed = list(_REQUIRED)
    for pair in (("e", "f"), ("em_eta", "em_delta")):
        needed += pair if set(pair) & set(roles) else ()
    if any(label and not role for label, role in zip(table.labels, table.roles, strict=True)):
        needed += (
            () if "skip" in table.labels else ("c0", "c2")
        )  # a stray column may be one of them
    if missing := [role for role in needed if role not in roles]:
        raise table.sheet.error(
            f"no column gives {' or '.join(missing)}; its columns are {', '.join(table.labels)}. "
            "Rename them, or name them in order with system.columns=[...]."
        )


def _formula(table: _Table) -> str:
    def name(role: str) -> str:
        return re.split(r"\s*[(\[]", table.label(role))[0] or role

    def terms(prefix: str) -> list[str]:
        powers = {f"{prefix}0": "", f"{prefix}1": " P", f"{prefix}2": " P^2"}
        return [name(role) + power for role, power in powers.items() if role in table.roles]

    cost, emission = terms("c"), terms("em")
    if "e" in table.roles:
        cost.append(f"|{name('e')} sin({name('f')} ({name('pmin')} - P))|")
    if "em_eta" in table.roles:
        emission.append(f"{name('em_eta')} exp({name('em_delta')} P)")
    return f"cost = {' + '.join(cost)}" + (
        f"; emission = {' + '.join(emission)}" if emission else ""
    )


def _group_fuels(table: _Table) -> dict[str, list[Row]]:
    """A name that repeats, or is left blank beside a fuel, is one unit with several fuels."""
    groups: dict[str, list[Row]] = {}
    name = ""
    for position, row in enumerate(table.rows, 1):
        continued = name if "fuel" in table.roles and "unit" in table.roles else ""
        typed = re.sub(r"^(\d+)[.,]0+$", r"\1", table.text(row, "unit"))  # 1.0 is unit 1
        name = typed or continued or str(position)
        groups.setdefault(name, []).append(row)
    return groups


def _unit(table: _Table, name: str, rows: list[Row]) -> Unit:
    sheet, limits = table.sheet, f"{table.label('pmin')} and {table.label('pmax')}"
    rows = sorted(rows, key=lambda row: table.number(row, "pmin"))
    spans = [(table.number(row, "pmin"), table.number(row, "pmax")) for row in rows]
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

    def shared(role: str, default: float = 0.0) -> float:
        """A figure that belongs to the unit, whichever of its rows gives it."""
        given = {table.number(row, role) for row in rows if not is_missing(table.text(row, role))}
        if len(given) > 1:
            raise sheet.error(f"unit {name}'s rows disagree.", rows[-1], table.label(role))
        return given.pop() if given else default

    p0, bus = shared("p0", math.nan), shared("bus", math.nan)
    ramps = shared("ramp_up", math.inf), shared("ramp_down", math.inf)
    emission = Emission(*map(shared, _EMISSION)) if set(_EMISSION) & set(table.roles) else None
    try:
        return Unit(
            name,
            spans[0][0],
            spans[-1][1],
            curves,
            zones,
            None if math.isnan(p0) else p0,
            *ramps,
            emission=emission,
            connection=Connection(int(bus)) if bus.is_integer() else None,
        )
    except InputError as error:
        raise sheet.error(str(error), rows[0]) from None


def _curve(table: _Table, row: Row) -> Curve:
    if is_missing(table.text(row, "e")) != is_missing(table.text(row, "f")):
        columns = f"{table.label('e')} and {table.label('f')}"
        raise table.sheet.error("give both valve terms or neither.", row, columns)
    return Curve(
        start=table.number(row, "pmin"),
        c0=table.number(row, "c0"),
        c1=table.number(row, "c1"),
        c2=table.number(row, "c2"),
        e=table.optional(row, "e"),
        f=table.optional(row, "f"),
        fuel=table.text(row, "fuel"),
    )


def _zones(table: _Table, row: Row) -> Iterator[Interval]:
    for column, role in enumerate(table.roles):
        text = plain(row[column])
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


def _doubts(table: _Table, units: tuple[Unit, ...]) -> Iterator[str]:
    """Warnings about figures that are legal but look wrong."""
    sizes = sorted(unit.pmax for unit in units)
    if sizes[-1] <= 10:
        yield "Warning: no limit is above 10. If they are per-unit, give the demand per-unit too."
    suspects = {
        "a concave cost (negative quadratic term)": lambda u: any(c.c2 < 0 for c in u.curves),
        "a quadratic term that dwarfs the linear one; are c0 and c2 swapped?": lambda u: any(
            c.c1 and c.c2 * u.pmax > 100 * abs(c.c1) for c in u.curves
        ),
        "a pmax far above all the others": lambda u: len(sizes) > 2 and u.pmax > 4 * sizes[-2],
        "ramp limits but no p0, so they are not applied": lambda u: (
            u.p0 is None and min(u.ramp_up, u.ramp_down) < math.inf
        ),
    }
    for doubt, applies in suspects.items():
        if names := [unit.name for unit in units if applies(unit)]:
            listed = ", ".join(names[:10]) + (", ..." if len(names) > 10 else "")
            yield f"Warning: unit {listed}: {doubt}{'' if doubt.endswith('?') else '.'}"
    if "c2" not in table.roles:
        yield "Warning: there is no quadratic term, so the costs are linear."

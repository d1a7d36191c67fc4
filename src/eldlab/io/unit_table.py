"""Find the table of units in a sheet, and what each of its columns means."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.io.columns import REPEATING, Heading, given_roles, heading, settle_roles
from eldlab.io.layout import split_header
from eldlab.io.numbers import is_missing, is_number, plain
from eldlab.io.sheet import Row, Sheet, listed

_COSTS = ("c0", "c1", "c2")
_WITHOUT_LIMITS = {
    "unit", *_COSTS, "a", "b", "c", "alpha", "beta", "gamma", "fuel_price", "loss",
    "em0", "em1", "em2", "ramp_up", "ramp_down", "online",
}  # fmt: skip
_ORDERS = [
    f"{costs} {valves} {limits}" if limits else f"pmin pmax {costs} {valves}"
    for valves in ("", "e f")
    for costs in ("c2 c1 c0", "c0 c1 c2")
    for limits in ("pmin pmax", "pmax pmin", "")
]


@dataclass(frozen=True)
class UnitTable:
    """The data rows of a sheet, with each column's role and its label in the file."""

    sheet: Sheet
    rows: list[Row]
    roles: list[str | None]
    labels: list[str]
    basis: str | None = None  # what settled the order of a, b and c
    has_limits: bool = True

    def text(self, row: Row, role: str) -> str:
        if role not in self.roles:
            return ""
        self.sheet.use(row, self.roles.index(role))
        return row[self.roles.index(role)]

    def label(self, role: str) -> str:
        return self.labels[self.roles.index(role)] if role in self.roles else role

    def number(self, row: Row, role: str) -> float:
        """A figure that must be there if its column is."""
        blank_is_zero = self.is_pypsa and role in _COSTS and not self.text(row, role)
        if role not in self.roles or blank_is_zero:
            return 0.0
        return self.sheet.number(row, self.roles.index(role), self.label(role))

    def optional(self, row: Row, role: str, default: float = 0.0) -> float:
        return default if is_missing(self.text(row, role)) else self.number(row, role)

    def shared(self, rows: list[Row], role: str, default: float = 0.0) -> float:
        """A figure that belongs to the unit, whichever of its rows gives it."""
        given = {self.number(row, role) for row in rows if not is_missing(self.text(row, role))}
        if len(given) > 1:
            raise self.sheet.error("this unit's rows disagree.", rows[-1], self.label(role))
        return given.pop() if given else default

    def price(self, row: Row, role: str) -> float:
        """What turns a coefficient into money: the fuel's price, if it is in heat."""
        priced = self.is_priced and not self.heading(role).in_money
        return self.number(row, "fuel_price") if priced else 1.0

    def heading(self, role: str) -> Heading:
        return heading(self.label(role))

    @cached_property
    def is_priced(self) -> bool:
        in_money = all(self.heading(role).in_money for role in _COSTS if role in self.roles)
        stated = any(self.heading(role).in_money for role in _COSTS)
        heat = any(self.heading(role).heat for role in _COSTS)
        return "fuel_price" in self.roles and not in_money and (heat or not stated)

    @cached_property
    def is_pypsa(self) -> bool:
        return re.sub(r"[\W_]", "", plain(self.label("pmax"))).startswith("pnom")

    def notes(self) -> Iterator[str]:
        basis = f", by {self.basis}" if self.basis else ""
        yield f"{self.sheet.path.name} is read as {_formula(self)}{basis}."
        pairs = list(enumerate(zip(self.labels, self.roles, strict=True)))
        if ignored := [
            (k, name) for k, (name, role) in pairs if name not in ("", "skip") and not role
        ]:
            names = listed([name for _, name in ignored])
            for row in self.rows:
                self.sheet.use(row, *(k for k, _ in ignored))
            yield f"Warning: columns not recognised and not used: {names}."


def find_table(sheet: Sheet, columns: Sequence[str] | None, peak_mw: float | None) -> UnitTable:
    """Given the peak demand, a textbook's table of costs may leave out the limits."""
    header, rows = split_header(sheet, len(columns or ()))
    titles = header if columns is None else [str(name) for name in columns]
    if peak_mw is None or not rows or not _is_costs_alone(titles, rows):
        return with_roles(sheet, header, rows, columns)
    # The figures' plausibility is judged at mid-range, so let that be an even share of the demand.
    limits = ["0", str(math.ceil(min(2 / len(rows), 1) * peak_mw))]
    rows = [_extended(row.picked(range(len(titles))), limits) for row in rows]
    titles = [*titles, "pmin", "pmax"]
    table = with_roles(sheet, titles, rows, None if columns is None else titles)
    return replace(table, has_limits=False)


def _extended(row: Row, cells: list[str]) -> Row:
    """The row with more cells, which stand nowhere in the file."""
    return Row(row.line, [*row.cells, *cells], [*row.places, *[(0, 0)] * len(cells)])


def _is_costs_alone(titles: list[str], rows: list[Row]) -> bool:
    """Every column is understood, so none can be a limit, and none needs the limits."""
    understood = all(heading(title).role in _WITHOUT_LIMITS for title in titles)
    return understood and all(len(row.cells) <= len(titles) for row in rows)


def with_roles(
    sheet: Sheet, header: list[str], rows: list[Row], columns: Sequence[str] | None
) -> UnitTable:
    if not rows:
        raise sheet.error("it has no rows of unit data.")
    width = max(len(row.cells) for row in rows)
    if columns is not None:
        if not width <= len(columns) <= max(width, len(header)):
            raise sheet.error(f"it has {width} columns, but system.columns names {len(columns)}.")
        table = UnitTable(sheet, rows, given_roles(columns), [str(name) for name in columns])
    elif not header:
        example = ",".join(_likely_order(sheet, rows, width))
        raise sheet.error(
            f"no header naming its {width} columns was found. Name them in order; "
            f"check whether it is system.columns=[{example}]. skip ignores a column."
        )
    else:
        roles, basis = _header_roles(sheet, header, rows)
        table = UnitTable(sheet, rows, roles, header, basis)
    _check_roles(table)
    _check_heat(table)
    _check_short_rows(table)
    return table


def _likely_order(sheet: Sheet, rows: list[Row], width: int) -> list[str]:
    """A usual order that the figures fit. It is only ever offered, and never assumed."""
    for order in ([*first, *own.split()] for own in _ORDERS for first in ([], ["unit"])):
        table = UnitTable(sheet, rows, list(order), order)
        with suppress(InputError):
            sizes = [
                [table.number(row, k) for k in ("c2", "c1", "pmin", "pmax", "f")]
                for row in rows[:50]
            ]
            fits = all(abs(c2) < c1 < high >= low >= 0 and f < 1 for c2, c1, low, high, f in sizes)
            if len(order) == width and fits:
                return order
    return ["..."]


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
    for k, role in enumerate(roles):  # beside heat, a column of figures headed "fuel" is its price
        if role == "fuel" and any(heading(text).heat for text in header):
            roles[k] = "fuel_price" if all(is_number(row[k]) for row in rows) else role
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


def _check_roles(table: UnitTable) -> None:
    roles = [role for role in table.roles if role]
    for role in roles:
        if roles.count(role) > 1 and role not in REPEATING:
            raise table.sheet.error(f"two columns give {role}. Name them with system.columns.")
    if roles.count("zone_low") != roles.count("zone_high"):
        raise table.sheet.error("each zone needs two columns, such as zone1_min and zone1_max.")
    needed = ["pmax", "c1", *["pmin"] * (not table.is_pypsa)]
    for pair in (("e", "f"), ("em_eta", "em_delta")):
        needed += pair if set(pair) & set(roles) else ()
    stray = any(label and not role for label, role in zip(table.labels, table.roles, strict=True))
    if stray and not table.is_pypsa and "skip" not in table.labels:
        needed += ("c0", "c2")  # it may be one of them
    if missing := [role for role in needed if role not in roles]:
        raise table.sheet.error(
            f"no column gives {' or '.join(missing)}; its columns are {', '.join(table.labels)}. "
            "Rename them, or name them in order with system.columns=[...]."
        )


def _check_short_rows(table: UnitTable) -> None:
    """Between spaces an empty cell cannot be seen, so only a whole group may be left off."""
    for row in table.rows if table.sheet.delimiter == " " else ():
        absent = set(table.roles[len(row.cells) :]) - {"zones"}
        for group in ({"e", "f"}, {"p0", "ramp_up", "ramp_down"}, {"zone_low", "zone_high"}):
            absent -= group if group <= absent else set()
        if absent:
            counts = f"{len(row.cells)} cells for {len(table.roles)} columns"
            raise table.sheet.error(f"it has {counts}. Write - in an empty one.", row)


def _check_heat(table: UnitTable) -> None:
    heats = {table.heading(role).heat for role in _COSTS} - {None}
    if heats and "fuel_price" not in table.roles:
        raise table.sheet.error(
            "its coefficients are in heat, not money. Add a column fuel_price, or name the "
            "columns with system.columns to take the figures as they stand."
        )
    if heats and len((heats | {table.heading("fuel_price").heat}) - {None}) > 1:
        raise table.sheet.error(
            "its coefficients and its fuel price are in different units of heat."
        )


def _formula(table: UnitTable) -> str:
    def name(role: str) -> str:
        return re.split(r"\s*[(\[]", table.label(role))[0] or role

    def terms(prefix: str) -> list[str]:
        powers = {f"{prefix}0": "", f"{prefix}1": " P", f"{prefix}2": " P^2"}
        return [name(role) + power for role, power in powers.items() if role in table.roles]

    cost, emission = terms("c"), terms("em")
    if "e" in table.roles:
        cost.append(f"|{name('e')} sin({name('f')} ({name('pmin')} - P))|")
    if table.is_priced:
        cost = [f"{name('fuel_price')} x ({' + '.join(cost)})"]
    if "em_eta" in table.roles:
        emission.append(f"{name('em_eta')} exp({name('em_delta')} P)")
    return f"cost = {' + '.join(cost)}" + (
        f"; emission = {' + '.join(emission)}" if emission else ""
    )

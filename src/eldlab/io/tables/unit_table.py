"""Find the table of units in a sheet, and what each of its columns means."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from eldlab.errors import InputError
from eldlab.io.headings import GREEK, LATIN, REPEATING, ColumnHeading, heading, letters_and_digits
from eldlab.io.leftover import Leftover
from eldlab.io.measures import states_scale
from eldlab.io.numbers import is_missing, is_number, plain
from eldlab.io.sheet import Row, Sheet
from eldlab.io.tables.columns import SKIP, Roles, given_roles, settle_roles
from eldlab.io.tables.layout import split_header
from eldlab.notes import Note, info

_COSTS = ("c0", "c1", "c2")
# The columns that make sense in a table without limits.
_WITHOUT_LIMITS = {
    "unit", *_COSTS, *LATIN, *GREEK, "fuel_price", "loss",
    "em0", "em1", "em2", "ramp_up", "ramp_down", "online",
}  # fmt: skip
_PAIRS = (("e", "f"), ("em_eta", "em_delta"))  # neither means anything alone
_OPTIONAL_GROUPS = ({"e", "f"}, {"p0", "ramp_up", "ramp_down"}, {"zone_low", "zone_high"})
_ROWS_TO_JUDGE_ORDER = 50
_BEFORE_MEASURE = re.compile(r"\s*[(\[]")  # the " (" in "a ($/h)"
_NOWHERE = (0, 0)  # the place of a cell that is not in the file


@dataclass(frozen=True)
class UnitTable:
    """The data rows of a sheet, with each column's role and its label in the file."""

    sheet: Sheet
    rows: list[Row]
    roles: Roles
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
        if role not in self.roles:
            return 0.0
        if self.is_pypsa and role in _COSTS and not self.text(row, role):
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
        if self.is_priced and not self.heading(role).in_money:
            return self.number(row, "fuel_price")
        return 1.0

    def heading(self, role: str) -> ColumnHeading:
        return heading(self.label(role))

    @cached_property
    def is_priced(self) -> bool:
        """Whether some cost coefficient is to be multiplied by the fuel's price."""
        if "fuel_price" not in self.roles:
            return False
        headings = [self.heading(role) for role in _COSTS if role in self.roles]
        if all(head.in_money for head in headings):
            return False
        if any(head.heat for head in headings):
            return True
        return not any(head.in_money for head in headings)

    @cached_property
    def is_pypsa(self) -> bool:
        return letters_and_digits(self.label("pmax")).startswith("pnom")

    def how_read(self) -> Note:
        path = self.sheet.path
        basis = f", by {self.basis}" if self.basis else ""
        return info("read_as", f"{path.name} is read as {_formula(self)}{basis}.", path=path)

    def take_leftovers(self) -> list[Leftover]:
        """What the sheet cannot name by itself, since it may hold no digit or stand sideways.

        That is each column with an unknown heading, and text that states a scale or may be a
        unit's name. They count as used from now on, as do the columns that the user skipped.
        """
        sheet = self.sheet
        leftovers = []
        for k, label in enumerate(self.labels):
            if self.roles[k] or not label:
                continue
            for row in self.rows:
                sheet.use(row, k)
            if label != SKIP:
                leftovers.append(sheet.titled_leftover(k, label, [row[k] for row in self.rows]))
        first_line_read = min((line for line, _ in sheet.used - {_NOWHERE}), default=0)
        for row in sheet.unread_rows():
            leftover = sheet.row_leftover(row)
            if row.line > first_line_read and self._may_be_name_of_unit(row):
                leftovers.append(replace(leftover, form="doubtful"))
                sheet.use(row)
            elif states_scale(plain(leftover.title)):
                leftovers.append(replace(leftover, form="text"))  # even in a comment
                sheet.use(row)
        return leftovers

    def _may_be_name_of_unit(self, row: Row) -> bool:
        """A unit whose figures are all missing leaves a row of one word."""
        is_one_word = len(row.cells) == 1 and row[0].isalnum() and not row.is_total
        return is_one_word and "unit" in self.roles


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
    return Row(row.line, [*row.cells, *cells], [*row.places, *[_NOWHERE] * len(cells)])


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


def _usual_orders() -> Iterator[list[str]]:
    """The orders in which papers print their columns."""
    valve_terms: list[list[str]] = [[], ["e", "f"]]
    cost_terms = [["c2", "c1", "c0"], ["c0", "c1", "c2"]]
    for valves, costs in product(valve_terms, cost_terms):
        for order in (
            [*costs, *valves, "pmin", "pmax"],
            [*costs, *valves, "pmax", "pmin"],
            ["pmin", "pmax", *costs, *valves],
        ):
            yield order
            yield ["unit", *order]


def _likely_order(sheet: Sheet, rows: list[Row], width: int) -> list[str]:
    """A usual order that the figures fit. It is only ever offered, and never assumed."""
    for order in _usual_orders():
        if len(order) != width:
            continue
        table = UnitTable(sheet, rows, list(order), order)
        with suppress(InputError):
            if all(_has_usual_sizes(table, row) for row in rows[:_ROWS_TO_JUDGE_ORDER]):
                return order
    return ["..."]


def _has_usual_sizes(table: UnitTable, row: Row) -> bool:
    c2, c1, pmin, pmax, f = (table.number(row, role) for role in ("c2", "c1", "pmin", "pmax", "f"))
    return abs(c2) < c1 < pmax and 0 <= pmin <= pmax and f < 1


def _header_roles(sheet: Sheet, header: list[str], rows: list[Row]) -> tuple[Roles, str | None]:
    for row in rows:
        if len(row.cells) > len(header):
            raise sheet.error(
                f"it has {len(row.cells)} cells under {len(header)} headings. Look for a decimal "
                "comma, a space in a name, or a missing heading.",
                row,
            )
    roles, basis = settle_roles(sheet, header, rows)
    if any(heading(text).heat for text in header):
        for k, role in enumerate(roles):  # beside heat, figures headed "fuel" are its price
            if role == "fuel" and all(is_number(row[k]) for row in rows):
                roles[k] = "fuel_price"
    if "unit" not in roles and not roles[0] and _first_column_names_units(rows):
        roles[0] = "unit"
    if roles.count("unit") == 2:  # a number and a name: the later one is kept
        roles[roles.index("unit")] = None
    return roles, basis


def _first_column_names_units(rows: list[Row]) -> bool:
    cells = [row[0] for row in rows]
    counts_from_one = cells == [str(k + 1) for k in range(len(rows))]
    return counts_from_one or not any(map(is_number, cells))


def _check_roles(table: UnitTable) -> None:
    roles = [role for role in table.roles if role]
    for role in roles:
        if roles.count(role) > 1 and role not in REPEATING:
            raise table.sheet.error(f"two columns give {role}. Name them with system.columns.")
    if roles.count("zone_low") != roles.count("zone_high"):
        raise table.sheet.error("each zone needs two columns, such as zone1_min and zone1_max.")
    missing = [role for role in _needed_roles(table) if role not in roles]
    if missing:
        raise table.sheet.error(
            f"no column gives {' or '.join(missing)}; its columns are {', '.join(table.labels)}. "
            "Rename them, or name them in order with system.columns=[...]."
        )


def _needed_roles(table: UnitTable) -> list[str]:
    needed = ["pmax", "c1"]
    if not table.is_pypsa:
        needed.append("pmin")
    for pair in _PAIRS:
        if any(role in table.roles for role in pair):
            needed += pair
    columns = zip(table.labels, table.roles, strict=True)
    has_unknown_column = any(label and not role for label, role in columns)
    if has_unknown_column and not table.is_pypsa and SKIP not in table.labels:
        needed += ("c0", "c2")  # it may be one of them
    return needed


def _check_short_rows(table: UnitTable) -> None:
    """Between spaces an empty cell cannot be seen, so only a whole group may be left off."""
    if table.sheet.delimiter != " ":
        return
    for row in table.rows:
        absent = set(table.roles[len(row.cells) :]) - {"zones"}
        for group in _OPTIONAL_GROUPS:
            if group <= absent:
                absent -= group
        if absent:
            counts = f"{len(row.cells)} cells for {len(table.roles)} columns"
            raise table.sheet.error(f"it has {counts}. Write - in an empty one.", row)


def _check_heat(table: UnitTable) -> None:
    heats = {table.heading(role).heat for role in _COSTS} - {None}
    if not heats:
        return
    if "fuel_price" not in table.roles:
        raise table.sheet.error(
            "its coefficients are in heat, not money. Add a column fuel_price, or name the "
            "columns with system.columns to take the figures as they stand."
        )
    if heat_of_price := table.heading("fuel_price").heat:
        heats.add(heat_of_price)
    if len(heats) > 1:
        raise table.sheet.error(
            "its coefficients and its fuel price are in different units of heat."
        )


def _formula(table: UnitTable) -> str:
    """The formulas that the table is read as, in its own letters."""

    def name(role: str) -> str:
        return _BEFORE_MEASURE.split(table.label(role))[0] or role

    def terms(prefix: str) -> list[str]:
        powers = {f"{prefix}0": "", f"{prefix}1": " P", f"{prefix}2": " P^2"}
        return [name(role) + power for role, power in powers.items() if role in table.roles]

    cost = terms("c")
    emission = terms("em")
    if "e" in table.roles:
        cost.append(f"|{name('e')} sin({name('f')} ({name('pmin')} - P))|")
    if table.is_priced:
        cost = [f"{name('fuel_price')} x ({' + '.join(cost)})"]
    if "em_eta" in table.roles:
        emission.append(f"{name('em_eta')} exp({name('em_delta')} P)")
    formula = f"cost = {' + '.join(cost)}"
    if emission:
        formula += f"; emission = {' + '.join(emission)}"
    return formula

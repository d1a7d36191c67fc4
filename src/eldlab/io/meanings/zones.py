"""Read a unit's prohibited zones, from pairs of columns or from lists in one cell."""

import re
from collections.abc import Iterator

from eldlab.io.numbers import is_missing, plain
from eldlab.io.sheet import Row
from eldlab.io.tables.unit_table import UnitTable
from eldlab.model.units import Interval


def _zone_pattern(mark: str) -> re.Pattern[str]:
    """210-240, 210 to 240, 210..240, or the two ends parted by a comma, a colon or spaces."""
    number = rf"\d+(?:{mark}\d+)?"
    between = r"\s*(?:-|to|\.\.|[,;:])\s*|\s+"
    return re.compile(rf"(?<![\d.])({number})(?:{between})({number})")


_ZONE_PATTERNS = (_zone_pattern(r"\."), _zone_pattern(","))
_BETWEEN_ZONES = re.compile(r"[][(){};,&|/\s]|and")
_NO_ZONES = ("0", "[]")


def zones_in(table: UnitTable, row: Row) -> Iterator[Interval]:
    yield from _in_pairs_of_columns(table, row)
    for column in _columns_with(table, "zones"):
        table.sheet.use(row, column)
        zones = _in_list(plain(row[column]))
        if zones is None:
            message = f"'{row[column]}' is not a list of zones such as 210-240;350-380."
            raise table.sheet.error(message, row, table.labels[column])
        yield from zones


def _columns_with(table: UnitTable, wanted: str) -> list[int]:
    return [column for column, role in enumerate(table.roles) if role == wanted]


def _in_pairs_of_columns(table: UnitTable, row: Row) -> Iterator[Interval]:
    pairs = zip(_columns_with(table, "zone_low"), _columns_with(table, "zone_high"), strict=True)
    for pair in pairs:
        table.sheet.use(row, *pair)
        if all(is_missing(row[column]) for column in pair):
            continue
        low, high = (table.sheet.number(row, column, table.labels[column]) for column in pair)
        if low != high:  # tables are padded with zones such as 0 to 0
            yield low, high


def _in_list(text: str) -> list[Interval] | None:
    """None unless the whole text is understood, with decimal points or else decimal commas."""
    if is_missing(text) or text in _NO_ZONES:
        return []
    for pattern in _ZONE_PATTERNS:
        zones = [(_as_float(low), _as_float(high)) for low, high in pattern.findall(text)]
        left_over = _BETWEEN_ZONES.sub("", pattern.sub("", text))
        if zones and not left_over and all(low < high for low, high in zones):
            return zones
    return None


def _as_float(text: str) -> float:
    return float(text.replace(",", "."))

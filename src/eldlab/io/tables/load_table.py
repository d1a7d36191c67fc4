"""Find the table of a load profile, and which of its columns are times and loads."""

import re
from typing import NamedTuple

from eldlab.io.numbers import is_number, plain
from eldlab.io.sheet import NO_HEADER, Row, Sheet, transposed

_TIME_TITLE = re.compile(
    r"(hours?|hr|h|t|time|date|timestamp|datetime|snapshots?|periods?|interval|step|day"
    r"|min(ute)?s?|no|index)\b"
)
_LOAD_TITLE = re.compile(r"demand|load|^p_?[dl]?\b|power|mw")
# 13:00, 2030-01-31, 6-7 or "hour 7"
_TIME = re.compile(r"\d:\d\d|\d+[-/.]\d+[-/.]\d+|^\d+ ?- ?\d+$|^(h|hour|t) ?\d+$")
_MOST_ROWS_ACROSS = 3  # in a table whose periods are its columns


class LoadTable(NamedTuple):
    """The header, which may be empty, and a row for each period."""

    header: Row
    rows: list[Row]
    time_columns: list[int]
    load_columns: list[int]  # those that may be the load


def find_load_table(sheet: Sheet) -> LoadTable:
    rows = _rows_by_period(sheet)
    start = next((k for k, row in enumerate(rows) if _holds_data(row)), None)
    if start is None:
        raise sheet.error("no load was found in it.")
    width = len(rows[start].cells)
    header = _header_among(
        [row for row in rows[:start] if not row.numbers and len(row.cells) >= width]
    )
    body = _without_notes(rows[start:], header)
    times, loads = _columns(sheet, header, body)
    return _unfolded(LoadTable(header, body, times, loads))


def is_time(cell: str) -> bool:
    return not is_number(cell) and bool(_TIME.search(plain(cell)))


def _is_figure(cell: str) -> bool:
    return is_number(cell) or is_time(cell)


def _holds_data(row: Row) -> bool:
    """At least half of its filled cells are numbers or times."""
    filled = [cell for cell in row.cells if cell]
    figures = [cell for cell in filled if _is_figure(cell)]
    return bool(figures) and 2 * len(figures) >= len(filled) and not row.is_comment


def _names_load(title: str) -> bool:
    return bool(_LOAD_TITLE.search(plain(title)))


def _names_time(title: str) -> bool:
    return bool(_TIME_TITLE.match(plain(title)))


def _names_load_or_time(row: Row) -> bool:
    return any(_names_load(cell) or _names_time(cell) for cell in row.cells)


def _rows_by_period(sheet: Sheet) -> list[Row]:
    """The sheet's rows; or its columns, if the periods run across the page."""
    data = [row for row in sheet.rows if _holds_data(row)]
    is_wide = 0 < len(data) <= _MOST_ROWS_ACROSS and len(data[0].cells) > len(data)
    if not is_wide:
        return sheet.rows
    rows_have_labels = all(row[0] and not _is_figure(row[0]) for row in data)
    above = [row for row in sheet.rows if row.line < data[0].line and len(row.cells) > 1]
    columns_have_titles = any(map(_names_load_or_time, above))
    if columns_have_titles and not rows_have_labels:
        return sheet.rows
    return transposed(data)


def _header_among(candidates: list[Row]) -> Row:
    """The first row that names a load or a time; failing that, the one nearest the data."""
    for row in candidates:
        if _names_load_or_time(row):
            return row
    return candidates[-1] if candidates else NO_HEADER


def _without_notes(rows: list[Row], header: Row) -> list[Row]:
    """Drop comments, totals, repeats of the header, and notes at the foot."""
    body = [
        row for row in rows if not (row.is_comment or row.is_total or row.cells == header.cells)
    ]
    while not _holds_data(body[-1]) and len(body[-1].cells) != len(body[0].cells):
        body.pop()
    return body


def _columns(sheet: Sheet, header: Row, rows: list[Row]) -> tuple[list[int], list[int]]:
    """The columns of times, and those that may be the load."""
    width = max(len(row.cells) for row in rows)
    filled = [k for k in range(width) if any(row[k] for row in rows)]
    has_counter = len(filled) > 1 and _counts_periods(sheet, rows, filled[0])
    times = []
    figures = []
    for k in filled:
        looks_like_time = _names_time(header[k]) or (has_counter and k == filled[0])
        if is_time(rows[0][k]) or (looks_like_time and not _names_load(header[k])):
            times.append(k)
        elif any(is_number(row[k]) for row in rows):
            figures.append(k)
    named = [k for k in figures if _names_load(header[k])]
    return times, named or figures


def _counts_periods(sheet: Sheet, rows: list[Row], column: int) -> bool:
    """Whether the column starts as 0, 1 or as 1, 2 does, or in smaller steps."""
    if not all(is_number(row[column]) for row in rows[:2]):
        return False
    start = [sheet.number(row, column) for row in rows[:2]]
    return len(start) == 2 and 0 <= start[0] <= 1 and 0 < start[1] - start[0] <= 1


def _unfolded(table: LoadTable) -> LoadTable:
    """A long table may be folded to fit a page: hour, load, hour, load."""
    loads = table.load_columns
    if len(loads) < 2 or table.time_columns != [k - 1 for k in loads]:
        return table
    rows = []
    for k in loads:
        rows += [row.picked([k - 1, k]) for row in table.rows if row[k - 1] or row[k]]
    header = table.header.picked([loads[0] - 1, loads[0]])
    return LoadTable(header, rows, time_columns=[0], load_columns=[1])

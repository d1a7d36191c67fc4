"""Find where the units' outputs stand in a sheet: in one row or column, or in several."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from eldlab.io.numbers import has_digit, is_number, plain
from eldlab.io.sheet import HEADER_WITHIN, NO_HEADER, Row, Sheet, columns_of
from eldlab.notes import warning

# What the plain text of a label may be.
_SUMMARY = re.compile(  # "total power", "ploss" or "fuel cost"
    r"(p_?)?(total|sum|loss|demand|excess)|(fuel |generation )?cost|transmission"
)
_OUTPUT = re.compile(  # "pg" or "output (mw)", but neither "p min" nor "p0"
    r"(p|pg|pi|mw|power|(power )?outputs?|generation|dispatch)(?![a-z])(?!.?(min|max|0))"
)
_UNIT = re.compile(r"(p|pg|g|u|unit|gen|generator)?[ _#]*\d+\W*(mw\W*)?")  # "p1 (mw)" or "3"
_NUMBERED = re.compile(r"[a-z_ #.]*(\d+)(?:\.0*)?\W*(?:mw\W*)?")  # any word and a number
_LIMIT = re.compile(r"p?[ _]?(min|max)(imum)?\b")  # "p min" or "maximum"
_PERIOD = re.compile(r"(hours?|hr|h|t|time|periods?)(?![a-z])")

_IN_ORDER = warning(
    "unmatched_labels", "its labels are not the units' names, so the outputs are taken in order."
)

Cell = tuple[Row, int]  # and its column


class DispatchTable(NamedTuple):
    """Rows that each hold one dispatch, in `columns`. In a schedule, each is a period."""

    header: Row
    rows: list[Row]
    columns: list[int]
    names_units: bool = False  # its header does so in words, and not by bare numbers


def unit_order(labels: Sequence[str], names: list[str]) -> list[int] | None:
    """Where each unit stands among the labels, if they are its names or its numbers."""
    # Our own CSV files guard a name such as =1+1 with an apostrophe.
    labels = [label if label in names else label.removeprefix("'") for label in labels]
    if sorted(labels) == sorted(names):
        return [labels.index(name) for name in names]
    numbers = []
    for label in labels:
        match = _NUMBERED.fullmatch(plain(label))
        if not match:
            return None
        numbers.append(int(match[1]))
    for first in (1, 0):
        if sorted(numbers) == list(range(first, first + len(labels))):
            return sorted(range(len(labels)), key=numbers.__getitem__)
    return None


def numbered_order(labels: Sequence[str]) -> list[int] | None:
    """The positions of the labels in the order of their numbers, if those count from 0 or 1."""
    return unit_order(labels, [])


def several_dispatches(sheet: Sheet, names: list[str]) -> DispatchTable | None:
    """None for a single dispatch, which may stand among other figures, headed MW."""
    as_rows = _without_limits(_table_in(sheet.rows, names))
    as_columns = _without_limits(_table_in(columns_of(sheet), names))
    fitting = [table for table in (as_rows, as_columns) if table.names_units]
    if not fitting:
        fitting = [table for table in (as_rows, as_columns) if table.header.cells]
    if not fitting and len(names) > 2:
        if as_rows.rows:
            fitting.append(as_rows)
        # Two bare columns may be one with decimal commas, or outputs beside unit numbers.
        if len(as_columns.rows) > 2:
            fitting.append(as_columns)
    if len(fitting) != 1:
        return None
    (table,) = fitting
    headed_mw = [row for row in table.rows if _OUTPUT.match(plain(row[0]))]
    if len(table.rows) < 2 or len(headed_mw) == 1:
        return None
    return table


def schedule_table(sheet: Sheet, names: list[str], periods: int) -> DispatchTable | None:
    """The periods may be rows or columns. Where both fit, the headings must tell."""
    tables = [_table_in(sheet.rows, names), _table_in(columns_of(sheet), names)]
    fitting = [table for table in tables if len(table.rows) == periods]
    if len(fitting) > 1:
        fitting = [table for table in fitting if table.names_units]
    return fitting[0] if len(fitting) == 1 else None


def _without_limits(table: DispatchTable) -> DispatchTable:
    return table._replace(rows=[row for row in table.rows if not _LIMIT.match(plain(row[0]))])


def _is_summary(label: str) -> bool:
    return bool(_SUMMARY.match(plain(label)))


def _may_be_dispatch(row: Row) -> bool:
    return not row.is_comment and not _is_summary(row[0])


def _table_in(rows: list[Row], names: list[str]) -> DispatchTable:
    """The dispatches, if each is one of these rows."""
    for position, header in enumerate(rows[:HEADER_WITHIN]):
        columns = _unit_columns(header, names)
        if not columns:
            continue
        corner = plain(header[0])
        if header.numbers and _PERIOD.match(corner) and len(rows) == len(names) + 1:
            continue  # the numbers are periods, and the units are the rows below
        below = [
            row
            for row in rows[position + 1 :]
            if _may_be_dispatch(row) and any(is_number(row[k]) for k in columns)
        ]
        names_units = not header.numbers or corner.startswith(("unit", "gen"))
        return DispatchTable(header, below, columns, names_units)
    return _table_without_header(rows, len(names))


def _unit_columns(header: Row, names: list[str]) -> list[int] | None:
    """Each unit's column, if this row labels them all."""
    labelled = [
        k
        for k, cell in enumerate(header.cells)
        if cell.removeprefix("'") in names or _UNIT.fullmatch(plain(cell))
    ]
    if len(labelled) != len(names):
        return None
    order = unit_order([header[k] for k in labelled], names)
    return [labelled[k] for k in order] if order else None


def _table_without_header(rows: list[Row], count: int) -> DispatchTable:
    """Rows of exactly `count` outputs, all with or all without a label before them."""
    data = []
    for row in rows:
        numbers_periods = _PERIOD.match(plain(row[0])) and not has_digit(row[0])
        if row.numbers >= count and _may_be_dispatch(row) and not numbers_periods:
            data.append(row)
    widths = {len(row.cells) for row in data}
    if widths == {count}:
        return DispatchTable(NO_HEADER, data, list(range(count)))
    if widths == {count + 1}:
        labels = [row[0] for row in data]
        if not is_number(labels[0]) or numbered_order(labels):
            return DispatchTable(NO_HEADER, data, list(range(1, count + 1)))
    return DispatchTable(NO_HEADER, [], [])


def outputs_in_column(sheet: Sheet, names: list[str]) -> list[Cell] | None:
    """One dispatch that has a row for each unit."""
    rows = _rows_of_units(sheet, names)
    if len(rows) != len(names):
        return None
    width = len(rows[-1].cells)
    order = None
    columns = []
    for column in range(max(len(row.cells) for row in rows)):
        cells = [row[column] for row in rows]
        if order is None and width > 1:
            order = unit_order(cells, names)
            if order:  # this column labels the units
                sheet.used.update(row.place(column) for row in rows)
                continue
        numbers = [cell for cell in cells if is_number(cell)]
        if 2 * len(numbers) > len(cells):
            columns.append(column)
    above = sheet.rows[: sheet.rows.index(rows[0])]
    if len(columns) > 1 and above and len(above[-1].cells) >= width:
        header = above[-1]
        columns = [column for column in columns if _OUTPUT.match(plain(header[column]))]
    if len(columns) != 1:
        return None
    if order:
        rows = [rows[k] for k in order]
    elif all(row[0] and not is_number(row[0]) for row in rows):
        sheet.remarks.append(_IN_ORDER)
    return [(row, columns[0]) for row in rows]


def _rows_of_units(sheet: Sheet, names: list[str]) -> list[Row]:
    rows = [row for row in sheet.rows if row.numbers and not _is_summary(row[0])]
    uncommented = [row for row in rows if row[0] in names or not row.is_comment]
    if uncommented:  # else # is part of the labels
        rows = uncommented
    while len(rows) > len(names) and _is_title(rows[0], last=rows[-1]):
        rows = rows[1:]
    return rows


def _is_title(row: Row, last: Row) -> bool:
    """A title may have a number in it, but it is not shaped as the table's last row is."""
    if len(row.cells) == len(last.cells):
        return row.numbers < last.numbers
    return row.numbers <= last.numbers


def outputs_in_row(sheet: Sheet, names: list[str]) -> list[Cell] | None:
    """One dispatch that has a column for each unit."""
    count = len(names)
    candidates: list[list[Cell]] = []
    for above, row in zip([NO_HEADER, *sheet.rows], sheet.rows, strict=False):
        columns = [
            k for k, cell in enumerate(row.cells) if is_number(cell) and not _is_summary(above[k])
        ]
        if len(columns) != count:
            continue
        order = unit_order([above[k] for k in columns], names)
        if order:
            sheet.use(above, *columns)
            columns = [columns[k] for k in order]
            if above.numbers >= count and candidates:
                candidates.pop()  # that row was the units' numbers
        elif not above.numbers and all(above[k] for k in columns):
            sheet.remarks.append(_IN_ORDER)
        candidates.append([(row, column) for column in columns])
    return candidates[0] if len(candidates) == 1 else None

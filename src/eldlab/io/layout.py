"""Tell a unit table's header and rows from the titles, notes and totals around them."""

import re
from itertools import groupby

from eldlab.io.columns import heading, is_header
from eldlab.io.numbers import is_missing, is_number, plain, readings
from eldlab.io.sheet import UNCALCULATED, Row, Sheet

_HEADER_WITHIN = 50  # rows
_MEASURE = re.compile(r"mw|[$\u20ac\u00a3]|/ ?h|rad|btu|^[(\[]|^(min|max)")
_FOOTNOTE = re.compile(r"(total |system )?(demand|load|pd|base|notes?|source|table|year|date)\b")


def split_header(sheet: Sheet, wanted_width: int) -> tuple[list[str], list[Row]]:
    """The header's cells and the data rows. A row that may be a unit is always among them."""
    rows, top = sheet.rows, sheet.rows[:_HEADER_WITHIN]
    if not any(is_header(row.cells) for row in top) and is_header([row[0] for row in top]):
        rows = transposed([row for row in rows if len(row.cells) > 1])
    start = next((k for k, row in enumerate(rows[:_HEADER_WITHIN]) if is_header(row.cells)), None)
    header, rows = (
        ([], _main_block(sheet, wanted_width)) if start is None else _headed(sheet, rows, start)
    )
    width = len(header) or max((len(row.cells) for row in rows), default=0)
    rows = [row for row in rows if _may_be_unit(row, width)]
    if not all(row.is_comment for row in rows):  # else # is part of the names
        rows = [row for row in rows if not row.is_comment]
    if rows and _is_total(rows[-1], rows[:-1]):
        rows.pop()
    return _without_padding(sheet, header, rows)


def _headed(sheet: Sheet, rows: list[Row], start: int) -> tuple[list[str], list[Row]]:
    top, below = rows[start], rows[start + 1 :]
    header = list(top.cells)
    for row in rows[:start]:
        counts = row.cells == [str(k + 1) for k in range(len(row.cells))]
        if row.numbers >= max(len(header) - 1, 3) and not (row.is_comment or counts):
            raise sheet.error("it looks like a unit, but stands above the header.", row)
    if header[0] in ("#", "%") and below and len(header) > max(len(r.cells) for r in below):
        header.pop(0)
    for row in (row for row in rows[start:] if row.cells == top.cells):
        sheet.use(row)
    below = [row for row in below if row.cells != top.cells]
    if below and _continues_header(below[0]):
        sheet.use(second := below.pop(0))
        header += [""] * (len(second.cells) - len(header))
        header = [_joined(text, second[k]) for k, text in enumerate(header)]
    return header, below


def _continues_header(row: Row) -> bool:
    measures = any(_MEASURE.search(plain(cell)) for cell in row.cells)
    return not row.numbers and len(row.cells) > 1 and (measures or is_header(row.cells))


def _joined(upper: str, lower: str) -> str:
    """The lower cell is a unit of measure, or a heading under a common title."""
    both = f"{upper} ({lower})"
    if lower in ("", upper):
        return upper
    return lower if (heading(lower).role and not heading(both).role) or not upper else both


def _main_block(sheet: Sheet, wanted_width: int) -> list[Row]:
    """Without a header, a row of a single cell starts another table: its title or its size."""
    runs = [
        list(run) for single, run in groupby(sheet.rows, lambda r: len(r.cells) == 1) if not single
    ]
    blocks = [[row for row in run if row.numbers > 2 and not row.is_comment] for run in runs]
    tables = [(run, block) for run, block in zip(runs, blocks, strict=True) if block]
    if len(tables) > 1:
        width = wanted_width or len(max(blocks, key=len)[0].cells)
        tables = [own for own in tables if any(len(row.cells) == width for row in own[1])]
        if len(tables) != 1:
            raise sheet.error(f"it holds {len(tables)} tables of {width} columns. Keep just one.")
    return tables[0][0] if tables else sheet.rows


def _may_be_unit(row: Row, width: int) -> bool:
    if row.numbers > 2 or is_number(row[0]):
        return len(row.cells) > 1 or width < 3
    filled = [cell for cell in row.cells[1:] if cell]
    figures = sum(
        is_number(c) or (is_missing(c) and c != "--") or c.startswith(UNCALCULATED) for c in filled
    )
    if _FOOTNOTE.match(plain(row[0])) or not re.search(r"[^\W_]", "".join(row.cells)):
        return False
    return 0 < figures >= len(filled) - figures or len(row.cells) == width


def _is_total(last: Row, above: list[Row]) -> bool:
    """A unit may be called Total, so the row must also lack figures or hold a sum."""

    def value(cell: str) -> float:
        return float(next(iter(readings(cell).values()), 0))

    if not (last.is_total and above):
        return False
    sums = [(value(cell), sum(value(row[k]) for row in above)) for k, cell in enumerate(last.cells)]
    adds_up = sum(abs(total) > 0 and abs(own - total) <= 1e-3 * abs(total) for own, total in sums)
    return last.numbers < min(row.numbers for row in above) or adds_up >= 2


def transposed(rows: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in rows), default=0)
    return [Row(k + 1, [r[k] for r in rows], [r.place(k) for r in rows]) for k in range(width)]


def _without_padding(
    sheet: Sheet, header: list[str], rows: list[Row]
) -> tuple[list[str], list[Row]]:
    """Drop the empty cells that extra tabs leave, if every row then has the header's length."""
    filled = [[k for k, cell in enumerate(row.cells) if cell] for row in rows]
    named = [k for k, name in enumerate(header) if name]
    aligned = len({*map(tuple, filled), *[tuple(named)] * bool(header)}) == 1
    indexed = bool(header) and not header[0] and all(row[0] for row in rows)
    even = len({*map(len, filled), *[len(named)] * bool(header)}) == 1
    if aligned or (even and sheet.delimiter == "\t" and not indexed):
        return [header[k] for k in named], [r.picked(k) for r, k in zip(rows, filled, strict=True)]
    return header, rows

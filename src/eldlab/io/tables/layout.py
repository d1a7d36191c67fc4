"""Tell a unit table's header and rows from the titles, notes and totals around them."""

import re
from itertools import groupby, pairwise

from eldlab.io.headings import heading, is_header
from eldlab.io.measures import looks_like_measure
from eldlab.io.numbers import is_missing, is_number, plain, readings
from eldlab.io.sheet import HEADER_WITHIN, UNCALCULATED, Row, Sheet, columns_of, trimmed

_FEWEST_FIGURES = 3  # in a row that is surely a unit
_SUM_TOLERANCE = 1e-3  # a printed total may be rounded
# "Total demand: 850 MW" or "Source: ..."
_FOOTNOTE = re.compile(r"(total |system )?(demand|load|pd|base|notes?|source|table|year|date)\b")
_NUMBERED = re.compile(r"\D*([0-9]{1,9})")  # 7, or G7
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")


def split_header(sheet: Sheet, wanted_width: int) -> tuple[list[str], list[Row]]:
    """The header's cells and the data rows. A row that may be a unit is always among them."""
    rows = columns_of(sheet) if _units_are_columns(sheet) else sheet.rows
    start = _header_position(rows)
    if start is None:
        header: list[str] = []
        rows = _main_block(sheet, wanted_width)
        width = max((len(row.cells) for row in rows), default=0)
    else:
        header, rows = _header_and_rows_below(sheet, rows, start)
        if wanted_width != len(header):  # else the user has named every column as it stands
            header, rows = _with_blocks_stacked(header, rows)
        width = len(header)
    rows = [row for row in rows if _may_be_unit(row, width)]
    if not all(row.is_comment for row in rows):  # else # is part of the names
        rows = [row for row in rows if not row.is_comment]
    if rows and _is_total(rows[-1], rows[:-1]):
        rows.pop()
    return _without_padding(sheet, header, rows)


def _units_are_columns(sheet: Sheet) -> bool:
    first_column = [row[0] for row in sheet.rows[:HEADER_WITHIN]]
    return _header_position(sheet.rows) is None and is_header(first_column)


def _header_position(rows: list[Row]) -> int | None:
    for position, row in enumerate(rows[:HEADER_WITHIN]):
        if is_header(row.cells):
            return position
    return None


def _header_and_rows_below(
    sheet: Sheet, rows: list[Row], start: int
) -> tuple[list[str], list[Row]]:
    top = rows[start]
    header = list(top.cells)
    _refuse_units_above(sheet, rows[:start], len(header))
    widest = max((len(row.cells) for row in rows[start + 1 :]), default=len(header))
    if header[0] in ("#", "%") and len(header) > widest:  # the mark of a comment, and no heading
        header.pop(0)
    below = []
    for row in rows[start:]:
        if row.cells == top.cells:  # the header, which may be repeated on each page
            sheet.use(row)
        else:
            below.append(row)
    if below and _continues_header(below[0]):
        second = below.pop(0)
        sheet.use(second)
        header += [""] * (len(second.cells) - len(header))
        header = [_joined(text, second[k]) for k, text in enumerate(header)]
    return header, below


def _with_blocks_stacked(header: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """A long table may be folded to fit a page: blocks side by side, each with the whole header."""
    starts = [k for k, title in enumerate(header) if title == header[0]]
    blocks = [range(start, end) for start, end in pairwise([*starts, len(header)])]
    columns = [[k for k in block if header[k]] for block in blocks]
    titles = [[header[k] for k in block] for block in columns]
    is_folded = len(blocks) > 1 and all(block == titles[0] for block in titles)
    if not is_folded or heading(header[0]).role != "unit":
        return header, rows
    if any(len(row.cells) > len(header) for row in rows):
        return header, rows  # it is refused for that
    down = [_trimmed(row.picked(block)) for block in columns for row in rows]
    across = [_trimmed(row.picked(block)) for row in rows for block in columns]
    stacked = across if _numbers_rise(across) else down
    return titles[0], [row for row in stacked if row.cells]


def _trimmed(row: Row) -> Row:
    """Without the empty cells at its end."""
    return row.picked(range(len(trimmed(row.cells))))


def _numbers_rise(rows: list[Row]) -> bool:
    """Whether the units are numbered in this order, which is then also that of B's rows."""
    named = [_NUMBERED.fullmatch(row[0]) for row in rows if row.numbers >= _FEWEST_FIGURES]
    numbers = [int(match[1]) for match in named if match]
    return len(numbers) == len(named) and all(one < other for one, other in pairwise(numbers))


def _refuse_units_above(sheet: Sheet, above: list[Row], width: int) -> None:
    for row in above:
        numbers_the_columns = row.cells == [str(k + 1) for k in range(len(row.cells))]
        if row.is_comment or numbers_the_columns:
            continue
        if row.numbers >= max(width - 1, _FEWEST_FIGURES):
            raise sheet.error("it looks like a unit, but stands above the header.", row)


def _continues_header(row: Row) -> bool:
    if row.numbers or len(row.cells) <= 1:
        return False
    return any(looks_like_measure(cell) for cell in row.cells) or is_header(row.cells)


def _joined(upper: str, lower: str) -> str:
    """The lower cell is a unit of measure, or a heading under a common title."""
    if lower in ("", upper):
        return upper
    if not upper:
        return lower
    both = f"{upper} ({lower})"
    if heading(lower).role and not heading(both).role:
        return lower
    return both


def _main_block(sheet: Sheet, wanted_width: int) -> list[Row]:
    """Without a header, a row of a single cell starts another table: its title or its size."""
    runs = groupby(sheet.rows, lambda row: len(row.cells) > 1)
    blocks = [list(run) for is_wide, run in runs if is_wide]
    tables = [block for block in blocks if _rows_of_figures(block)]
    if not tables:
        return sheet.rows
    if len(tables) == 1:
        return tables[0]
    longest = max(map(_rows_of_figures, tables), key=len)
    width = wanted_width or len(longest[0].cells)
    fitting = [
        table for table in tables if any(len(row.cells) == width for row in _rows_of_figures(table))
    ]
    if len(fitting) != 1:
        raise sheet.error(f"it holds {len(fitting)} tables of {width} columns. Keep just one.")
    return fitting[0]


def _rows_of_figures(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.numbers >= _FEWEST_FIGURES and not row.is_comment]


def _may_be_unit(row: Row, width: int) -> bool:
    if row.numbers >= _FEWEST_FIGURES or is_number(row[0]):
        return len(row.cells) > 1 or width < _FEWEST_FIGURES
    is_rule = not _LETTER_OR_DIGIT.search("".join(row.cells))
    if is_rule or _FOOTNOTE.match(plain(row[0])):
        return False
    if len(row.cells) == width:
        return True
    filled = [cell for cell in row.cells[1:] if cell]
    figures = [cell for cell in filled if _stands_for_figure(cell)]
    return bool(figures) and 2 * len(figures) >= len(filled)


def _stands_for_figure(cell: str) -> bool:
    if cell == "--":  # part of a rule
        return False
    return is_number(cell) or is_missing(cell) or cell.startswith(UNCALCULATED)


def _is_total(last: Row, above: list[Row]) -> bool:
    """A unit may be called Total, so the row must also lack figures or hold two sums."""
    if not (last.is_total and above):
        return False
    if last.numbers < min(row.numbers for row in above):
        return True
    sums = 0
    for column, cell in enumerate(last.cells):
        total = sum(_value_or_zero(row[column]) for row in above)
        if abs(total) > 0 and abs(_value_or_zero(cell) - total) <= _SUM_TOLERANCE * abs(total):
            sums += 1
    return sums >= 2


def _value_or_zero(cell: str) -> float:
    values = list(readings(cell).values())
    return float(values[0]) if values else 0.0


def _without_padding(
    sheet: Sheet, header: list[str], rows: list[Row]
) -> tuple[list[str], list[Row]]:
    """Drop the empty cells that extra tabs leave, if every row then has the header's length."""
    filled = [_filled_columns(row.cells) for row in rows]
    named = _filled_columns(header)
    layouts = {*filled, named} if header else set(filled)
    same_columns = len(layouts) == 1
    same_length = len({len(layout) for layout in layouts}) == 1
    has_unnamed_index = bool(header) and not header[0] and all(row[0] for row in rows)
    if same_columns or (same_length and sheet.delimiter == "\t" and not has_unnamed_index):
        header = [header[k] for k in named]
        rows = [row.picked(columns) for row, columns in zip(rows, filled, strict=True)]
    return header, rows


def _filled_columns(cells: list[str]) -> tuple[int, ...]:
    return tuple(k for k, cell in enumerate(cells) if cell)

"""Bring a pasted table into the form of a `ResultTable`, with one label to a row and a column."""

from collections.abc import Sequence
from dataclasses import replace

from eldlab.errors import InputError
from eldlab.io.formats.pasted.spans import Lines
from eldlab.io.formats.pasted.split import Pasted
from eldlab.io.tables.results.body import Body
from eldlab.io.tables.results.figures import (
    is_blank,
    is_in_mw,
    looks_like_figure,
)
from eldlab.io.tables.results.groups import by_repetition, merged, spread
from eldlab.io.tables.results.header_words import nested
from eldlab.io.tables.results.labels import heads_a_group, joined, read_label
from eldlab.io.tables.results.sections import Block, is_text, sections_of, trimmed
from eldlab.io.tables.results.spaced import cells_at_spaces
from eldlab.io.tables.results.table import ResultTable
from eldlab.io.tables.results.unit_rows import has_unit_rows, result_columns, with_tidy_unit_rows
from eldlab.io.tables.results.vocabulary import heads_methods, heads_units, is_corner, words_of


def tidy(pasted: Pasted, unit_names: Sequence[str] = ()) -> ResultTable:
    """`unit_names` are those of the system, if it is known."""
    lines = pasted.lines
    if pasted.form == "spaces":
        lines = cells_at_spaces([line[0] for line in lines])
    sections = sections_of(lines)
    table, *further = [_table_of(block, pasted.form != "cells") for block in sections.blocks]
    for other in further:
        table = _side_by_side(table, other)
    table = replace(table, captions=sections.captions + table.captions)
    if has_unit_rows(table, unit_names):
        table = with_tidy_unit_rows(table, unit_names)
        if len(result_columns(table.columns)) == 1:
            return table
    return _with_demand_rows_spread(table)


def _table_of(block: Block, is_pasted: bool) -> ResultTable:
    mended: list[str] = []
    header = _aligned(block.header, block.width, mended)
    full_width = max(block.width, *map(len, header))
    width = max([full_width, *(len(trimmed(line)) for line in block.body)])
    header = [_as_heading(_padded(line, width)) for line in header]
    headings = [joined(line[k] for line in header) for k in range(width)]
    with_cells = [_padded(line, width) for line in block.body if not is_text(line)]
    label_columns = _label_columns(headings, with_cells)
    figure_columns = [k for k in range(width) if k not in label_columns]

    body = Body(headings, label_columns, full_width, is_pasted, mended=mended)
    for line in block.body:
        body.add(line)
    labels = _row_labels(body.rows, label_columns)
    table = ResultTable(
        corner=joined(headings[k] for k in label_columns),
        columns=merged([[line[k] for k in figure_columns] for line in header]),
        rows=[joined(parts) for parts in zip(body.groups, labels, strict=True)],
        cells=[[line[k] for k in figure_columns] for line in body.rows],
        captions=body.captions,
        mended=body.mended,
    )
    leading = sum(k < max(label_columns, default=0) for k in figure_columns)
    return _with_group_columns_spread(table, leading)


def _padded(line: list[str], width: int) -> list[str]:
    return line + [""] * (width - len(line))


def _aligned(header: Lines, width: int, mended: list[str]) -> Lines:
    """Put back what merged cells and a missing corner took from the header's lines."""
    is_narrow = max(map(len, header)) < width
    if is_narrow and len(header) == 2:
        upper, lower = header
        labels = nested([upper[0], *filter(None, upper[1:])], list(filter(None, lower)))
        if labels and len(labels) == width:
            return [labels]
    *above, last = header
    if is_narrow and len(last) == width - 1 and _lacks_corner(last):
        mended.append(f"The header is a cell short, so '{last[0]}' is taken to head the figures.")
        last = ["", *last]
    only_groups = [all(heads_a_group(cell) for cell in line if cell) for line in above]
    above = [
        ["", *line] if is_groups and line[0] and len(line) < width else line
        for line, is_groups in zip(above, only_groups, strict=True)
    ]
    return [*above, last]


def _lacks_corner(line: list[str]) -> bool:
    """Whether its first cell is of a kind with the others: all are quantities, or none is."""
    if not line[0] or is_corner(line[0]) or _is_demands(line):
        return False
    first, *others = [read_label(cell).role is not None for cell in line]
    return first or not any(others)


def _is_demands(line: list[str]) -> bool:
    return read_label(line[0]).role == "demand" and any(map(looks_like_figure, line[1:]))


def _as_heading(line: list[str]) -> list[str]:
    """In a line of demands each gets its unit, so that it reads as one without the line's label."""
    if not _is_demands(line):
        return line
    return ["", *("" if is_blank(cell) else _in_mw(cell) for cell in line[1:])]


def _in_mw(cell: str) -> str:
    return cell if is_in_mw(cell) else f"{cell} MW"


def _label_columns(headings: list[str], body: Lines) -> list[int]:
    """The column that names the methods or the units, and those of words next to it."""
    named = [k for k, text in enumerate(headings) if heads_methods(text) or heads_units(text)]
    free = []
    for k, heading in enumerate(headings):
        cells = [line[k] for line in body if not is_blank(line[k])]
        words = [cell for cell in cells if not looks_like_figure(cell) or is_in_mw(cell)]
        is_words = 2 * len(words) > len(cells)
        role = read_label(heading).role
        if is_words and (role is None or (k == 0 and role not in ("system", "unused", "demand"))):
            free.append(k)
    if named:
        main = named[0]
    elif free:
        main = free[0]
    elif read_label(headings[0]).role in (None, "unused") and len(headings) > 1:
        main = 0
    else:
        return []
    before = [k for k in free if k < main]
    if heads_methods(headings[main]):  # only its group belongs to a method's name
        before = [k for k in before if any(heads_a_group(line[k]) for line in body)]
    after = [main + 1] if main + 1 in free and not _is_figures_heading(headings[main + 1]) else []
    return [*before, main, *after]


def _is_figures_heading(heading: str) -> bool:
    return bool(heading) and not is_corner(heading)


def _row_labels(body: Lines, label_columns: list[int]) -> list[str]:
    if not label_columns:
        return [""] * len(body)
    levels = [[line[k] for line in body] for k in label_columns]
    *outer, inner = levels
    units = [label for label in inner if read_label(label).role == "unit"]
    has_groups = any(heads_a_group(cell) for level in outer for cell in level)
    if len(units) < 2 or len(set(units)) < len(units) or has_groups:
        return merged(levels)
    # Beside one run of units stand only the pieces of a heading, like "Real power output".
    return [
        parts[-1] if words_of(parts[-1]) else joined(parts) for parts in zip(*levels, strict=True)
    ]


def _side_by_side(first: ResultTable, second: ResultTable) -> ResultTable:
    """For a dispatch with so many units that its columns go on below."""
    if first.rows != second.rows:
        raise InputError("its two halves do not name the same methods in the same order.")
    cells = [left + right for left, right in zip(first.cells, second.cells, strict=True)]
    mended = [*first.mended, *second.mended, "The table's halves are put side by side."]
    return replace(first, columns=first.columns + second.columns, cells=cells, mended=mended)


def _with_group_columns_spread(table: ResultTable, leading: int) -> ResultTable:
    """A demand or a system may be printed once for several methods, or a method once for several.

    The first `leading` columns stand before the methods' names, and so head groups of them.
    """
    for k, heading in enumerate(table.columns):
        if read_label(heading).role not in ("demand", "system"):
            continue
        column = table.column(k)
        table = replace(table, rows=by_repetition(table.rows, column) or table.rows)
        if k < leading:
            column = spread(column, table.rows)
        else:
            column = by_repetition(column, table.rows) or column
        cells = [
            [*row[:k], cell, *row[k + 1 :]] for row, cell in zip(table.cells, column, strict=True)
        ]
        table = replace(table, cells=cells)
    return table


def _with_demand_rows_spread(table: ResultTable) -> ResultTable:
    cells = list(table.cells)
    for k, label in enumerate(table.rows):
        if read_label(label).role == "demand":
            cells[k] = spread(cells[k], table.columns)
    return replace(table, cells=cells)

"""Mend the lines of a table's header, so that each cell stands over its column."""

from eldlab.io.formats.pasted.spans import Lines
from eldlab.io.tables.results.figures import (
    is_blank,
    is_in_mw,
    looks_like_figure,
)
from eldlab.io.tables.results.labels import heads_a_group, read_label
from eldlab.io.tables.results.spaced.cuts import nested
from eldlab.io.tables.results.vocabulary import is_corner


def aligned(header: Lines, width: int, mended: list[str]) -> Lines:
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
    return [*(_with_empty_corner(line, width) for line in above), last]


def _with_empty_corner(line: list[str], width: int) -> list[str]:
    """A short line of nothing but demands or systems does not start over the labels."""
    heads_groups = all(heads_a_group(cell) for cell in line if cell)
    return ["", *line] if heads_groups and line[0] and len(line) < width else line


def _lacks_corner(line: list[str]) -> bool:
    """Whether its first cell is of a kind with the others: all are quantities, or none is."""
    if not line[0] or is_corner(line[0]) or _is_demands(line):
        return False
    first, *others = [read_label(cell).role is not None for cell in line]
    return first or not any(others)


def _is_demands(line: list[str]) -> bool:
    return read_label(line[0]).role == "demand" and any(map(looks_like_figure, line[1:]))


def with_demands_in_mw(line: list[str]) -> list[str]:
    """In a line of demands each gets its unit, so that it reads as one without the line's label."""
    if not _is_demands(line):
        return line
    return ["", *("" if is_blank(cell) else _in_mw(cell) for cell in line[1:])]


def _in_mw(cell: str) -> str:
    return cell if is_in_mw(cell) else f"{cell} MW"

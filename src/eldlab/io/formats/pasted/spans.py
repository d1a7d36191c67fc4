"""Lay out cells that span several rows or columns, as HTML and LaTeX have them."""

from collections.abc import Sequence
from typing import NamedTuple

from eldlab.errors import InputError
from eldlab.io.numbers import is_number

Lines = list[list[str]]

MOST_CELLS = 200_000


class Span(NamedTuple):
    text: str
    columns: int = 1
    rows: int = 1

    def cells(self) -> list[str]:
        """A heading stands over each of its columns. A figure is in the first alone."""
        filler = "" if is_number(self.text) else self.text
        return [self.text] + [filler] * (self.columns - 1)


def laid_out(rows: Sequence[Sequence[Span]], has_placeholders: bool) -> Lines:
    """LaTeX has an empty placeholder in each further row that a cell spans. HTML has nothing."""
    size = sum(span.columns * span.rows for row in rows for span in row)
    require_few_cells(size)
    lines = []
    from_above: dict[tuple[int, int], str] = {}  # by row and column
    for number, row in enumerate(rows):
        line: list[str] = []
        for span in row:
            while not has_placeholders and (number, len(line)) in from_above:
                line.append(from_above[number, len(line)])
            for text in span.cells():
                for below in range(number + 1, number + span.rows):
                    from_above[below, len(line)] = text
                line.append(text or from_above.get((number, len(line)), ""))
        while (number, len(line)) in from_above:
            line.append(from_above[number, len(line)])
        lines.append(line)
    return lines


def require_few_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"the table has {count:,} cells; the limit is {MOST_CELLS:,}.")

"""Split a pasted table into lines of cells, by whatever parts them."""

import csv
import io
import re
from statistics import mode
from typing import Literal, NamedTuple

from eldlab.errors import InputError
from eldlab.io.formats.delimited import without_excel_hint
from eldlab.io.formats.pasted.html_table import html_lines, is_html
from eldlab.io.formats.pasted.latex_table import is_latex, latex_lines
from eldlab.io.formats.pasted.markup import unmarked
from eldlab.io.formats.pasted.spans import Lines, require_few_cells
from eldlab.io.numbers import has_digit, is_number

_MOST_CHARACTERS = 2_000_000
_LONGEST_CELL = 2_000

_OUTER_BARS = re.compile(r"^ *\||\| *$", re.M)  # of a row in Markdown
_FIGURE = re.compile(r"(?<![\[\w])\d[\d.,]")  # but not the 12 of [12] or P12
# A figure after a space, with commas of its own: the end of "GA 17,975.34" or of "P1 628,32".
_FIGURE_WITH_COMMA = re.compile(r"(?<=[^,] )(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+,\d+)(?= |$)")


class Pasted(NamedTuple):
    """`form` says how far the cells can be trusted.

    In "cells" they are exact. In "tabs" a long name may go on in the next line. In "spaces" each
    line is still one cell, since only the meaning of its words can split it.
    """

    lines: Lines
    form: Literal["cells", "tabs", "spaces"]


def split_pasted(text: str) -> Pasted:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"it has {len(text):,} characters; the limit is {_MOST_CHARACTERS:,}.")
    pasted = _split(without_excel_hint(text))
    if pasted.form == "spaces":
        require_within_limits([line.split() for (line,) in pasted.lines])
    else:
        require_within_limits(pasted.lines)
    return pasted


def require_within_limits(lines: Lines) -> None:
    require_few_cells(len(lines) * max(map(len, lines), default=0))
    longest = max((len(cell) for line in lines for cell in line), default=0)
    if longest > _LONGEST_CELL:
        raise InputError(f"a cell has {longest:,} characters; the limit is {_LONGEST_CELL:,}.")


def _split(text: str) -> Pasted:
    if is_html(text):
        return Pasted(html_lines(text), "cells")
    if is_latex(text):
        return Pasted(latex_lines(text), "cells")
    lines = [line for line in text.split("\n") if line.strip()]
    with_figures = [line.strip(" ") for line in lines if _FIGURE.search(line)]
    if _many_have("\t", with_figures):
        return Pasted(_unmarked(_delimited(text, "\t")), "tabs")
    if _many_have("|", with_figures):
        return Pasted(_unmarked(_delimited(_OUTER_BARS.sub("", text), "|")), "tabs")
    if _many_have(";", with_figures):
        return Pasted(_delimited(text, ";"), "cells")
    if _is_comma_separated(lines):
        return Pasted(_delimited(text, ","), "cells")
    return Pasted([[line.replace("\N{NO-BREAK SPACE}", " ")] for line in lines], "spaces")


def _many_have(delimiter: str, lines: list[str]) -> bool:
    """Captions and footers may outnumber the lines of a short table."""
    having = [line for line in lines if delimiter in line]
    return bool(having) and 3 * len(having) >= len(lines)


def _is_comma_separated(lines: list[str]) -> bool:
    """Commas also stand in figures. They part cells if a line of words is parted like the rest."""
    parted = [line for line in lines if "," in _FIGURE_WITH_COMMA.sub("", line)]
    if 2 * len(parted) < len(lines):
        return False
    rows = _delimited("\n".join(lines), ",")
    widths = [len(row) for row in rows if len(row) > 1 and any(map(has_digit, row[1:]))]
    if not widths:
        return False
    has_header = any(len(row) > 1 and not is_number(row[1]) for row in rows)
    return has_header or mode(widths) > 2 or not any(" " in line for line in lines)


def _delimited(text: str, delimiter: str) -> Lines:
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        return [[" ".join(cell.split()) for cell in row] for row in rows]
    except csv.Error as error:
        raise InputError(f"it cannot be read as a table: {error}.") from None


def _unmarked(lines: Lines) -> Lines:
    return [list(map(unmarked, cells)) for cells in lines]

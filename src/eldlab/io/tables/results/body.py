"""Mend the lines of a table's body, where that is certain, and find the headings among them."""

from dataclasses import dataclass, field

from eldlab.io.formats.pasted.spans import Lines
from eldlab.io.sheet import padded
from eldlab.io.tables.results.figures import (
    is_blank,
    is_figure,
    is_in_mw,
    looks_like_figure,
    unplaced,
)
from eldlab.io.tables.results.labels import conditions_in, heads_a_group, read_label
from eldlab.io.tables.results.prose import goes_on_from
from eldlab.io.tables.results.sections import is_text, text_of


@dataclass
class Body:
    """`headings` are the header's, one for each column. Each row has its group in `groups`.

    In a table that was pasted with tabs, names may wrap and merged cells may be lost.
    """

    headings: list[str]
    label_columns: list[int]
    full_width: int  # of a line that has lost no cell
    is_pasted: bool
    rows: Lines = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    mended: list[str] = field(default_factory=list)
    _group: str = ""

    @property
    def _name_column(self) -> int:
        return self.label_columns[-1] if self.label_columns else 0

    def add(self, line: list[str]) -> None:
        has_figure = any(looks_like_figure(cell) and not is_in_mw(cell) for cell in line[1:])
        if len(self.headings) > 1 and is_text(line) and not has_figure:
            self._add_text(text_of(line))
        elif self.is_pasted and len(line) < self.full_width:
            self._add_row(self._with_lost_cells(line))
        else:
            self._add_row(self._with_figures_apart(line))

    def _add_row(self, line: list[str]) -> None:
        width = len(self.headings)
        self.rows.append(padded(line[:width], width))
        self.groups.append(self._group)

    def _add_text(self, text: str) -> None:
        column = self._name_column
        if heads_a_group(text):
            self._group = conditions_in(text)
            self.captions.append(text)
        elif self.is_pasted and self.rows and goes_on_from(self.rows[-1][column], text):
            name = self.rows[-1][column]
            self.rows[-1][column] = name + text if name.endswith("-") else f"{name} {text}"
        elif self.is_pasted:
            self._add_row([*[""] * column, text])
        else:  # it is a whole name, of a method without figures
            self._add_row([*[""] * column, text, "-"])

    def _with_lost_cells(self, line: list[str]) -> list[str]:
        """A short line may lack the cell that spans its group. Any other is not known."""
        lacking = self.full_width - len(line)
        start = self._name_column + 1
        if lacking < start < self.full_width:
            shifted = [""] * lacking + line
            name = shifted[start - 1]
            if name and not looks_like_figure(name) and looks_like_figure(shifted[start]):
                return shifted

        figures = line[start:]
        if not all(is_blank(cell) or looks_like_figure(cell) for cell in figures):
            return line  # pieces of a label, which are put together later
        given = [cell for cell in figures if cell]
        is_lone_cost = len(figures) == 1 and read_label(self.headings[start]).role == "cost"
        if is_lone_cost or all(map(is_blank, given)) or read_label(line[0]).role == "demand":
            return line
        return [*line[:start], *unplaced(given, self.full_width - start)]

    def _with_figures_apart(self, line: list[str]) -> list[str]:
        """Two figures may have run into one cell, and left the next one empty."""
        line = list(line)
        for k in range(1, len(line) - 1):
            figures = line[k].split()
            both_have_decimals = len(figures) == 2 and all("." in figure for figure in figures)
            if both_have_decimals and all(map(is_figure, figures)) and not line[k + 1]:
                self.mended.append(f"'{line[k]}' is taken as two cells, since the next is empty.")
                line[k : k + 2] = figures
        return line

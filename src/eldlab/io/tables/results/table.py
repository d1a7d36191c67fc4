"""A table of results in its plainest form, which is how it is shown and corrected."""

from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class ResultTable:
    """Cells, with one label for each row and each column.

    `corner` heads the rows' labels. `captions` are the lines of words around the table, and
    `mended` says what was done to bring it into this form.
    """

    corner: str
    columns: list[str]
    rows: list[str]
    cells: list[list[str]]
    captions: list[str] = field(default_factory=list)
    mended: list[str] = field(default_factory=list)

    def column(self, number: int) -> list[str]:
        return [row[number] for row in self.cells]

    def transposed(self) -> "ResultTable":
        cells = [self.column(k) for k in range(len(self.columns))]
        return replace(self, columns=self.rows, rows=self.columns, cells=cells)

"""A table as rows of text cells, which remembers the cells that have been used."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from eldlab.errors import InputError
from eldlab.io.numbers import decimal_marks, is_missing, is_number, plain, readings

MAX_ROWS = 100_000
MAX_CELLS = 2_000_000
UNCALCULATED = "#UNCALCULATED!"  # and the cell's name, in place of a formula's value

_LISTED = 40
_WORD = re.compile(r'"[^"]*"|(?:[^\s(\[]|\s*\([^()]*\)|\s*\[[^\[\]]*\])+|\S+')
_FORMULA_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]\w*|N/A|#+)")

Place = tuple[int, int]  # a line of the file, and a column from 0


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    places: Sequence[Place] = ()  # where its cells stand in the file, if they were moved

    @cached_property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def is_comment(self) -> bool:
        """A spreadsheet's #REF! is a broken figure, and must not make its row a comment."""
        first = next((cell for cell in self.cells if cell), "")
        return first.startswith(("#", "%", "//")) and not _FORMULA_ERROR.fullmatch(first)

    @property
    def is_total(self) -> bool:
        return bool(re.match(r"(grand )?(totals?|sum)\b", plain(self[0])))

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int) -> Place:
        return self.places[column] if column < len(self.places) else (self.line, column)

    def picked(self, columns: Sequence[int]) -> "Row":
        return Row(self.line, [self[k] for k in columns], [self.place(k) for k in columns])


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. `marks` are the decimal marks that the file may be using."""

    path: Path
    rows: list[Row]
    marks: set[str] = field(default_factory=lambda: {"."})
    delimiter: str | None = None
    remarks: list[str] = field(default_factory=list)
    used: set[Place] = field(default_factory=set)

    def use(self, row: Row, *columns: int) -> None:
        """Record that these cells were understood; without columns, the whole row."""
        self.used.update(map(row.place, columns or range(len(row.cells))))

    def notes(self) -> Iterator[str]:
        """The remarks, and every cell with a digit in it that nothing has used."""
        yield from self.remarks
        if unused := self.unused():
            yield f"Warning: not used in {self.path.name}: {listed(unused)}."

    def unused(self) -> list[str]:
        """The columns and rows with a figure in them that nothing has used."""
        read = {line for line, _ in self.used}
        rows, columns = [], defaultdict(list)
        for row in self.rows:
            left = [
                k
                for k, cell in enumerate(row.cells)
                if (row.line, k) not in self.used and re.search(r"\d", cell)
            ]
            if left and row.line not in read:
                rows.append(f"row {row.line} ('{' '.join(filter(None, row.cells))[:40]}')")
            for k in left * (row.line in read):
                columns[k].append(row.line)
        return [self._column_name(k, lines) for k, lines in sorted(columns.items())] + rows

    def _column_name(self, column: int, lines: list[int]) -> str:
        above = [row for row in self.rows if row.line < lines[0] and row[column]]
        if above and not is_number(title := above[-1][column]):
            return f"column {column + 1} ('{title[:40]}')"
        return (
            f"column {column + 1} of row {listed(list(map(str, lines)))}"
            if len(lines) < 4
            else f"column {column + 1}"
        )

    def error(self, message: str, row: Row | None = None, column: object = None) -> InputError:
        place = (f", row {row.line}" if row else "") + (f", column {column}" if column else "")
        return InputError(f"{self.path}{place}: {message}")

    def decimal(self, row: Row, index: int, column: object = None) -> Decimal:
        """A cell's value, with its printed digits."""
        text, column = row[index], column or index + 1
        found = readings(text)
        values = {value for mark, value in found.items() if mark in self.marks or len(found) == 1}
        if not values:
            shown = f"'{text[:40]}' is not a number." if text else "the cell is empty."
            shown += " Write 0 if it is zero." * is_missing(text)
            if text.startswith(UNCALCULATED):
                shown = (
                    f"the formula in {text.removeprefix(UNCALCULATED)} was never calculated. "
                    "Recalculate and save the file in a spreadsheet, or write the figure itself."
                )
            raise self.error(shown, row, column)
        if len(values) > 1:
            raise self.error(
                f"'{text}' could be {found['.']} or {found[',']}, and the file does not show "
                "which. Write it without a thousands mark, or with one more decimal.",
                row,
                column,
            )
        self.used.add(row.place(index))
        return values.pop()

    def number(self, row: Row, index: int, column: object = None) -> float:
        return float(self.decimal(row, index, column))

    def refuse_broken_formulas(self) -> None:
        """For readers that would take such a cell for a label."""
        for row in self.rows:
            for k, cell in enumerate(row.cells):
                if _FORMULA_ERROR.fullmatch(cell) and len(cell) > 2 and not row.is_total:
                    self.decimal(row, k)

    def blame_broken_row(self, wanted: int) -> None:
        """Raise for a row of figures that is one short of `wanted`, if there is one."""
        if all(len(row.cells) < wanted for row in self.rows):
            return  # the whole table is too narrow
        for row in self.rows:
            if row.numbers == wanted - 1 > 1 and not row.is_comment:
                for index in range(max(len(row.cells), wanted))[-wanted:]:
                    self.decimal(row, index)


def listed(items: Sequence[str]) -> str:
    more = len(items) - _LISTED
    return ", ".join(items[:_LISTED]) + f" and {more:,} more" * (more > 0)


def words(text: str) -> list[str]:
    """Split at spaces, but keep a unit in brackets with the word before it."""
    return _WORD.findall(text.strip())


def _tidy(path: Path, rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    kept, cells_seen = [], 0
    for line, raw in rows:
        cells = [" ".join(cell.split()) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(line, cells))
        cells_seen += len(cells)
        if len(kept) > MAX_ROWS or cells_seen > MAX_CELLS:
            raise InputError(
                f"{path} is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells."
            )
    return kept


def sheet_of(
    path: Path,
    raw: Iterable[tuple[int, list[str]]],
    default: set[str],
    delimiter: str | None = None,
) -> Sheet:
    rows = _tidy(path, raw)
    marked = {cell for row in rows for cell in row.cells if "." in cell or "," in cell}
    if any("," in cell and is_number(cell) for cell in marked):
        default = {".", ","}
    return Sheet(path, rows, decimal_marks(marked) or default, delimiter)

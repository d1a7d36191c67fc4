"""Any table file as rows of text cells: delimited text, xlsx, or a MATLAB matrix."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from eldlab.errors import InputError
from eldlab.io import matlab
from eldlab.io.numbers import decimal_marks, is_number, plain, readings
from eldlab.io.text import MAX_FILE_BYTES, decode, read_bytes

MAX_ROWS = 100_000
MAX_CELLS = 2_000_000

_DELIMITERS = ("\t", ";", "|", ",", " ")
_WORD = re.compile(r'"[^"]*"|(?:[^\s(\[]|\s*\([^()]*\)|\s*\[[^\[\]]*\])+|\S+')
_FORMULA_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|#+)")
_SCALED_MATRIX = re.compile(r"(?:([^\s\[*]+?)\s*\.?\*\s*)?\[[^\[\]]*\]\s*(?:\.?([*/])\s*(\S+))?")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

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


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. `marks` are the decimal marks that the file may be using."""

    path: Path
    rows: list[Row]
    marks: set[str] = field(default_factory=lambda: {"."})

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
            raise self.error(shown, row, column)
        if len(values) > 1:
            raise self.error(
                f"'{text}' could be {found['.']} or {found[',']}, and the file does not show "
                "which. Write it without a thousands mark, or with one more decimal.",
                row,
                column,
            )
        return values.pop()

    def number(self, row: Row, index: int, column: object = None) -> float:
        return float(self.decimal(row, index, column))

    def blame_broken_row(self, wanted: int) -> None:
        """Raise for a row of figures that is one short of `wanted`, if there is one."""
        if all(len(row.cells) < wanted for row in self.rows):
            return  # the whole table is too narrow
        for row in self.rows:
            if row.numbers == wanted - 1 > 1 and not row.is_comment:
                for index in range(max(len(row.cells), wanted))[-wanted:]:
                    self.decimal(row, index)


def read_sheet(location: str | Path, *, one_column: bool = False) -> Sheet:
    """Read a table. `book.xlsx#Name` picks a worksheet, and `data.m#name` a matrix.

    `one_column` is a second reading, with each line as one cell, which may well find nothing.
    """
    path, part = Path(location).expanduser(), None
    if match := re.fullmatch(r"(.*\.(?:xls[xm]|m))#(.+)", str(path), re.I):
        path, part = Path(match[1]), match[2]
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        sheet = _with_marks(path, _workbook_rows(path, data, part), default={"."})
    else:
        text = decode(path, data)
        if path.suffix.lower() == ".m" or re.search(r"^ *\w+ *= *\S*\[", text, re.M):
            sheet = Sheet(path, _tidy(path, _matlab_rows(path, text, part)))
        else:
            sheet = _delimited(path, text, one_column)
    if not one_column and not any(row.numbers for row in sheet.rows):
        raise sheet.error("no numbers were found in it.")
    return sheet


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


def _with_marks(path: Path, raw: Iterable[tuple[int, list[str]]], default: set[str]) -> Sheet:
    rows = _tidy(path, raw)
    marked = {cell for row in rows for cell in row.cells if "." in cell or "," in cell}
    if any("," in cell and is_number(cell) for cell in marked):
        default = {".", ","}
    return Sheet(path, rows, decimal_marks(marked) or default)


def _delimited(path: Path, text: str, one_column: bool) -> Sheet:
    text = re.sub(r'\A"?sep=.*', "", text, flags=re.I)
    try:
        delimiter = None if one_column else _find_delimiter(text)
        return _with_marks(path, _split(text, delimiter), {".", ","} if delimiter == ";" else {"."})
    except csv.Error as error:
        raise InputError(f"{path} cannot be read as a table: {error}.") from None


def _split(text: str, delimiter: str | None) -> Iterator[tuple[int, list[str]]]:
    if delimiter is None or delimiter == " ":
        for line, content in enumerate(text.split("\n"), 1):
            words = _WORD.findall(content.strip()) if delimiter else [content]
            yield line, [word.strip().strip('"') for word in words]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            yield reader.line_num, cells


def _find_delimiter(text: str) -> str | None:
    """The first delimiter under which most digits fall into numbers, in rows of one length."""
    sample = "\n".join(islice((line for line in text.split("\n") if line.strip()), 60))
    digits, regular = {}, {}
    for delimiter in _DELIMITERS:
        rows = [cells for _, cells in _split(sample, delimiter) if len(cells) > 1]
        counts = [sum(len(re.findall(r"\d", c)) for c in row if is_number(c)) for row in rows]
        digits[delimiter] = sum(counts)
        regular[delimiter] = (
            len({len(r) for r, count in zip(rows, counts, strict=True) if count}) == 1
        )
    good = [d for d in _DELIMITERS if digits[d] > 0.7 * max(digits.values())]
    if good == ["\t", " "] and regular[" "] and not regular["\t"]:
        return " "  # columns lined up with a mixture of tabs and spaces
    return next(iter(good), None)


def _workbook_rows(path: Path, data: bytes, name: str | None) -> list[tuple[int, list[str]]]:
    import openpyxl

    def text(value: Any) -> str:
        return "" if value is None else str(value)

    try:
        if (
            sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(data)).filelist)
            > 4 * MAX_FILE_BYTES
        ):
            raise InputError(f"{path} unpacks to more than {MAX_FILE_BYTES >> 18} MB.")
        with warnings.catch_warnings(action="ignore"):
            sheets = {}
            for sheet in openpyxl.load_workbook(io.BytesIO(data), True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs store wrong ones
                rows = enumerate(([text(value) for value in row] for row in sheet.values), 1)
                sheets[sheet.title] = _tidy(path, rows)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere inside the library
        raise InputError(f"{path} cannot be read as an xlsx workbook: {error}") from None
    filled = [title for title, rows in sheets.items() if sum(row.numbers for row in rows) > 1]
    chosen = [title for title in sheets if title == name] if name else filled or list(sheets)[:1]
    if len(chosen) != 1:
        titles = ", ".join(filled)
        raise InputError(f"{path} has tables on: {titles}. Name one, as in {path.name}#Sheet.")
    return [(row.line, row.cells) for row in sheets[chosen[0]]]


def _matlab_rows(path: Path, text: str, name: str | None) -> Iterator[tuple[int, list[str]]]:
    """Each literal's name on a row by itself, then its rows."""
    code = list(matlab.statements(text))
    literals = [s for s in code if s.target and ("[" in s.value or is_number(s.value))]
    wanted = [s for s in literals if s.target == name or name is None]
    if not wanted:
        raise InputError(f"{path} has no matrix{f' named {name}' if name else ''}.")
    for literal in wanted:
        changes = re.compile(rf"(?<![\w.]){re.escape(literal.target or '')}\s*(\(.*\))?\s*=(?!=)")
        for other in code:
            if other.line >= literal.line and other is not literal and changes.search(other.text):
                raise InputError(
                    f"{path}, row {other.line}: '{other.excerpt}' changes {literal.target}, and "
                    "code is never run. Save the final values instead."
                )
        yield literal.line, [literal.target or ""]
        if is_number(literal.value):
            yield literal.line, [literal.value]
            continue
        factor = _factor(path, literal)
        for line, cells in literal.rows():
            yield line, [str(readings(c)["."] * factor) if is_number(c) else c for c in cells]


def _factor(path: Path, literal: matlab.Statement) -> Decimal:
    """The number that a matrix is written with, as in 1e-4 * [...] or [...] / 100."""
    if match := _SCALED_MATRIX.fullmatch(literal.value.removesuffix("'")):
        written = [re.sub(r"^10\^\(?(-?\d+)\)?$", r"1e\1", match[k] or "1") for k in (1, 3)]
        before, after = (readings(text).get(".") for text in written)
        if before and after:
            return before / after if match[2] == "/" else before * after
    raise InputError(
        f"{path}, row {literal.line}: {literal.target} is not a plain matrix in brackets, and code "
        "is never run. Save the final values instead."
    )

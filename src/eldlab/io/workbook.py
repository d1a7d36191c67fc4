"""The worksheets of an xlsx, xls or ods file, as they look in a spreadsheet."""

import io
import re
import struct
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import iterparse

from eldlab.errors import InputError
from eldlab.io.numbers import is_number
from eldlab.io.sheet import MAX_CELLS, MAX_ROWS, UNCALCULATED
from eldlab.io.text import MAX_FILE_BYTES

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# An xls FORMULA record whose stored result is empty, as scripts write them.
_EMPTY_XLS_FORMULA = re.compile(rb"\x06\x00..(....)..\x03\x00{5}\xff\xff", re.S)

Place = tuple[int, int]  # row and column, from 0


@dataclass
class Worksheet:
    cells: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)

    def fill(self, rows: Iterable[Iterable[Any]]) -> None:
        for r, row in enumerate(rows):
            self.cells |= {(r, c): _text(v) for c, v in enumerate(row) if v not in (None, "")}
            _limit(r // 11, len(self.cells))  # a spreadsheet has a million rows, mostly empty

    def mark_uncalculated(self, row: int, column: int) -> None:
        from openpyxl.utils import get_column_letter

        self.cells[row, column] = f"{UNCALCULATED}{get_column_letter(column + 1)}{row + 1}"

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """A merged cell's value stands in all its places, but a title's only in the first."""
        cells, size = dict(self.cells), len(self.cells)
        for (top, left), (bottom, right) in self.merged:
            if (value := self.cells.get((top, left))) is not None:
                _limit(0, size := size + (bottom - top + 1) * (right - left + 1))
                spans = is_number(value) or (top, left - 1) in cells
                for r in range(top, bottom + 1):
                    cells |= {(r, c): value for c in range(left, (right if spans else left) + 1)}
        rows: dict[int, list[str]] = {}
        for (r, c), value in sorted(cells.items()):
            row = rows.setdefault(r + 1, [])
            _limit(len(rows), size := size + c - len(row))
            row += [""] * (c - len(row)) + [value]
        yield from rows.items()


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(path: Path, data: bytes) -> dict[str, Worksheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            if data.startswith(_OLE):
                return _xls(data)
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(entry.file_size for entry in archive.filelist) > 4 * MAX_FILE_BYTES:
                raise InputError(f"it unpacks to more than {MAX_FILE_BYTES >> 18} MB.")
            return (
                _ods(data, archive) if "content.xml" in archive.namelist() else _xlsx(data, archive)
            )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a damaged workbook can fail anywhere, even as a Rust panic
        raise InputError(
            f"{path} cannot be read as an xlsx, xls or ods workbook: {error}"
        ) from None


def _limit(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"a sheet is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")


def _text(value: Any) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _elements(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[str, dict[str, str], Any]]:
    """Each XML element as it closes: its tag and attributes without namespaces, and itself."""
    for _, element in iterparse(archive.open(name)):
        tag = element.tag.rpartition("}")[2]
        yield tag, {k.rpartition("}")[2]: v for k, v in element.attrib.items()}, element
        if tag in ("row", "table-row"):
            element.clear()


def _xlsx(data: bytes, archive: zipfile.ZipFile) -> dict[str, Worksheet]:
    """openpyxl gives the values. Its quick mode hides formulas, merges and hidden rows."""
    from openpyxl import load_workbook
    from openpyxl.utils.cell import coordinate_to_tuple

    def place(reference: str) -> Place:
        row, column = coordinate_to_tuple(reference)
        return row - 1, column - 1

    # A script that writes formulas stores 0 for each, and asks to be recalculated on opening.
    stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    sheets = {}
    for stored in load_workbook(io.BytesIO(data), True, data_only=True).worksheets:
        stored.reset_dimensions()  # some programs store wrong ones
        sheets[stored.title] = sheet = Worksheet()
        sheet.fill(stored.values)
        for tag, attributes, element in _elements(archive, stored._worksheet_path):
            if tag == "c" and element.find("{*}f") is not None:
                value, is_text = element.findtext("{*}v"), attributes.get("t") == "str"
                if (
                    value is None
                    or (not value and (stale or not is_text))
                    or (stale and value == "0")
                ):
                    sheet.mark_uncalculated(*place(attributes["r"]))
            elif tag == "mergeCell":
                first, _, last = attributes["ref"].partition(":")
                sheet.merged.append((place(first), place(last or first)))
            elif tag == "row" and attributes.get("hidden") in ("1", "true"):
                sheet.hidden.append(int(attributes["r"]))
    return sheets


def _by_calamine(data: bytes, sheets: dict[str, Worksheet]) -> dict[str, Worksheet]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for title in book.sheet_names:
        stored, sheet = book.get_sheet_by_name(title), sheets.setdefault(title, Worksheet())
        marked = dict(sheet.cells)
        sheet.fill(stored.to_python(skip_empty_area=False))
        sheet.cells |= marked
        sheet.merged += stored.merged_cell_ranges or []
    return sheets


def _xls(data: bytes) -> dict[str, Worksheet]:
    sheets = _by_calamine(data, {})
    for record in _EMPTY_XLS_FORMULA.findall(data):
        row, column = struct.unpack("<HH", record)
        for sheet in sheets.values():
            if sheet.cells and (row, column) not in sheet.cells and column < 256:
                sheet.mark_uncalculated(row, column)
    return sheets


def _ods(data: bytes, archive: zipfile.ZipFile) -> dict[str, Worksheet]:
    """The scan comes first, since it also bounds the size of what calamine will allocate."""
    sheets, sheet, row, column, width = {}, Worksheet(), 0, 0, 0
    filled = False
    for tag, attributes, _ in _elements(archive, "content.xml"):
        if tag in ("table-cell", "covered-table-cell"):
            down, across = (
                int(attributes.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns")
            )
            if down * across > 1:
                sheet.merged.append(((row, column), (row + down - 1, column + across - 1)))
            if "formula" in attributes and not {"value", "string-value", "boolean-value"} & set(
                attributes
            ):
                sheet.mark_uncalculated(row, column)
            column += int(attributes.get("number-columns-repeated", 1))
            if "value-type" in attributes or "formula" in attributes:
                width, filled = max(width, column), True
        elif tag == "table-row":
            sheet.hidden += [row + 1] * (attributes.get("visibility", "visible") != "visible")
            row += int(attributes.get("number-rows-repeated", 1))
            _limit(row * filled, row * width * filled)
            column, filled = 0, False
        elif tag == "table":
            sheets[attributes["name"]], sheet, row, width = sheet, Worksheet(), 0, 0
    return _by_calamine(data, sheets)

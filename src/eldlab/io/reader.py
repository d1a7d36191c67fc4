"""Open any data file, and account afterwards for what was not used in it."""

import re
from pathlib import Path

from eldlab.errors import InputError
from eldlab.io.algebraic import is_algebraic, read_algebraic
from eldlab.io.delimited import read_delimited
from eldlab.io.mat import read_mat
from eldlab.io.matlab.evaluate import evaluate
from eldlab.io.script import Script
from eldlab.io.sheet import Sheet, listed, sheet_of
from eldlab.io.text import code_page_of, decode, encoding_of, read_bytes
from eldlab.io.workbook import is_workbook, read_workbook

Location = str | Path


class Reader:
    """The files of one job. `book.xlsx#Name` picks a worksheet, and `data.m#name` a matrix."""

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._opened: dict[tuple[Path, str | None], Sheet | Script] = {}

    def open(self, location: Location) -> tuple[Sheet | Script, str | None]:
        """The file, and the name of the matrix that was picked from it."""
        path, part = Path(location).expanduser(), None
        if (match := re.fullmatch(r"(.*\.\w+)#(.+)", str(path))) and not path.exists():
            path, part = Path(match[1]), match[2]
        data = read_bytes(path)
        key = path, part if is_workbook(data) else None
        if key not in self._opened:
            self._opened[key] = self._read(path, data, part)
        source = self._opened[key]
        if isinstance(source, Script):
            return source, part
        if part and not is_workbook(data):
            raise source.error(f"only a workbook or a script has named parts. Leave out #{part}.")
        if not any(row.numbers for row in source.rows):
            raise source.error("no numbers were found in it.")
        return source, None

    def sheet(self, location: Location, *usual: str) -> Sheet:
        """A table. From a script: the matrix picked, or one with a usual name, or its only one."""
        source, name = self.open(location)
        if isinstance(source, Sheet):
            return source
        tables = [name for name, own in source.matrices.items() if own.cells.size > 1]
        name = name or source.named(*usual) or (tables[0] if len(tables) == 1 else None)
        if name is None:
            raise InputError(
                f"{source.path}: pick a matrix, as in {source.path}#{next(iter(tables), 'name')}."
            )
        return source.sheet(source.take(name))

    def by_whole_lines(self, sheet: Sheet) -> Sheet:
        """A second reading, with each line as one cell: decimal commas look like two columns."""
        if sheet.delimiter != ",":
            return sheet
        text = decode(sheet.path, read_bytes(sheet.path), self._encoding)
        return read_delimited(sheet.path, text, one_column=True)

    def prefer(self, sheet: Sheet) -> Sheet:
        """Account for this reading of the file in place of the first."""
        if isinstance(self._opened.get((sheet.path, None)), Sheet):
            self._opened[sheet.path, None] = sheet
        return sheet

    def notes(self) -> list[str]:
        return [note for source in self._opened.values() for note in source.notes()]

    def _read(self, path: Path, data: bytes, part: str | None) -> Sheet | Script:
        if is_workbook(data):
            return _worksheet(path, data, part)
        if data.startswith(b"MATLAB ") and path.suffix.lower() == ".mat":
            return read_mat(path, data)
        text = decode(path, data, self._encoding)
        if is_algebraic(path, text) and path.suffix.lower() != ".m":
            source: Sheet | Script = read_algebraic(path, text)
        elif path.suffix.lower() == ".m" or re.search(r"^ *[\w.]+ *= *\S*\[", text, re.M):
            source = evaluate(path, text)
        else:
            source = read_delimited(path, text, one_column=False)
        if isinstance(source, Sheet) and not (self._encoding or encoding_of(data)):
            source.remarks.append(
                f"{path.name} is taken to be in the code page {code_page_of(data)}. "
                "If names look garbled, give another, as in system.encoding=cp1251."
            )
        return source


def _worksheet(path: Path, data: bytes, name: str | None) -> Sheet:
    stored = read_workbook(path, data)
    sheets = {title: sheet_of(path, own.rows(), {"."}) for title, own in stored.items()}
    figures = {title: sum(row.numbers for row in own.rows) for title, own in sheets.items()}
    filled = [title for title in sheets if figures[title] > 1]
    chosen = [title for title in sheets if title == name] if name else filled or list(sheets)[:1]
    if len(chosen) != 1:
        example = f"{path}#{next(iter(filled), 'Sheet')}"
        raise InputError(f"{path} has tables on: {listed(filled)}. Name one, as in {example}")
    sheet, lines = sheets[chosen[0]], {row.line for row in sheets[chosen[0]].rows}
    if others := [title for title in sheets if figures[title] and title != chosen[0] and not name]:
        sheet.remarks.append(f"Warning: sheets not used in {path.name}: {listed(others)}.")
    if hidden := [str(line) for line in stored[chosen[0]].hidden if line in lines]:
        sheet.remarks.append(f"Warning: hidden rows of {path.name} are read too: {listed(hidden)}.")
    return sheet

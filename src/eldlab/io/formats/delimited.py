"""Text tables, whatever their separator and decimal mark."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from eldlab.errors import InputError
from eldlab.io.numbers import is_number
from eldlab.io.sheet import Sheet, sheet_of, words

_DELIMITERS = ("\t", ";", "|", ",", " ")
_EXCEL_HINT = re.compile(r'\A"?sep=.*', re.I)  # a first line such as sep=;
_SAMPLE_LINES = 60
_NEARLY_AS_MANY = 0.7  # of the digits that the best delimiter puts into numbers


def read_delimited(path: Path, text: str, one_column: bool) -> Sheet:
    text = _EXCEL_HINT.sub("", text)
    try:
        delimiter = None if one_column else _find_delimiter(text)
        marks = {".", ","} if delimiter == ";" else {"."}
        return sheet_of(path, _split(text, delimiter), marks, delimiter)
    except csv.Error as error:
        raise InputError(f"{path} cannot be read as a table: {error}.") from None


def _split(text: str, delimiter: str | None) -> Iterator[tuple[int, list[str]]]:
    if delimiter is None or delimiter == " ":
        for line, content in enumerate(text.split("\n"), 1):
            cells = words(content) if delimiter else [content]
            yield line, [word.strip().strip('"') for word in cells]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            yield reader.line_num, cells


def _find_delimiter(text: str) -> str | None:
    """The first delimiter under which most digits fall into numbers, in rows of one length."""
    filled_lines = (line for line in text.split("\n") if line.strip())
    sample = "\n".join(islice(filled_lines, _SAMPLE_LINES))
    digits = {}
    is_regular = {}
    for delimiter in _DELIMITERS:
        rows = [cells for _, cells in _split(sample, delimiter) if len(cells) > 1]
        counts = [_digits_in_numbers(row) for row in rows]
        widths = {len(row) for row, count in zip(rows, counts, strict=True) if count}
        digits[delimiter] = sum(counts)
        is_regular[delimiter] = len(widths) == 1
    enough = _NEARLY_AS_MANY * max(digits.values())
    good = [delimiter for delimiter in _DELIMITERS if digits[delimiter] > enough]
    if good == ["\t", " "] and is_regular[" "] and not is_regular["\t"]:
        return " "  # columns lined up with a mixture of tabs and spaces
    return good[0] if good else None


def _digits_in_numbers(cells: list[str]) -> int:
    return sum(len(re.findall(r"\d", cell)) for cell in cells if is_number(cell))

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


def read_delimited(path: Path, text: str, one_column: bool) -> Sheet:
    text = re.sub(r'\A"?sep=.*', "", text, flags=re.I)
    try:
        delimiter = None if one_column else _find_delimiter(text)
        return sheet_of(
            path, _split(text, delimiter), {".", ","} if delimiter == ";" else {"."}, delimiter
        )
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

"""Files as text, whatever their encoding."""

import codecs
import re
from pathlib import Path

from eldlab.errors import InputError

MAX_FILE_BYTES = 50 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    return data


def decode(path: Path, data: bytes) -> str:
    """Text with Unix line ends.

    Figures are ASCII in every usual code page, so falling back on Windows-1252 can garble a
    name but not a number.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    text = _INVISIBLE.sub("", text).rstrip("\0")
    if _CONTROL.search(text):
        raise InputError(f"{path} is not a text file. Save it as CSV or xlsx.")
    return re.sub("\r*\n|[\r\f\u2028]", "\n", text)

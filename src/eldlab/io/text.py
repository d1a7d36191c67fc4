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
_CODE_PAGES = ["gbk", "big5", "cp932", "cp949", "cp874", *(f"cp{n}" for n in range(1250, 1259))]
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")

_paths_read: set[Path] = set()


def was_read(path: Path) -> bool:
    """Whether the file is an input of this command, and so must not be replaced."""
    return path.resolve() in _paths_read


def forget_paths_read() -> None:
    _paths_read.clear()


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    _paths_read.add(path.resolve())
    return data


def encoding_of(data: bytes) -> str | None:
    """The Unicode encoding that the bytes are in, if any."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) // 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return None if encoding == "utf-8" else encoding
    return encoding


def code_page_of(data: bytes) -> str:
    """A guess, which can garble a name but not a figure: digits are ASCII in all of these."""
    if not re.search(rb"[\x80-\xff]{3}|[\x80-\xff]{2}[^a-zA-Z]|[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"  # a stray accent or symbol is too little to go by
    from charset_normalizer import from_bytes

    found = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return found.encoding if found else "cp1252"


def decode(path: Path, data: bytes, encoding: str | None = None) -> str:
    """Text with Unix line ends."""
    try:
        guess = encoding or encoding_of(data) or code_page_of(data)
        text = data.decode(guess, errors="strict" if encoding else "replace")
    except (LookupError, ValueError):
        raise InputError(
            f"{path} cannot be read as '{encoding}'. Try a name such as gbk or cp1251."
        ) from None
    text = _INVISIBLE.sub("", text).rstrip("\0")
    if _CONTROL.search(text):
        raise InputError(f"{path} is not a text file. Save it as CSV or xlsx.")
    return re.sub("\r*\n|[\r\f\u2028]", "\n", text)

"""Files as text, whatever their encoding."""

import codecs
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from eldlab.errors import InputError

MAX_FILE_BYTES = 50 * 2**20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["gbk", "big5", "cp932", "cp949", "cp874", *(f"cp{n}" for n in range(1250, 1259))]
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\x1a]")  # such as a space of no width
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")  # no text file has these
_LINE_END = re.compile("\r*\n|[\r\f\u2028]")
# A run of bytes beyond ASCII, as in a Chinese or Russian word, or a byte that cp1252 lacks.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x80-\xff]{2}[^a-zA-Z]|[\x81\x8d\x8f\x90\x9d]")

_paths_read: set[Path] = set()
_uploads: ContextVar[Mapping[str, bytes] | None] = ContextVar("uploads", default=None)


@contextmanager
def reading_only(uploads: Mapping[str, bytes]) -> Iterator[None]:
    """Within this, every reader gets these contents, by their names, and none from the disk."""
    token = _uploads.set(uploads)
    try:
        yield
    finally:
        _uploads.reset(token)


def was_read(path: Path) -> bool:
    """Whether the file is an input of this command, and so must not be replaced."""
    return path.resolve() in _paths_read


def forget_paths_read() -> None:
    _paths_read.clear()


def read_bytes(path: Path) -> bytes:
    uploads = _uploads.get()
    if uploads is not None:
        if str(path) not in uploads:
            raise InputError(f"Cannot read {path}: it was not uploaded.")
        return uploads[str(path)]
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
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 4:  # in UTF-16, every other byte of plain text is zero
        zeros_come_second = data[1::2].count(0) > data[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def code_page_of(data: bytes) -> str:
    """A guess, which can garble a name but not a figure: digits are ASCII in all of these."""
    if not _NOT_WESTERN.search(data):
        return "cp1252"  # a stray accent or symbol is too little to go by
    from charset_normalizer import from_bytes

    likeliest = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return likeliest.encoding if likeliest else "cp1252"


def decode(path: Path, data: bytes, encoding: str | None = None) -> str:
    """Text with Unix line ends."""
    try:
        if encoding:
            text = data.decode(encoding)
        else:
            guess = encoding_of(data) or code_page_of(data)
            text = data.decode(guess, errors="replace")
    except (LookupError, ValueError):
        raise InputError(
            f"{path} cannot be read as '{encoding}'. Try a name such as gbk or cp1251."
        ) from None
    text = _INVISIBLE.sub("", text).rstrip("\0")
    if _CONTROL.search(text):
        raise InputError(f"{path} is not a text file. Save it as CSV or xlsx.")
    return _LINE_END.sub("\n", text)

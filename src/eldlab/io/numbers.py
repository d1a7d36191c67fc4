"""Numbers as people write them, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

_MISSING = {"", "-", "--", "na", "n/a", "#n/a", "nan", "none", "null", "nil"}
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_TIMES_TEN = re.compile(r"\s*[x\u00d7*\u00b7]\s*10(?:\^|\*\*|(?=-))[({]?([-+]?\d+)[)}]?$")
# As accounts write a negative. Without decimals, (1) is more likely a column's number.
_NEGATIVE = re.compile(r"\((\d*[.,]\d+)\)|(\d*[.,]\d+)-")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouping} '\u2019]\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[ed][-+]?\d{{1,3}})?", re.A)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def plain(text: str) -> str:
    """Lower-case text with ordinary digits, spaces and minus signs."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip().lower()


def is_missing(text: str) -> bool:
    return plain(text) in _MISSING


def readings(text: str) -> dict[str, Decimal]:
    """The value of the text under each decimal mark that can read it."""
    # A superscript directly after 10 would otherwise become ordinary digits.
    text = plain(re.sub("10(?=[\u2070\u00b9\u00b2\u00b3\u2074-\u207b])", "10^", text))
    text = _TIMES_TEN.sub(r"e\1", text)
    if negative := _NEGATIVE.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) < 100 and pattern.fullmatch(text):
            digits = re.sub(rf"[^-+\ded{mark}]", "", text).replace(mark, ".").replace("d", "e")
            if math.isfinite(value := Decimal(digits)):
                found[mark] = value
    return found


def is_number(text: str) -> bool:
    return bool(readings(text))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell can only be read with: 0,5 shows a comma, and 1,234 nothing."""
    return {next(iter(found)) for found in map(readings, cells) if len(found) == 1}

"""Numbers as people write them, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from eldlab.errors import InputError

_MISSING = {"", "-", "--", "na", "n/a", "#n/a", "nan", "none", "null", "nil"}
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_LONGEST_NUMBER = 99  # characters
# The end of 1.2 x 10^-3, 1.2*10**(-3) or 1.2x10-3.
_TIMES_TEN = re.compile(r"\s*[x\u00d7*\u00b7]\s*10(?:\^|\*\*|(?=-))[({]?([-+]?\d+)[)}]?$")
_TEN_BEFORE_SUPERSCRIPT = re.compile("10(?=[\u2070\u00b9\u00b2\u00b3\u2074-\u207b])")
# (1.5) or 1.5-, as accounts write a negative. Without decimals, (1) is likely a column's number.
_NEGATIVE = re.compile(r"\((\d*[.,]\d+)\)|(\d*[.,]\d+)-")


def _number_pattern(mark: str, grouping: str) -> re.Pattern[str]:
    """With a point and a comma: -1,234.5, 1 234, .5 or 1.5d-3."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping} '\u2019]\d{{3}})+"
    mantissa = rf"(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+"
    exponent = r"[ed][-+]?\d{1,3}"
    return re.compile(rf"[-+]?(?:{mantissa})(?:{exponent})?", re.A)


_NUMBER_BY_MARK = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def plain(text: str) -> str:
    """Lower-case text with ordinary digits, spaces and minus signs."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip().lower()


def is_missing(text: str) -> bool:
    return plain(text) in _MISSING


def exponent_of(figure: Decimal) -> int:
    """The power of ten of its last printed digit: -2 for 12.50."""
    return int(figure.as_tuple().exponent)


def preferred_reading(by_mark: dict[str, Decimal], mark: str = ".") -> Decimal:
    """Of a number's `readings`, the one under this decimal mark, or else its only one."""
    if mark in by_mark:
        return by_mark[mark]
    (value,) = by_mark.values()
    return value


def readings(text: str) -> dict[str, Decimal]:
    """The value of the text under each decimal mark that can read it.

    >>> readings("1,234")
    {'.': Decimal('1234'), ',': Decimal('1.234')}
    """
    text = _TEN_BEFORE_SUPERSCRIPT.sub("10^", text)  # `plain` makes a superscript ordinary digits
    text = _TIMES_TEN.sub(r"e\1", plain(text))
    if negative := _NEGATIVE.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    if len(text) > _LONGEST_NUMBER:
        return {}
    values = {}
    for mark, pattern in _NUMBER_BY_MARK.items():
        if pattern.fullmatch(text):
            ungrouped = re.sub(rf"[^-+\ded{mark}]", "", text)
            value = Decimal(ungrouped.replace(mark, ".").replace("d", "e"))
            if math.isfinite(value):
                values[mark] = value
    return values


def is_number(text: str) -> bool:
    return bool(readings(text))


def has_digit(text: str) -> bool:
    return bool(re.search(r"\d", text))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell can only be read with: 0,5 shows a comma, and 1,234 nothing."""
    marks: set[str] = set()
    for cell in cells:
        values = readings(cell)
        if len(values) == 1:
            marks.update(values)
    return marks


def printed(figure: object, name: str) -> Decimal:
    """A figure that a user typed, with a decimal point or else with a decimal comma."""
    by_mark = readings(str(figure))
    if not by_mark:
        raise InputError(f"{name} has '{figure}', which is not a number.")
    return preferred_reading(by_mark)

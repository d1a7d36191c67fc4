"""A column of dates, under each format that fits all of it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import accumulate, pairwise

from eldlab.io.times.reading import DAY, Hours, steps_between

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

# Of a date's parts, whatever parted them. %b stands for a month's name, in any locale.
_FORMATS = (
    "%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d",
    "%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y",
)  # fmt: skip
_FORMATS_WITHOUT_YEAR = ("%d %b", "%b %d", "%d %m", "%m %d")
_LEAP_AND_COMMON_YEAR = (2000, 2001)
_COMPACT = re.compile(r"^((?:19|20)?\d\d)(\d\d)(\d\d)$")  # 20300115
_PART = re.compile(r"[a-z]+|[0-9]+")
_FILLERS = ("t", "st", "nd", "rd", "th", "of", "at")  # as in "1st of may, at"


def _calendar_readings(texts: list[str]) -> list[list[date]]:
    """The dates under each format. 01/02/2030 has two readings, and nonsense has none."""
    parts = {text: _parts(text) for text in dict.fromkeys(texts)}
    readings = []
    for form in _FORMATS:
        with suppress(ValueError):
            readings.append({text: _date(parts[text], form) for text in parts})
    for form in _FORMATS_WITHOUT_YEAR:
        for year in _LEAP_AND_COMMON_YEAR:
            with suppress(ValueError):
                readings.append(_in_order_from(year, parts, form))
    return [[reading[text] for text in texts] for reading in readings]


def day_readings(texts: list[str]) -> list[Hours]:
    """The hour at which each day begins, from dates or else from the days of the week."""
    calendars = _calendar_readings(texts)
    if calendars:
        return [[DAY * day.toordinal() for day in days] for days in calendars]
    names = [text.strip() for text in texts]
    if not all(name.isalpha() and name[:3] in WEEKDAYS for name in names):
        return []
    weekdays = [WEEKDAYS.index(name[:3]) for name in names]
    return [midnights_after([step % 7 for step in steps_between(weekdays)])]


def midnights_after(steps: Sequence[float]) -> Hours:
    """The hour at which each day begins, from the days between one and the next."""
    return [DAY * day for day in accumulate(steps, initial=0.0)]


def may_be_months(texts: list[str]) -> bool:
    """01/01/2030, 01/02/2030 and 01/03/2030 are days in one country, and months in another."""
    return len(texts) > 1 and any(
        all(before.day == after.day == 1 and before < after for before, after in pairwise(days))
        for days in _calendar_readings(texts)
    )


def _parts(text: str) -> list[str]:
    parts = _PART.findall(text)
    parts = [part for part in parts if part not in _FILLERS and part[:3] not in WEEKDAYS]
    return _COMPACT.sub(r"\1 \2 \3", " ".join(parts)).split()


def _date(parts: list[str], form: str) -> date:
    """Raises ValueError if the format does not fit."""
    numbers = [
        str(MONTHS.index(part[:3]) + 1) if code == "%b" else part
        for part, code in zip(parts, form.split(), strict=True)
    ]
    return datetime.strptime(" ".join(numbers), form.replace("%b", "%m")).date()


def _in_order_from(year: int, parts: dict[str, list[str]], form: str) -> dict[str, date]:
    """Dates without a year. January after December starts the next one."""
    dates: dict[str, date] = {}
    month_before = None
    for text, day_and_month in parts.items():
        day = _date([*day_and_month, str(year)], f"{form} %Y")
        if (month_before, day.month) == (12, 1):
            year += 1
        dates[text] = day.replace(year=year)
        month_before = day.month
    return dates

"""What a heading, or the label in a cell such as "hour 7", says about a column of times."""

import re
from dataclasses import dataclass
from typing import Literal

from eldlab.io.headings import spaced_words
from eldlab.io.numbers import plain
from eldlab.io.times.reading import DAY, MINUTE, SECOND

Role = Literal["duration", "zone", "year", "month", "day", "date", "time", "count"]

_HOURS_IN = {
    **dict.fromkeys(("ms", "millisecond", "milliseconds"), SECOND / 1000),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), SECOND),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "he", "hora", "heure", "stunde"), 1.0),
    **dict.fromkeys(("d", "day", "days"), DAY),
    **dict.fromkeys(("week", "weeks"), 7 * DAY),
}
# The first that is found in a title's words decides its role.
_ROLES: dict[Role, re.Pattern[str]] = {
    "duration": re.compile(r"\b(?:duration|length|resolution|dt|delta t|step size)\b"),
    "zone": re.compile(r"^(?:time ?zone|tz)$"),
    "year": re.compile(r"^(?:year|yr)s?$"),
    "month": re.compile(r"^(?:month|mo|quarter)s?(?: no)?$|\b(?:months|years)$"),
    "day": re.compile(r"^(?:day|dy)s?(?: no)?$"),
    "date": re.compile(r"date\b|^datum\b"),
    "count": re.compile(r"^(?:no|index)\b|^(?!time).*\b(?:periods?|interval|step|slot|block)\b"),
    "time": re.compile(r"^(?:t|snapshots?|start|begin|from|end|to|until)\b|time|stamp|epoch|utc"),
}
_OF_A_LONGER_SPAN = re.compile(r" (?:of|in) (?:the )?(?:day|week|month|year)\b")  # "time of day"
_NAME_OF_LENGTH = re.compile(
    r"\b(?:dt|delta t|duration|time ?step|interval|resolution|period length"
    r"|(?:period|step) (?:hours|minutes)|(?:hours|minutes) per)\b"
)
_UNIT_AT_END = re.compile(r"[(\[]\w+[)\]]$|\b(?:seconds|minutes|hours|days)$")
_END = re.compile(r"end|^to\b|\bto$|until|stop|finish")
# "15 min", "30-minute", "3-hourly", "every 2 hours" or "half-hourly"
_LENGTH_IN_PROSE = re.compile(
    r"\b(?P<minutes>\d{1,3}) min(?:ute)?s?\b|\b(?P<part>half|quarter) (?:hour|hr|h\b)"
    r"|\b(?:every (?=\d+ h)|(?=\d+ hourly|\d+ h(?:our)? (?:step|interval|period|block)s))"
    r"(?P<hours>\d{1,3})\b"
)


@dataclass(frozen=True)
class TimeTitle:
    """`hours` is the worth of its unit. That is explicit in "Time (h)", but not in "Hour".

    `may_be_amount` holds where it could head lengths of time too, as "Hours" could.
    """

    role: Role
    hours: float | None = None
    is_explicit: bool = False
    is_end: bool = False
    may_be_amount: bool = False


UNTITLED = TimeTitle("time")


def time_title(text: str) -> TimeTitle | None:
    """None if the text does not speak of time.

    >>> title = time_title("Duration (h)")
    >>> title.role, title.hours
    ('duration', 1.0)
    """
    if "\u00b0" in plain(text):  # T is a temperature here
        return None
    if length_in_prose(text):  # "15-minute interval" numbers them, and states no unit
        return TimeTitle("count")
    words = _OF_A_LONGER_SPAN.sub("", spaced_words(text))
    first, *others = words.split() or [""]
    role = next((role for role, pattern in _ROLES.items() if pattern.search(words)), None)
    is_end = bool(_END.search(words))

    # "Hour ending" or "Minutes", but not "S.No".
    is_named_after_unit = first in _HOURS_IN and (len(first) > 1 or words == "h")
    if is_named_after_unit:
        if role not in ("duration", "day"):
            role = "time"
        is_amount = first.endswith("s") or words in ("h", "min")
        return TimeTitle(role, _HOURS_IN[first], is_end=is_end, may_be_amount=is_amount)
    if role is None:
        return TimeTitle("time", 1.0) if words.endswith(" hour") else None  # "Trading hour"

    units = [word for word in others if word in _HOURS_IN]
    if not units:
        return TimeTitle(role, is_end=is_end)
    if role in ("count", "date"):  # "Period (h)"
        role = "time"
    return TimeTitle(role, _HOURS_IN[units[0]], is_explicit=True, is_end=is_end, may_be_amount=True)


def title_of_times(text: str) -> TimeTitle:
    """Of a column that is known to hold times, so that "Elapsed (s)" need only give their unit."""
    unit = _UNIT_AT_END.search(plain(text))
    by_unit = time_title(f"time {unit[0]}") if unit else None
    return time_title(text) or by_unit or UNTITLED


def names_length_of_period(name: str) -> bool:
    """Of a variable: dt does, but neither an optimiser's step nor the number of periods."""
    return bool(_NAME_OF_LENGTH.search(spaced_words(name)))


def hours_in(unit: str) -> float | None:
    return _HOURS_IN.get(unit)


def length_in_prose(text: str) -> float | None:
    """The hours of a period, if the text speaks of one.

    >>> length_in_prose("Half-hourly demand"), length_in_prose("Demand over 24 hours")
    (0.5, None)
    """
    stated = _LENGTH_IN_PROSE.search(spaced_words(text))
    if stated is None:
        return None
    if stated["part"]:
        return 0.5 if stated["part"] == "half" else 0.25
    return int(stated["minutes"]) * MINUTE if stated["minutes"] else float(stated["hours"])

"""A column of clock times or time stamps, with any dates, time zones and ends of periods."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from eldlab.io.times.dates import MONTHS, WEEKDAYS, day_readings, may_be_months
from eldlab.io.times.reading import (
    DAY,
    MINUTE,
    SECOND,
    Hours,
    Reading,
    UnclearTimes,
    past_midnight,
)

_HALF_OF_DAY = r" ?(?P<half>[ap])\.?m\b\.?"
_WHOLE_DATE = r"(?P<date>\d{8}|\d+[-/.]\d+[-/.]\d+)"
_CLOCK_FORMATS = tuple(
    re.compile(pattern, re.A)
    for pattern in (
        # 13:00, 13h00 or 1:00:30 pm, anywhere in the text; or 168:00, the hours since a start
        r"(?P<date>.*?)(?<!\d)(?P<hour>^\d{3,7}|\d\d?)[:h](?P<minute>[0-5]\d)"
        rf"(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?(?!\d)(?:{_HALF_OF_DAY})?(?P<rest>.*)",
        # 1 pm
        rf"(?P<date>.*?)(?<!\d)(?P<hour>\d\d?){_HALF_OF_DAY}(?P<rest>.*)",
        # 20300115t1300, 15.01.2030 13.00 or 2030-01-15 13
        rf"{_WHOLE_DATE}[ t_:](?P<hour>\d\d?)(?:\.?(?P<minute>[0-5]\d)(?:\.?(?P<second>[0-5]\d))?)?"
        r"(?![\d.:])(?P<rest>.*)",
        # 2030011513, 203001151300 or 20300115130000
        r"(?P<date>(?:19|20)\d{6})(?P<hour>[01]\d|2[0-4])"
        r"(?:(?P<minute>[0-5]\d)(?P<second>[0-5]\d)?)?(?P<rest>z?)",
    )
)
# What follows a clock: z, est, +01:00, utc-5 or (europe/paris).
_ZONE = re.compile(
    rf" ?\(?(?P<name>(?!{'|'.join(MONTHS + WEEKDAYS)})[a-z][a-z/_]*)? ?"
    r"(?:(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?(?![\d:/]))?\)?",
    re.A,
)
# Standard time, and the names that it takes when the clocks go forward by an hour.
_SUMMER_TIMES = {
    "est": ["edt"], "cst": ["cdt"], "mst": ["mdt"], "pst": ["pdt"], "ast": ["adt"], "nst": ["ndt"],
    "akst": ["akdt"], "aest": ["aedt"], "acst": ["acdt"], "nzst": ["nzdt"], "gmt": ["bst", "ist"],
    "wet": ["west"], "cet": ["cest"], "eet": ["eest"], "mez": ["mesz"],
}  # fmt: skip
_ANY_CLOCK = r"\d[:h]\d\d(?::\d\d)?(?: ?[a-z.]+)?|\d ?[ap]\.?m\.?"
# 06:00-07:00, or two whole stamps.
_RANGE = re.compile(
    rf"(?P<start>.*?(?:{_ANY_CLOCK})(?:[-+]\d\d:\d\d)??)"
    rf"(?P<dash> - | to | ?[~/] ?| ?- ?)(?P<end>(?=.*(?:{_ANY_CLOCK})).*)"
)
_OFFSET_AFTER_DASH = re.compile(r"(?:0\d|1[0-2]):[03]0")
_MOST_OFFSETS = 2  # standard time and summer time
LONGEST_STAMP = 99  # characters


class _Stamp(NamedTuple):
    date: str
    clock: float  # hours since midnight
    zone: str = ""
    offset: float | None = None  # hours ahead of UTC


def has_clock(text: str) -> bool:
    return len(text) <= LONGEST_STAMP and any(form.fullmatch(text) for form in _CLOCK_FORMATS)


def is_stamp(text: str) -> bool:
    """Whether all of the text is understood as one time."""
    try:
        return has_clock(text) and any(stamp_readings([text], None, []))
    except UnclearTimes:
        return True  # a range across two zones, which is asked about once the table is read


def stamp_readings(
    texts: list[str], ends: list[str] | None, days: list[Hours]
) -> Iterator[Reading]:
    """`ends` come from a column of their own, and `days` are the readings of a column of dates."""
    if max(map(len, texts + (ends or []))) > LONGEST_STAMP:
        return
    ranges = [match for match in map(_RANGE.fullmatch, texts) if match]
    if ends or len(ranges) < len(texts):
        yield from _readings(texts, ends, days)
        return

    # 2030-01-15 06:00-07:00 is an hour, or else a moment seven hours behind UTC.
    range_ends = [match["end"] for match in ranges]
    may_be_offsets = all(map(_may_end_in_offset, ranges))
    if may_be_offsets and len(texts) == 1:
        yield from _readings(texts, None, days)
        return
    yield from _readings([match["start"] for match in ranges], range_ends, days)
    different_ends = len(set(range_ends))
    some_end_repeats = different_ends < len(texts)
    if may_be_offsets and some_end_repeats and different_ends <= _MOST_OFFSETS:
        yield from _readings(texts, None, days)


def _may_end_in_offset(match: re.Match[str]) -> bool:
    has_date = len(match["start"]) > len("06:00")
    has_sign = match["dash"].endswith("-")
    return has_date and has_sign and bool(_OFFSET_AFTER_DASH.fullmatch(match["end"]))


def _readings(starts: list[str], ends: list[str] | None, days: list[Hours]) -> Iterator[Reading]:
    count = len(starts)
    stamps = _stamps(starts + (ends or []))
    if not stamps:
        return
    clocks = _in_one_zone(stamps)
    start_clocks = clocks[:count]
    end_clocks = clocks[count:]
    dates = [stamp.date for stamp in stamps]
    start_dates = dates[:count]
    if any(start_dates):
        if len(set(start_clocks)) == 1:
            refuse_months(start_dates)
        end_dates = [date or start_dates[k] for k, date in enumerate(dates[count:])]
        days = day_readings(start_dates + end_dates)
    elif not days:
        yield _reading(past_midnight(start_clocks), end_clocks)
    for midnights in days:
        start_midnights = midnights[:count]
        end_midnights = midnights[count:] or start_midnights
        ended = [clock + end_midnights[k] for k, clock in enumerate(end_clocks)]
        yield _reading(on_their_days(start_clocks, start_midnights), ended)


def _reading(starts: Hours, ends: Hours) -> Reading:
    return Reading(starts, "its times", ends=ends or None, rounding=SECOND, is_by_calendar=True)


def refuse_months(dates: list[str]) -> None:
    if may_be_months(dates):
        raise UnclearTimes("its dates may be the starts of months, which are not evenly spaced")


def on_their_days(clocks: Hours, midnights: Hours) -> Hours:
    """A day's last period may be labelled 00:00 in place of 24:00."""
    times = []
    for k, (clock, midnight) in enumerate(zip(clocks, midnights, strict=True)):
        ends_its_day = k > 0 and clock == 0 and midnight == midnights[k - 1] and clocks[k - 1] >= 12
        times.append(midnight + (DAY if ends_its_day else clock))
    return times


def _stamps(texts: list[str]) -> list[_Stamp]:
    """Under the first format of clock that fits them all. A date alone is midnight."""
    for form in _CLOCK_FORMATS:
        matches = list(map(form.fullmatch, texts))
        if any(matches) and all(texts):
            pairs = zip(texts, matches, strict=True)
            return [_stamp(match) if match else _Stamp(text, 0.0) for text, match in pairs]
    return []


def _stamp(match: re.Match[str]) -> _Stamp:
    parts = match.groupdict()
    hour = int(match["hour"])
    if parts.get("half"):
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    seconds = float((parts.get("second") or "0").replace(",", "."))
    clock = hour + int(parts.get("minute") or 0) * MINUTE + seconds * SECOND

    zone: Any = _ZONE.match(match["rest"])  # it matches anywhere, if only nothing
    offset = None
    if zone["sign"]:
        ahead = int(zone["hours"]) + int(zone["minutes"] or 0) * MINUTE
        offset = ahead if zone["sign"] == "+" else -ahead
    elif zone["name"] in ("z", "utc"):
        offset = 0.0
    date = f"{match['date']} {match['rest'][zone.end() :]}".strip(" -")
    return _Stamp(date, clock, zone["name"] or "", offset)


def _in_one_zone(stamps: list[_Stamp]) -> Hours:
    """Only the differences between zones matter, so a single name needs no meaning."""
    offsets = [stamp.offset for stamp in stamps if stamp.offset is not None]
    if len(offsets) == len(stamps):
        return [stamp.clock - offset for stamp, offset in zip(stamps, offsets, strict=True)]
    names = {stamp.zone for stamp in stamps}
    if len(names - {""}) <= 1 and len(set(offsets)) <= 1:
        return [stamp.clock for stamp in stamps]
    for standard, summer_names in _SUMMER_TIMES.items():
        if names <= {standard, *summer_names}:
            return [stamp.clock - (1 if stamp.zone in summer_names else 0) for stamp in stamps]
    raise UnclearTimes("its times are in several zones, and their differences are not known")

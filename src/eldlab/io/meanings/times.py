"""The length of a period, from the times beside a load profile."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from eldlab.io.numbers import is_number, plain
from eldlab.io.sheet import Sheet
from eldlab.io.tables.load_table import LoadTable

_COUNTER_TITLE = re.compile(r"(periods?|interval|step|no|index)\b")  # these give no length
_CLOCK = re.compile(  # 13:00, 1:00:30 pm or 06:00-07:00
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d))?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?(?: ?-.*)?"
)
_NUMBERED_HOUR = re.compile(r"[a-z ]*(\d+)(?: ?- ?\d+)?")  # "hour 7" or 6-7
_DAY = 24  # hours
_FIRST_STAMP = 100  # hours: beyond a day, so that dates are never taken to wrap at midnight
_STEP_TOLERANCE = 1e-3  # relative

Hours = list[float]


def period_length(sheet: Sheet, table: LoadTable) -> float | None:
    """Hours, from even steps. A gap or a repeat would shift every later ramp, so it is refused."""
    if not table.time_columns or len(table.rows) < 2:
        return None
    for row in table.rows:
        sheet.use(row, *table.time_columns)
    column = table.time_columns[-1]
    title = plain(table.header[column])
    furthest = 0  # the period that the best reading gets to
    for times in _readings(sheet, table, title):
        steps = _steps(times)
        uneven = _first_uneven(steps)
        if uneven is not None:
            furthest = max(furthest, uneven + 1)
        elif _COUNTER_TITLE.match(title):
            return None
        else:
            return steps[0] * _DAY if title == "day" else steps[0]
    raise sheet.error("the periods are not evenly spaced here.", table.rows[furthest], column + 1)


def _readings(sheet: Sheet, table: LoadTable, title: str) -> list[Hours]:
    """The periods' times, under each way of reading them all."""
    column = table.time_columns[-1]
    if is_number(table.rows[0][column]):
        per_hour = 60 if "min" in title else 1
        return [[sheet.number(row, column) / per_hour for row in table.rows]]
    texts = [
        plain(" ".join(row[k] for k in table.time_columns if not is_number(row[k])))
        for row in table.rows
    ]
    clocks = _match_all(_CLOCK, texts)
    if clocks:
        return [[_hours_on_clock(clock) for clock in clocks]]
    numbered = _match_all(_NUMBERED_HOUR, texts)
    if numbered:
        return [[float(match[1]) for match in numbered]]
    readings = _readings_of_stamps(texts)
    if not readings:
        raise sheet.error(
            f"its times, such as '{texts[0]}', are not understood. Use 2030-01-31 13:00."
        )
    return readings


def _match_all(pattern: re.Pattern[str], texts: list[str]) -> list[re.Match[str]] | None:
    matches = [match for match in map(pattern.fullmatch, texts) if match]
    return matches if len(matches) == len(texts) else None


def _hours_on_clock(clock: re.Match[str]) -> float:
    hour = int(clock["hour"])
    if clock["half"] == "a":
        hour = hour % 12
    elif clock["half"] == "p":
        hour = hour % 12 + 12
    return hour + int(clock["minute"]) / 60 + int(clock["second"] or 0) / 3600


def _readings_of_stamps(texts: list[str]) -> list[Hours]:
    """The day may come before or after the month. The reading with shorter periods is first."""
    readings = []
    for day_first in (False, True):
        with suppress(ValueError, OverflowError, TypeError):
            readings.append(_hours_of_stamps(texts, day_first))
    return sorted(readings, key=lambda times: abs(times[1] - times[0]))


def _hours_of_stamps(texts: list[str], day_first: bool) -> Hours:
    from dateutil.parser import parse

    stamps = []
    for text in texts:
        readable = text.upper().replace(" 24:00", " 00:00")
        stamps.append(parse(readable, default=datetime(2000, 1, 1), dayfirst=day_first))
    times = []
    for text, stamp in zip(texts, stamps, strict=True):
        hours = _FIRST_STAMP + (stamp - stamps[0]).total_seconds() / 3600
        if " 24:00" in text:
            hours += _DAY
        times.append(hours)
    return times


def _steps(times: Hours) -> Hours:
    wraps_at_midnight = max(times) <= _DAY and len(times) > 2
    steps = []
    for before, after in pairwise(times):
        step = after - before
        if wraps_at_midnight and step < 0:
            step %= _DAY
        steps.append(round(step, 6))
    return steps


def _first_uneven(steps: Hours) -> int | None:
    for k, step in enumerate(steps):
        if step <= 0 or abs(step - steps[0]) > _STEP_TOLERANCE * steps[0]:
            return k
    return None

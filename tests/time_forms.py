"""Write the times of a load curve in each form that eldlab reads.

A form takes a period's start and end, and gives its cells by their headings.
"""

from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple

EXCEL_DAY_ZERO = datetime(1899, 12, 30, tzinfo=UTC)
# New York's clocks go forward at this moment, and the curves that start just before it cross it.
CLOCK_CHANGE = datetime(2030, 3, 10, 7, tzinfo=UTC)
WINTER = timezone(timedelta(hours=-5), "EST")
SUMMER = timezone(timedelta(hours=-4), "EDT")


class Span(NamedTuple):
    start: datetime
    end: datetime
    elapsed: timedelta  # since the first period began

    @property
    def hours(self):
        return (self.end - self.start) / timedelta(hours=1)

    @property
    def local(self):
        return self.start.astimezone(WINTER if self.start < CLOCK_CHANGE else SUMMER)

    @property
    def excel_days(self):
        return (self.start - EXCEL_DAY_ZERO) / timedelta(days=1)

    def ending(self, date_format, clock_format):
        """Its end, where midnight is 24:00 of the day before."""
        if (self.end.hour, self.end.minute) != (0, 0):
            return f"{self.end:{date_format}{clock_format}}"
        day_before = self.end - timedelta(days=1)
        return f"{day_before:{date_format}{clock_format.replace('%H', '24')}}"


def spans(first, minutes, count):
    step = timedelta(minutes=minutes)
    return [Span(first + k * step, first + (k + 1) * step, k * step) for k in range(count)]


def stamp(layout):
    return lambda span: {"time": f"{span.start:{layout}}"}


def elapsed(title, **unit):
    return lambda span: {title: f"{span.elapsed / timedelta(**unit):.10g}"}


# These say all that is needed, so any length of period must be read.
COMPLETE = {
    "ISO": stamp("%Y-%m-%d %H:%M"),
    "ISO in UTC": stamp("%Y-%m-%dT%H:%M:%S.000Z"),
    "slashes": stamp("%Y/%m/%d %H:%M:%S"),
    "a month's name": stamp("%d-%b-%Y %H:%M"),
    "in words": stamp("%A, %B %d, %Y %I:%M %p"),
    "the clock first": stamp("%H:%M %d %b %Y"),
    "compact": stamp("%Y%m%d%H%M"),
    "compact with T": stamp("%Y%m%dT%H%M%S"),
    "an offset": lambda span: {"time": span.local.isoformat()},
    "an offset after UTC": lambda span: {"time": f"{span.local:%Y-%m-%d %H:%M UTC%z}"},
    "a named zone": lambda span: {"time": f"{span.local:%Y-%m-%d %H:%M %Z}"},
    "a column of zones": lambda span: {
        "Time Stamp": f"{span.local:%Y-%m-%d %H:%M}",
        "Time Zone": f"{span.local:%Z}",
    },
    "local beside UTC": lambda span: {
        "local time": f"{span.local:%Y-%m-%d %H:%M}",
        "utc": f"{span.start:%Y-%m-%d %H:%M}",
    },
    "24:00": lambda span: {"ending": span.ending("%Y-%m-%dT", "%H:%M")},
    "date and time": lambda span: {"date": f"{span.start:%Y-%m-%d}", "time": f"{span.start:%H:%M}"},
    "a range": lambda span: {
        "date": f"{span.start:%Y-%m-%d}",
        "time": f"{span.start:%H:%M}-{span.end:%H:%M}",
    },
    "a range of stamps": lambda span: {
        "MTU": f"{span.start:%Y-%m-%d %H:%M} - {span.end:%Y-%m-%d %H:%M}"
    },
    "start and end": lambda span: {
        "start": f"{span.start:%Y-%m-%d %H:%M}",
        "end": f"{span.end:%Y-%m-%d %H:%M}",
    },
    "five columns": lambda span: {
        part.capitalize(): getattr(span.start, part)
        for part in ("year", "month", "day", "hour", "minute")
    },
    "Unix": lambda span: {"timestamp": int(span.start.timestamp())},
    "Unix in ms": lambda span: {"timestamp": 1000 * int(span.start.timestamp())},
    "seconds": elapsed("Time (s)", seconds=1),
    "minutes": elapsed("t [min]", minutes=1),
    "hours": elapsed("time_h", hours=1),
    "days": elapsed("Time (days)", days=1),
    "durations": lambda span: {"Duration (min)": round(60 * span.hours)},
    "ISO durations": lambda span: {"resolution": f"PT{round(60 * span.hours)}M"},
}
# These leave something unsaid, so some curves must be refused.
PARTIAL = {
    "day first": stamp("%d/%m/%Y %H:%M"),
    "month first": stamp("%m/%d/%y %I:%M %p"),
    "dots": stamp("%d.%m.%Y %H.%M"),
    "no year": stamp("%m/%d %H:%M"),
    "a weekday": stamp("%a %H:%M"),
    "a clock": stamp("%H:%M"),
    "a French clock": stamp("%Hh%M"),
    "HHMM": stamp("%H%M"),
    "hour ending": lambda span: {"Hour Ending": span.ending("", "%H%M")},
    "HHMM as a number": lambda span: {"Time": int(f"{span.start:%H%M}")},
    "a date and HHMM": lambda span: {"Date": f"{span.start:%Y%m%d}", "Time": f"{span.start:%H%M}"},
    "a range of clocks": lambda span: {"period": f"{span.start:%H:%M} - {span.end:%H:%M}"},
    "a range of HHMM": lambda span: {"time": f"{span.start:%H%M}-{span.end:%H%M}"},
    "a range to the last minute": lambda span: {
        "time": f"{span.start:%H:%M}-{span.end - timedelta(minutes=1):%H:%M}"
    },
    "local time": lambda span: {"time": f"{span.local:%Y-%m-%d %H:%M}"},
    "Excel": lambda span: {"Time": repr(span.excel_days)},
    "Excel, rounded": lambda span: {"Date": f"{span.excel_days:.5f}"},
    "Hour": elapsed("Hour", hours=1),
}

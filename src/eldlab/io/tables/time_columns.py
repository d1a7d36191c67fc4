"""The columns of times beside a load: what each holds, and the ways to read them together."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, pairwise

from eldlab.errors import InputError
from eldlab.io.numbers import has_digit, is_number, plain
from eldlab.io.sheet import Row, Sheet
from eldlab.io.tables.load_table import LoadTable
from eldlab.io.times.dates import MONTHS, day_readings
from eldlab.io.times.figures import Figures, figure_readings
from eldlab.io.times.reading import DAY, MINUTE, Basis, Hours, Reading, UnclearTimes, past_midnight
from eldlab.io.times.stamps import has_clock, on_their_days, refuse_months, stamp_readings
from eldlab.io.times.titles import UNTITLED, Role, TimeTitle, hours_in, time_title

_FIGURE = r"\d[\d.,]*"
# "hour 7", "15 min", "6-7", "0600-0700 h" or ISO 8601's "pt15m"
_LABELLED = re.compile(
    rf"(?P<label>[a-z]*)[ ._]*(?P<start>{_FIGURE})"
    rf"(?: ?(?:-|to) ?(?P<end>{_FIGURE}))? ?(?P<unit>[a-z]*)"
)
_COMPACT_DATE = re.compile(r"\d{8}")
_PADDED = re.compile(r"0\d\d\d")
_MOST_HOURS_IN_A_DAY = 25  # when the clocks go back


@dataclass(frozen=True)
class TimeColumn:
    """`figures` are its cells as numbers, if they all are, without any label."""

    title: TimeTitle
    texts: list[str]
    figures: Figures | None

    @cached_property
    def has_clock(self) -> bool:
        if not any(map(has_clock, self.texts[:2])):
            return False
        if self.figures is None:
            return True
        # 2030011500 is an hour of 2030, unless its column can only be Unix time.
        dates = [text[:8] for text in self.texts]
        return all(map(has_clock, self.texts)) and bool(day_readings(dates))

    @property
    def is_constant(self) -> bool:
        return len(self.texts) > 1 and len(set(self.texts)) == 1


def time_columns(sheet: Sheet, table: LoadTable) -> list[TimeColumn]:
    return [_column(sheet, table.header[k], table.rows, k) for k in table.time_columns]


def _column(sheet: Sheet, heading: str, rows: list[Row], k: int) -> TimeColumn:
    title = time_title(heading) or UNTITLED
    texts = [plain(row[k]) for row in rows]
    starts = texts
    ends = []
    if not all(map(is_number, texts)):
        matches = [match for match in map(_LABELLED.fullmatch, texts) if match]
        labels = {(match["label"], match["unit"], bool(match["end"])) for match in matches}
        if len(matches) < len(texts) or len(labels) > 1:
            return TimeColumn(title, texts, None)
        labelled = _title_from_label(title, matches[0]["label"], matches[0]["unit"])
        if labelled is None:
            return TimeColumn(title, texts, None)
        title = labelled
        starts = [match["start"] for match in matches]
        ends = [match["end"] for match in matches if match["end"]]
    try:
        is_padded = any(map(_PADDED.fullmatch, starts))
        figures = Figures(_decimals(sheet, starts), _decimals(sheet, ends), is_padded)
    except InputError:
        return TimeColumn(title, texts, None)  # such as 15.01.2030
    return TimeColumn(title, texts, figures)


def _decimals(sheet: Sheet, texts: list[str]) -> list[Decimal]:
    return [sheet.decimal(Row(0, [text]), 0) for text in texts]


def _title_from_label(title: TimeTitle, label: str, unit: str) -> TimeTitle | None:
    """None if the words in the cells do not speak of time."""
    if unit:
        hours = MINUTE if (label, unit) == ("pt", "m") else hours_in(unit)
        role: Role = "duration" if label == "pt" or title.role == "duration" else "time"
        return replace(title, role=role, hours=hours, is_explicit=True) if hours else None
    if not label:
        return title
    if label[:3] in MONTHS:
        return None
    return time_title(label) or TimeTitle("count")


def durations(columns: list[TimeColumn]) -> Iterator[Reading]:
    """The readings of a column that gives each period's length, if there is one."""
    column = _duration_column(columns)
    if column is None:
        return
    for period, text in enumerate(column.texts):
        is_same = text == column.texts[0]
        if column.figures:
            is_same = column.figures.starts[period] == column.figures.starts[0]
        if not is_same:
            raise UnclearTimes("the periods differ in length here", period)
    how = "its durations"
    if column.figures:
        one_period = Figures([Decimal(0), column.figures.starts[0]], [])
        basis: Basis = "stated" if column.title.hours else "guessed"
        yield one_period.in_units_of(column.title.hours or 1, how, basis)
        return
    readings = list(stamp_readings(["0:00", column.texts[0]], None, []))
    if not readings:
        raise UnclearTimes(f"its durations, such as '{column.texts[0]}', are not understood")
    yield replace(readings[0], how=how)


def _duration_column(columns: list[TimeColumn]) -> TimeColumn | None:
    """It is headed as one; or it has a unit, never changes, and stands beside no other times."""
    for column in columns:
        if column.title.role == "duration":
            return column
    with_meaning = [column for column in columns if not _only_counts(column)]
    if len(with_meaning) == 1:
        (column,) = with_meaning
        if column.is_constant and column.title.may_be_amount:
            return column
    return None


def _only_counts(column: TimeColumn) -> bool:
    counts = column.figures is not None and column.figures.do_count and not column.is_constant
    return column.title.hours is None and (counts or column.title.role == "count")


def times_beside_durations(columns: list[TimeColumn]) -> list[TimeColumn]:
    duration = _duration_column(columns)
    return [column for column in columns if column is not duration]


def readings(columns: list[TimeColumn]) -> Iterator[Reading]:
    """From the likeliest to the least. The finest column gives the step, and dates the days."""
    dates = _dates(columns)
    days = day_readings(dates) if dates else _numbered_days(columns)
    clocks = [column for column in columns if column.has_clock]
    within_day = _finest_figures(columns)
    if clocks:
        if dates and all(column.is_constant for column in clocks):
            refuse_months(dates)
        yield from _of_clocks(clocks, _first(columns, "zone"), days)
    elif days and (not within_day or _dates_say_all(days[0], *within_day)):
        refuse_months(dates or [])
        yield from (Reading(midnights, "its dates", is_by_calendar=True) for midnights in days)
        if max(Counter(days[0]).values()) == DAY:  # each date has a row for each of its hours
            yield Reading(list(range(len(days[0]))), "default", "counted")
    elif within_day:
        for reading in figure_readings(*within_day):
            yield from _on_days(reading, days)


def _dates_say_all(midnights: Hours, figures: Figures, title: TimeTitle) -> bool:
    """Whether each period has its own date, and the figures are a row's number or a fixed hour."""
    is_row_number = figures.do_count and title.hours is None
    return len(set(midnights)) == len(midnights) and (
        is_row_number or len(set(figures.starts)) == 1
    )


def _first(columns: list[TimeColumn], role: Role) -> TimeColumn | None:
    return next((column for column in columns if column.title.role == role), None)


def _dates(columns: list[TimeColumn]) -> list[str] | None:
    """From one column, or from one each for the year, the month and the day."""
    year, month, day = (_first(columns, role) for role in ("year", "month", "day"))
    if month and day and day.figures:
        names = {str(k): name for k, name in enumerate(MONTHS, 1)}
        months = [names.get(text.lstrip("0"), text) for text in month.texts]
        years = year.texts if year else [""] * len(months)
        return [" ".join(parts) for parts in zip(day.texts, months, years, strict=True)]
    dated = [
        column.texts
        for column in columns
        if not column.has_clock and column.title.hours in (None, DAY) and _holds_dates(column)
    ]
    return max(dated, key=lambda texts: has_digit(texts[0]), default=None)  # before weekdays


def _holds_dates(column: TimeColumn) -> bool:
    is_short_figure = column.figures is not None and not _COMPACT_DATE.fullmatch(column.texts[0])
    return not is_short_figure and bool(day_readings(column.texts))


def _numbered_days(columns: list[TimeColumn]) -> list[Hours]:
    """Days of a month or a week, which may start again."""
    day = _first(columns, "day")
    if day is None or day.figures is None:
        return []
    steps = [float(after - before) for before, after in pairwise(day.figures.starts)]
    steps = [1 if step < -1 else step for step in steps]
    return [[DAY * number for number in accumulate(steps, initial=0.0)]]


def _of_clocks(
    clocks: list[TimeColumn], zone: TimeColumn | None, days: list[Hours]
) -> Iterator[Reading]:
    """Several columns are a start and an end, or else the same times in several zones."""

    def texts(column: TimeColumn) -> list[str]:
        if zone is None:
            return column.texts
        return [f"{text} {name}" for text, name in zip(column.texts, zone.texts, strict=True)]

    starts = [column for column in clocks if not column.title.is_end]
    ends = [column for column in clocks if column.title.is_end]
    if len(starts) == len(ends):
        for start, end in zip(starts, ends, strict=True):
            yield from stamp_readings(texts(start), texts(end), days)
    else:
        for column in clocks:
            yield from stamp_readings(texts(column), None, days)


def _finest_figures(columns: list[TimeColumn]) -> tuple[Figures, TimeTitle] | None:
    """The numbers that tell the periods of a day apart, with their title."""
    numeric = [
        (column.figures, column.title)
        for column in columns
        if column.figures
        and column.title.role in ("time", "count", "date")
        and not _holds_dates(column)
    ]
    # A unit says most, then a time, and a count least. An end comes after its start.
    numeric.sort(key=lambda pair: (not pair[1].hours, pair[0].do_count, pair[1].is_end))
    if not numeric:
        return None
    by_unit = {title.hours: figures for figures, title in reversed(numeric)}
    if 1 in by_unit and MINUTE in by_unit and by_unit[MINUTE].within(0, 60):
        pairs = zip(by_unit[1].starts, by_unit[MINUTE].starts, strict=True)
        return Figures([60 * hour + minute for hour, minute in pairs], []), TimeTitle(
            "time", MINUTE
        )
    figures, title = numeric[0]
    for other, other_title in numeric[1:]:
        if other_title.is_end and not title.is_end and other_title.hours == title.hours:
            figures = replace(figures, ends=other.starts)
    return figures, title


def _on_days(reading: Reading, days: list[Hours]) -> Iterator[Reading]:
    """Figures that start again each day need their days. Those that run on do not."""
    starts_again = any(step < 0 for step in reading.steps)
    if not (days and starts_again):
        if days and reading.basis == "counted":
            _refuse_crowded_days(reading, days[0])
        yield replace(reading, starts=past_midnight(reading.starts))
        return
    clocks = reading.starts
    if reading.basis == "counted":  # a day is shared among the numbers that it runs through
        length = DAY / (max(clocks) - min(clocks) + 1)
        clocks = [count * length for count in clocks]
        reading = Reading(clocks, "the number of periods in a day", "guessed")
    for midnights in days:
        yield replace(reading, starts=on_their_days(clocks, midnights))


def _refuse_crowded_days(count: Reading, midnights: Hours) -> None:
    """The periods of one date may number more than its hours."""
    is_one_date = len(set(midnights)) == 1
    periods = max(count.starts) if is_one_date else max(Counter(midnights).values())
    if periods > _MOST_HOURS_IN_A_DAY:
        raise UnclearTimes("it counts over 24 periods in a day, but does not say how long they are")

"""Read the columns of times together: dates, clocks, zones, hours and counts."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from eldlab.io.numbers import has_digit
from eldlab.io.times.column import TimeColumn
from eldlab.io.times.dates import MONTHS, day_readings, midnights_after
from eldlab.io.times.figures import Figures, figure_readings
from eldlab.io.times.reading import (
    DAY,
    MINUTE,
    Hours,
    Reading,
    UnclearTimes,
    past_midnight,
    steps_between,
)
from eldlab.io.times.stamps import on_their_days, refuse_months, stamp_readings
from eldlab.io.times.titles import Role, TimeTitle

_MOST_HOURS_IN_A_DAY = 25  # when the clocks go back


def time_readings(columns: list[TimeColumn]) -> Iterator[Reading]:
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
        yield from _of_days(days, columns)
    elif within_day:
        for reading in figure_readings(*within_day):
            yield from _on_days(reading, days)


def _of_days(days: list[Hours], columns: list[TimeColumn]) -> Iterator[Reading]:
    """Periods that only have dates. The date of an end may be the period's own last day."""
    end_columns = [column for column in columns[1:] if column.title.is_end and column.days]
    ends = end_columns[0].days if end_columns else [[]]
    for midnights, last_days in product(days, ends):
        yield Reading(midnights, "its dates", ends=last_days, tick=DAY, is_by_calendar=True)
    if max(Counter(days[0]).values()) == DAY:  # each date has a row for each of its hours
        yield Reading(list(range(len(days[0]))), "default", "counted")


def _dates_say_all(midnights: Hours, figures: Figures, title: TimeTitle) -> bool:
    """Whether each period has its own date, and the figures are a row's number or a fixed hour."""
    is_row_number = figures.are_a_count and title.hours is None
    is_fixed_hour = len(set(figures.starts)) == 1
    dates_differ = len(set(midnights)) == len(midnights)
    return dates_differ and (is_row_number or is_fixed_hour)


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
        if not column.has_clock and column.title.hours in (None, DAY) and column.days
    ]
    by_calendar = [texts for texts in dated if has_digit(texts[0])]  # the others are weekdays
    return next(iter(by_calendar or dated), None)


def _numbered_days(columns: list[TimeColumn]) -> list[Hours]:
    """Days of a month or a week, which may start again."""
    day = _first(columns, "day")
    if day is None or day.figures is None:
        return []
    steps = map(float, steps_between(day.figures.starts))
    return [midnights_after([1 if step < -1 else step for step in steps])]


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
        if column.figures and column.title.role in ("time", "count", "date") and not column.days
    ]
    if not numeric:
        return None
    numeric.sort(key=lambda pair: _rank(*pair))
    hours = [figures for figures, title in numeric if title.hours == 1]
    minutes = [figures for figures, title in numeric if title.hours == MINUTE]
    if hours and minutes and minutes[0].within(0, 60):
        pairs = zip(hours[0].starts, minutes[0].starts, strict=True)
        minutes_of_day = [60 * hour + minute for hour, minute in pairs]
        return Figures(minutes_of_day, []), TimeTitle("time", MINUTE)
    figures, title = numeric[0]
    for other, other_title in numeric[1:]:
        if other_title.is_end and not title.is_end and other_title.hours == title.hours:
            figures = replace(figures, ends=other.starts)
    return figures, title


def _rank(figures: Figures, title: TimeTitle) -> tuple[bool, ...]:
    """Times with a unit come first, and dates and counts last. An end comes after its start."""
    return title.hours is None, title.role == "date", figures.are_a_count, title.is_end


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

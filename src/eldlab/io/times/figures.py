"""A column of times that are plain numbers: hours, minutes, HHMM, Unix time or Excel's days."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from eldlab.io.numbers import exponent_of
from eldlab.io.times.reading import (
    DAY,
    MINUTE,
    SECOND,
    Basis,
    Reading,
    is_usual,
    steps_between,
    tidied,
)
from eldlab.io.times.titles import TimeTitle

_UNIX_SECONDS = (3e8, 5e9)  # from 1979 to 2128
_UNIX_TICKS_PER_SECOND = (1, 10**3, 10**6, 10**9)
_EXCEL_DAYS = (20_000, 80_000)  # from 1954 to 2119
_MOST_EXACT = 10**8  # a larger figure would lose its last digits on the way to hours
_USUAL_MINUTES = (10, 15, 20, 30)


@dataclass(frozen=True)
class Figures:
    """When the periods start and perhaps end. `is_padded` holds for 0100, and not for 100."""

    starts: list[Decimal]
    ends: list[Decimal]
    is_padded: bool = False

    @cached_property
    def decimals(self) -> int:
        return max(-exponent_of(start) for start in self.starts)

    @cached_property
    def are_whole(self) -> bool:
        return all(start == start.to_integral_value() for start in self.starts)

    @property
    def first_step(self) -> Decimal:
        return self.starts[1] - self.starts[0] if len(self.starts) > 1 else Decimal(1)

    @cached_property
    def are_a_count(self) -> bool:
        """Whether they go up in ones, apart from any gap or fresh start."""
        rises = [step for step in steps_between(self.starts) if step > 0]
        return self.are_whole and (len(self.starts) == 1 or min(rises, default=0) == 1)

    def within(self, least: float, most: float) -> bool:
        return least <= min(self.starts) and max(self.starts) <= most

    def in_units_of(self, hours: float, how: str, basis: Basis) -> Reading:
        # 0.33 may be rounded, but 0.5 and 2 are taken as they stand.
        rounding = hours * 10.0**-self.decimals if self.decimals > 1 else 0.0
        origin = self.starts[0] if self.starts[0] > _MOST_EXACT else 0

        def in_hours(figure: Decimal) -> float:
            return float(figure - origin) * hours

        tick = hours if self.are_whole else 0.0
        return replace(self._read(in_hours, how, basis), rounding=rounding, tick=tick)

    def on_the_clock(self) -> Reading | None:
        """As HHMM, or with two decimals as HH.MM. None unless every one is a time of day."""
        scale = 100 if self.decimals == 2 else 1
        if not all(_is_hhmm(figure * scale) for figure in self.starts + self.ends):
            return None

        def in_hours(figure: Decimal) -> float:
            hours, minutes = divmod(int(figure * scale), 100)
            return hours + minutes * MINUTE

        return self._read(in_hours, "its times, as hours and minutes", "guessed")

    def _read(self, in_hours: Callable[[Decimal], float], how: str, basis: Basis) -> Reading:
        starts = list(map(in_hours, self.starts))
        return Reading(starts, how, basis, list(map(in_hours, self.ends)) or None)


def _is_hhmm(figure: Decimal) -> bool:
    return 0 <= figure <= 2400 and figure % 1 == 0 and figure % 100 < 60


def figure_readings(figures: Figures, title: TimeTitle) -> Iterator[Reading]:
    """From the likeliest to the least likely."""
    is_in_hours = title.hours == 1
    if title.hours and not is_in_hours:
        yield figures.in_units_of(title.hours, "the unit in its header", "stated")
    elif figures.is_padded and not (is_in_hours and figures.are_a_count):
        if as_clock := figures.on_the_clock():
            yield as_clock
    elif is_in_hours and title.is_explicit:
        yield figures.in_units_of(1, "the unit in its header", "stated")
    elif stamps := _as_stamps(figures, title):
        yield stamps
    elif title.role == "date":
        return  # small numbers under "Date" could be anything
    elif figures.are_a_count and is_in_hours:
        yield figures.in_units_of(1, "its hours", "stated")
    elif figures.are_a_count:
        yield from _as_count(figures, title)
    elif title.role != "count":
        yield from _as_times_of_day(figures, is_in_hours)


def _as_stamps(figures: Figures, title: TimeTitle) -> Reading | None:
    least, most = _UNIX_SECONDS
    for ticks in _UNIX_TICKS_PER_SECOND:
        if figures.within(least * ticks, most * ticks):
            return figures.in_units_of(SECOND / ticks, "its times, as Unix time", "stated")
    if figures.within(*_EXCEL_DAYS) and (title.role == "date" or not figures.are_whole):
        return figures.in_units_of(DAY, "its times, as Excel's days", "guessed")
    return None


def _as_count(figures: Figures, title: TimeTitle) -> Iterator[Reading]:
    may_be_days = title.role != "count" and figures.within(*_EXCEL_DAYS)
    if not may_be_days:
        yield figures.in_units_of(1, "default", "counted")


def _as_times_of_day(figures: Figures, is_in_hours: bool) -> Iterator[Reading]:
    as_clock = figures.on_the_clock()
    if as_clock and max(figures.starts) >= 100:  # as 100, 130, 200
        yield as_clock
        return

    as_hours = figures.in_units_of(1, "its times, as hours", "guessed")
    may_be_shares = figures.within(0, 1) and is_usual(tidied(float(figures.first_step) * DAY))
    if may_be_shares and not is_in_hours:
        yield replace(as_hours, doubt="as hours, and not as shares of a day")
    elif is_in_hours or figures.starts[0] <= DAY:
        yield as_hours
    if as_clock and max(as_clock.starts) >= 1:  # as 0.30, 1.00, 1.30
        yield as_clock
    if figures.within(0, 1):
        yield figures.in_units_of(DAY, "its times, as shares of a day", "guessed")

    # Under "Hour", 0, 15, 30 and 45 are as likely to be 0000 to 0045.
    may_be_minutes = as_clock and round(as_clock.steps[0] / MINUTE) in _USUAL_MINUTES
    if is_in_hours and not may_be_minutes:
        yield replace(as_hours, basis="stated")

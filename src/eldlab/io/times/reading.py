"""One way of reading a column of times, and the length of period that follows from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from statistics import mode
from typing import Literal, TypeVar

# Every time here is in hours.
SECOND = 1 / 3600
MINUTE = 1 / 60
DAY = 24.0
USUAL_LENGTHS = (*(minutes / 60 for minutes in (5, 10, 15, 20, 30)), 1, 2, 3, 4, 6, 8, 12, 24)

_STEP_TOLERANCE = 1e-3  # relative
_NOISE = 1e-7

_Time = TypeVar("_Time", float, Decimal)
Hours = list[float]
# The file says what its times mean; or they are only believed if they give a usual length; or they
# only count the periods.
Basis = Literal["stated", "guessed", "counted"]


class UnclearTimes(Exception):
    """The times give no length of period for certain.

    `period` is the position of the first one at fault, and `likely` the length to suggest.
    """

    def __init__(self, reason: str, period: int | None = None, likely: float | None = None) -> None:
        super().__init__(reason)
        self.period = period
        self.likely = likely


@dataclass(frozen=True)
class Reading:
    """When each period starts and, where the file says, when it ends.

    `how` completes "by ...". `rounding` is the worth of the last printed digit. An end may fall
    `tick` short of the next start, as 00:59 does. Where another reading is not absurd, `doubt`
    completes "taking the times ...". Long steps that are `is_by_calendar` may be months.
    """

    starts: Hours
    how: str
    basis: Basis = "stated"
    ends: Hours | None = None
    rounding: float = 0.0
    tick: float = MINUTE
    doubt: str | None = None
    is_by_calendar: bool = False

    @property
    def steps(self) -> Hours:
        return steps_between(self.starts)

    def length(self) -> float | None:
        """Of every period. None for a single period without an end. Raises if they differ."""
        if len(self.starts) == 1:
            return tidied(_span(self.starts[0], self.ends[0])) if self.ends else None
        length = self._usual_length_within_rounding() or self._even_step()
        for period, (start, end) in enumerate(zip(self.starts, self.ends or (), strict=False)):
            shortfall = length - _span(start, end)
            if not -_NOISE - self.rounding <= shortfall <= self.tick + self.rounding + _NOISE:
                raise UnclearTimes("this period is not as long as the step between them", period)
        return length

    def _usual_length_within_rounding(self) -> float | None:
        """0, 0.33, 0.67 and 1 are a third of an hour apart."""
        first_step = self.starts[1] - self.starts[0]
        for length in USUAL_LENGTHS:
            if self.rounding > length / 10 or abs(first_step - length) > self.rounding + _NOISE:
                continue
            errors = [start - k * length for k, start in enumerate(self.starts)]
            if max(errors) - min(errors) <= self.rounding + _NOISE:
                return float(length)
        return None

    def _even_step(self) -> float:
        steps = self.steps
        for period, step in enumerate(steps, 1):
            if step <= 0 or abs(step - steps[0]) > _STEP_TOLERANCE * steps[0]:
                raise self._uneven(steps, period)
        return tidied(steps[0])

    def _uneven(self, steps: Hours, period: int) -> UnclearTimes:
        """Suggest the commonest step. Of only two, the longer is likelier to be the gap."""
        reason = "the periods are not evenly spaced here"
        commonest = mode(map(tidied, steps)) if len(steps) > 2 else tidied(min(steps))
        if self.basis == "guessed" or not is_usual(commonest):
            return UnclearTimes(reason, period)
        is_off_by_an_hour = math.isclose(abs(steps[period - 1] - commonest), 1)
        if is_off_by_an_hour:
            reason += ", as at a gap or a change of the clocks"
        return UnclearTimes(reason, period, likely=commonest)


def steps_between(times: Sequence[_Time]) -> list[_Time]:
    return [after - before for before, after in pairwise(times)]


def is_usual(hours: float) -> bool:
    return any(math.isclose(hours, length) for length in USUAL_LENGTHS)


def tidied(hours: float) -> float:
    """To the millisecond, which removes the noise of subtracting two large times."""
    return round(hours * 3_600_000) / 3_600_000


def past_midnight(times: Hours) -> Hours:
    """Times of day that start again, as 23, 0, 1, counted on as 23, 24, 25."""
    if max(times) > DAY:
        return times
    days = 0
    counted = times[:1]
    for before, after in pairwise(times):
        if before - after >= DAY / 2:  # a smaller fall is a row out of order
            days += 1
        counted.append(after + days * DAY)
    return counted


def _span(start: float, end: float) -> float:
    """An end that gives only its time of day may be on a later day than its start."""
    if end > start + _NOISE:
        return end - start
    days_later = math.floor((start - end + _NOISE) / DAY) + 1
    return end + days_later * DAY - start

"""The length of a period, from the times beside a load. What is not certain is asked."""

import math
import re
from collections.abc import Iterable
from statistics import mode
from typing import NamedTuple

from eldlab.errors import InputError
from eldlab.io.sheet import Sheet
from eldlab.io.tables.load_table import LoadTable
from eldlab.io.tables.time_columns import time_columns
from eldlab.io.times.column import TimeColumn
from eldlab.io.times.durations import duration_column, duration_readings
from eldlab.io.times.reading import DAY, Reading, UnclearTimes, is_usual
from eldlab.io.times.titles import length_in_prose
from eldlab.io.times.together import time_readings
from eldlab.notes import Note, proviso, warning

_SHORTEST_MONTH = 28 * DAY
_PERIODS_THAT_MAY_BE_ONE_DAY = (48, 96, 144, 288, 1440)
_FIGURE = re.compile(r"[\d.,]+")
_LETTERS = re.compile("[a-z]+")
_SAME_LENGTH = 1e-3  # relative, so that 0.0833 is five minutes


class Period(NamedTuple):
    """`how` completes "by ...". `is_default` holds where nothing in the file gives the length."""

    hours: float
    how: str
    is_default: bool = False
    notes: tuple[Note, ...] = ()


_ONE_HOUR = Period(1.0, "default", is_default=True)


def period_of(sheet: Sheet, table: LoadTable, prose: str, stated: float | None) -> Period:
    """`stated` is the user's period_hours, which always wins. `prose` is the file's other text."""
    for row in table.rows:
        for column in table.time_columns:
            sheet.use(row, column)
    try:
        in_file = _from_columns(time_columns(sheet, table), sheet.path.name)
        if in_file.is_default and not stated:
            in_file = _by_default(prose, len(table.rows), sheet.path.name)
    except UnclearTimes as unclear:
        if not stated:
            raise _question(sheet, table, unclear) from None
        return Period(stated, "period_hours", notes=tuple(_overruled(sheet, table, unclear)))
    if not stated:
        return in_file
    is_certain = not (in_file.is_default or in_file.notes)
    if not is_certain or _are_same(in_file.hours, stated):
        return Period(stated, "period_hours")
    text = f"the times in {sheet.path.name} are {in_file.hours:g} h apart, but period_hours wins."
    return Period(stated, "period_hours", notes=(warning("overruled", text),))


def _are_same(hours: float, other: float) -> bool:
    return math.isclose(hours, other, rel_tol=_SAME_LENGTH)


def _from_columns(columns: list[TimeColumn], name: str) -> Period:
    durations = duration_column(columns)
    times = [column for column in columns if column is not durations]
    by_times = _first_credible(time_readings(times), name)
    by_durations = _first_credible(duration_readings(durations), name) if durations else None
    stated_by_times = by_times if by_times and not by_times.is_default else None
    if by_durations and stated_by_times:
        _require_agreement(stated_by_times.hours, by_durations.hours)
    if period := by_durations or stated_by_times:
        return period
    for column in reversed(times):
        if len(column.texts) > 1 and (by_times is None or _names_each_period(column)):
            raise _not_understood(column.texts)
    return _ONE_HOUR


def _require_agreement(step: float, duration: float) -> None:
    if not _are_same(step, duration):
        raise UnclearTimes(f"its times are {step:g} h apart, but its durations are {duration:g} h")


def _names_each_period(column: TimeColumn) -> bool:
    """A count beside it, as in "1, Jan" and "2, Feb", does not then make the periods hours."""
    is_count = column.figures is not None and column.title.role in ("count", "time")
    return not is_count and len(set(column.texts)) == len(column.texts)


def _not_understood(texts: list[str]) -> UnclearTimes:
    """Blame a time that is written unlike most, if there is one."""
    layouts = [_LETTERS.sub("a", _FIGURE.sub("0", text)) for text in texts]
    usual = mode(layouts)
    for period, layout in enumerate(layouts):
        if layout != usual:
            return UnclearTimes(f"the time '{texts[period][:40]}' is unlike the others", period)
    examples = "' and '".join(text[:40] for text in texts[:2])
    return UnclearTimes(f"its times, such as '{examples}', do not say how long a period is")


def _first_credible(candidates: Iterable[Reading], name: str) -> Period | None:
    """None if there are no readings. If none is credible, raises the most telling objection."""
    objections = []
    for reading in candidates:
        try:
            return _period(reading, name)
        except UnclearTimes as objection:
            objections.append(objection)
    if objections:  # that of the reading which fits the most rows
        raise max(objections, key=lambda objection: objection.period or math.inf)
    return None


def _period(reading: Reading, name: str) -> Period:
    hours = reading.length()
    if hours is None or reading.basis == "counted":
        return _ONE_HOUR
    if hours >= _SHORTEST_MONTH and reading.is_by_calendar:
        raise UnclearTimes("its periods may be months, which are not evenly spaced")
    if reading.basis == "guessed" and not is_usual(hours):
        raise UnclearTimes(
            f"its periods would last {hours:g} h by {reading.how}, which is unusual, and nothing "
            "in it states a unit"
        )
    if reading.doubt:
        remedy = f"If that is right, add period_hours={hours:g}."
        note = proviso(f"taking the times in {name} {reading.doubt}", remedy)
        return Period(hours, reading.how, notes=(note,))
    return Period(hours, reading.how)


def _by_default(prose: str, periods: int, name: str) -> Period:
    """An hour, unless something in the file speaks against it."""
    mentioned = length_in_prose(prose)
    if mentioned and mentioned != 1:
        raise UnclearTimes(f"it has no times, but speaks of {mentioned:g} h", likely=mentioned)
    if periods in _PERIODS_THAT_MAY_BE_ONE_DAY:
        remedy = f"Add period_hours=1 if so, or period_hours={DAY / periods:g} if they are one day."
        note = proviso(f"taking the {periods:,} periods of {name} as hours", remedy)
        return _ONE_HOUR._replace(notes=(note,))
    return _ONE_HOUR


def _question(sheet: Sheet, table: LoadTable, unclear: UnclearTimes) -> InputError:
    key = f"period_hours={unclear.likely:g}" if unclear.likely else "period_hours=..."
    effect = "to take its rows as they stand, each as a period of that many hours"
    if unclear.period is None:
        return sheet.error(f"{unclear}. Add {key} {effect}.")
    return sheet.error(f"{unclear}. Mend it, or add {key} {effect}.", table.rows[unclear.period])


def _overruled(sheet: Sheet, table: LoadTable, unclear: UnclearTimes) -> list[Note]:
    """A gap or a repeat is worth knowing of, even once the length is settled."""
    if unclear.period is None:
        return []
    fault = sheet.error(f"{unclear}.", table.rows[unclear.period])
    return [warning("overruled", f"{fault} Each row is one period all the same.")]

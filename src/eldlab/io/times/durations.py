"""A column that gives the length of each period."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from eldlab.io.times.column import TimeColumn
from eldlab.io.times.figures import Figures
from eldlab.io.times.reading import Basis, Reading, UnclearTimes
from eldlab.io.times.stamps import stamp_readings


def duration_readings(column: TimeColumn) -> Iterator[Reading]:
    """As the times of a first period, which all the others must equal."""
    lengths = column.figures.starts if column.figures else column.texts
    for period, length in enumerate(lengths):
        if length != lengths[0]:
            raise UnclearTimes("the periods differ in length here", period)
    first_period = _first_period(column)
    if first_period is None or first_period.steps[0] <= 0:
        raise UnclearTimes(f"its durations, such as '{column.texts[0][:40]}', are not understood")
    yield first_period


def _first_period(column: TimeColumn) -> Reading | None:
    how = "its durations"
    if column.figures:
        figures = Figures([Decimal(0), column.figures.starts[0]], [])
        basis: Basis = "stated" if column.title.hours else "guessed"
        return figures.in_units_of(column.title.hours or 1, how, basis)
    on_the_clock = next(stamp_readings(["0:00", column.texts[0]], None, []), None)
    return replace(on_the_clock, how=how) if on_the_clock else None


def duration_column(columns: list[TimeColumn]) -> TimeColumn | None:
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
    counts = column.figures is not None and column.figures.are_a_count and not column.is_constant
    return column.title.hours is None and (counts or column.title.role == "count")

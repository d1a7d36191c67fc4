"""Read a load profile: a row or a column of MW, perhaps beside hours or time stamps."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from eldlab.io.numbers import is_number, plain
from eldlab.io.reader import Location, Reader
from eldlab.io.sheet import Row, Sheet, transposed
from eldlab.model.horizon import Horizon

_TIME = re.compile(
    r"(hours?|hr|h|t|time|date|timestamp|datetime|snapshots?|periods?|interval|step|day|min(ute)?s?|no|index)\b"
)
_COUNTER = re.compile(r"(periods?|interval|step|no|index)\b")
_LOAD = re.compile(r"demand|load|^p_?[dl]?\b|power|mw")
_OTHER_SCALE = re.compile(r"[kg]w|mwh|\bp\.?u\b|%")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?(?: ?([ap])\.?m\.?)?(?: ?-.*)?")
_STAMP = re.compile(r"\d:\d\d|\d+[-/.]\d+[-/.]\d+|^\d+ ?- ?\d+$|^(h|hour|t) ?\d+$")


def read_profile(reader: Reader, location: Location, hours: float | None) -> Horizon:
    """`hours` is the length of a period, where the user has stated it."""
    sheet = reader.sheet(location, "pd", "demand", "load", "pload")
    header, rows = _table(sheet)
    times, loads = _columns(sheet, header, rows)
    if len(loads) == 2 and not times and not header.cells:  # decimal commas look like two columns
        sheet = reader.prefer(reader.by_whole_lines(sheet))
        header, rows = _table(sheet)
        times, loads = _columns(sheet, header, rows)
    if len(loads) > 1 and times == [k - 1 for k in loads]:  # a long table, folded to fit a page
        rows = [row.picked([k - 1, k]) for k in loads for row in rows if row[k - 1] or row[k]]
        header, times, loads = header.picked([times[0], loads[0]]), [0], [1]
    if len(loads) != 1:
        raise sheet.error(f"it has {len(loads)} columns that may be the load. Head just one 'MW'.")
    if _OTHER_SCALE.search(plain(header[loads[0]])):
        raise sheet.error(f"'{header[loads[0]]}' is not in MW. Convert it.")
    if len(rows) > 1 and all(
        _is_time(row[loads[0]]) or row[loads[0]] == str(k) for k, row in enumerate(rows, 1)
    ):
        raise sheet.error("it numbers the periods, but gives no load.")
    demands = tuple(sheet.number(row, loads[0]) for row in rows)
    step = _period_length(sheet, header, rows, times) if times and len(rows) > 1 else None
    if (
        step
        and hours
        and abs(step - hours) > 1e-6
        and (step != 1 or not is_number(rows[0][times[-1]]))
    ):
        raise sheet.error(f"its times are {step:g} h apart, but period_hours is {hours:g}.")
    return Horizon(demands, hours or step or 1.0)


def _is_time(cell: str) -> bool:
    return not is_number(cell) and bool(_STAMP.search(plain(cell)))


def _holds_data(row: Row) -> bool:
    figures = sum(is_number(cell) or _is_time(cell) for cell in row.cells)
    return not row.is_comment and 2 * figures >= sum(map(bool, row.cells)) and figures > 0


def _table(sheet: Sheet) -> tuple[Row, list[Row]]:
    """The header, which may be empty, and a row for each period."""
    data = [row for row in sheet.rows if _holds_data(row)]
    labelled = all(row[0] and not (is_number(row[0]) or _is_time(row[0])) for row in data)
    wide = data and len(data) <= 3 and len(data[0].cells) > max(len(data), 2 - (len(data) == 1))
    headed = data and any(
        _LOAD.search(plain(c)) or _TIME.match(plain(c))
        for r in sheet.rows
        if r.line < data[0].line and len(r.cells) > 1
        for c in r.cells
    )
    rows = transposed(data) if wide and (labelled or not headed) else sheet.rows
    start = next((k for k, row in enumerate(rows) if _holds_data(row)), None)
    if start is None:
        raise sheet.error("no load was found in it.")
    above = [
        row for row in rows[:start] if not row.numbers and len(row.cells) >= len(rows[start].cells)
    ]
    named = [
        row
        for row in above
        if any(_LOAD.search(plain(c)) or _TIME.match(plain(c)) for c in row.cells)
    ]
    header = (named or above or [Row(0, [])])[-1 if not named else 0]
    body = [
        row
        for row in rows[start:]
        if not (row.is_comment or row.is_total or row.cells == header.cells)
    ]
    while not _holds_data(body[-1]) and len(body[-1].cells) != len(body[0].cells):
        body.pop()  # a note
    return header, body


def _columns(sheet: Sheet, header: Row, rows: list[Row]) -> tuple[list[int], list[int]]:
    """The columns of times, and those that may be the load."""
    width = max(len(row.cells) for row in rows)
    filled = [k for k in range(width) if any(row[k] for row in rows)]
    counting = [
        k
        for k in filled[:1] * (len(filled) > 1)
        if all(is_number(row[k]) for row in rows[:2])
        and _counts([sheet.number(row, k) for row in rows[:2]])
    ]
    times = [
        k
        for k in filled
        if (_TIME.match(plain(header[k])) and not _LOAD.search(plain(header[k])))
        or _is_time(rows[0][k])
        or (k in counting and not _LOAD.search(plain(header[k])))
    ]
    loads = [k for k in filled if k not in times and any(is_number(row[k]) for row in rows)]
    return times, [k for k in loads if _LOAD.search(plain(header[k]))] or loads


def _counts(first_two: list[float]) -> bool:
    return len(first_two) == 2 and 0 <= first_two[0] <= 1 and 0 < first_two[1] - first_two[0] <= 1


def _period_length(sheet: Sheet, header: Row, rows: list[Row], times: list[int]) -> float | None:
    """From even steps in time. A gap or a repeat would shift every later ramp, so it is refused."""
    for row in rows:
        sheet.use(row, *times)
    last, title = times[-1], plain(header[times[-1]])
    texts = [plain(" ".join(row[k] for k in times if not is_number(row[k]))) for row in rows]
    if is_number(rows[0][last]):
        readings = [[sheet.number(row, last) / (60 if "min" in title else 1) for row in rows]]
    else:
        readings = _moments(texts)
    if not readings:
        raise sheet.error(
            f"its times, such as '{texts[0]}', are not understood. Use 2030-01-31 13:00."
        )
    wraps = readings[0] and max(readings[0]) <= 24 and len(rows) > 2
    failures = []
    for moments in readings:
        steps = [round((b - a) % 24 if wraps and b < a else b - a, 6) for a, b in pairwise(moments)]
        uneven = [
            k
            for k, step in enumerate(steps, 1)
            if abs(step - steps[0]) > 1e-3 * steps[0] or step <= 0
        ]
        if not uneven:
            return None if _COUNTER.match(title) else steps[0] * (24 if title == "day" else 1)
        failures.append(uneven[0])
    raise sheet.error("the periods are not evenly spaced here.", rows[max(failures)], last + 1)


def _moments(texts: list[str]) -> list[list[float]]:
    """The times in hours, under each way of reading them all: the day may precede the month."""
    clocks = [_CLOCK.fullmatch(text) for text in texts]
    if all(clocks):
        return [
            [
                (int(c[1]) % 12 + 12 * (c[4] == "p") if c[4] else int(c[1]))
                + int(c[2]) / 60
                + int(c[3] or 0) / 3600
                for c in clocks
                if c
            ]
        ]
    numbers = [re.fullmatch(r"[a-z ]*(\d+)(?: ?- ?\d+)?", text) for text in texts]
    if all(numbers):
        return [[float(number[1]) for number in numbers if number]]
    from dateutil.parser import parse

    readings = []
    for day_first in (False, True):
        with suppress(ValueError, OverflowError, TypeError):
            start, *_ = stamps = [
                parse(
                    text.upper().replace(" 24:00", " 00:00"),
                    default=datetime(2000, 1, 1),
                    dayfirst=day_first,
                )
                for text in texts
            ]
            late = [24 * (" 24:00" in text) for text in texts]
            readings.append(
                [
                    100 + (own - start).total_seconds() / 3600 + extra
                    for own, extra in zip(stamps, late, strict=True)
                ]
            )
    return sorted(readings, key=lambda moments: abs(moments[1] - moments[0]))

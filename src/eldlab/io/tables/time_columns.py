"""The columns of times beside a load, each with what its heading and its cells say."""

import re
from dataclasses import replace
from decimal import Decimal

from eldlab.errors import InputError
from eldlab.io.numbers import is_number, plain
from eldlab.io.sheet import Row, Sheet
from eldlab.io.tables.load_table import LoadTable
from eldlab.io.times.column import TimeColumn
from eldlab.io.times.dates import MONTHS
from eldlab.io.times.figures import Figures
from eldlab.io.times.titles import Role, TimeTitle, hours_in, time_title, title_of_times

_FIGURE = r"\d[\d.,]*"
# "hour 7", "15 min", "6-7", "0600-0700 h" or ISO 8601's "pt15m"
_LABELLED = re.compile(
    rf"(?P<label>[a-z]*)[ ._]*(?P<start>{_FIGURE})"
    rf"(?: ?(?:-|to) ?(?P<end>{_FIGURE}))? ?(?P<unit>[a-z]*)"
)
_LARGEST_TIME = 1e20  # beyond Unix time in nanoseconds
_PADDED = re.compile(r"0\d\d\d")


def time_columns(sheet: Sheet, table: LoadTable) -> list[TimeColumn]:
    return [_column(sheet, table.header[k], table.rows, k) for k in table.time_columns]


def _column(sheet: Sheet, heading: str, rows: list[Row], k: int) -> TimeColumn:
    title = title_of_times(heading)
    texts = [plain(row[k]) for row in rows]
    if all(map(is_number, texts)):
        return TimeColumn(title, texts, _figures(sheet, texts, []))

    matches = [match for match in map(_LABELLED.fullmatch, texts) if match]
    layouts = {(match["label"], match["unit"], bool(match["end"])) for match in matches}
    if len(matches) < len(texts) or len(layouts) > 1:
        return TimeColumn(title, texts, None)
    labelled = _title_from_label(title, matches[0]["label"], matches[0]["unit"])
    if labelled is None:
        return TimeColumn(title, texts, None)
    starts = [match["start"] for match in matches]
    ends = [match["end"] for match in matches if match["end"]]
    return TimeColumn(labelled, texts, _figures(sheet, starts, ends))


def _figures(sheet: Sheet, starts: list[str], ends: list[str]) -> Figures | None:
    """None for what only looks like numbers, as 15.01.2030 does."""
    is_padded = any(map(_PADDED.fullmatch, starts))
    try:
        figures = Figures(_decimals(sheet, starts), _decimals(sheet, ends), is_padded)
    except InputError:
        return None
    return figures if figures.within(-_LARGEST_TIME, _LARGEST_TIME) else None


def _decimals(sheet: Sheet, texts: list[str]) -> list[Decimal]:
    return [sheet.decimal(Row(0, [text]), 0) for text in texts]


def _title_from_label(title: TimeTitle, label: str, unit: str) -> TimeTitle | None:
    """None if the words in the cells do not speak of time."""
    if unit:
        hours = hours_in(unit)
        role: Role = "duration" if label == "pt" or title.role == "duration" else "time"
        return replace(title, role=role, hours=hours, is_explicit=True) if hours else None
    if not label:
        return title
    if label[:3] in MONTHS:
        return None
    named = time_title(label) or TimeTitle("count")
    return replace(named, may_be_amount=False)  # "h22" is a time, and never 22 hours

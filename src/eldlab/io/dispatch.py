"""Read a dispatch, keeping the digits that were printed."""

import json
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eldlab.errors import InputError
from eldlab.io.claims import MAX_CLAIMS, Stated, heading
from eldlab.io.numbers import is_missing, is_number, plain
from eldlab.io.reader import Location, Reader
from eldlab.io.sheet import Row, Sheet, transposed
from eldlab.io.text import decode, read_bytes
from eldlab.model.system import System

_SUMMARY = re.compile(r"(p_?)?(total|sum|loss|demand|excess)|(fuel |generation )?cost|transmission")
_OUTPUT = re.compile(
    r"(p|pg|pi|mw|power|(power )?outputs?|generation|dispatch)(?![a-z])(?!.?(min|max|0))"
)
_UNIT = re.compile(r"(p|pg|g|u|unit|gen|generator)?[ _#]*\d+\W*(mw\W*)?")
_LIMIT = re.compile(r"p?[ _]?(min|max)(imum)?\b")
_USUAL = ("p", "pg", "dispatch", "x")
_PERIOD = re.compile(r"(hours?|hr|h|t|time|periods?)(?![a-z])")
_NUMBERED = re.compile(r"[a-z_ #.]*(\d+)(?:\.0*)?\W*(?:mw\W*)?")
_IN_ORDER = "Warning: its labels are not the units' names, so the outputs are taken in order."

Cell = tuple[Row, int]


def read_dispatches(reader: Reader, location: Location, system: System) -> list[Stated]:
    """One dispatch; or several, as rows or columns, each with any cost that stands beside it."""
    if not (system.horizon or Path(location).suffix.lower() == ".json"):
        sheet = reader.sheet(location, *_USUAL)
        if several := _of_several(sheet, [unit.name for unit in system.units]):
            return list(_each(sheet, several))
    return [Stated("", None, dispatch=read_dispatch(reader, location, system))]


def _of_several(sheet: Sheet, names: list[str]) -> "_Records | None":
    """None for a single dispatch, which may stand among other figures, headed MW."""
    wide = [row for row in sheet.rows if len(row.cells) > 1]
    ways = [_records(rows, names) for rows in (sheet.rows, transposed(wide))]
    ways = [
        way._replace(rows=[r for r in way.rows if not _LIMIT.match(plain(r[0]))]) for way in ways
    ]
    headed = [way for way in ways if way.named] or [way for way in ways if way.header.cells]
    # Without headings, two columns may be one with decimal commas, or outputs beside unit numbers.
    fitting = headed or [
        way for way in ways if way.rows and len(names) > 2 and len(way.rows) > 2 * (way is ways[1])
    ]
    if len(fitting) != 1 or len(fitting[0].rows) < 2:
        return None
    outputs = sum(bool(_OUTPUT.match(plain(row[0]))) for row in fitting[0].rows)
    return None if outputs == 1 else fitting[0]


def _each(sheet: Sheet, records: "_Records") -> Iterator[Stated]:
    header, rows, columns, _ = records
    if len(rows) > MAX_CLAIMS:
        raise sheet.error(f"it has {len(rows):,} dispatches; the limit is {MAX_CLAIMS:,}.")
    costs = [k for k, title in enumerate(header.cells) if heading(title) == "cost"]
    if len(costs) > 1:
        raise sheet.error(f"'{header[costs[0]]}' and '{header[costs[1]]}' both look like the cost.")
    sheet.use(header, *columns)
    for number, row in enumerate(rows, 1):
        labelled = row[0] and 0 not in columns + costs
        sheet.use(row, *[0] * bool(labelled), *columns)
        cost = next((sheet.decimal(row, k) for k in costs if not is_missing(row[k])), None)
        outputs = [sheet.decimal(row, column) for column in columns]
        yield Stated(row[0] if labelled else f"dispatch {number}", cost, dispatch=outputs)


def read_dispatch(reader: Reader, location: Location, system: System) -> list[Decimal]:
    """Each unit's output, period after period, from a table or a result.json."""
    if Path(location).suffix.lower() == ".json":
        return _from_result(Path(location).expanduser(), system)
    names = [unit.name for unit in system.units]
    sheet = reader.sheet(location, *_USUAL)
    if system.horizon:
        return _schedule(sheet, names, len(system.demands))
    found = _in_column(sheet, names) or _in_row(sheet, names)
    if not found:  # decimal commas in a single column look like two columns
        whole_lines = reader.by_whole_lines(sheet) if _is_narrow(sheet) else sheet
        if found := _in_column(whole_lines, names):
            sheet = reader.prefer(whole_lines)
    if not found:
        sheet.refuse_broken_formulas()
        sheet.blame_broken_row(len(names))
        rows = [row for row in sheet.rows if row.numbers]
        raise sheet.error(
            f"expected one output for each of the {len(names)} units, as a row or a "
            f"column; found {len(rows)} x {max(row.numbers for row in rows)} numbers. "
            "Among several columns, head the outputs 'MW'. "
            "For several dispatches, label the units P1, P2 and so on."
        )
    outputs = [sheet.decimal(row, column) for row, column in found]
    if len(names) > 2 and outputs == list(range(1, len(names) + 1)):
        raise sheet.error("it numbers the units, but gives no outputs.")
    return outputs


def _schedule(sheet: Sheet, names: list[str], periods: int) -> list[Decimal]:
    """The periods may be rows or columns. Where both fit, the headings must tell."""
    sheet.refuse_broken_formulas()
    wide = [row for row in sheet.rows if len(row.cells) > 1]
    ways = [_records(rows, names) for rows in (sheet.rows, transposed(wide))]
    fitting = [way for way in ways if len(way.rows) == periods]
    fitting = [way for way in fitting if way.named] or fitting
    if len(fitting) != 1:
        sheet.blame_broken_row(len(names))
        raise sheet.error(
            f"expected outputs for {len(names)} units in {periods} periods, as rows or as columns. "
            "Head each unit's with its name, or with P1, P2 and so on."
        )
    (way,) = fitting
    rows = way.rows
    if order := unit_order([row[0] for row in rows], []) if 0 not in way.columns else None:
        rows = [rows[k] for k in order]
    sheet.use(way.header, *way.columns)
    for row in rows:
        sheet.use(row, 0)
    return [sheet.decimal(row, column) for row in rows for column in way.columns]


class _Records(NamedTuple):
    """Rows that each hold one dispatch, in `columns`."""

    header: Row
    rows: list[Row]
    columns: list[int]
    named: bool = False


def _records(rows: list[Row], names: list[str]) -> _Records:
    count = len(names)
    for position, header in enumerate(rows[:50]):
        titles = [plain(cell) for cell in header.cells]
        chosen = [
            k
            for k, title in enumerate(titles)
            if header[k].removeprefix("'") in names or _UNIT.fullmatch(title)
        ]
        order = unit_order([header[k] for k in chosen], names) if len(chosen) == count else None
        if order and not (header.numbers and _PERIOD.match(titles[0]) and len(rows) == count + 1):
            columns = [chosen[k] for k in order]
            below = [row for row in rows[position + 1 :] if any(is_number(row[k]) for k in columns)]
            below = [row for row in below if not (row.is_comment or _SUMMARY.match(plain(row[0])))]
            return _Records(
                header,
                below,
                columns,
                named=not header.numbers or titles[0].startswith(("unit", "gen")),
            )
    data = [
        row
        for row in rows
        if row.numbers >= count and not (row.is_comment or _SUMMARY.match(plain(row[0])))
    ]
    data = [row for row in data if not _PERIOD.match(plain(row[0])) or re.search(r"\d", row[0])]
    widths = {len(row.cells) for row in data}
    labelled = widths == {count + 1} and (
        not is_number(data[0][0]) or unit_order([row[0] for row in data], [])
    )
    if widths != {count} and not labelled:
        return _Records(Row(0, []), [], [])
    return _Records(Row(0, []), data, list(range(len(data[0].cells)))[-count:])


def _is_narrow(sheet: Sheet) -> bool:
    return all(len(row.cells) <= 2 for row in sheet.rows if row.numbers)


def period_after_period(outputs: list[Any], system: System) -> list[Any]:
    """A list of outputs, or of lists, as one list. Inner lists may be periods or units."""
    if not any(isinstance(row, list | tuple | np.ndarray) for row in outputs):
        return outputs
    rows = [list(row) if isinstance(row, list | tuple | np.ndarray) else [row] for row in outputs]
    periods, units = len(system.demands), len(system.units)
    lengths = {len(row) for row in rows}
    if len(rows) == periods and lengths == {units}:
        return [mw for row in rows for mw in row]
    if len(rows) == units and lengths == {periods}:
        return [row[t] for t in range(periods) for row in rows]
    if system.horizon and len(rows) > 1 and lengths != {1}:
        raise InputError(
            f"The dispatch has {len(rows)} lists of {' or '.join(map(str, sorted(lengths)))} "
            f"values; {system.name} has {units} units in {periods} periods."
        )
    return [mw for row in rows for mw in row]


def _from_result(path: Path, system: System) -> list[Decimal]:
    try:
        stored = json.loads(decode(path, read_bytes(path)))
        values = stored if isinstance(stored, list) else stored.get("best", stored)["dispatch"]
        return [Decimal(repr(float(value))) for value in period_after_period(values, system)]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is neither a list of MW nor a result with a dispatch.") from None


def unit_order(labels: Sequence[str], names: list[str]) -> list[int] | None:
    """Where each unit stands among the labels, if they are its names or its numbers."""
    # Our own CSV files guard a name such as =1+1 with an apostrophe.
    labels = [label if label in names else label.removeprefix("'") for label in labels]
    if sorted(labels) == sorted(names):
        return [labels.index(name) for name in names]
    numbers = [int(m[1]) if (m := _NUMBERED.fullmatch(plain(text))) else -1 for text in labels]
    for first in (1, 0):
        if sorted(numbers) == list(range(first, first + len(labels))):
            return sorted(range(len(labels)), key=numbers.__getitem__)
    return None


def _in_column(sheet: Sheet, names: list[str]) -> list[Cell] | None:
    rows = [row for row in sheet.rows if row.numbers and not _SUMMARY.match(plain(row[0]))]
    rows = [row for row in rows if row[0] in names or not row.is_comment] or rows
    width = len(rows[-1].cells) if rows else 0
    while len(rows) > len(names) and rows[0].numbers < rows[-1].numbers + (
        len(rows[0].cells) != width
    ):
        rows = rows[1:]  # a title with a number in it
    if len(rows) != len(names):
        return None
    order, columns = None, []
    for column in range(max(len(row.cells) for row in rows)):
        cells = [row[column] for row in rows]
        if order is None and width > 1 and (order := unit_order(cells, names)):
            sheet.used.update(row.place(column) for row in rows)
            continue
        if 2 * sum(map(is_number, cells)) > len(cells):
            columns.append(column)
    above = sheet.rows[: sheet.rows.index(rows[0])]
    if len(columns) > 1 and above and len(above[-1].cells) >= width:
        columns = [column for column in columns if _OUTPUT.match(plain(above[-1][column]))]
    if len(columns) != 1:
        return None
    if order is None and not any(is_number(row[0]) or not row[0] for row in rows):
        sheet.remarks.append(_IN_ORDER)
    return [(rows[k], columns[0]) for k in order or range(len(rows))]


def _in_row(sheet: Sheet, names: list[str]) -> list[Cell] | None:
    count, found = len(names), list[list[Cell]]()
    for above, row in zip([Row(0, []), *sheet.rows], sheet.rows, strict=False):
        columns = [k for k, cell in enumerate(row.cells) if is_number(cell)]
        columns = [k for k in columns if not _SUMMARY.match(plain(above[k]))]
        if len(columns) == count:
            order = unit_order([above[k] for k in columns], names)
            if order:
                sheet.use(above, *columns)
            elif not above.numbers and all(above[k] for k in columns):
                sheet.remarks.append(_IN_ORDER)
            if order and above.numbers >= count:
                del found[-1:]  # that row was the units' numbers
            found.append([(row, columns[k]) for k in order or range(count)])
    return found[0] if len(found) == 1 else None

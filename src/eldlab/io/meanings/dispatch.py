"""Read a dispatch, keeping the digits that were printed."""

import json
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eldlab.errors import InputError
from eldlab.io.formats.reader import Location, Reader
from eldlab.io.formats.text import decode, read_bytes
from eldlab.io.meanings.printed import MAX_RESULTS, PrintedResult, PrintedTable
from eldlab.io.meanings.results import naming, read_results, read_table
from eldlab.io.sheet import Sheet
from eldlab.io.tables.dispatch_table import (
    DispatchTable,
    numbered_order,
    outputs_in_column,
    outputs_in_row,
    schedule_table,
    several_dispatches,
)
from eldlab.io.tables.results.roles import TableAsRead
from eldlab.model.system import System

_USUAL_NAMES = ("p", "pg", "dispatch", "x")  # of a matrix in a script


class LabelledDispatches(NamedTuple):
    as_read: TableAsRead
    printed: PrintedTable


def labelled_dispatches(
    reader: Reader, location: Location, system: System
) -> LabelledDispatches | None:
    """The table of one period's dispatches, if it labels the system's units."""
    if system.horizon or _is_json(location):
        return None
    names = [unit.name for unit in system.units]
    try:
        as_read = read_table(reader, location, names)
    except InputError:
        sheet = Reader(reader.encoding).sheet(location, *_USUAL_NAMES)
        bare = several_dispatches(sheet, names)
        if bare and bare.header.cells:
            raise  # it has labels, which must not be matched to its columns by chance
        return None
    if not as_read.roles.has_units:
        return None
    with naming(location):
        printed = read_results(as_read, names)
    first, *others = printed.results
    if not others and len(first.units) == len(names):
        try:
            first.in_order_of(system)
        except InputError:  # with other labels, one dispatch is still taken in order
            return None
    return LabelledDispatches(as_read, printed)


def bare_dispatches(reader: Reader, location: Location, system: System) -> list[PrintedResult]:
    """Several dispatches as rows or columns of figures, without labels of units. Else none."""
    if system.horizon or _is_json(location):
        return []
    names = [unit.name for unit in system.units]
    sheet = reader.sheet(location, *_USUAL_NAMES)
    table = several_dispatches(sheet, names)
    if table is None:
        return []
    return list(_each_dispatch(sheet, table, names))


def read_dispatch(reader: Reader, location: Location, system: System) -> list[Decimal]:
    """Each unit's output, period after period, from a table or a result.json."""
    if _is_json(location):
        return _from_result(Path(location).expanduser(), system)
    names = [unit.name for unit in system.units]
    sheet = reader.sheet(location, *_USUAL_NAMES)
    if system.horizon:
        return _schedule(sheet, names, len(system.demands))
    return _one_period(reader, sheet, names)


def _is_json(location: Location) -> bool:
    return Path(location).suffix.lower() == ".json"


def _each_dispatch(sheet: Sheet, table: DispatchTable, names: list[str]) -> Iterator[PrintedResult]:
    if len(table.rows) > MAX_RESULTS:
        raise sheet.error(f"it has {len(table.rows):,} dispatches; the limit is {MAX_RESULTS:,}.")
    sheet.use(table.header, *table.columns)
    for number, row in enumerate(table.rows, 1):
        method = f"dispatch {number}"
        if 0 not in table.columns and row[0]:
            method = row[0]
            sheet.use(row, 0)
        outputs = [sheet.decimal(row, k) for k in table.columns]
        by_name = dict(zip(names, outputs, strict=True))
        yield PrintedResult(method, units=names, by_unit={"output": by_name})


def _one_period(reader: Reader, sheet: Sheet, names: list[str]) -> list[Decimal]:
    cells = outputs_in_column(sheet, names) or outputs_in_row(sheet, names)
    if not cells and all(len(row.cells) <= 2 for row in sheet.rows if row.numbers):
        whole_lines = reader.by_whole_lines(sheet)  # decimal commas look like two columns
        cells = outputs_in_column(whole_lines, names)
        if cells:
            sheet = reader.prefer(whole_lines)
    if not cells:
        sheet.refuse_broken_formulas()
        sheet.blame_broken_row(len(names))
        rows = [row for row in sheet.rows if row.numbers]
        raise sheet.error(
            f"expected one output for each of the {len(names)} units, as a row or a "
            f"column; found {len(rows)} x {max(row.numbers for row in rows)} numbers. "
            "Among several columns, head the outputs 'MW'. "
            "For several dispatches, label the units P1, P2 and so on."
        )
    outputs = [sheet.decimal(row, column) for row, column in cells]
    if len(names) > 2 and outputs == list(range(1, len(names) + 1)):
        raise sheet.error("it numbers the units, but gives no outputs.")
    return outputs


def _schedule(sheet: Sheet, names: list[str], periods: int) -> list[Decimal]:
    sheet.refuse_broken_formulas()
    table = schedule_table(sheet, names, periods)
    if table is None:
        sheet.blame_broken_row(len(names))
        raise sheet.error(
            f"expected outputs for {len(names)} units in {periods} periods, as rows or as columns. "
            "Head each unit's with its name, or with P1, P2 and so on."
        )
    rows = table.rows
    if 0 not in table.columns:  # the first column labels the periods
        order = numbered_order([row[0] for row in rows])
        if order:
            rows = [rows[k] for k in order]
    sheet.use(table.header, *table.columns)
    for row in rows:
        sheet.use(row, 0)
    return [sheet.decimal(row, column) for row in rows for column in table.columns]


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray)


def period_after_period(outputs: list[Any], system: System) -> list[Any]:
    """A list of outputs, or of lists, as one list. Inner lists may be periods or units."""
    if not any(map(_is_list, outputs)):
        return outputs
    rows = [list(row) if _is_list(row) else [row] for row in outputs]
    periods = len(system.demands)
    units = len(system.units)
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

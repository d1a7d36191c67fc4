"""Read a load profile: a row or a column of MW, perhaps beside hours or time stamps."""

import shlex
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from eldlab.errors import InputError, listed
from eldlab.io.formats.reader import Location, Reader, table_name
from eldlab.io.headings import heading
from eldlab.io.leftover import Leftover
from eldlab.io.meanings.period import period_of
from eldlab.io.measures import rescales_load, rescales_loads_below
from eldlab.io.numbers import is_number, plain
from eldlab.io.script import Script, Unknown, Variable, advising, field_of
from eldlab.io.sheet import Row, Sheet
from eldlab.io.tables.load_table import (
    LoadTable,
    find_load_table,
    is_no_power,
    is_time,
    rises_evenly,
)
from eldlab.io.times.titles import names_length_of_period, time_title
from eldlab.model.horizon import Horizon
from eldlab.notes import Note, info, proviso

_USUAL_NAMES = ("pd", "demand", "load", "pload")  # of a matrix in a script
_PLAIN_LOAD = "Write the load as a plain table instead:\n  hour,MW\n  1,300\n  2,320"
_FEWEST_PERIODS_IN_A_DAY = 12


class Profile(NamedTuple):
    horizon: Horizon
    notes: list[Note]


def read_profile(location: Location, hours: float | None, encoding: str | None = None) -> Profile:
    """`hours` is the length of a period, if the user stated it. load.csv#MW picks a column."""
    reader = Reader(encoding)
    with advising(_PLAIN_LOAD):
        place, picked = reader.split_off_column(location)
        sheet = reader.sheet(place, *_USUAL_NAMES, with_headings=True)
    table = find_load_table(sheet, picked)
    if _may_have_decimal_commas(table):
        sheet = reader.prefer(reader.by_whole_lines(sheet))
        table = find_load_table(sheet, picked)
    column = _load_column(sheet, table, place)
    demands = tuple(sheet.number(row, column, _label(table, column)) for row in table.rows)
    sheet.use(table.header)
    prose = _prose(sheet, reader.leftovers())
    _refuse_other_scales(sheet, table.header[column], prose)
    all_words = " ".join([sheet.path.stem, *table.header.cells, *prose])
    period = period_of(sheet, table, all_words, hours)

    provisos: list[Note] = []
    source, picked_matrix = reader.open(place)
    if isinstance(source, Script):
        if period.is_default and not hours:
            _refuse_unread_times(source, len(demands))
        if not (picked or picked_matrix):
            provisos += _doubt_of_other_vectors(source, len(demands))
    elif not table.time_columns:
        _refuse_empty_lines(sheet, table.rows)
        provisos += _doubt_of_first_period(sheet, table)
    if not picked:
        provisos += _doubt_of_other_columns(table, column, place)

    horizon = Horizon(demands, period.hours)
    how_read = _how_read(sheet, table.header[column], horizon, period.how)
    return Profile(horizon, [how_read, *period.notes, *reader.notes(), *provisos])


def _may_have_decimal_commas(table: LoadTable) -> bool:
    """300,5 looks like two columns. But 0,300 above 900,320 are a time and a load."""
    if len(table.load_columns) != 2 or table.time_columns or table.header.cells:
        return False
    first, second = table.load_columns
    has_long_decimals = all(len(row[second]) > 2 for row in table.rows)
    starts_as_times = rises_evenly(table.rows[:3], first)
    has_zero = any(set(row[first]) == {"0"} for row in table.rows)
    return not (has_long_decimals and (starts_as_times or has_zero))


def _label(table: LoadTable, column: int) -> str:
    return table.header[column] or str(column + 1)


def _picking(place: Location, title: str) -> str:
    return shlex.quote(f"demand={place}#{title}")


def _load_column(sheet: Sheet, table: LoadTable, place: Location) -> int:
    count = len(table.load_columns)
    titles = [table.header[k] for k in table.load_columns]
    if count > 1 and all(titles) and len(set(titles)) == count:
        raise sheet.error(
            f"it has {count} columns that may be the load: {listed(titles)}. "
            f"Pick one, as in {_picking(place, titles[0])}"
        )
    if count != 1:
        raise sheet.error(f"it has {count} columns that may be the load. Head just one 'MW'.")
    (column,) = table.load_columns
    cells = [row[column] for row in table.rows]
    if len(cells) > 1 and all(is_time(cell) or cell == str(k) for k, cell in enumerate(cells, 1)):
        raise sheet.error("it numbers the periods, but gives no load.")
    return column


def _refuse_empty_lines(sheet: Sheet, rows: list[Row]) -> None:
    """Without times, an empty line may be a missing value, unless such lines part whole days."""
    filled = {row.line for row in sheet.rows}
    lines = [row.place(0)[0] for row in rows]
    breaks = [
        k
        for k, (before, after) in enumerate(pairwise(lines), 1)
        if not filled.issuperset(range(before, after))
    ]
    if not breaks:
        return
    blocks = {end - start for start, end in pairwise([0, *breaks, len(rows)])}
    is_double_spaced = blocks == {1} and len(rows) > 2
    if not (is_double_spaced or (len(blocks) == 1 and min(blocks) >= _FEWEST_PERIODS_IN_A_DAY)):
        row = rows[breaks[0]]
        raise sheet.error("the line above is empty. Give its period a load, or remove it.", row)


def _prose(sheet: Sheet, leftovers: list[Leftover]) -> list[str]:
    """The titles, comments and footnotes, and the strings of a JSON file."""
    strings = [leftover.title for leftover in leftovers if leftover.form == "text"]
    return [" ".join(row.cells) for row in sheet.unread_rows()] + strings


def _refuse_other_scales(sheet: Sheet, title: str, prose: list[str]) -> None:
    if rescales_load(plain(title)):
        raise sheet.error(f"'{title}' is not in MW. Convert it.")
    if "mw" in plain(title):
        return
    for text in prose:
        if rescales_loads_below(plain(text)):
            raise sheet.error(
                f"'{text[:70]}' says that the load is not in MW. Convert it, or head it 'MW'."
            )


def _refuse_unread_times(script: Script, periods: int) -> None:
    for name, value in script.variables.items():
        if name not in script.used and _may_give_another_length(field_of(name), value, periods):
            raise InputError(
                f"{script.path}: {name} may give the length of a period, and is not read. "
                "Add period_hours=... with that length in hours."
            )


def _may_give_another_length(name: str, value: Variable | Unknown, periods: int) -> bool:
    """Than an hour, as dt = 0.25 or t = [0 900 1800] does."""
    title = time_title(name)
    is_length = names_length_of_period(name)
    holds_times = title is not None and title.role != "count"
    if isinstance(value, Unknown):
        return value.had_figures and (is_length or holds_times)
    figures = value.cells.astype(float).ravel().tolist()
    lengths = []
    if is_length:
        lengths = figures
    elif holds_times and len(figures) == periods:
        lengths = [after - before for before, after in pairwise(figures)]
    hours_each = title.hours if title and title.hours else 1
    return any(length * hours_each != 1 for length in lengths)


def _how_read(sheet: Sheet, title: str, horizon: Horizon, how: str) -> Note:
    what = f"'{title}' in {sheet.path.name}" if title else sheet.path.name
    text = f"{what} is read as MW in periods of {horizon.hours:g} h, by {how}."
    return info("read_as", text, path=sheet.path, hours=horizon.hours)


def _doubt_of_first_period(sheet: Sheet, table: LoadTable) -> Iterator[Note]:
    """An empty line under the header is spacing, or else a missing value."""
    line_above = table.rows[0].place(0)[0] - 1
    is_empty = all(row.line != line_above for row in sheet.rows)
    if table.header.cells and is_empty and line_above > table.header.place(0)[0]:
        clause = f"taking the empty row {line_above} of {sheet.path.name} as no period"
        yield proviso(clause, "Give it a load, or remove it.")


def _doubt_of_other_columns(table: LoadTable, load: int, place: Location) -> Iterator[Note]:
    """Wind, a reserve or a second load may belong to the problem. A price cannot."""
    others = [
        _label(table, k)
        for k in range(max(len(row.cells) for row in table.rows))
        if k not in (load, *table.time_columns)
        and not is_no_power(table.header[k])
        and any(is_number(row[k]) for row in table.rows)
    ]
    if others:
        remedy = f"If it has no bearing, pick the load: {_picking(place, table.header[load])}"
        yield proviso(f"leaving out the column {listed(others)} in {Path(place).name}", remedy)


def _doubt_of_other_vectors(script: Script, periods: int) -> Iterator[Note]:
    """The same for a script's vectors that are as long as the load, and are not the units' data."""
    others = []
    for name, matrix in script.matrices.items():
        title = field_of(name)
        is_understood = name in script.used or heading(title).role or time_title(title)
        is_per_period = matrix.is_vector and matrix.cells.size == periods > 1
        if is_per_period and matrix.is_typed and not (is_understood or is_no_power(title)):
            others.append(name)
    if others:
        load = table_name(script, *_USUAL_NAMES)
        remedy = f"If it has no bearing, pick the load: {_picking(script.path, load)}"
        yield proviso(f"leaving out {listed(others)} in {script.path.name}", remedy)

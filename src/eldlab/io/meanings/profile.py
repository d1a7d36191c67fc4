"""Read a load profile: a row or a column of MW, perhaps beside hours or time stamps."""

from eldlab.io.formats.reader import Location, Reader
from eldlab.io.meanings.times import period_length
from eldlab.io.measures import rescales_load
from eldlab.io.numbers import is_number, plain
from eldlab.io.sheet import Sheet
from eldlab.io.tables.load_table import LoadTable, find_load_table, is_time
from eldlab.model.horizon import Horizon

_SAME_HOURS = 1e-6


def read_profile(reader: Reader, location: Location, hours: float | None) -> Horizon:
    """`hours` is the length of a period, where the user has stated it."""
    sheet = reader.sheet(location, "pd", "demand", "load", "pload")
    table = find_load_table(sheet)
    if len(table.load_columns) == 2 and not table.time_columns and not table.header.cells:
        sheet = reader.prefer(reader.by_whole_lines(sheet))  # decimal commas look like two columns
        table = find_load_table(sheet)
    column = _load_column(sheet, table)
    demands = tuple(sheet.number(row, column) for row in table.rows)
    return Horizon(demands, _hours_per_period(sheet, table, hours))


def _load_column(sheet: Sheet, table: LoadTable) -> int:
    count = len(table.load_columns)
    if count != 1:
        raise sheet.error(f"it has {count} columns that may be the load. Head just one 'MW'.")
    (column,) = table.load_columns
    title = table.header[column]
    if rescales_load(plain(title)):
        raise sheet.error(f"'{title}' is not in MW. Convert it.")
    cells = [row[column] for row in table.rows]
    if len(cells) > 1 and all(is_time(cell) or cell == str(k) for k, cell in enumerate(cells, 1)):
        raise sheet.error("it numbers the periods, but gives no load.")
    return column


def _hours_per_period(sheet: Sheet, table: LoadTable, stated: float | None) -> float:
    in_file = period_length(sheet, table)
    if not stated:
        return in_file or 1.0
    if in_file and abs(in_file - stated) > _SAME_HOURS:
        only_counts = in_file == 1 and is_number(table.rows[0][table.time_columns[-1]])
        if not only_counts:
            raise sheet.error(f"its times are {in_file:g} h apart, but period_hours is {stated:g}.")
    return stated

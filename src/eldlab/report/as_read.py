"""A table of results as it was read, with what each row and column was taken to mean."""

from collections.abc import Iterator

from eldlab.errors import listed
from eldlab.io.tables.results.roles import TableAsRead
from eldlab.io.tables.results.vocabulary import Role
from eldlab.report.document import Block, Points
from eldlab.report.table import Column, Table

ROLE_WORDS: dict[Role, str] = {
    "result": "method",
    "unit": "unit",
    "output": "output",
    "pmin": "lower limit",
    "pmax": "upper limit",
    "cost": "cost",
    "mean": "mean cost",
    "max": "worst cost",
    "std": "deviation",
    "range": "range of cost",
    "trials": "trials",
    "power": "total power",
    "loss": "loss",
    "excess": "mismatch",
    "emission": "emission",
    "control": "control",
    "voltage_deviation": "voltage deviation",
    "l_index": "L-index",
    "total": "total",
    "demand": "demand",
    "system": "system",
    "unused": "not used",
    "unknown": "not understood",
}
_COLUMNS_ON_A_PAGE = 9
_SELF_EVIDENT = ("result", "unit", "control", "unused", "unknown")


def as_read_blocks(as_read: TableAsRead) -> Iterator[Block]:
    """A wide table comes in parts, so that it fits a printed page."""
    table, roles = as_read
    starts = range(0, len(table.columns), _COLUMNS_ON_A_PAGE)
    for number, start in enumerate(starts, 1):
        part = slice(start, start + _COLUMNS_ON_A_PAGE)
        columns = [Column(table.corner), Column("Read as")]
        columns += [Column(label, "s") for label in table.columns[part]]
        rows = [["Read as", "", *(ROLE_WORDS[role] for role in roles.columns[part])]]
        for label, role, cells in zip(table.rows, roles.rows, table.cells, strict=True):
            rows.append([label, ROLE_WORDS[role], *cells[part]])
        title = f"Part {number} of {len(starts)}" if len(starts) > 1 else "Its figures"
        yield Table(f"as_read_{number}", title, columns, rows)
    if table.captions:
        yield Points("The words around it", table.captions)


def quantities_read(as_read: TableAsRead) -> Iterator[str]:
    """The same in a line, for the terminal."""
    lines = as_read.labels_and_roles
    read = [
        f"'{label}' as {ROLE_WORDS[role]}" for label, role in lines if role not in _SELF_EVIDENT
    ]
    if read:
        yield f"Read {listed(list(dict.fromkeys(read)))}."

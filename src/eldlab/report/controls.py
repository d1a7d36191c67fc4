"""The controls of an optimal power flow, beside their limits."""

from eldlab.model.check import Check
from eldlab.model.controls import MEASURE_OF, Control
from eldlab.model.system import System
from eldlab.report.table import Column, Table, folded_rows

VALUE = ".5f"  # enough to find the voltages again to four decimals

_ACROSS = 2  # controls in a line of the terminal
_MOST_PRINTED = 200
_AT_LIMIT = 1e-5  # of a range


def limits_table(system: System) -> Table:
    """In the format that `system.controls` takes."""
    columns = [Column("control"), Column("min", ".10g"), Column("max", ".10g")]
    rows = [[control.name, control.low, control.high] for control in system.controls]
    return Table("controls_as_read", "Controls", columns, rows)


def controls_table(system: System, checked: Check) -> Table:
    """For a file or a DataFrame. `verify` reads it again."""
    columns = [Column("control"), Column("value", VALUE), Column("min", "g"), Column("max", "g")]
    rows = [
        [control.name, value, control.low, control.high]
        for control, value in with_values(system, checked)
    ]
    return Table("controls", "Controls", columns, rows)


def folded_controls(system: System, checked: Check) -> list[Table]:
    """Several to a line. There is no table if they are too many for a terminal."""
    if len(system.controls) > _MOST_PRINTED:
        return []
    cells = [
        [name_in_full(system, control), value, _range_of(control, value)]
        for control, value in with_values(system, checked)
    ]
    rows = folded_rows(cells, _ACROSS)
    columns = [Column("Control"), Column("Value", VALUE), Column("Limits")] * _ACROSS
    title = "Controls (P in MW, Qc in Mvar, V and T per-unit)"
    return [Table("controls_and_limits", title, columns, rows, "* marks a limit that is reached.")]


def with_values(system: System, checked: Check) -> list[tuple[Control, float]]:
    assert checked.controls is not None
    return [(control, checked.controls[control.name]) for control in system.controls]


def name_in_full(system: System, control: Control) -> str:
    """A tap also by its buses, as papers name it: T11 (6-9)."""
    if control.kind != "tap":
        return control.name
    from_bus, to_bus = system.grid.ends_of(control.place)
    return f"{control.name} ({from_bus}-{to_bus})"


def name_with_measure(system: System, control: Control) -> str:
    if control.kind == "tap":
        return name_in_full(system, control)
    return f"{control.name} ({MEASURE_OF[control.kind]})"


def _range_of(control: Control, value: float) -> str:
    near = _AT_LIMIT * (control.high - control.low)
    low_mark = "*" if abs(value - control.low) <= near else ""
    high_mark = "*" if abs(value - control.high) <= near else ""
    return f"{control.low:g}{low_mark} to {control.high:g}{high_mark}"

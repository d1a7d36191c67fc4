"""A user's system as it was read, to be seen and to be kept."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from eldlab.model.system import System
from eldlab.model.units import Emission
from eldlab.report.controls import limits_table
from eldlab.report.document import write_csv
from eldlab.report.table import Column, Table

_ROWS_AT_EACH_END = 6
_TEXT = ("unit", "fuel", "zones")
_UNSET = (0, "", None, float("inf"))


def units_table(system: System) -> Table:
    """In eldlab's own format, without the columns that say nothing."""
    rows = []
    for unit in system.units:
        emission = unit.emission or Emission()
        shared: dict[str, Any] = {
            "zones": ";".join(f"{low!r}-{high!r}" for low, high in unit.zones),
            "p0": unit.p0,
            "ramp_up": unit.ramp_up,
            "ramp_down": unit.ramp_down,
            "em0": emission.em0,
            "em1": emission.em1,
            "em2": emission.em2,
            "em_eta": emission.eta,
            "em_delta": emission.delta,
            "bus": unit.connection.bus if unit.connection else None,
            "online": int(unit.online),
        }
        for curve, low, high in unit.spans():
            costs = {name: getattr(curve, name) for name in ("c0", "c1", "c2", "e", "f", "fuel")}
            rows.append({"unit": unit.name, "pmin": low, "pmax": high, **costs, **shared})
    keys = [k for k in rows[0] if k in ("pmin", "c1") or any(row[k] not in _UNSET for row in rows)]
    if len(system.online) == len(system.units):
        keys.remove("online")
    columns = [Column(key, "" if key in _TEXT else ".10g") for key in keys]
    cells = [[row[key] for key in keys] for row in rows]
    return Table("units_as_read", f"{system.name}, as it was read", columns, cells)


def overview(system: System) -> Table:
    """The table's ends, and its totals."""
    online = [system.units[k] for k in system.online]
    low = sum(unit.pmin for unit in online)
    high = sum(unit.pmax for unit in online)
    note = f"{len(online)} units in service, {low:,g} to {high:,g} MW in all."
    return replace(units_table(system).shortened(_ROWS_AT_EACH_END), note=note)


def write_system(folder: Path, system: System, suffix: str = "") -> None:
    write_csv(folder, replace(units_table(system), name="units_as_read" + suffix))
    if system.controls:
        write_csv(folder, replace(limits_table(system), name="controls_as_read" + suffix))
    if loss := system.loss:
        rows = [*loss.b.tolist(), loss.b0.tolist(), [loss.b00]]
        text = "".join(",".join(map(repr, row)) + "\n" for row in rows)
        (folder / f"loss_as_read{suffix}.csv").write_text(text)

"""Make a `System`: a built-in one, or one from the user's files or DataFrames."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from eldlab import data
from eldlab.api.tables import (
    DemandLike,
    FilePath,
    TableLike,
    demand_of,
    table_of,
    table_of_losses,
    table_of_units,
)
from eldlab.io.formats.frame import Frame
from eldlab.io.meanings import matpower
from eldlab.io.meanings import system as own_tables
from eldlab.model.losses import KronLoss
from eldlab.model.network import ReactiveLimits
from eldlab.model.system import System, with_notes
from eldlab.notes import Note, warn_of
from eldlab.parameters import coerce

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def load_system(
    name: str,
    demand: "DemandLike | None" = None,
    *,
    q_limits: ReactiveLimits = "switch",
    period_hours: float | None = None,
    load_vmax: float | None = None,
) -> System:
    """A built-in system. docs/reference/systems.md lists them, with their sources.

    Args:
        name: Such as "ieee40", "ded10", "ieee30" or "opf30".
        demand: MW. For several periods, a list, a Series, a DataFrame or a file. By default, the
            system's standard demand.
        q_limits: On a network, how the power flow treats Mvar limits: "switch", "none" or "saadat".
        period_hours: The length of a period of `demand`. By default, from its times, or else 1.
        load_vmax: In an optimal power flow, the upper limit of every load voltage, per-unit.

    Returns:
        The system.

    Example:
        >>> import eldlab
        >>> eldlab.load_system("ieee13", demand=2520)
        <System ieee13: 13 units, 2,520 MW>
    """
    mw, notes = demand_of(demand, period_hours)
    return _noted(data.load_system(name, mw, q_limits=q_limits, load_vmax=load_vmax), notes)


def read_system(
    units: TableLike,
    *,
    demand: "DemandLike | None" = None,
    columns: Sequence[str] | None = None,
    loss: "TableLike | ArrayLike | KronLoss | None" = None,
    loss_base: float | None = None,
    buses: "TableLike | None" = None,
    branches: "TableLike | None" = None,
    q_limits: ReactiveLimits = "switch",
    textbook_tolerance: float = 1e-4,
    encoding: str | None = None,
    ignore: Sequence[str] | None = None,
    period_hours: float | None = None,
    name: str | None = None,
    controls: "TableLike | None" = None,
    load_vmax: float | None = None,
) -> System:
    """Read a table of units, with loss coefficients or with a network's buses and branches.

    Each table is a file or a DataFrame. Their columns are in docs/reference/system-files.md.
    Whatever looks wrong in them, or is left unused, arrives as a Python warning.

    Args:
        units: A row for each unit, with its limits in MW and its cost coefficients for $/h.
            A DataFrame's index may name the units.
        demand: MW. For several periods, a list, a Series, a DataFrame or a file.
        columns: What each column of `units` is, in order, where its header does not say.
        loss: Kron's B in 1/MW, or its diagonal, and then perhaps B0 and B00. Also an array,
            or a `KronLoss`.
        loss_base: The base in MVA, if `loss` is per-unit.
        buses: With `branches`, an AC network in place of `loss`.
        branches: The network's lines and transformers, per-unit on 100 MVA.
        q_limits: On a network, how the power flow treats Mvar limits: "switch", "none" or "saadat".
        textbook_tolerance: The per-unit tolerance of the power flow under "saadat".
        encoding: Of the text files. By default it is detected.
        ignore: The unused columns, rows and variables that have no bearing on the answer.
        period_hours: The length of a period of `demand`. By default, from its times, or else 1.
        name: The system's name in reports. By default the file's, or "units".
        controls: For an optimal power flow: "voltages" for every set point, or a table of controls.
        load_vmax: In an optimal power flow, the upper limit of every load voltage, per-unit.

    Returns:
        The system. Its `notes` say how the tables were understood.

    Example:
        >>> import eldlab, pandas as pd
        >>> units = pd.DataFrame(
        ...     {"pmin": [50, 50], "pmax": [300, 200], "c1": [8, 9], "c2": [0.004, 0.006]},
        ...     index=["coal", "gas"],
        ... )
        >>> eldlab.read_system(units, demand=400, name="town")
        <System town: 2 units, 400 MW>
    """
    mw, notes = demand_of(demand, period_hours, encoding)
    table = table_of_units(units)
    system = own_tables.read_system(
        table,
        demand=mw,
        columns=None if columns is None else list(columns),
        loss=None if loss is None else table_of_losses(loss),
        loss_base=loss_base,
        buses=None if buses is None else table_of("buses", buses),
        branches=None if branches is None else table_of("branches", branches),
        q_limits=q_limits,
        textbook_tolerance=textbook_tolerance,
        encoding=encoding,
        ignore=ignore,
        controls=None if controls is None else table_of("controls", controls),
        load_vmax=load_vmax,
    )
    usual_name = table.name if isinstance(table, Frame) else system.name
    return _noted(replace(system, name=coerce("name", name, str | None) or usual_name), notes)


def read_matpower(
    path: FilePath,
    *,
    demand: float | None = None,
    q_limits: ReactiveLimits = "switch",
    ignore: Sequence[str] | None = None,
    controls: "TableLike | None" = None,
    load_vmax: float | None = None,
) -> System:
    """Read a MATPOWER case. Whatever looks wrong in it arrives as a Python warning.

    Args:
        path: The case's .m or .mat file. It is read as data, and never run.
        demand: MW to which all the active loads are scaled. By default, the case's own load.
        q_limits: How the power flow treats Mvar limits: "switch", "none" or "saadat".
        ignore: The unused fields that have no bearing on the answer.
        controls: For an optimal power flow: "voltages" for every set point, or a table of controls.
        load_vmax: In an optimal power flow, the upper limit of every load voltage, per-unit.

    Returns:
        The system, on its AC network.

    Example:
        With the cases of `pip install matpower`:

        >>> import eldlab, matpower
        >>> eldlab.read_matpower(f"{matpower.path_matpower}/data/case9.m")
        <System case9: 3 units, 315 MW, a network of 9 buses>
    """
    system = matpower.read_matpower(
        path,
        demand=demand,
        q_limits=q_limits,
        ignore=ignore,
        controls=None if controls is None else table_of("controls", controls),
        load_vmax=load_vmax,
    )
    return _noted(system, [])


def _noted(system: System, notes_on_demand: list[Note]) -> System:
    system = with_notes(system, notes_on_demand)
    warn_of(system.notes)
    return system

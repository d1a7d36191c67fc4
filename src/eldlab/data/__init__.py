"""The built-in systems, stored in the formats that users bring and read by the same readers."""

import tomllib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from eldlab.errors import unknown
from eldlab.io.meanings.controls import with_load_vmax
from eldlab.io.meanings.profile import read_profile
from eldlab.io.meanings.system import read_system
from eldlab.model.horizon import Demand
from eldlab.model.network import ReactiveLimits
from eldlab.model.system import System
from eldlab.model.units import Unit

_FOLDER = Path(__file__).parent / "systems"


@cache
def catalog() -> dict[str, dict[str, Any]]:
    return tomllib.loads((_FOLDER / "catalog.toml").read_text(encoding="utf-8"))


def require_built_in(name: str) -> None:
    if name not in catalog():
        raise unknown("system", name, catalog())


def system_files(name: str) -> dict[str, Path]:
    """A built-in system's tables, by the argument of `read_system` that takes each."""
    require_built_in(name)
    return {path.stem: path for path in sorted((_FOLDER / name).glob("*.csv"))}


def load_system(
    name: str,
    demand: Demand | None = None,
    *,
    q_limits: ReactiveLimits = "switch",
    load_vmax: float | None = None,
) -> System:
    """A built-in system, at its standard demand unless another is given."""
    files = system_files(name)
    entry = catalog()[name]
    if demand is None and "demand" in files:
        demand = read_profile(files["demand"], None).horizon
    system = read_system(
        files["units"],
        demand=entry.get("demand") if demand is None else demand,
        loss=files.get("loss"),
        buses=files.get("buses"),
        branches=files.get("branches"),
        q_limits=q_limits,
        textbook_tolerance=entry.get("textbook_tolerance", 1e-4),
        controls=files.get("controls"),
    )
    system = replace(system, name=name, budget=entry["budget"], source=entry["source"], notes=())
    return with_load_vmax(system, load_vmax)


def usual_demands(name: str) -> list[float]:
    """Those at which papers solve a built-in system, its standard one first. Else none."""
    entry = catalog().get(name, {})
    standard = [entry["demand"]] if "demand" in entry else []
    return [float(demand) for demand in standard + entry.get("other_demands", [])]


def variant_systems(name: str) -> list[str]:
    """The built-in systems that are other versions of this one's data."""
    listed = catalog()[name].get("variants", [])
    return [variant["system"] for variant in listed if "system" in variant]


def variants(system: System) -> Iterator[tuple[str, System]]:
    """The other versions of a built-in system's data that circulate, if it is one of them."""
    q_limits = system.network.q_limits if system.network else "switch"
    demand = system.horizon or system.demand
    if system.name not in catalog():
        return
    family = [(system.name, load_system(system.name, demand, q_limits=q_limits))]
    for variant in catalog()[system.name].get("variants", []):
        other = load_system(
            variant.get("system", system.name),
            demand,
            q_limits=q_limits,
            load_vmax=variant.get("load_vmax"),
        )
        family.append((variant["label"], _with_edits(other, variant)))
    if any(member.digest == system.digest for _, member in family):
        yield from ((label, member) for label, member in family if member.digest != system.digest)


def _with_edits(system: System, variant: dict[str, Any]) -> System:
    units = tuple(_edited(unit, variant) for unit in system.units)
    loss = system.loss
    if loss and "b00" in variant:
        loss = replace(loss, b00=variant["b00"])
    network = system.network
    if network and "shunts" in variant:
        bs = network.buses.bs.copy()
        for bus, mvar in variant["shunts"].items():
            bs[network.position[int(bus)]] = mvar
        network = replace(network, buses=replace(network.buses, bs=bs))
    return replace(system, units=units, loss=loss, network=network)


def _edited(unit: Unit, variant: dict[str, Any]) -> Unit:
    edits = dict(variant.get("units", {}).get(unit.name, {}))
    return replace(
        unit,
        pmax=edits.pop("pmax", unit.pmax),
        curves=tuple(replace(curve, **edits) for curve in unit.curves),
        p0=unit.p0 if variant.get("ramps", True) else None,
    )

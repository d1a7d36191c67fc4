"""A system as plain JSON values, with every figure in full. See docs/reference/output-files.md."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from eldlab.model.controls import Control
from eldlab.model.horizon import Horizon
from eldlab.model.losses import KronLoss
from eldlab.model.network import Branches, Buses, Limits, Network
from eldlab.model.system import System
from eldlab.model.units import Connection, Curve, Emission, Unit, UnlimitedUnit
from eldlab.notes import Note

_WHOLE_NUMBERS = ("number", "kind", "start", "end")  # among a network's arrays


def system_to_dict(system: System) -> dict[str, Any]:
    return _plain(system)


def _plain(value: Any) -> Any:
    if isinstance(value, Note):
        figures = {key: v for key, v in value.figures.items() if isinstance(v, str)}
        return {"kind": value.kind, "level": value.level, "text": value.text, "figures": figures}
    if is_dataclass(value):
        content = {spec.name: _plain(getattr(value, spec.name)) for spec in fields(value)}
        return content | {"unlimited": True} if isinstance(value, UnlimitedUnit) else content
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and math.isinf(value):
        return str(value)  # JSON has no number for it, and float() reads "inf"
    return value


def system_from_dict(stored: dict[str, Any]) -> System:
    parts = {
        "units": tuple(map(_unit, stored["units"])),
        "notes": tuple(
            Note(**note) if isinstance(note, dict) else note for note in stored["notes"]
        ),
    }
    built: dict[str, Any] = stored | parts
    if stored["loss"]:
        built["loss"] = KronLoss(**stored["loss"])
    if stored["network"]:
        built["network"] = _network(stored["network"])
    if horizon := stored["horizon"]:
        built["horizon"] = Horizon(tuple(horizon["demands"]), horizon["hours"])
    return System(**built)


def _unit(stored: dict[str, Any]) -> Unit:
    built = dict(stored)
    kind = UnlimitedUnit if built.pop("unlimited", False) else Unit
    built["curves"] = tuple(Curve(**curve) for curve in stored["curves"])
    built["zones"] = tuple((float(low), float(high)) for low, high in stored["zones"])
    built["ramp_up"] = float(stored["ramp_up"])
    built["ramp_down"] = float(stored["ramp_down"])
    if stored["emission"]:
        built["emission"] = Emission(**stored["emission"])
    if link := stored["connection"]:
        mvar = {"qmin": float(link["qmin"]), "qmax": float(link["qmax"])}
        built["connection"] = Connection(**link | mvar)
    return kind(**built)


def _network(stored: dict[str, Any]) -> Network:
    built = dict(stored)
    built["buses"] = Buses(**_with_arrays(stored["buses"]))
    built["branches"] = Branches(**_with_arrays(stored["branches"]))
    if stored["limits"]:
        built["limits"] = Limits(**_with_arrays(stored["limits"]))
    built["controls"] = tuple(Control(**control) for control in stored.get("controls", ()))
    return Network(**built)


def _with_arrays(stored: dict[str, Any]) -> dict[str, Any]:
    built = dict(stored)
    for name, values in stored.items():
        if isinstance(values, list):
            built[name] = np.array(values, dtype=np.int64 if name in _WHOLE_NUMBERS else float)
    return built

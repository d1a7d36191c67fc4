"""Build the system that the keys of `system` describe."""

import json
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from eldlab.app.arguments import names_a_file
from eldlab.app.entries import Values, require_only
from eldlab.data import load_system
from eldlab.errors import InputError
from eldlab.io.meanings.matpower import is_matpower_case, read_matpower
from eldlab.io.meanings.profile import read_profile
from eldlab.io.meanings.system import read_system
from eldlab.model.horizon import Horizon
from eldlab.model.network import ReactiveLimits
from eldlab.model.system import System
from eldlab.parameters import Checked, coerce, parameter

read_profile_once = lru_cache(maxsize=8)(read_profile)


@dataclass(frozen=True, kw_only=True)
class UserFiles(Checked):
    """The keys of `system=file`, which are the arguments of `read_system`."""

    units: str | None = parameter(None, "the unit table")
    columns: list[Any] | None = parameter(None, "its columns, in order")
    loss: str | None = parameter(None, "the loss coefficients")
    loss_base: float | None = parameter(None, "their MVA base, if they are per-unit", 1e-6)
    buses: str | None = parameter(None, "a network's bus table")
    branches: str | None = parameter(None, "and its branch table")
    textbook_tolerance: float = parameter(1e-4, "per-unit, for q_limits=saadat", 1e-10, 0.01)
    encoding: str | None = parameter(None, "of the text files; null: detected")
    ignore: list[Any] | str | None = parameter(None, "unused parts that have no bearing")
    controls: str | None = parameter(None, "of an optimal power flow: a table, or voltages")
    load_vmax: float | None = parameter(None, "its upper limit on load voltages, per-unit")


def system_of(values: Values, demand: float | Horizon | None, q_limits: ReactiveLimits) -> System:
    for key, value in values.items():  # the cache is keyed by their JSON
        coerce(f"system.{key}", value, str | float | bool | list | dict | None)
    return _load(json.dumps(values), demand, q_limits)


def forget_systems() -> None:
    """Files are read once per command, so that an edit midway cannot mix two versions."""
    _load.cache_clear()
    read_profile_once.cache_clear()


@lru_cache(maxsize=64)
def _load(system: str, demand: Any, q_limits: ReactiveLimits) -> System:
    values = _spelled_out(json.loads(system))
    name = str(values.pop("name", None))
    if name == "file":
        given = UserFiles.from_mapping(values, "system.")
        if given.units is None:
            raise InputError("system=file needs system.units=units.csv and a demand.")
        return read_system(**asdict(given), demand=demand, q_limits=q_limits)
    if name == "matpower":
        require_only(values, "system.", ["path", "ignore", "controls", "load_vmax"])
        if not isinstance(values.get("path"), str):
            raise InputError("system=matpower needs system.path=case.m.")
        coerce("system.controls", values.get("controls"), str | None)
        return read_matpower(**values, demand=demand, q_limits=q_limits)
    load_vmax = values.pop("load_vmax", None)
    if values:
        key = next(iter(values))
        raise InputError(
            f"system.{key} is not a key of {name}. It is for your own data: system=units.csv."
        )
    return load_system(name, demand, q_limits=q_limits, load_vmax=load_vmax)


def _spelled_out(values: Values) -> Values:
    """A file in place of a name stands for `file` or `matpower`, by what it holds."""
    path = str(values.get("name"))
    if not names_a_file(path):
        return values
    for key in ("units", "path"):
        if key in values:
            raise InputError(f"system={path} names the file already. Leave out system.{key}.")
    if is_matpower_case(path):
        return values | {"name": "matpower", "path": path}
    return values | {"name": "file", "units": path}
